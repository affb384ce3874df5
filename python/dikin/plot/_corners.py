"""The corners of an unbounded projection of the region. A picture must show them all."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import nnls
from scipy.spatial import ConvexHull

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Status
from ._shadow import BOUNDS, faces, farthest

# How far a direction turns from an unbounded face's normal, to find a corner of that face. The larger is safe
# from errors in the normal, and the smaller tells apart faces that are nearly parallel.
_TILTS = (1e-2, 1e-5)
_NOISE = 1e-4  # in a vector of length 1
_MOST_ROUNDS = 4  # later ones find corners that barely move the picture's frame


def corners(problem: Problem, variables: Sequence[int]) -> Vector:
    """One in each row. A shadow that holds a whole line gives points of its boundary, or none."""
    chosen, axes = list(variables), np.eye(len(variables))
    rays = _rays(problem, chosen)
    # Without its projection on the cone of rays, a direction is the nearest one in which the shadow ends.
    normals = _units(way - nnls(rays.T, way)[0] @ rays if len(rays) else way for way in (*axes, *-axes))
    inward = sum(normals.values()) / max(len(normals), 1)
    points, tried = np.empty((0, len(chosen))), set[tuple[float, ...]]()
    for _ in range(_MOST_ROUNDS):
        directions = [normals[key] + tilt * inward for key in normals if key not in tried for tilt in _TILTS]
        tried.update(normals)
        probes = (farthest(problem, chosen, direction) for direction in directions)
        found = [probe.x[chosen] for probe in probes if probe.status is Status.optimal]
        if not found:
            break
        points = np.unique(np.vstack([points, found]), axis=0)
        normals = _units(_face_normals(points, rays))
    return points


def _rays(problem: Problem, variables: list[int]) -> Vector:
    """Directions whose combinations are all those in which the shadow has no end."""
    bounds = {name: getattr(problem, name) for name in BOUNDS}
    at_zero: dict[str, Any] = {name: np.where(np.isinf(b), b, 0) for name, b in bounds.items()}
    box = np.tile([-1.0, 1.0], (len(variables), 1))
    ends = np.vstack(faces(Problem(problem.c, problem.A, **at_zero), variables, box))
    return np.reshape(list(_units(ends).values()), (-1, len(variables)))


def _face_normals(points: Vector, rays: Vector) -> Vector:
    """Those of the shape that the rays sweep from the points' hull. Any other corner is beyond one."""
    length = np.ptp(points, axis=0).max() or 1.0
    swept = np.vstack([points, *(points + length * ray for ray in rays)]) - points[0]
    if np.linalg.matrix_rank(swept, _NOISE * length) < points.shape[1]:
        return np.empty((0, points.shape[1]))
    normals = ConvexHull(swept, qhull_options="QJ").equations[:, :-1]
    return np.compress((normals @ rays.T < _NOISE).all(axis=1), normals, axis=0)


def _units(vectors: Iterable[Vector]) -> dict[tuple[float, ...], Vector]:
    """The distinct directions among some vectors."""
    units = (vector / size for vector in vectors if (size := np.linalg.norm(vector)) > _NOISE)
    return {tuple(unit.round(5)): unit for unit in units}
