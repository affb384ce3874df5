"""The feasible region in space."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from numpy.typing import ArrayLike, NDArray

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Result
from ._labels import label_region
from ._paths import Paths
from ._scene import Scene
from ._shadow import faces
from ._space import EDGE_WIDTH, GLASS, Face, turn_to
from ._style import EDGE, ROUND_STEPS, finish, new_axes, short_numbers
from ._window import padded

_MARGIN = 0.02


def region3d(
    *items: Problem | Result,
    variables: Sequence[int | str] = (0, 1, 2),
    central_path: bool = False,
    ellipses: bool | Iterable[int] = False,
    annotate: bool = True,
    labels: Sequence[str] | None = None,
    limits: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws the feasible region on three variables, a polytope or a polygon, with the path of each result.

    The arguments are those of `region`. An unbounded region is left open where the picture ends. The axes
    are turned to face the region, unless `ax` has been turned already.
    """
    if ax is not None and ax.name != "3d":
        raise ValueError("ax is flat; make one with figure.add_subplot(projection='3d')")
    scene = Scene(items, variables, 3, labels, limits, ellipses, central_path)
    return draw_space(scene, ax or new_axes("3d"), annotate).ax


def draw_space(scene: Scene, space: Any, annotate: bool = False) -> Paths:
    view = padded(scene.window, _MARGIN) if scene.is_fitted else scene.window
    polygons = draw_solid(space, scene.problem, scene.variables, view, scene.is_fitted)
    corners = [np.vstack(polygons)] if polygons else []
    paths = Paths(scene, space, view)
    name_axes(space, scene.names())
    space.set_box_aspect((1, 1, 0.9), zoom=0.92)
    turn_to(space, corners if paths.ray is None else [*corners, paths.ray])
    if annotate:
        label_region(space, scene.problem, scene.variables, view, polygons, numbers=paths.numbers())
    finish(space, is_full=True)
    return paths


def draw_solid(
    space: Any, problem: Problem, variables: Sequence[int], view: Vector, may_be_open: bool = True
) -> list[Vector]:
    """Draws the region, and fixes the view. Returns its faces."""
    space.computed_zorder = False
    polygons = faces(problem, variables, view)
    if may_be_open and any(_on_border(face, view).any() for face in polygons):
        _draw_open(space, polygons, view)
    else:
        middle = np.vstack(polygons).mean(axis=0) if len(polygons) > 1 else None
        for face in polygons:
            space.add_collection3d(Face(face, middle))
    space.set(xlim=view[0], ylim=view[1], zlim=view[2])
    return polygons


def name_axes(space: Any, names: Sequence[str]) -> None:
    for axis, name in zip((space.xaxis, space.yaxis, space.zaxis), names, strict=True):
        axis.set_label_text(name)
        axis.set_rotate_label(not (name.startswith("$") and name.endswith("$")))
        axis.set_major_locator(MaxNLocator(5, steps=ROUND_STEPS))
        longest = max(len(f"{tick:.12g}") for tick in axis.get_majorticklocs())
        axis.set_major_formatter("{x:g}" if longest <= 5 else short_numbers())
        if axis is space.zaxis and 3 < longest <= 5:  # its labels are centred, and would touch the axis
            axis.set_tick_params(pad=7)
            axis.labelpad = 12
        axis.set_pane_color((0.97, 0.975, 0.98))
    space.grid(False)


def _draw_open(space: Any, polygons: list[Vector], view: Vector) -> None:
    """An unbounded region has no face and no edge where the view ends."""
    for face in polygons:
        border = _on_border(face, view)
        if border.all(axis=0).any():
            continue
        space.add_collection3d(Poly3DCollection([face], facecolor=GLASS, linewidth=0))
        for k in range(len(face)):
            if not (border[k - 1] & border[k]).any():
                space.plot(*face[[k - 1, k]].T, color=EDGE, linewidth=EDGE_WIDTH)


def _on_border(points: Vector, view: Vector) -> NDArray[np.bool_]:
    """For each point, whether it is on each of the view's six sides."""
    distances = np.abs(points[:, :, None] - view) / np.ptp(view, axis=1, keepdims=True)
    return np.reshape(distances < 1e-5, (len(points), -1))
