"""A problem and its start in the form that a method works on, in floats or in fractions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._data.rational import fraction
from .._display.notation import Number, Text
from .._problem import Problem
from .._solving.start import violated_row
from ..forms import StandardForm, canonical_form

Array: TypeAlias = NDArray[Any]  # of floats, or of Fractions


class Settings(NamedTuple):
    """The options of a solve, as its result keeps them. Earlier releases kept the first three."""

    x0: Any
    step: Any
    optimum: float | None
    step_rule: str | None = None
    start: str | None = None
    rule: str | None = None


@dataclass(frozen=True, eq=False)
class Textbook:
    """`c·x + offset` over `Ax = b`, `x ≥ 0`, in the problem's own sense. Its variables are `shift + T·x`."""

    form: StandardForm[Problem]
    settings: Settings
    A: Array
    b: Array
    c: Array
    offset: Number
    start: Array
    shift: Array
    T: Array
    is_start_feasible: bool
    M: Number | None = None  # with big-M, the cost of the last variable

    @property
    def problem(self) -> Problem:
        return self.form._original

    @property
    def uphill(self) -> int:
        """The sign of a change for the better."""
        return 1 if self.problem.maximize else -1

    @property
    def is_exact(self) -> bool:
        return self.c.dtype == object

    def number(self, value: Any) -> Any:
        return fraction(value) if self.is_exact else float(value)

    def numbers(self, values: Any) -> Array:
        """Some of the problem's data."""
        return _numbers(self.problem, self.is_exact, values)

    def objective(self, x: Array) -> Any:
        """The problem's own, without the cost of an artificial variable."""
        count = self.T.shape[1]
        return self.c[:count] @ x[:count] + self.offset

    def slacks(self) -> list[int | None]:
        """For each row, the number of its slack variable, or None for an equation."""
        problem, owner = self.problem, self.form._parts.owner.tolist()
        kept = problem.shape[1] + np.flatnonzero(
            np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        )
        return [*(owner.index(k) if k in owner else None for k in kept), *range(len(owner), self.T.shape[1])]

    def with_artificial(self) -> Textbook:
        """With the column b − Ax, whose variable starts at 1."""
        one = self.number(1)
        A = np.column_stack([self.A, self.b - self.A @ self.start])
        return replace(self, A=A, c=np.append(self.c, one), start=np.append(self.start, one)).with_M(one)

    def with_M(self, M: Number) -> Textbook:
        return replace(self, c=np.append(self.c[:-1], [-self.uphill * M]), M=M)

    def original(self, x: Array) -> Array:
        return np.asarray(self.shift + self.T @ x[: self.T.shape[1]])

    def is_the_problem(self) -> bool:
        """Whether the variables are the problem's own, and no more."""
        return np.array_equal(self.T, np.eye(len(self.c))) and not self.shift.any()

    def meanings(self, write: Text) -> list[str]:
        """What each variable stands for."""
        problem, parts, n = self.problem, self.form._parts, self.problem.shape[1]
        names, other_sides = [], []
        for owner, sign, width, is_half in zip(
            parts.owner, parts.sign, parts.width, parts.is_half, strict=True
        ):
            origin = parts.origin[owner]
            if owner >= n:
                name = write.name(problem.row_names, "r", owner - n)
                meaning = write.words("slack of " if sign < 0 else "surplus of ") + name
            elif is_half:
                name = write.name(problem.column_names, "x", owner)
                meaning = write.words("positive part of " if sign > 0 else "negative part of ") + name
            elif sign < 0:
                name = write.name(problem.column_names, "x", owner)
                meaning = f"{write.number(origin)} - {name}" if origin else f"-{name}"
            else:
                meaning = name = write.name(problem.column_names, "x", owner)
                if origin:
                    meaning += f" {'-' if origin > 0 else '+'} {write.number(abs(origin))}"
            names.append(meaning)
            if np.isfinite(width):
                other_sides.append(write.words("upper slack of " if sign > 0 else "lower slack of ") + name)
        return [*names, *other_sides, "1" if self.M is None else write.words("artificial")][: len(self.c)]


def standard(form: StandardForm[Problem], settings: Settings, exact: bool) -> Textbook:
    """Whatever the form has rounded, such as a shifted right-hand side, is worked out again from the data."""
    problem, parts, lp = form._original, form._parts, form.problem
    read = partial(_numbers, problem, exact)
    rows, origin, sign = map(read, (problem._sparse().toarray(), parts.origin, parts.sign))
    n, boxed = problem.shape[1], np.isfinite(parts.width)
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    far_ends = read(np.where(parts.sign > 0, upper[parts.owner], lower[parts.owner])[boxed])
    widths = sign[boxed] * (far_ends - origin[parts.owner][boxed])
    has_bound = np.isfinite(lower[n:]) | np.isfinite(upper[n:])

    x0 = origin[:n] if settings.x0 is None else read(settings.x0)
    start = sign * (np.concatenate([x0, rows @ x0]) - origin)[parts.owner]
    in_floats = form.from_original(x0.astype(float))
    for k in np.flatnonzero(parts.is_half):  # the smaller half of a free variable is added to both
        start[k] = (
            max(start[k], 0) + read(in_floats[: len(start)][parts.owner == parts.owner[k]].min()).item()
        )
    start = np.concatenate([start, widths - start[boxed]])
    is_feasible = settings.start is None or violated_row(problem, x0.astype(float)) is None
    return Textbook(
        form,
        settings,
        A=read(lp._sparse().toarray()),
        b=np.concatenate([(origin[n:] - rows @ origin[:n])[has_bound], widths]),
        c=read(-lp.c if problem.maximize else lp.c),
        offset=read(problem.offset).item() + read(problem.c) @ origin[:n],
        start=start if is_feasible else np.where(in_floats > 0, start, read(1)),
        shift=origin[:n],
        T=read(form.T.toarray()),
        is_start_feasible=is_feasible,
    )


def _numbers(problem: Problem, exact: bool, values: Any) -> Array:
    if not exact:
        return np.array(values, dtype=float)
    given = np.asarray(values)
    return np.array([problem._fraction(value) for value in given.flat], dtype=object).reshape(given.shape)


def canonical(lp: Textbook, optimum: float | None) -> Textbook:
    """The last row is `a·x = 1`, and the others are `Bx = 0`."""
    rows = canonical_form(lp.problem, 0 if optimum == 0 else None).problem
    added = rows.shape[1] - len(lp.c)
    return replace(
        lp,
        A=rows._sparse().toarray(),
        b=rows.row_lower,
        c=np.r_[lp.c, [0.0] * added],
        start=np.r_[lp.start, [1.0] * added],
    )
