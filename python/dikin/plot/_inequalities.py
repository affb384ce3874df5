"""A region as the logarithmic barrier sees it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from .._data.arrays import Vector
from .._problem import Problem

_MOST_COLUMNS = 500  # the algebra here is dense


class Inequalities(NamedTuple):
    """Gx ≤ h on Ex = sides. The columns of Z are orthonormal, and span the null space of E."""

    G: Vector
    h: Vector
    E: Vector
    sides: Vector
    Z: Vector

    def lines(self) -> Vector:
        """Orthonormal columns that span the directions in which nothing bounds the region, either way."""
        return _null_space(np.vstack([self.G, self.E]))


def inequalities(problem: Problem, option: str) -> Inequalities:
    n = problem.shape[1]
    if n > _MOST_COLUMNS:
        raise ValueError(f"{option} is for up to {_MOST_COLUMNS} variables, but the problem has {n}")
    rows = np.vstack([problem._sparse().toarray(), np.eye(n)])
    lower, upper = np.append(problem.row_lower, problem.lower), np.append(problem.row_upper, problem.upper)
    fixed = lower == upper
    has_upper, has_lower = np.isfinite(upper) & ~fixed, np.isfinite(lower) & ~fixed
    G, h = np.vstack([rows[has_upper], -rows[has_lower]]), np.append(upper[has_upper], -lower[has_lower])
    Z = _null_space(rows[fixed])
    return Inequalities(G[G.any(axis=1)], h[G.any(axis=1)], rows[fixed], lower[fixed], Z)


def determining_variables(problem: Problem, option: str) -> list[int]:
    """The first variables that determine all the others. They are as many as the equations leave free."""
    Z, chosen = inequalities(problem, option).Z, list[int]()
    for j in range(len(Z)):
        if len(chosen) < Z.shape[1] and np.linalg.matrix_rank(Z[[*chosen, j]], 1e-12) > len(chosen):
            chosen.append(j)
    return chosen


def shown_variables(problem: Problem, option: str) -> list[int]:
    """The two or three variables that show the region best: all, or else those that determine the rest."""
    n = problem.shape[1]
    chosen = list(range(n)) if n <= 3 else determining_variables(problem, option)[:3]
    return chosen + [j for j in range(n) if j not in chosen][: max(2 - len(chosen), 0)]


def _null_space(rows: Vector) -> Vector:
    """A QR factor comes first, since the SVD of a tall matrix has a square factor as large as its height."""
    sizes = np.abs(rows).max(axis=1, keepdims=True)
    alike = np.vstack([rows / np.where(sizes > 0, sizes, 1), np.zeros(rows.shape[1])])
    return null_space(np.linalg.qr(alike, mode="r"), rcond=1e-13)
