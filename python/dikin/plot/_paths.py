"""Draws what lies on a region: the results' paths and ellipses, the central path, and the verdict."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon

from .._data.arrays import Vector
from .._result import Status
from ._ellipses import Ellipse
from ._labels import Label
from ._scene import Scene
from ._space import Arrow, Silhouette
from ._style import INK, RING, STAR
from ._window import clipped, holds

# The simplex method's path is thick to stand out from the edges, and the ellipsoid method's is thin.
_LOOKS: dict[str, dict[str, Any]] = {
    "simplex": {"linewidth": 2.8, "markersize": 7, "zorder": 3.9},
    "ellipsoid": {"linewidth": 0.5, "markersize": 4, "markevery": 1},
}
_NUMBERED = 8  # iterates in one picture
_TRAIL = 3  # the earlier ellipses that a frame of an animation keeps


class Paths:
    """A scene's paths on one Axes."""

    def __init__(self, scene: Scene, ax: Axes, view: Vector, with_ray: bool = True) -> None:
        self._scene, self.ax, self._view = scene, ax, view
        self._moving: list[Artist] = []
        if scene.central_path is not None:
            style = {"linestyle": (0, (4, 2)), "linewidth": 1.3, "label": "central path"}
            self._line(scene.central_path, color=INK, zorder=3, **style)
        self.show()
        starts = [scene.path(trace, 0) for trace in scene.traces]
        for trace, start in zip(scene.traces, starts, strict=True):
            gaps = np.abs(np.vstack(starts) - start) / np.ptp(view, axis=1) if len(start) else start
            is_shared = (gaps.max(axis=1) < 1e-3).sum() > 1
            self._line(start, **RING, markeredgecolor=INK if is_shared else trace.style["color"])
        self.ray = scene.ray(view) if with_ray and scene.solved.status is Status.unbounded else None
        if self.ray is not None:
            self._line(self.ray, color=INK, linestyle="-.", linewidth=1.5, label="unbounded ray", zorder=3)
            tail, tip = clipped(self.ray, view)[0][[0, -2]]
            ax.add_artist(Arrow(tail, tip, color=INK, linewidth=0, mutation_scale=20, zorder=3))
        if scene.solved.status is Status.optimal:
            draw_optimum(ax, view, scene.solved.x[scene.variables], f"optimum, {scene.optimum():.6g}")

    def show(self, last: int | None = None) -> None:
        """Draws the iterates up to the place `last` in each history, instead of those drawn before."""
        for artist in self._moving:
            artist.remove()
        self._moving, scene = [], self._scene
        for k, trace in enumerate(scene.traces):
            self._moving.append(
                self._line(scene.path(trace, last), **trace.style | _LOOKS.get(trace.method, {}))
            )
            if last is None:
                ellipses = [(ellipse, 1.0) for ellipse in scene.ellipses[k].values()]
            else:
                now = min(last, len(trace.history) - 1)
                recent = [j for j in range(now - _TRAIL, now + 1) if j in scene.every_ellipse[k]]
                ellipses = [(scene.every_ellipse[k][j], 0.45 ** (now - j)) for j in recent]
            drawn = [draw_ellipse(self.ax, one, trace.style["color"], ink) for one, ink in ellipses]
            if drawn and trace.style["label"]:
                whose = "Dikin's" if trace.method != "ellipsoid" else "its"
                drawn[0].set_label(f"{whose} {'ellipsoids' if self.ax.name == '3d' else 'ellipses'}")
            self._moving += drawn

    def numbers(self) -> list[Label]:
        """Labels for the first iterates of each path. The ellipsoid method's jump about, and get none."""
        traces = [trace for trace in self._scene.traces if trace.method != "ellipsoid"]
        return [
            Label(str(it.iteration), it.x[None, self._scene.variables], trace.style["color"], is_bold=True)
            for trace in traces
            for it in trace.history[len(traces) > 1 : 1 + max(_NUMBERED // len(traces), 2)]
            if holds(self._view, it.x[self._scene.variables])
        ]

    def _line(self, points: Vector, **style: Any) -> Artist:
        return draw_line(self.ax, self._view, points, **style)


def draw_line(ax: Axes, view: Vector, points: Vector, **style: Any) -> Artist:
    if ax.name == "3d":  # such axes do not clip what they draw
        points, own = clipped(points, view)
        style["markevery"] = own[:: style.get("markevery", 1)]
    return ax.plot(*points.T, **style)[0]


def draw_optimum(ax: Axes, view: Vector, point: Vector, label: str) -> None:
    draw_line(ax, view, point[None], **STAR, label=label)


def draw_ellipse(ax: Axes, ellipse: Ellipse, colour: str, ink: float = 1.0, **more: Any) -> Artist:
    style = {"facecolor": to_rgba(colour, 0.07 * ink), "edgecolor": to_rgba(colour, 0.8 * ink), **more}
    style |= {"linewidth": 1.1, "zorder": 2.5}
    return ax.add_artist(
        Silhouette(ellipse, **style) if ax.name == "3d" else Polygon(ellipse.outline, **style)
    )
