"""The box that a picture shows: a pair (low, high) for each axis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csr_array, eye, vstack
from scipy.sparse.linalg import lsqr

from .._data.arrays import Vector, real_array
from .._problem import Problem
from .._result import Status
from ._corners import corners
from ._shadow import farthest, measured_in

# Fractions of the span of the region's corners.
_OPEN_SIDE = 0.5  # how far the window follows an unbounded side
_NEAR = 0.75  # a point further out than this is left outside the window
_VERTEX_ERROR, _ITERATE_ERROR = 1e-11, 1e-6  # relative
_ALIKE = 2  # variables whose units are within this many powers of ten get the same
_NEGLIGIBLE = 1e-14  # of the largest coefficient


def fitted(problem: Problem, variables: Sequence[int], known: Vector, wanted: Vector) -> Vector:
    """A box around the region's corners, the `known` points of it, and the nearer of the `wanted` ones.

    The first of `wanted` stands for the corners if there are none.
    """
    chosen, units = list(variables), _units(problem, list(variables))
    scaled = measured_in(problem, chosen, np.zeros(len(chosen)), units)
    probes = [farthest(scaled, chosen, sign * axis) for axis in np.eye(len(chosen)) for sign in (-1, 1)]
    is_open = np.reshape([probe.status is Status.unbounded for probe in probes], (-1, 2))
    if not is_open.any():
        points = np.reshape([p.x[chosen] for p in probes if p.status is Status.optimal], (-1, len(chosen)))
    else:
        points = corners(scaled, chosen)
        if np.ptp(units):  # they are a guess, and may hide a corner that the problem's own units show
            points = np.vstack([points, corners(problem, chosen) / units])
    box = around(points if len(points) else wanted[:1] / units)
    error = _ITERATE_ERROR * (1 + np.abs(box).max(axis=1, keepdims=True)) * [-1, 1]
    box = around(box.T, (known / units)[~holds(box + error, known / units)])

    span, largest = np.ptp(box, axis=1), np.abs(box).max(axis=1)
    is_thin = span <= _VERTEX_ERROR * (1 + largest)
    span[is_thin] = max(*largest, 1.0) if is_thin.all() else span.max()
    sides = np.outer(span, [-1, 1])
    near = wanted[holds(box + _NEAR * sides, wanted / units)]
    box += _OPEN_SIDE * sides * (is_open | (is_thin & ~is_open.any(axis=1))[:, None])
    return around(box.T * units, near)


def given(limits: ArrayLike, dimension: int) -> Vector:
    window = real_array("limits", limits)
    if window.shape != (dimension, 2) or not (np.isfinite(window).all() and (np.diff(window) > 0).all()):
        raise ValueError(f"limits is {limits!r}, but it must be {dimension} finite pairs (low, high)")
    return window


def around(*points: Vector) -> Vector:
    """The least box that holds the points, but for those that are not finite."""
    every = np.vstack(points)
    every = every[np.isfinite(every).all(axis=1)]
    return np.column_stack([every.min(axis=0), every.max(axis=0)])


def padded(window: Vector, share: float) -> Vector:
    return np.asarray(window + share * np.outer(np.ptp(window, axis=1), [-1, 1]))


def holds(window: Vector, points: Vector) -> NDArray[np.bool_]:
    return np.asarray(((window[:, 0] <= points) & (points <= window[:, 1])).all(axis=-1))


def clipped(line: Vector, window: Vector) -> tuple[Vector, list[int]]:
    """The parts of a polygonal line in the window, with NaN between, and the places of its own points."""
    window = padded(window, _ITERATE_ERROR)
    inside, gap = holds(window, line), np.full(len(window), np.nan)
    points: list[Vector] = []
    own = []
    for k, end in enumerate(line):
        if k > 0 and not (inside[k - 1] and inside[k]):
            start = line[k - 1]
            with np.errstate(all="ignore"):
                crossings = np.sort((window - start[:, None]) / (end - start)[:, None])
            first, last = max(crossings[:, 0].max(), 0), min(crossings[:, 1].min(), 1)
            part = [start + t * (end - start) for t in (first, last)] if first < last else []
            points += [gap, *part] if inside[k] else [*part, gap]
        if inside[k]:
            own.append(len(points))
            points.append(end)
    return np.reshape(points, (-1, len(window))), own


def _units(problem: Problem, variables: list[int]) -> Vector:
    """A power of ten for each variable, in which the coefficients and bounds of each row are most alike."""
    n = problem.shape[1]
    bounds = np.r_[np.c_[problem.row_lower, problem.row_upper], np.c_[problem.lower, problem.upper]]
    A = coo_array(vstack([problem._sparse(), eye(n)]))
    kept = np.abs(A.data) > _NEGLIGIBLE * np.abs(A.data).max()
    is_bound = np.isfinite(bounds) & (bounds != 0)
    # log|aᵢⱼ| + log unitⱼ and log|boundᵢ| should each be the logarithm of row i's size.
    rows, columns = np.append(A.row[kept], np.nonzero(is_bound)[0]), A.col[kept]
    places = np.append(np.arange(len(rows)), np.arange(len(columns))), np.append(n + rows, columns)
    system = csr_array(
        (np.repeat([1.0, -1.0], [len(rows), len(columns)]), places), (len(rows), n + len(bounds))
    )
    powers = lsqr(system, np.log10(np.abs(np.append(A.data[kept], bounds[is_bound]))))[0][variables]
    return np.asarray(
        10 ** np.round(powers if np.ptp(powers) > _ALIKE else np.full(len(powers), powers.mean()))
    )
