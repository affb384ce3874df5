"""The projection, or shadow, of a feasible region on two or three variables, found by solving small LPs.

Each LP gives the region's farthest point in one direction. The hull of such points grows until no face of it
has any of the region beyond it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.linalg import null_space
from scipy.spatial import ConvexHull

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Result, Status
from .._solving.solve import solve

# Features under this fraction of the window are smaller than a pixel.
_VISIBLE = 2e-4
# Points this near to a plane, as a fraction of the window, are on it. The LPs are 100 times more exact.
_FLAT = 1e-6

BOUNDS = ("row_lower", "row_upper", "lower", "upper")
Reach = Callable[[Vector], Vector]  # from a direction to the farthest point that way


def farthest(problem: Problem, variables: Sequence[int], direction: Vector) -> Result:
    """Maximises `direction` on the chosen variables. An interior answer could lie far along an edge."""
    c = np.zeros(problem.shape[1])
    c[list(variables)] = direction / np.abs(direction).max()
    sides: dict[str, Any] = {name: getattr(problem, name) for name in BOUNDS}
    return solve(Problem(c, problem.A, maximize=True, **sides), vertex=True)


def measured_in(
    problem: Problem, variables: Sequence[int], origin: Vector, units: Vector, is_cut: bool = False
) -> Problem:
    """The region with the chosen variables counted from `origin` in `units`, and perhaps cut to [0, 1].

    A solve's tolerances are then fractions of those units, however unlike they are.
    """
    chosen, (m, n) = list(variables), problem.shape
    shift, scale = np.zeros(n), np.ones(n)
    shift[chosen], scale[chosen] = origin, units
    lower, upper = (problem.lower - shift) / scale, (problem.upper - shift) / scale
    if is_cut:
        lower[chosen], upper[chosen] = np.maximum(lower[chosen], 0), np.minimum(upper[chosen], 1)
    A, sizes = problem._sparse().tocoo(copy=True), np.zeros(m)
    moved = A @ shift
    A.data *= scale[A.col]
    np.maximum.at(sizes, A.row, np.abs(A.data))
    sizes = 2.0 ** np.frexp(sizes)[1]
    A.data /= sizes[A.row]
    least, most = (problem.row_lower - moved) / sizes, (problem.row_upper - moved) / sizes
    return Problem(np.zeros(n), A, row_lower=least, row_upper=most, lower=lower, upper=upper)


def faces(problem: Problem, variables: Sequence[int], window: Vector) -> list[Vector]:
    """The shadow within `window`, as polygons with their corners in order.

    A solid has one for each face, and a flat shadow is one polygon, which may be a segment or a point.
    """
    low, size = window[:, 0], window[:, 1] - window[:, 0]
    cut = measured_in(problem, variables, low, size, is_cut=True)
    if solve(cut).status is Status.infeasible:
        return []

    def reach(direction: Vector) -> Vector:  # in the window's unit cube
        return farthest(cut, variables, direction).x[list(variables)]

    points, axes = _span(reach, len(size))
    if len(axes) < 2:
        return [low + size * points]
    points, planes = _grown(reach, points, axes)
    if len(axes) == 2:
        return [low + size * _in_order(points, axes)]
    return [low + size * face for face in _polygons(points, planes)]


def _span(reach: Reach, dimension: int) -> tuple[Vector, Vector]:
    """Points that span the shadow, and orthonormal axes of the plane or space that it lies in."""
    points, axes, flat = np.empty((0, dimension)), np.empty((0, dimension)), np.empty((0, dimension))
    for _ in range(dimension):
        direction = null_space(np.vstack([axes, flat, np.zeros(dimension)]))[:, 0]
        ends = np.array([reach(direction), reach(-direction)])
        if (ends[0] - ends[1]) @ direction > _VISIBLE:
            points = np.vstack([points, ends])
            edge = ends[0] - ends[1] - axes.T @ (axes @ (ends[0] - ends[1]))
            axes = np.vstack([axes, edge / np.linalg.norm(edge)])
        else:
            flat = np.vstack([flat, direction])
    return (points if len(points) else ends[:1]), axes


def _grown(reach: Reach, points: Vector, axes: Vector) -> tuple[Vector, Vector]:
    """All the corners, and the planes of the faces, each as a normal followed by minus its height."""
    tried: set[tuple[float, ...]] = set()
    while True:
        hull, found = ConvexHull(points @ axes.T), []
        for plane in hull.equations:
            if (key := tuple(plane.round(5))) not in tried:
                tried.add(key)
                point = reach(plane[:-1] @ axes)
                if plane[:-1] @ axes @ point + plane[-1] > _VISIBLE:
                    found.append(point)
        if not found:
            planes = np.column_stack([hull.equations[:, :-1] @ axes, hull.equations[:, -1]])
            return points[hull.vertices], planes
        points = np.vstack([points, found])


def _polygons(points: Vector, planes: Vector) -> list[Vector]:
    """The hull comes in triangles. Those in one plane make one face."""
    members = [frozenset(np.flatnonzero(abs(points @ p[:-1] + p[-1]) < _FLAT).tolist()) for p in planes]
    normals = dict(zip(members, planes[:, :-1], strict=True))
    whole = [face for face in normals if not any(face < other for other in normals)]
    return [_in_order(points[sorted(face)], null_space(normals[face][None]).T) for face in whole]


def _in_order(points: Vector, axes: Vector) -> Vector:
    """A flat face's outline. A point from the middle of a face may stick out by rounding, and is dropped."""
    return points[ConvexHull(points @ axes.T, qhull_options="QJ").vertices]
