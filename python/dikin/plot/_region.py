"""The feasible region in the plane."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from .._problem import Problem
from .._result import Result
from ._contours import draw_contours
from ._scene import Scene, padded
from ._shadow import faces
from ._style import EDGE, FILL, finish, new_axes

_MARGIN = 0.07
# Axes whose ranges differ by less than this factor get one scale, so that angles are true.
_MOST_STRETCH = 2.5


def region(
    *items: Problem | Result,
    variables: Sequence[int | str] = (0, 1),
    contours: bool = True,
    central_path: bool = False,
    labels: Sequence[str] | None = None,
    limits: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws the feasible region on two variables, with the path of each result.

    Pass a problem, or results that have a history, or a problem and then results. With more than two
    variables the picture is the region's shadow on `variables`, and it has contours if those two determine
    the objective. `limits` is a pair (low, high) for each axis.
    """
    if ax is not None and ax.name == "3d":
        raise ValueError("ax is three-dimensional; use region3d, or pass a plain Axes")
    scene = Scene(items, variables, 2, labels, limits)
    view = padded(scene.window, _MARGIN) if limits is None else scene.window
    ax = ax or new_axes()
    # The edges that cut off an unbounded region fall outside the view.
    polygons = faces(scene.problem, scene.variables, padded(view, _MARGIN))
    for corners in polygons:
        ax.add_patch(Polygon(corners, facecolor=FILL, edgecolor=EDGE, linewidth=1.6, joinstyle="round"))
    scene.draw_paths(ax, central_path)
    across, up = scene.names()
    ax.set(xlim=view[0], ylim=view[1], xlabel=across, ylabel=up)
    size = np.ptp(view, axis=1)
    if size.max() < _MOST_STRETCH * size.min():
        ax.set_aspect("equal")
    if contours and (objective := scene.objective()):
        outlines = [np.vstack([corners, corners[:1]]) for corners in polygons]
        draw_contours(ax, view, *objective, outlines + [np.asarray(line.get_xydata()) for line in ax.lines])
    return finish(ax, is_full=True)
