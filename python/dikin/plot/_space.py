"""What three-dimensional axes lack: faces that fade when turned away, outlines, arrows, and a good view."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, Polygon
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from mpl_toolkits.mplot3d.proj3d import proj_transform  # type: ignore[import-untyped]

from .._data.arrays import Vector
from ._ellipses import Ellipse
from ._style import EDGE

GLASS = to_rgba("#6f9fd0", 0.13)  # the paths must show through two faces
EDGE_WIDTH = 1.3
_UNTURNED = (30, -60)  # Matplotlib's own elevation and azimuth
_USUAL = (24, 32)  # from the positive octant, where a simplex faces the viewer
# No other view is within 10° of a face of the box, where an axis would shrink to nothing.
_VIEWS = np.array(
    [_USUAL, *((up, a) for up in (14, 24, 34, 44) for a in range(-108, 170, 10) if 10 < a % 90 < 80)]
)
_WIDE_ENOUGH = 0.65  # as a fraction of the best view's breadth


class Face(Poly3DCollection):  # type: ignore[misc]
    """A polygon. As a face of the solid around `inside`, it has faint edges while it is turned away."""

    def __init__(self, corners: Vector, inside: Vector | None) -> None:
        super().__init__([corners], facecolor=GLASS, edgecolor=EDGE, linewidth=EDGE_WIDTH)
        self._corners, self._inside = corners, inside

    def do_3d_projection(self) -> Any:
        if self._inside is not None:
            is_behind = is_turned_away(self._corners, self._inside, self.axes)
            self.set_edgecolor(to_rgba(EDGE, 0.25 if is_behind else 1))
        return super().do_3d_projection()


class Silhouette(Polygon):
    """The outline of an ellipsoid, from wherever it is seen."""

    def __init__(self, ellipse: Ellipse, **style: Any) -> None:
        super().__init__(np.zeros((3, 2)), **style)
        self.ellipse = ellipse

    def do_3d_projection(self) -> float:
        space: Any = self.axes
        ball = np.vstack([np.column_stack([self.ellipse.axes, self.ellipse.centre]), [0, 0, 0, 1]])
        image = Ellipse.of_image(space.M[[0, 1, 3]] @ ball)  # without the row for depth
        self.set_xy(np.zeros((3, 2)) if image is None else image.outline)
        return 0.0


class Arrow(FancyArrowPatch):
    """An arrow in the plane or in space, whose head keeps its shape."""

    def __init__(self, tail: Vector, tip: Vector, **style: Any) -> None:
        super().__init__(
            (tail[0], tail[1]), (tip[0], tip[1]), arrowstyle="-|>", shrinkA=0, shrinkB=0, **style
        )
        self.ends = np.array([tail, tip])

    def do_3d_projection(self) -> float:
        self.set_positions(*seen(self.ends, self.axes)[:, :2])
        return 0.0


def turn_to(space: Any, shapes: Sequence[Vector]) -> None:
    stretch = space.get_box_aspect() / np.ptp(np.reshape(space.get_w_lims(), (3, 2)), axis=1)
    set_view(space, best_view([points * stretch for points in shapes]))


def set_view(space: Any, view: Vector) -> None:
    """A view that the user chose stays."""
    if (space.elev, space.azim) == _UNTURNED:
        space.view_init(*view)


def best_view(shapes: Sequence[Vector]) -> Vector:
    """An elevation and an azimuth from which no shape, a set of points, is seen edge-on."""
    eyes = np.array([screen_axes(view)[2] for view in _VIEWS])
    breadth = np.min([np.ones(len(eyes)), *(_breadth(points, eyes) for points in shapes)], axis=0)
    nearness = np.where(breadth >= _WIDE_ENOUGH * breadth.max(), eyes @ eyes[0], -np.inf)
    return np.asarray(_VIEWS[nearness.argmax()])


def screen_axes(view: Vector) -> Vector:
    """The directions to the right, upwards and towards the viewer, as rows."""
    up, round_ = np.radians(view)
    eye = np.array([np.cos(up) * np.cos(round_), np.cos(up) * np.sin(round_), np.sin(up)])
    right = np.array([-np.sin(round_), np.cos(round_), 0])
    return np.array([right, np.cross(eye, right), eye])


def is_turned_away(corners: Vector, inside: Vector, space: Any) -> bool:
    """Whether a face of the solid around `inside` is at its back."""
    points = seen(np.vstack([corners, inside]), space)
    corners, inward = points[:-1] - points[0], points[-1] - points[0]
    normal = np.cross(corners[:-1], corners[1:]).sum(axis=0)
    return bool(normal[2] * (normal @ inward) < 0)  # depth grows away from the viewer


def _breadth(points: Vector, eyes: Vector) -> Vector:
    """The area that the points cover for each eye, relative to the largest. A segment is a thin rod."""
    if not np.ptp(points, axis=0).any():
        return np.ones(len(eyes))
    spread = np.cov(points.T)
    areas = np.sqrt((eyes @ np.linalg.inv(spread / spread.trace() + 1e-8 * np.eye(3)) * eyes).sum(axis=1))
    return np.asarray(areas / areas.max())


def seen(points: Vector, space: Any) -> Vector:
    return np.transpose(proj_transform(*points.T, space.M))
