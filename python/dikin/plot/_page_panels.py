"""What an interactive page shows of one result: the region, the scaled view and the numbers."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._data.arrays import Vector
from .._result import Iterate, Status
from . import _marks as marks
from ._boundary import boundary, coordinates, signed
from ._marks import Mark
from ._scaled import Scaling, View
from ._scene import Scene
from ._shadow import faces
from ._style import EDGE, FAINT, INK, ROUND_STEPS, STAR, Trace
from ._window import clipped, holds, padded

_GLASS = "#6f9fd0"
_FILL = marks.translucent(_GLASS, 0.2)  # the contours lie under it
_MOST_LISTED = 6  # entries of a vector
_MOST_HOVERED = 6  # constraints at a corner
_REACHES = (3.2, 6)  # the least and the greatest half-width of the scaled view, in radii
_ZOOM_OUT = 3  # a flat picture is drawn this many times wider than it first shows


def region_marks(scene: Scene, window: Vector) -> list[Mark]:
    """The region, with a name on each side and corner, and its optimum or ray."""
    problem, dimension, size = scene.problem, len(window), np.ptp(window, axis=1)
    drawn = padded(window, 0.5) if dimension == 2 else window
    polygons = faces(problem, scene.variables, drawn)
    sides, corners = boundary(problem, scene.variables, polygons, drawn)
    named = [(marks.described(side.constraints, problem), side.points) for side in sides]
    outline = marks.broken((np.vstack([ring, ring[:1]]) for ring in polygons), dimension)
    if dimension == 2:
        found = [
            marks.line(outline[:-1], EDGE, 1.5, fill="toself", fillcolor=_FILL),
            *_contours(scene, drawn),
        ]
    else:
        is_solid = len(polygons) > 1 and bool(named)
        found = [
            marks.surface(named if is_solid else [("", ring) for ring in polygons], _GLASS, 0.18),
            marks.line(outline, EDGE, 1.5),
        ]
    if len(polygons) == 1:
        found.append(marks.edges(named, dimension, EDGE))
    best = scene.solved.x[scene.variables] if scene.solved.status is Status.optimal else None
    if best is not None:
        style = marks.marker(dimension, str(STAR["mfc"]), 15, line={"color": INK, "width": 1})
        style["symbol"] = "star" if dimension == 2 else "diamond"
        is_corner = any(np.abs((corner.points[0] - best) / size).max() < 1e-5 for corner in corners)
        text = f"optimum {coordinates(best, 1e3 * size, 6)}<br>objective {signed(scene.optimum())}"
        found.append(marks.points(best[None], None if is_corner else text, marker=style, name="optimum"))
    elif scene.solved.status is Status.unbounded and (ray := scene.ray(window)) is not None:
        found.append(marks.edges([("unbounded ray", clipped(ray, window)[0][[0, -2]])], dimension, INK))
    texts = []
    for corner in corners:
        point = corner.points[0]
        is_best = best is not None and bool(np.abs((point - best) / size).max() < 1e-5)
        lines = [f"{'optimal ' * is_best}corner {coordinates(point, size, 6)}"]
        if scene.objective:
            lines.append(f"objective {signed(round(float(scene.objective(point)), 10))}")
        texts.append("<br>".join([*lines, marks.described(corner.constraints[:_MOST_HOVERED], problem)]))
    where = np.reshape([corner.points[0] for corner in corners], (-1, dimension))
    return [*found, marks.points(where, texts, marker=marks.marker(dimension, EDGE, 7), name="corners")]


def _contours(scene: Scene, window: Vector) -> list[Mark]:
    if scene.objective is None:
        return []
    across, up = (np.linspace(low, high, 2 if scene.problem.Q is None else 80) for low, high in window)
    values = scene.objective(np.dstack(np.meshgrid(across, up)))
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        return []
    levels = MaxNLocator(24, steps=ROUND_STEPS).tick_values(values.min(), values.max())
    spacing = {"start": levels[0], "end": levels[-1], "size": levels[1] - levels[0], "coloring": "none"}
    style = {"line": {"color": FAINT, "width": 0.8, "dash": "dot"}, "hoverinfo": "skip", "showlegend": False}
    grid = {"x": across.tolist(), "y": up.tolist(), "z": values.tolist()}
    return [{"type": "contour", **grid, "contours": spacing, "showscale": False, **style}]


class Panels:
    """One result's part of the page. Each method that takes a `place` in the history draws that frame."""

    def __init__(self, scene: Scene, trace: Trace, scaling: Scaling, places: list[int]) -> None:
        self._scene, self._trace, self._scaling = scene, trace, scaling
        self.colour, self._history = trace.style["color"], trace.history
        shown = {self._within(place) for place in places} if self._history else set()
        self._views = {k: scaling.view(self._history[k], trace.method) for k in shown}
        self._dimension = len(scene.variables)
        self.scaled_dimension = max(scaling.dimension, 2) if scaling.dimension <= 3 else 0
        if not any(self._views.values()):
            self.scaled_dimension = 0
        moves = (np.abs(move).max() for k in shown if len(move := self._scaled_move(k)))
        self.reach = float(np.clip(1.15 * max(moves, default=0), *_REACHES))

    def whole_path(self) -> Mark:
        path = self._scene.path(self._trace)
        return marks.line(path, self.colour, 0.6, "dot" if self._dimension == 2 else "solid")

    def on_region(self, place: int) -> list[Mark]:
        """The ellipse, the path so far, and the point."""
        k, chosen, dimension = self._within(place), self._scene.variables, self._dimension
        here = self._history[k : k + 1]
        path = self._scene.path(self._trace, k)
        numbers = iter(self._history)
        texts = [f"iteration {next(numbers).iteration}" if np.isfinite(p).any() else "" for p in path]
        small, large = (marks.marker(dimension, self.colour, size) for size in (6, 12))
        where = np.reshape([it.x[chosen] for it in here], (-1, dimension))
        return [
            marks.ball(self._ellipse(k), self.colour, is_solid=min(dimension, self._scaling.dimension) == 3),
            marks.line(path, self.colour, 2, mode="lines+markers", marker=small, hover=texts, name="path"),
            marks.points(where, marker=large | {"line": {"color": "white", "width": 1.5}}, name="point"),
        ]

    def scaled(self, place: int) -> list[Mark]:
        """The scaled region, the unit ball, the point and the step that leaves it."""
        k, dimension, problem = self._within(place), self.scaled_dimension, self._scene.problem
        view, nothing = self._views[k], np.empty((0, dimension))

        def named(pieces: list[tuple[int, Vector]]) -> list[tuple[str, Vector]]:
            return [(marks.described([self._scaling.constraints[i]], problem), piece) for i, piece in pieces]

        if dimension == 2:
            ring, sides = view.polygon(_ZOOM_OUT * self.reach) if view else (nothing, [])
            region = [
                marks.line(np.vstack([ring, ring[:1]]), EDGE, 1.5, fill="toself", fillcolor=_FILL),
                marks.edges(named(sides), 2, EDGE),
            ]
        else:
            sides = view.faces(self.reach) if view else []
            outline = marks.broken((np.vstack([face, face[:1]]) for _, face in sides), 3)
            region = [marks.surface(named(sides), _GLASS, 0.18), marks.line(outline, EDGE, 1.5)]
        centre, move = np.zeros((1, dimension)) if view else nothing, self._scaled_move(k)
        move = np.pad(move, ((0, 0), (0, dimension - move.shape[1]))) if len(move) else nothing
        ring_style = marks.marker(dimension, "white", 9, line={"color": self.colour, "width": 2})
        return [
            *region,
            marks.ball(
                marks.unit_sphere(dimension) if view else nothing, self.colour, is_solid=dimension == 3
            ),
            marks.line(move, self.colour, 2.5, name="step"),
            marks.points(move[1:], "the next point", marker=ring_style),
            marks.points(centre, "the point", marker=marks.marker(dimension, self.colour, 12)),
        ]

    def scaled_title(self, place: int) -> str:
        if self._views[self._within(place)] is None:
            return "no scaled view at this point"
        change = "projective" if self._trace.method == "karmarkar" else "scaled"
        return f"{change} view, with the unit {'sphere' if self.scaled_dimension == 3 else 'circle'}"

    def numbers(self, place: int) -> str:
        if not self._history:
            return "the solve ended before its first iterate"
        k = self._within(place)
        here, following = self._history[k], self._following(k)
        names = marks.variable_names(self._scene.problem)
        rest = ", …" * (len(names) > _MOST_LISTED)
        lines = [
            f"<b>iteration {here.iteration}</b>{', the last' * (k == len(self._history) - 1)}",
            f"({', '.join(names[:_MOST_LISTED])}{rest}) = {_listed(here.x)}",
            f"objective {signed(here.objective, 8)}"
            + f", gap {signed(here.gap, 4)}" * math.isfinite(here.gap),
            f"dual estimate {_listed(here.duals)}",
            f"reduced costs {_listed(self._reduced_costs(here))}",
        ]
        own = {"potential": here.potential, "barrier parameter": here.barrier}
        lines += [f"{name} {signed(value)}" for name, value in own.items() if value is not None]
        if following is not None:
            lines.append(f"next step: length {signed(following.step, 4)}, to {_listed(following.x)}")
        return "<br>".join(lines)

    def _within(self, place: int) -> int:
        return max(min(place, len(self._history) - 1), 0)

    def _following(self, k: int) -> Iterate | None:
        """The next iterate, unless the method starts again there."""
        later = self._history[k + 1 : k + 2]
        return later[0] if later and later[0].iteration > self._history[k].iteration else None

    def _reduced_costs(self, iterate: Iterate) -> Vector:
        lp = self._scene.problem._lp
        return lp.gradient(iterate.x) - lp.transpose_times(iterate.duals)

    def _scaled_move(self, k: int) -> Vector:
        view, following = self._views[k], self._following(k)
        if view is None or following is None:
            return np.empty((0, 0))
        move = np.array([view.scaled(view.centre), view.scaled(following.x)])
        return move if np.isfinite(move).all() else move[:0]

    def _ellipse(self, k: int) -> Vector:
        view, chosen = self._views.get(k), self._scene.variables
        if view is None:
            return np.empty((0, self._dimension))
        sphere = marks.unit_sphere(min(self._scaling.dimension, self._dimension))
        rim = view.unscaled(sphere @ _seen_directions(view, chosen, sphere.shape[1]))[:, chosen]
        return rim if holds(padded(self._scene.window, 1e6), rim).all() else rim[:0]


def _seen_directions(view: View, chosen: list[int], count: int) -> Vector:
    """The directions of the scaled space that move the chosen variables, and so outline the ball's shadow."""
    return np.linalg.svd(view.Z[chosen] @ np.linalg.inv(view.M))[2][:count]


def _listed(values: Vector) -> str:
    text = coordinates(values[:_MOST_LISTED], 1e-3 * np.abs(values).max(initial=0), 5)
    return text[:-1] + ", …)" if len(values) > _MOST_LISTED else text
