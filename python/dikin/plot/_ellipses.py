"""The ellipses along a path: the ellipsoid method's own, and Dikin's for a point strictly inside."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Iterate, Result
from ._inequalities import Inequalities, inequalities
from ._style import spread
from ._window import holds, padded

_MOST = 10  # on one path, unless the user chooses
_SMALLEST = 0.012  # as a fraction of the window; a marker hides a smaller one
_FURTHEST = 0.75  # beyond the window, as a fraction of it
_ON_EQUATIONS = 1e-6  # the primal residual
_ANGLES = np.linspace(0, 2 * np.pi, 181)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Ellipse(NamedTuple):
    """The points centre + axes·u with ‖u‖ ≤ 1, in the plane or in space. `axes` is square."""

    centre: Vector
    axes: Vector

    @classmethod
    def of_shape(cls, centre: Vector, B: Vector) -> Ellipse:
        """The points z with (z − centre)ᵀ B⁻¹ (z − centre) ≤ 1. A singular B gives a flat one."""
        reach = np.sqrt(np.maximum(B.diagonal(), 1e-150))[:, None]  # or a long axis would swamp a short one
        values, vectors = np.linalg.eigh(B / reach / reach.T)
        return cls(centre, reach * vectors * np.sqrt(np.maximum(values, 0)))

    @classmethod
    def of_image(cls, M: Vector) -> Ellipse | None:
        """The unit ball's image under a projective map, in homogeneous coordinates, unless it has no end."""
        # The ball's dual quadric is diag(1, …, 1, −1), and the image's is that between M and Mᵀ.
        dual = M[:, :-1] @ M[:, :-1].T - np.outer(M[:, -1], M[:, -1])
        if not dual[-1, -1] < -1e-9 * M[-1, -1] ** 2:
            return None
        centre = dual[:-1, -1] / dual[-1, -1]
        moved = M[:-1] - np.outer(centre, M[-1])  # about the centre, no digits cancel
        B = moved[:, :-1] @ moved[:, :-1].T - np.outer(moved[:, -1], moved[:, -1])
        return cls.of_shape(centre, B / -dual[-1, -1])

    @property
    def reach(self) -> Vector:
        """How far it goes from its centre along each of the picture's axes."""
        return np.asarray(np.linalg.norm(self.axes, axis=1))

    @property
    def box(self) -> Vector:
        """The lowest and the highest corner of the box around it."""
        return np.array([self.centre - self.reach, self.centre + self.reach])

    @property
    def outline(self) -> Vector:
        """In the plane."""
        return np.asarray(self.centre + _CIRCLE @ self.axes.T)


def along(
    problem: Problem, variables: list[int], results: Sequence[Result], wanted: bool | Iterable[int]
) -> list[dict[int, Ellipse]]:
    """For each result, the shadows of the wanted iterates' ellipses, by their places in its history."""
    if not isinstance(wanted, Iterable) and not wanted:
        return [{} for _ in results]
    numbers = _numbers(wanted)
    region, found = inequalities(problem, "ellipses"), []
    if np.abs(region.lines()[variables]).max(initial=0) > _ON_EQUATIONS:
        raise ValueError("the region holds a whole line, so its ellipses have no end; bound its variables")
    for result in results:
        history = (
            [] if result.method == "simplex" else result.history or []
        )  # rounding may put a vertex inside
        chosen = ((k, it) for k, it in enumerate(history) if numbers is None or it.iteration in numbers)
        found.append({k: one for k, it in chosen if (one := _at(it, region, variables)) is not None})
    if not any(found):
        raise ValueError(
            f"ellipses is {wanted!r}, but no such iterate has one; pass a result of the ellipsoid method, or "
            "one whose iterates are strictly inside every inequality, as those of 'affine' are from an x0"
        )
    return found


def easily_seen(ellipses: dict[int, Ellipse], window: Vector) -> dict[int, Ellipse]:
    """A few that are neither lost under their markers nor far larger than the window, evenly spread."""
    size = np.ptp(window, axis=1)
    visible = [k for k, one in ellipses.items() if (one.reach / size).max() > _SMALLEST]
    kept = [k for k in visible if holds(padded(window, _FURTHEST), ellipses[k].box).all()] or visible
    return {k: ellipses[k] for k in spread(kept, _MOST)}


def _numbers(wanted: bool | Iterable[int]) -> set[int] | None:
    if isinstance(wanted, bool | np.bool_):
        return None
    numbers = list(wanted) if isinstance(wanted, Iterable) else [None]
    if not all(isinstance(k, Integral) and int(k) >= 0 for k in numbers):
        raise ValueError(
            f"ellipses is {wanted!r}, but it must be True, False or iterations, such as range(5)"
        )
    return {int(k) for k in numbers if k is not None}


def _at(iterate: Iterate, region: Inequalities, variables: list[int]) -> Ellipse | None:
    centre = iterate.x[variables]
    if iterate.ellipsoid is not None:
        return Ellipse.of_shape(centre, iterate.ellipsoid[np.ix_(variables, variables)])
    slacks = region.h - region.G @ iterate.x
    if not ((slacks > 0).all() and iterate.residuals.primal < _ON_EQUATIONS):
        return None
    # Dikin's ellipsoid holds the moves Zu with Σ (gᵢ·Zu / slackᵢ)² ≤ 1.
    scaled = region.G @ region.Z / slacks[:, None]
    factor = region.Z[variables] @ np.linalg.pinv(scaled)
    return Ellipse.of_shape(centre, factor @ factor.T)
