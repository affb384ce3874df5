"""MPS basis files. Unless a line says otherwise, a row is basic and a column is at its lower bound."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ... import _core
from ..._data.problem import ProblemData
from ..._data.result import Basis
from ..destination import writing
from .text import Lines, Places, quoted

# The place of a line's column, and that of its row if it has one. A row refers to its activity. CPLEX refers
# to its slack, and so writes XL at an upper bound too, but a solve takes a row's only bound for either place.
# BS makes a column basic without naming a row for it, so it is free until one is found.
_CODES = {
    "XU": ("basic", "upper"),
    "XL": ("basic", "lower"),
    "UL": ("upper",),
    "LL": ("lower",),
    "BS": ("free",),
}
# Gurobi makes a ranged row an equation, with a column of this name and the row's for its slack.
_RANGE_PREFIX = "MPS_Rg"
_ZERO_DUAL = 1e-12  # as a share of the largest; below it, a sign is rounding


def write_basis(problem: ProblemData, basis: Basis, path: str) -> None:
    rows = (row for row in zip(_joined(problem._row_labels()), basis.rows, strict=True) if row[1] != "basic")
    lines = ["NAME          PROBLEM"]
    for column, place in zip(_joined(problem._column_labels()), basis.columns, strict=True):
        if place == "basic":
            row, side = next(rows)
            lines.append(f" {'XU' if side == 'upper' else 'XL'} {column:<8}  {row}")
        elif place == "upper":
            lines.append(f" UL {column:<8}  _dummy_")  # Clp passes over a line without a second name
    with writing(path) as write:
        write("\n".join([*lines, "ENDATA\n"]).encode())


def _joined(names: tuple[str, ...]) -> tuple[str, ...]:
    """Names without their blanks, as Clp needs them, unless that makes two the same."""
    joined = tuple(name.replace(" ", "") for name in names)
    return joined if len(set(joined)) == len(names) else names


def parse(problem: ProblemData, lines: Lines) -> Basis:
    names, row_names = problem._column_labels(), problem._row_labels()
    lower, upper = problem.row_lower, problem.row_upper
    is_ranged = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    taken = set(names)
    ranged = [i for i in np.flatnonzero(is_ranged).tolist() if _RANGE_PREFIX + row_names[i] not in taken]
    slacks = tuple(_RANGE_PREFIX + row_names[i] for i in ranged)
    both = Places("column", names + slacks, "lower"), Places("row", row_names, "basic")
    is_gurobis = False
    number = 0
    for number, line in lines:
        code, *words = re.split(r"[ \t]+", line.strip(" \t"))
        if code.upper() == "NAME":
            is_gurobis = words[-3::2] == ["Variables", "Constraints"]
        if not code or code.startswith("*") or code.upper() == "NAME":
            continue
        if code.upper() == "ENDATA":
            columns, rows = both[0].places, both[1].places
            _find_rows_for(problem, columns, rows)
            if is_gurobis or any(place != "lower" for place in columns[len(names) :]):
                _merge_slacks(problem, dict(zip(ranged, columns[len(names) :], strict=True)), columns, rows)
            return Basis(tuple(columns[: len(names)]), tuple(rows))
        if (places := _CODES.get(code.upper())) is None:
            raise ValueError(
                f"line {number}: found {quoted(code)}, but a line of a basis file begins with "
                f"NAME, {', '.join(_CODES)} or ENDATA"
            )
        if len(words) < len(places):
            needs = "a column and a row" if len(places) == 2 else "a column"
            raise ValueError(f"line {number}: {code} must be followed by {needs}")
        parts = both[: len(places)]
        known = (
            fields
            for fields in _fields_with_blanks(line)
            if len(fields) >= len(parts)
            and all(n in part.index for n, part in zip(fields, parts, strict=False))
        )
        for part, name, place in zip(parts, next(known, words), places, strict=False):
            part.place(name, place, number)
    raise ValueError(f"line {number}: the file ends without ENDATA; is it cut off?")


def _find_rows_for(problem: ProblemData, columns: list[str], rows: list[str]) -> None:
    """Each column that BS names takes the place of one of its basic rows, an equation if there is one."""
    values, indices, starts = problem._lp.columns()
    lower, upper = problem.row_lower, problem.row_upper
    for j in (j for j in range(problem.shape[1]) if columns[j] == "free"):
        span = slice(starts[j], starts[j + 1])
        choices = [
            (lower[i] == upper[i], abs(value), i)
            for i, value in zip(indices[span].tolist(), values[span].tolist(), strict=True)
            if rows[i] == "basic" and (np.isfinite(lower[i]) or np.isfinite(upper[i]))
        ]
        if choices:
            i = max(choices)[2]
            columns[j], rows[i] = "basic", "upper" if np.isfinite(upper[i]) else "lower"


def _merge_slacks(problem: ProblemData, slacks: dict[int, str], columns: list[str], rows: list[str]) -> None:
    """Gives each ranged row the place that Gurobi has given to its slack."""
    for i, place in slacks.items():
        if place == "basic" and rows[i] == "basic":
            raise ValueError(f"both row {quoted(problem._row_labels()[i])} and its slack are basic")
        if rows[i] != "basic":
            rows[i] = place if place != "free" else "lower"
    # Which limit a slack of zero means depends on how the model's file stated the row. The dual's sign tells.
    if active := [i for i in slacks if rows[i] != "basic"]:
        duals = _core.vertex.duals(problem._lp, (tuple(columns[: problem.shape[1]]), tuple(rows)))
        for i in active:
            if abs(duals[i]) > _ZERO_DUAL * np.abs(duals).max():
                rows[i] = "lower" if (duals[i] > 0) != problem.maximize else "upper"


def _fields_with_blanks(line: str) -> Iterator[list[str]]:
    """The readings of a line that allow blanks in a name: in fixed columns, or set apart by two blanks."""
    if not (line[3:4] + line[12:14] + line[22:24]).strip():
        yield [line[4:12].strip(), line[14:22].strip()]
    yield re.split(r"[ \t]{2,}", line.strip(" \t")[2:].strip(" \t"))
