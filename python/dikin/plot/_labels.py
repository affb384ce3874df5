"""Labels that find their places each time the picture is drawn, so that they cover little of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from .._data.arrays import Vector
from .._problem import Problem
from ._boundary import Constraint, Piece, boundary, coordinates
from ._space import is_turned_away, seen
from ._style import EDGE, INK, as_text, variable_name
from ._window import clipped, holds

_GAP = 3  # between a label and its edge, in points
_MARKER = 7  # the radius that a label leaves for the marker of its point, in points
_CROWDED = 12  # an iterate this near to the one before, in points, gets no number
_DIRECTIONS = np.array([(math.cos(angle), math.sin(angle)) for angle in np.arange(8) * math.pi / 4])
_ALONG = (0.5, 0.35, 0.65, 0.22, 0.78)  # the places on an edge, in order of preference
_MOST_CORNERS = 16  # with more, their coordinates would hide the region
_MOST_SIDES = 40
_BACKING = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}


class Label(NamedTuple):
    text: str
    points: Vector  # one point, the two ends of an edge, or the corners of a face
    colour: str
    is_bold: bool = False
    size: str = "small"


class _Place(NamedTuple):
    centre: Vector
    angle: float  # in radians


class Labels(Artist):
    """Earlier labels choose their places first, and one that finds no free place is left out."""

    zorder = 6.5

    def __init__(self, ax: Axes, labels: Sequence[Label], inside: Vector) -> None:
        """`inside` is a point of the region. Labels prefer the side away from it."""
        super().__init__()
        self._labels, self._inside, self._ax = labels, inside, ax
        self._texts = [
            Text(
                text=label.text,
                color=label.colour,
                fontsize=label.size,
                fontweight="bold" if label.is_bold else "normal",
                horizontalalignment="center",
                verticalalignment="center",
                rotation_mode="anchor",
                transform=IdentityTransform(),
                figure=ax.figure,
                bbox=_BACKING if ax.name == "3d" else None,
            )
            for label in labels
        ]
        self.set_in_layout(False)
        ax.add_artist(self)

    def get_children(self) -> list[Artist]:
        return list(self._texts)

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        unit, frame = renderer.points_to_pixels(1), self._ax.bbox.get_points().T
        inside, ink = self._on_screen(self._inside[None])[0], self._ink(frame, unit)
        taken = [_samples(box.get_points().mean(axis=0), box.size, 0) for box in self._other_texts(renderer)]
        numbered: dict[str, Vector] = {}
        for label, text in zip(self._labels, self._texts, strict=True):
            text.set(rotation=0, visible=True)
            size, points = np.array(text.get_window_extent(renderer).size), self._on_screen(label.points)
            free = []
            is_crowded = (
                label.is_bold
                and math.dist(points[0], numbered.get(label.colour, (math.inf, 0))) < _CROWDED * unit
            )
            is_hidden = len(points) > 2 and is_turned_away(label.points, self._inside, self._ax)
            for rank, place in enumerate(
                () if is_crowded or is_hidden else _places(points, size, inside, unit)
            ):
                own = _samples(place.centre, size, place.angle)
                if holds(frame, own).all() and not any(
                    _covered(other, place, size + 2 * unit) or holds(np.sort(other[[0, -1]].T), own).any()
                    for other in taken
                ):
                    free.append((_covered(ink, place, size + 2 * unit) + rank / 4, rank, place, own))
            if label.is_bold:
                numbered[label.colour] = points[0]
            text.set_visible(bool(free))
            if free:
                _, _, place, own = min(free)
                taken.append(own)
                text.set(position=place.centre, rotation=math.degrees(place.angle))
                text.draw(renderer)

    def _on_screen(self, points: Vector) -> Vector:
        flat = seen(points, self._ax)[:, :2] if self._ax.name == "3d" else points
        return np.asarray(self._ax.transData.transform(flat))

    def _other_texts(self, renderer: Any) -> list[Any]:
        ax: Any = self._ax
        ticks = (
            [tick.label1 for axis in (ax.xaxis, ax.yaxis, ax.zaxis) for tick in axis.majorTicks]
            if ax.name == "3d"
            else []
        )
        return [each.get_window_extent(renderer) for each in (*ax.texts, *ax.child_axes, *ticks)]

    def _ink(self, frame: Vector, unit: float) -> Vector:
        """Points on the lines that are drawn already, about two points apart."""
        lines = [self._ax.transData.transform(np.asarray(line.get_xydata())) for line in self._ax.lines]
        lines += [self._on_screen(label.points) for label in self._labels if len(label.points) == 2]
        lines += [patch.get_transform().transform(patch.get_path().vertices) for patch in self._ax.patches]
        ink = [np.empty((0, 2))]
        for line in (clipped(line[:200], frame)[0] for line in lines if len(line)):
            ink.append(line)
            for start, end in pairwise(line):
                if 2 * unit < (length := math.dist(start, end)) < math.inf:
                    ink.append(np.linspace(start, end, int(length / (2 * unit)) + 1))
        return np.vstack(ink)


def label_region(
    ax: Axes,
    problem: Problem,
    variables: Sequence[int],
    window: Vector,
    polygons: list[Vector],
    *,
    numbers: Sequence[Label] = (),
    caption: Callable[[Constraint], str] | None = None,
) -> None:
    """Labels the sides and corners of `polygons`, which were found in `window`, and adds `numbers`.

    With `caption`, that names the sides, and the corners have no labels.
    """
    if not polygons:
        return
    names = [variable_name(problem, j) for j in range(problem.shape[1])]

    def usual(constraint: Constraint) -> str:
        if constraint.has_own_name(problem):
            return as_text(constraint.name(problem))
        return constraint.inequality(problem, names) or constraint.name(problem)

    sides, corners = boundary(problem, variables, polygons, window)
    size = np.ptp(window, axis=1)
    sides.sort(key=lambda side: -np.linalg.norm(np.ptp(side.points, axis=0) / size))
    corners = [] if caption or len(corners) > _MOST_CORNERS else corners
    labels = [
        *(Label(coordinates(corner.points[0], size), corner.points, INK) for corner in corners),
        *numbers,
        *(_side_label(side, caption or usual) for side in sides[:_MOST_SIDES]),
    ]
    Labels(ax, labels, np.vstack(polygons).mean(axis=0))


def _side_label(side: Piece, caption: Callable[[Constraint], str]) -> Label:
    return Label(", ".join(dict.fromkeys(map(caption, side.constraints[:2]))), side.points, EDGE)


def _places(points: Vector, size: Vector, inside: Vector, unit: float) -> Iterator[_Place]:
    """Where a label of this size could stand, the best first."""
    middle = points.mean(axis=0)
    if len(points) == 1:
        for way in _DIRECTIONS[np.argsort(_DIRECTIONS @ (inside - middle), kind="stable")]:
            yield _Place(middle + way * _MARKER * unit + np.round(way) * size / 2, 0)
    elif len(points) > 2:
        yield from (_Place(middle + share * (corner - middle), 0) for share in (0, 0.4) for corner in points)
    elif (length := math.dist(*points)) > 0.8 * size[0]:
        way = (points[1] - points[0]) / length
        normal = np.array([way[1], -way[0]])
        normal *= 1 if normal @ (middle - inside) >= 0 else -1
        angle = math.pi / 2 - (math.pi / 2 - math.atan2(way[1], way[0]) + 1e-6) % math.pi
        for side in (1, -1):
            for share in _ALONG:
                yield _Place(
                    points[0] + share * length * way + side * normal * (_GAP * unit + size[1] / 2), angle
                )


def _turn(angle: float) -> Vector:
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def _samples(centre: Vector, size: Vector, angle: float) -> Vector:
    """Points all over a label's box."""
    across, up = np.meshgrid(np.linspace(-0.5, 0.5, 15), np.linspace(-0.5, 0.5, 3))
    return np.asarray(centre + (np.column_stack([across.ravel(), up.ravel()]) * size) @ _turn(angle))


def _covered(points: Vector, place: _Place, size: Vector) -> int:
    """The number of the points under a label."""
    return int((np.abs((points - place.centre) @ _turn(place.angle).T) < size / 2).all(axis=1).sum())
