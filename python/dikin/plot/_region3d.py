"""The feasible region in space."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from numpy.typing import ArrayLike

from .._arrays import Vector
from .._problem import Problem
from .._result import Result
from ._scene import Scene, padded
from ._shadow import faces
from ._style import EDGE, finish, new_axes

_MARGIN = 0.02
_GLASS = to_rgba("#6f9fd0", 0.13)  # the paths must show through two faces
_ELEVATION, _AZIMUTH = 24, 32  # from the positive octant, where a simplex faces the viewer


def region3d(
    *items: Problem | Result,
    variables: Sequence[int | str] = (0, 1, 2),
    central_path: bool = False,
    labels: Sequence[str] | None = None,
    limits: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws the feasible region on three variables, a polytope or a polygon, with the path of each result.

    The arguments are those of `region`. An unbounded region is left open where the picture ends.
    """
    if ax is not None and ax.name != "3d":
        raise ValueError("ax is flat; make one with figure.add_subplot(projection='3d')")
    scene = Scene(items, variables, 3, labels, limits)
    view = padded(scene.window, _MARGIN) if limits is None else scene.window
    space: Any = ax or new_axes("3d")
    if ax is None:
        space.view_init(_ELEVATION, _AZIMUTH)
    space.computed_zorder = False
    polygons = faces(scene.problem, scene.variables, view)
    if limits is None and len(polygons) > 1:
        polygons = [face for face in polygons if not _is_cut(face, view)]
    for face in polygons:
        space.add_collection3d(Poly3DCollection([face], facecolor=_GLASS, edgecolor=EDGE, linewidth=1.1))
    scene.draw_paths(space, central_path)
    for axis, name in zip((space.xaxis, space.yaxis, space.zaxis), scene.names(), strict=True):
        axis.set_label_text(name)
        axis.set_major_locator(MaxNLocator(4))
        axis.set_pane_color((0.97, 0.975, 0.98))
    space.set(xlim=view[0], ylim=view[1], zlim=view[2])
    space.set_box_aspect((1, 1, 0.9), zoom=0.92)
    space.grid(False)
    return finish(space)


def _is_cut(face: Vector, view: Vector) -> bool:
    """Whether a face is only where the view ends."""
    distances = np.abs(face[:, :, None] - view) / np.ptp(view, axis=1, keepdims=True)
    return bool((distances < 1e-5).all(axis=0).any())
