"""The objective as a function of the variables that a picture shows."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import diags
from scipy.sparse.linalg import lsqr

from .._data.arrays import Vector
from .._problem import Problem

Objective = Callable[[Vector], Vector]  # from points, whose last axis has their coordinates, to values


def objective_in(problem: Problem, variables: Sequence[int]) -> Objective | None:
    """None if the chosen variables do not determine it."""
    linear = in_chosen(problem, list(variables), problem.c)
    if linear is None:
        return None
    curvature = _curvature(problem, list(variables))
    if curvature is None:
        return None

    def objective(points: Vector) -> Vector:
        z = np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1)
        return np.asarray(z @ linear + (z @ curvature * z).sum(axis=-1) / 2 + problem.offset)

    return objective


def _curvature(problem: Problem, chosen: list[int]) -> Vector | None:
    """Q as a matrix on the chosen variables and a 1 after them, if they determine every variable in it."""
    n, size = problem.shape[1], len(chosen) + 1
    if problem.Q is None:
        return np.zeros((size, size))
    Q, lift = problem._sparse_Q(), np.zeros((n, size))
    for j in np.unique(Q.indices):
        if (row := in_chosen(problem, chosen, np.eye(1, n, j)[0])) is None:
            return None
        lift[j] = row
    return np.asarray(lift.T @ (Q @ lift))


def in_chosen(problem: Problem, chosen: list[int], form: Vector) -> Vector | None:
    """`form·x` as slopes in the chosen variables, followed by a constant.

    The equations eliminate the other variables, and no more. One that joins only chosen variables could tilt
    the slopes without changing a value on the region, but the contours run on beyond it.
    """
    is_fixed = problem.lower == problem.upper
    is_fixed[chosen] = False
    is_other = ~is_fixed
    is_other[chosen] = False
    equations = np.flatnonzero(problem.row_lower == problem.row_upper)
    E, y = problem._sparse().tocsr()[equations], np.zeros(len(equations))
    if form[is_other].any():
        part = E[:, np.flatnonzero(is_other)]
        sizes: Vector = np.asarray(abs(part).sum(axis=1)).ravel()
        weights = 1 / np.where(sizes > 0, sizes, np.inf)
        y = weights * lsqr(part.T @ diags(weights), form[is_other], atol=1e-12, btol=1e-12, iter_lim=1000)[0]
    rest = form - E.T @ y
    if np.linalg.norm(rest[is_other]) > 1e-8 * np.linalg.norm(form[is_other]):
        return None
    return np.append(
        rest[chosen], y @ problem.row_lower[equations] + rest[is_fixed] @ problem.lower[is_fixed]
    )
