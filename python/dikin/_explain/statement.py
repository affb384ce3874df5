"""The opening of a worked solution: the form that the method works on, and how the problem became it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._data.text import listed
from .._display.notation import Text, rounded
from .._problem import Problem
from .sections import Line, Section
from .textbook import Textbook
from .worked import by_name, objective_formula
from .worked_tableaux import symbols

_TITLES = {
    "affine": "Affine scaling, on the standard form",
    "barrier": "The barrier method, on the standard form",
    "karmarkar": "Karmarkar's method, on the canonical form",
    "simplex": "The simplex method, on the standard form",
}


def statement(lp: Textbook, method: str, write: Text) -> Section:
    lines = [Line(lp.problem._sense, "z = " * (method == "simplex") + objective_formula(lp))]
    if method == "karmarkar":
        lines.append(Line("subject to", "Bx = 0,·aᵀx = 1,·x ≥ 0"))
        data = {"B": write.matrix(lp.A[:-1]), "a": write.vector(lp.A[-1])}
    else:
        lines.append(Line("subject to", "Ax = b,·x ≥ 0"))
        data = {"A": write.matrix(lp.A), "b": write.vector(lp.b)}
    data["c"] = write.vector(lp.c)
    if lp.offset:
        data["k"] = write.number(lp.offset)
    if method == "simplex":
        lines.append(Line("where", "x", write.listed(symbols(lp, write)[: len(lp.c)])))
    lines.append(Line("that is" if method == "simplex" else "where", "x", write.listed(lp.meanings(write))))
    lines += [Line("", name, value) for name, value in data.items()]
    if method == "barrier":
        sign = "+" if lp.problem.maximize else "-"
        lines.append(Line("barrier function", f"cᵀx/t {sign} Σ log xⱼ"))
    if method != "simplex":
        lines.append(Line("start", "", by_name(lp, lp.original(lp.start), write)))
        if lp.is_exact and lp.is_start_feasible and (miss := lp.A @ lp.start - lp.b).any():
            lines.append(Line("the start is off by", "Ax - b", write.vector(miss)))
    plain = Text(write.count_from)
    remarks = [
        *_on_free_variables(lp, method, plain),
        *_on_the_start(lp, method),
        *on_sign_rows(lp.problem, plain),
    ]
    return Section(_TITLES[method], lines, remarks)


def on_sign_rows(problem: Problem, write: Text) -> list[str]:
    """Points out rows such as x1 >= 0 that only repeat a variable's bound."""
    A, found = problem._sparse().tocsr(), []
    for i in np.flatnonzero(np.diff(A.indptr) == 1).tolist():
        j, sign = A.indices[A.indptr[i]], np.sign(A.data[A.indptr[i]])
        ends = sorted([sign * problem.row_lower[i], sign * problem.row_upper[i]])
        if ends == [0, np.inf] and problem.lower[j] == 0:
            found.append(
                f"{write.name(problem.row_names, 'r', i)} ({write.name(problem.column_names, 'x', j)} >= 0)"
            )
    if not found:
        return []
    return [
        f"A row repeats a sign condition that is a bound already: {listed(found)}. Such a row gets a "
        "slack of its own, so the iterates differ from a book's. Leave it out, or in an LP file "
        "move it under Bounds."
    ]


def _on_free_variables(lp: Textbook, method: str, write: Text) -> Iterator[str]:
    problem, parts = lp.problem, lp.form._parts
    for j in dict.fromkeys(parts.owner[parts.is_half]):
        name = write.name(problem.column_names, "x", j)
        is_free = np.isinf([problem.lower[j], problem.upper[j]]).all()
        text = (
            f"{name} {'is free' if is_free else 'has no bound near zero'}, so it is split into two "
            f"nonnegative variables: {name} = positive part - negative part."
        )
        if method != "simplex":
            plus, minus = lp.start[np.flatnonzero(parts.owner == j)]
            text += (
                f" Both must start above zero, so the start {write.number(plus - minus)} is written as "
                f"{write.number(plus)} - {write.number(minus)}."
            )
        yield text


def _on_the_start(lp: Textbook, method: str) -> Iterator[str]:
    if method == "simplex":
        yield (
            "In a tableau, the row of z holds minus the reduced costs. A row without a nonnegative slack "
            "gets an artificial variable, and Phase I minimises their sum, w."
        )
    if method == "simplex" or lp.is_start_feasible:
        return
    slacks = " A slack that would not be positive there starts at 1." * any(
        k is not None for k in lp.slacks()
    )
    if lp.M is None:
        yield (
            f"The start is not strictly feasible.{slacks} Phase I ignores the objective, and steps towards "
            "Ax = b until a full step keeps x positive."
        )
    else:
        yield (
            f"The start is not strictly feasible.{slacks} So big-M adds an artificial variable, which starts "
            f"at 1. Its column is the residual b - Ax, and its cost is {'-' * lp.problem.maximize}M, with "
            f"M = {rounded(lp.M)}. That cost drives it to zero."
        )
