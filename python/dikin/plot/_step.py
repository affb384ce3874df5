"""One step of affine scaling or of Karmarkar's method, before and after scaling."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .._data.arrays import Vector
from .._explain.explain import Step, explain
from .._result import Result
from ._contours import draw_contours
from ._labels import Label, Labels, label_region
from ._panels import MOST_STRETCH, Panel, panels
from ._paths import draw_ellipse, draw_line, draw_optimum
from ._region import MARGIN, draw_polygon, label_polygon
from ._region3d import draw_solid, name_axes
from ._space import Arrow, set_view
from ._style import COLOURS, FAINT, INK, LABEL, RING
from ._window import around, holds, padded

_INCHES = (10.0, 5.6)
# Matplotlib's layouts leave no room for a legend under axes of a fixed shape.
_PLACES = {
    "rectilinear": [(0.07, 0.24, 0.4, 0.66), (0.56, 0.24, 0.4, 0.66)],
    "3d": [(0.04, 0.16, 0.46, 0.74), (0.53, 0.16, 0.46, 0.74)],
}
_MOST_LISTED = 4  # coordinates, in a title
_CLEAR = 1.35  # an arrow is this many times longer or shorter than the step, whose end would hide its head
_MOVE, _PROJECTED, _BALL = COLOURS[:3]
_ARROW = 0.36  # the gradient's length, as a fraction of the window


class _Words(NamedTuple):
    title: str
    gradient: str
    projected: str
    ball: str


class _Way(NamedTuple):
    tip: Vector
    colour: str
    label: str


def step(result: Result, number: int = 1, *, axes: Sequence[Axes] | None = None) -> tuple[Axes, Axes]:
    """Draws step `number`, counted from 1, in the problem's space and beside that in the scaled one.

    The result is one that `dikin.explain` takes, and its region has up to three dimensions. Each side shows
    the ball that the step is measured in, and the gradient with its projection. Arrows point the way that
    the objective improves, and share one scale on each side. Returns the two Axes, which `axes` may give.
    """
    if isinstance(number, bool) or not isinstance(number, Integral) or number < 1:
        raise ValueError(f"number is {number!r}, but it must be a whole number from 1 on")
    if isinstance(result, Result) and result.method not in ("affine", "karmarkar"):
        raise ValueError(f"the result's method is {result.method!r}, but it must be 'affine' or 'karmarkar'")
    steps = explain(result, number)
    if len(steps) < number:
        raise ValueError(f"number is {number}, but the run has {len(steps)} steps that can be drawn")
    if steps[-1].kind == "phase I" or steps[-1].lp.M is not None:
        raise ValueError(
            f"step {number} does not start inside the region; solve from a feasible x0 to draw it"
        )
    sides = panels(
        result, steps[-1], in_space=isinstance(axes, Iterable) and all(ax.name == "3d" for ax in axes)
    )
    left, right = _axes([len(panel.variables) for panel in sides], axes)
    for ax, panel, words in zip((left, right), sides, _words(steps[-1], sides[1]), strict=True):
        _draw(ax, panel, words, is_scaled=ax is right)
    return left, right


def _axes(dimensions: list[int], given: Sequence[Axes] | None) -> list[Any]:
    kinds = ["3d" if dimension == 3 else "rectilinear" for dimension in dimensions]
    if given is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=_INCHES, layout="none")
        return [figure.add_axes(_PLACES[kind][k], projection=kind) for k, kind in enumerate(kinds)]
    if isinstance(given, Axes) or [getattr(ax, "name", None) for ax in given] != kinds:
        raise ValueError(f"axes must be two Axes, and for this step their projections must be {kinds}")
    return list(given)


def _words(step: Step, after: Panel) -> tuple[_Words, _Words]:
    sign, is_solid = "" if step.lp.uphill > 0 else "-", round(float(step.P.trace())) == 3
    round_ = "sphere" if is_solid or (after.whole_ball and len(after.variables) == 3) else "circle"
    if step.radius is None:
        change, cost, ball = "scaling", "Dc", f"unit {round_}"
        preimage = f"Dikin's {'ellipsoid' if is_solid else 'ellipse'}"
    else:
        change, cost, preimage = "the projective map", r"D\hat{c}", "the ball, mapped back"
        ball = f"inscribed {round_}" if after.simplex is not None else "slice of the inscribed ball"
    there = f"{_listed(step.lp.original(step.start))} → {_listed(step.original_x)}"
    here = f"{'all ones' if step.radius is None else 'the centre'} → {_listed(step.scaled_x)}"
    return (
        _Words(
            f"Step {step.number}, before {change}\n{there}", f"gradient ${sign}c$", "its projection", preimage
        ),
        _Words(f"After {change}\n{here}", f"gradient ${sign}{cost}$", f"projection ${sign}P{cost}$", ball),
    )


def _listed(x: Vector) -> str:
    shown = [f"{value:.{3 if abs(value) < 999 else 4}g}".replace("-", "−") for value in x]
    return f"({', '.join(shown if len(x) <= _MOST_LISTED else [*shown[: _MOST_LISTED - 1], '…'])})"


def _draw(ax: Any, panel: Panel, words: _Words, is_scaled: bool) -> None:
    size, is_flat = np.ptp(panel.window, axis=1), ax.name != "3d"
    is_true = is_scaled or size.max() < MOST_STRETCH * size.min()
    arrows = _arrows(panel, words, size.max() if is_true else size)
    balls = [ball for ball in (panel.whole_ball, panel.ball) if ball]
    tips = [arrow.tip for arrow in arrows]
    window = around(panel.window.T, *tips, *(ball.box for ball in balls))
    if is_true:  # in a square or a cube, angles are true
        size = np.ptp(window, axis=1)
        is_from_zero = np.abs(window[:, :1]) < 1e-9 * size.max()
        window += (size.max() - size)[:, None] * np.where(is_from_zero, [0, 1], [-0.5, 0.5])
    view = padded(window, MARGIN if is_flat else 0.02)
    shapes = (draw_polygon if is_flat else draw_solid)(ax, panel.region, panel.variables, view)

    _draw_move(ax, view, panel.move, arrows)
    if panel.whole_ball:
        draw_ellipse(ax, panel.whole_ball, LABEL, label=words.ball)
    if panel.ball:
        draw_ellipse(
            ax, panel.ball, _BALL, 1.25, label="its feasible part" if panel.whole_ball else words.ball
        )
    if panel.optimum is not None and holds(view, panel.optimum):
        draw_optimum(ax, view, panel.optimum, "optimum")

    if panel.simplex is not None:
        _draw_simplex(ax, view, panel.simplex, panel.names)
    elif is_flat:
        ax.spines[["top", "right"]].set_visible(False)
        across, up = panel.names or ("scaled distance from the point", "")
        ax.set(xlabel=across, ylabel=up)
    else:
        name_axes(ax, panel.names or [""] * 3)
    fan = np.array([panel.move[0], *tips, panel.move[0]])
    if not is_flat:
        ax.set_box_aspect((1, 1, 1), zoom=0.95 if panel.simplex is None else 1.45)
        set_view(ax, panel.view)
    else:
        ax.set_box_aspect(1)
        if panel.objective:
            draw_contours(
                ax, view, panel.objective, [*shapes, fan, panel.move, *(b.outline[::6] for b in balls)]
            )
    if panel.simplex is None and (is_flat or not is_scaled):
        caption = (lambda side: panel.sides[side.position]) if is_scaled else None
        (label_polygon if is_flat else label_region)(
            ax, panel.region, panel.variables, view, shapes, caption=caption
        )
    ax.set_title(words.title, y=1 if is_flat else 1.085, fontsize=11.5)
    ax.legend(
        frameon=False,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13 if is_flat else -0.01),
        ncols=2,
        columnspacing=1.2,
    )


def _draw_move(ax: Axes, view: Vector, move: Vector, arrows: list[_Way]) -> None:
    for tip, colour, label in arrows:
        ax.add_artist(Arrow(move[0], tip, color=colour, linewidth=1.8, mutation_scale=16, zorder=4.5))
        draw_line(ax, view, move[:0], color=colour, linewidth=1.8, label=label)  # for the legend
    if len(arrows) == 2:
        tips = np.array([arrow.tip for arrow in arrows])
        draw_line(ax, view, tips, color=LABEL, linestyle=(0, (2, 2)), linewidth=1.1, zorder=3)
    # It is wide and pale, so that the projection shows on top of it.
    draw_line(
        ax, view, move, color=_MOVE, alpha=0.5, linewidth=6, solid_capstyle="butt", label="step", zorder=4
    )
    draw_line(ax, view, move[:1], **RING, markeredgecolor=INK)
    draw_line(ax, view, move[1:], marker="o", markersize=9, color=_MOVE, mec="white", zorder=4.2)


def _arrows(panel: Panel, words: _Words, size: Vector) -> list[_Way]:
    """The gradient, and its projection where that is another arrow."""
    gradient, projected = panel.gradient, panel.projected
    if (
        gradient is not None
        and projected is not None
        and np.linalg.norm(gradient - projected) < 1e-9 * np.linalg.norm(gradient)
    ):
        projected = None
    both = ((gradient, INK, words.gradient), (projected, _PROJECTED, words.projected))
    ways = [(way, colour, label) for way, colour, label in both if way is not None and way.any()]
    if not ways:
        return []
    scale = _ARROW / max(np.linalg.norm(way / size) for way, _, _ in ways)
    reach = scale * np.linalg.norm(ways[-1][0]) / np.linalg.norm(np.diff(panel.move, axis=0))
    if 1 / _CLEAR < reach < _CLEAR:
        scale *= _CLEAR / reach if reach > 1 else 1 / (_CLEAR * reach)
    return [_Way(panel.move[0] + scale * way, colour, label) for way, colour, label in ways]


def _draw_simplex(ax: Any, view: Vector, corners: Vector, names: list[str]) -> None:
    """Its corners have the names, since the axes of its plane mean nothing."""
    for edge in combinations(corners, 2):
        draw_line(ax, view, np.array(edge), color=FAINT, linewidth=1.2, zorder=0.5)
    labels = [
        Label(name, corner[None], INK, size="large") for corner, name in zip(corners, names, strict=True)
    ]
    Labels(ax, labels, corners.mean(axis=0))
    ax.set_axis_off()
    if len(corners) == 4:
        ax.set_proj_type("ortho")  # in which the sphere around it has the same size from any side
