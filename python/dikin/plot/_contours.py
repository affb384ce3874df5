"""The objective's contours in the plane, each labelled where the picture is emptiest."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from .._data.arrays import Vector
from ._objective import Objective
from ._style import FAINT, LABEL, ROUND_STEPS

_CONTOURS = 12  # at most
_GRID = 100  # points each way, which a curved contour needs to look smooth
_SAMPLES = 40  # along each line that a label must avoid
_FRAME = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]])
_LEAST_ROOM = 0.035  # a label needs this fraction of the view to itself


def draw_contours(ax: Axes, view: Vector, objective: Objective, avoided: list[Vector]) -> None:
    """Draws levels of the objective. The labels keep away from the `avoided` polygonal lines."""
    low, size = view[:, 0], view[:, 1] - view[:, 0]
    across, up = np.meshgrid(*(np.linspace(first, last, _GRID) for first, last in view))
    values = objective(np.dstack([across, up]))
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        return
    levels = MaxNLocator(_CONTOURS, steps=ROUND_STEPS).tick_values(values.min(), values.max())
    lines = ax.contour(across, up, values, levels, colors=FAINT, linewidths=0.8, linestyles="dotted")

    ink = KDTree(np.vstack([_along(_FRAME), *(_along((line - low) / size) for line in avoided)]))
    places = []
    for points in (segment for level in lines.allsegs for segment in level if len(segment) > 2):
        room = np.asarray(ink.query((points - low) / size)[0])
        if room.max() > _LEAST_ROOM:
            places.append(points[room.argmax()])
    if places:
        digits = max(
            6, 2 + int(np.log10(np.abs(levels).max() / (levels[1] - levels[0])))
        )  # to tell them apart
        ax.clabel(lines, fmt=f"%.{digits}g", colors=LABEL, manual=places, inline_spacing=3)


def _along(line: Vector) -> Vector:
    """Points on a polygonal line, which NaN may break."""
    points = np.vstack([line, *np.linspace(line[:-1], line[1:], _SAMPLES)])
    return np.clip(points[np.isfinite(points).all(axis=1)], -1, 2)
