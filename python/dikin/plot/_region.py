"""The feasible region in the plane."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Result
from ._contours import draw_contours
from ._labels import label_region
from ._paths import Paths
from ._scene import Scene
from ._shadow import faces
from ._style import EDGE, FAINT, FILL, LABEL, finish, new_axes, short_numbers
from ._window import clipped, padded

MARGIN = 0.07
# Axes whose ranges differ by less than this factor get one scale, so that angles are true.
_MOST_STRETCH = 2.5
_DWARFED = 8  # in a window this many times their size, the corners get an inset
# Places for it, as left, bottom, width and height.
_INSETS = [(left, bottom, 0.36, 0.36) for bottom in (0.58, 0.08) for left in (0.1, 0.62)]


def region(
    *items: Problem | Result,
    variables: Sequence[int | str] = (0, 1),
    contours: bool = True,
    central_path: bool = False,
    ellipses: bool | Iterable[int] = False,
    annotate: bool = True,
    labels: Sequence[str] | None = None,
    limits: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draws the feasible region on two variables, with the path of each result.

    Pass a problem, or results that have a history, or a problem and then results. With more than two
    variables the picture is the region's shadow on `variables`, and it has contours if those two determine
    the objective. `limits` is a pair (low, high) for each axis.

    `ellipses` draws Dikin's ellipses along an interior path, and the ellipsoid method's own along its path.
    It is True for a few that are easy to see, or the numbers of the iterations. `annotate` labels the
    constraints and the corners, and numbers the first iterates.
    """
    if ax is not None and ax.name == "3d":
        raise ValueError("ax is three-dimensional; use region3d, or pass a plain Axes")
    scene = Scene(items, variables, 2, labels, limits, ellipses, central_path)
    return draw_plane(scene, ax or new_axes(), contours, annotate)[0].ax


def draw_plane(scene: Scene, ax: Axes, contours: bool, annotate: bool = False) -> list[Paths]:
    """Returns the paths on `ax`, and then those on its inset if it has one."""
    view = padded(scene.window, MARGIN) if scene.is_fitted else scene.window
    outlines = draw_polygon(ax, scene.problem, scene.variables, view)
    drawn = [Paths(scene, ax, view)]
    across, up = scene.names()
    ax.set(xlabel=across, ylabel=up)
    size = np.ptp(view, axis=1)
    if size.max() < _MOST_STRETCH * size.min():
        ax.set_aspect("equal")
    lines = [np.asarray(line.get_xydata()) for line in ax.lines]
    if (np.ptp(scene.window, axis=1) > _DWARFED * np.ptp(scene.close_up, axis=1)).any():
        frames = [view[:, 0] + size * _hatching(*place) for place in _INSETS]
        k = int(np.argmin([_covered(frame, lines) + 0.1 * _covered(frame, outlines) for frame in frames]))
        drawn.append(_draw_inset(scene, ax.inset_axes(_INSETS[k], zorder=7)))
        lines.append(frames[k])
    if contours and scene.objective:
        rims = [ellipse.outline[::6] for found in scene.ellipses for ellipse in found.values()]
        draw_contours(ax, view, scene.objective, outlines + lines + rims)
    if annotate:
        label_polygon(ax, scene.problem, scene.variables, view, outlines, numbers=drawn[0].numbers())
    finish(ax, is_full=True)
    return drawn


def draw_polygon(ax: Axes, problem: Problem, variables: Sequence[int], view: Vector) -> list[Vector]:
    """Draws the region, fixes the view, and returns the outline as closed lines."""
    # The edges that cut off an unbounded region fall outside the view.
    polygons = faces(problem, variables, padded(view, MARGIN))
    for corners in polygons:
        ax.add_patch(Polygon(corners, facecolor=FILL, edgecolor=EDGE, linewidth=1.6, joinstyle="round"))
    ax.set(xlim=view[0], ylim=view[1])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(short_numbers())
    return [np.vstack([corners, corners[:1]]) for corners in polygons]


def label_polygon(
    ax: Axes, problem: Problem, variables: Sequence[int], view: Vector, outlines: list[Vector], **options: Any
) -> None:
    """Labels what `draw_polygon` has drawn and returned."""
    label_region(ax, problem, variables, padded(view, MARGIN), [ring[:-1] for ring in outlines], **options)


def _draw_inset(scene: Scene, inset: Axes) -> Paths:
    view = padded(scene.close_up, MARGIN)
    draw_polygon(inset, scene.problem, scene.variables, view)
    inset.tick_params(labelsize="x-small", length=2, pad=1.5, color=FAINT)
    inset.set_title("close-up", fontsize="small", color=LABEL, pad=2)
    inset.locator_params(nbins=4)
    inset.spines[:].set_color(FAINT)
    return Paths(scene, inset, view, with_ray=False)


def _hatching(left: float, bottom: float, width: float, height: float) -> Vector:
    """A line that zigzags over a rectangle and its tick labels."""
    return np.column_stack(
        [np.tile([left - 0.05, left + width], 8), np.linspace(bottom - 0.05, bottom + height, 16)]
    )


def _covered(frame: Vector, lines: list[Vector]) -> float:
    """The length of the lines within the box around `frame`, as a fraction of its size."""
    box = np.column_stack([frame.min(axis=0), frame.max(axis=0)])
    moves = [np.diff(clipped(line, box)[0], axis=0) / np.ptp(box, axis=1) for line in lines]
    return float(sum(np.nansum(np.linalg.norm(move, axis=1)) for move in moves))
