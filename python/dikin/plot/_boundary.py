"""Which constraints make each edge, face and corner of a drawn region."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._data.arrays import Vector
from .._display.notation import TEXT, rounded
from .._problem import Problem
from ._objective import in_chosen

_MOST_CONSTRAINTS = 1000  # rows and columns; naming each one takes a least-squares solve
_ACTIVE = 1e-6  # a point this near to a constraint, as a fraction of the window, is on it
_LONGEST = 28  # characters of an inequality that is written out
_DEFAULT_ROW = re.compile("r[0-9]+").fullmatch


class Constraint(NamedTuple):
    """One side of a row, or one bound of a variable."""

    is_row: bool
    position: int
    sign: int  # 1 for an upper limit, and −1 for a lower one
    limit: float
    form: Vector

    def name(self, problem: Problem) -> str:
        return TEXT.name(problem.row_names, "r", self.position) if self.is_row else ""

    def inequality(self, problem: Problem, names: Sequence[str]) -> str | None:
        """With these names for the variables, or None if it is too long to read at a glance."""
        columns = np.flatnonzero(self.form).tolist()
        if len(columns) > _LONGEST:
            return None
        factors = [
            f"{' − ' if a < 0 else ' + '}{'' if abs(a) == 1 else rounded(abs(a), 4) + ' '}"
            for a in self.form[columns]
        ]
        ending = f" {'≤' if self.sign > 0 else '≥'} {signed(self.limit)}"
        plain = (TEXT.name(problem.column_names, "x", j) for j in columns)
        if self.is_row and sum(map(len, (*factors, *plain, ending))) > _LONGEST + len(" + "):
            return None
        text = "".join(factor + names[j] for factor, j in zip(factors, columns, strict=True))
        return ("−" if text[1] == "−" else "") + text[3:] + ending

    def has_own_name(self, problem: Problem) -> bool:
        return self.is_row and not _DEFAULT_ROW(self.name(problem))


class Piece(NamedTuple):
    """An edge, a face or a corner, and the constraints that are active all over it."""

    points: Vector
    constraints: list[Constraint]


def signed(value: float, digits: int = 6) -> str:
    return rounded(value, digits).replace("-", "−")


def coordinates(point: Vector, size: Vector | float = 0, digits: int = 4) -> str:
    """A value that is negligible beside `size` is written as zero."""
    values = np.where(np.abs(point) < 1e-9 * size, 0, point)
    return f"({', '.join(signed(value, 6 if 1e3 <= abs(value) < 1e6 else digits) for value in values)})"


def constraints(problem: Problem) -> list[Constraint]:
    """The inequalities, without the equations and the empty rows."""
    m, n = problem.shape
    if m + n > _MOST_CONSTRAINTS:
        return []
    forms = np.vstack([problem._sparse().toarray(), np.eye(n)])
    lower, upper = np.append(problem.row_lower, problem.lower), np.append(problem.row_upper, problem.upper)
    return [
        Constraint(k < m, k if k < m else k - m, sign, float(limit), forms[k])
        for k in range(m + n)
        for sign, limit in ((-1, lower[k]), (1, upper[k]))
        if np.isfinite(limit) and lower[k] != upper[k] and forms[k].any()
    ]


def boundary(
    problem: Problem, variables: Sequence[int], polygons: list[Vector], window: Vector
) -> tuple[list[Piece], list[Piece]]:
    """The sides and the corners of the polygons that `faces` found in this window.

    The sides are the faces of a solid, or the edges of a single polygon. The window's own are left out.
    """
    size, chosen = np.ptp(window, axis=1), list(variables)
    known = [
        (each, f) for each in constraints(problem) if (f := in_chosen(problem, chosen, each.form)) is not None
    ]
    known = [(each, f) for each, f in known if np.abs(f[:-1]) @ size > 0]

    def piece(points: Vector) -> Piece:
        active = [
            each
            for each, f in known
            if np.abs(points @ f[:-1] + f[-1] - each.limit).max() <= _ACTIVE * (np.abs(f[:-1]) @ size)
        ]
        return Piece(points, active)

    if len(polygons) == 1:
        ring = polygons[0]
        sides = [ring[[k - 1, k]] for k in range(len(ring))] if len(ring) > 2 else []
    else:
        sides = polygons
    points = {tuple(np.round((p - window[:, 0]) / size, 5)): p for polygon in polygons for p in polygon}
    corners = [piece(p[None]) for place, p in points.items() if 0 < min(place) <= max(place) < 1]
    return [found for side in sides if (found := piece(side)).constraints], corners
