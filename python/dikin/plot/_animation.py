"""Paths that grow, an iteration at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf
from numbers import Real
from os import PathLike, fspath
from typing import Any

import numpy as np
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._problem import Problem
from .._result import Result
from ._paths import Paths
from ._region import draw_plane
from ._region3d import draw_space
from ._scene import Scene
from ._style import new_axes, spread
from ._window import holds

_MOST_FRAMES = 60  # each is a whole picture, in the file or the notebook
_VISIBLE = 4e-3  # a move of this fraction of the window is about a pixel


class _Film(FuncAnimation):
    """It plays in a notebook, and saves a GIF, without a setting or another program."""

    def __init__(self, drawn: list[Paths], scene: Scene, seconds: float) -> None:
        self._drawn, self._scene = drawn, scene
        self._figure = drawn[0].ax.figure.figure
        self._counter = drawn[0].ax.set_title(" ", loc="right")
        super().__init__(self._figure, self._show, _frames(scene), interval=1000 * seconds)

    def _show(self, place: int) -> list[Any]:
        for paths in self._drawn:
            paths.show(place)
        longest = max((trace.history for trace in self._scene.traces), key=len)
        self._counter.set_text(f"iteration {longest[place].iteration}")
        return []

    def save(self, filename: str | PathLike[str], writer: Any = None, *more: Any, **options: Any) -> None:
        is_gif = fspath(filename).lower().endswith(".gif")
        # A layout that is worked out for each frame is slow, and makes the picture shake.
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")
        super().save(fspath(filename), writer or ("pillow" if is_gif else None), *more, **options)

    def _repr_html_(self) -> str:
        from matplotlib import pyplot

        html = self.to_jshtml()
        pyplot.close(self._figure)  # or the notebook would show a still beneath it
        return html


def animate(
    *items: Problem | Result,
    variables: Sequence[int | str] = (0, 1),
    contours: bool = True,
    central_path: bool = False,
    ellipses: bool | Iterable[int] = False,
    labels: Sequence[str] | None = None,
    limits: ArrayLike | None = None,
    seconds: float = 0.5,
    ax: Axes | None = None,
) -> FuncAnimation:
    """The picture of `region`, or of `region3d` for three `variables`, with a frame for each iteration.

    It plays in a notebook, and `.save("path.gif")` writes it. Each frame lasts `seconds`.
    """
    if not (isinstance(seconds, Real) and 0 < seconds < inf):
        raise ValueError(f"seconds is {seconds!r}, but it must be a positive number")
    dimension = 3 if len(variables) == 3 else 2
    if ax is not None and (ax.name == "3d") != (dimension == 3):
        raise ValueError(f"variables is {variables!r}, but ax does not have {dimension} dimensions")
    scene = Scene(items, variables, dimension, labels, limits, ellipses, central_path)
    if not any(trace.history for trace in scene.traces):
        raise ValueError("there is no path to animate; pass a result that has iterates")
    if dimension == 3:
        return _Film([draw_space(scene, ax or new_axes("3d"))], scene, seconds)
    return _Film(draw_plane(scene, ax or new_axes(), contours), scene, seconds)


def _frames(scene: Scene) -> list[int]:
    """The places in the histories at which something moves visibly, and the first and the last."""
    size, places = np.ptp(scene.close_up, axis=1), {0, max(len(trace.history) for trace in scene.traces) - 1}
    for trace in scene.traces:
        points = np.array([iterate.x[scene.variables] for iterate in trace.history])
        shown = 0
        for k in range(1, len(points)):
            is_seen = holds(scene.window, points[[shown, k]]).any()
            if is_seen and (np.abs(points[k] - points[shown]) > _VISIBLE * size).any():
                places.add(shown := k)
    return spread(sorted(places), _MOST_FRAMES)
