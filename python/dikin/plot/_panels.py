"""The geometry of one step, in the problem's space and in the scaled one. The numbers are `explain`'s."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import helmert, null_space, polar

from .._data.arrays import Vector
from .._display.notation import TEXT
from .._explain.explain import Step
from .._problem import Problem
from .._result import Result, Status
from . import _window
from ._ellipses import Ellipse
from ._inequalities import inequalities, shown_variables
from ._objective import Objective
from ._scene import Scene
from ._shadow import faces
from ._space import best_view, screen_axes
from ._style import as_text, variable_name

MOST_STRETCH = 6  # between the ranges of the problem's axes, up to which they get one scale
_FURTHEST, _FURTHEST_SCALED = 7, 4.5  # what a picture shows, in radii of the ball
_TETRAHEDRON_VIEW = np.array([14, 12])


@dataclass(frozen=True, kw_only=True)
class Panel:
    """What one side shows, in its own two or three coordinates."""

    region: Problem
    variables: list[int]
    window: Vector
    move: Vector  # the point, and the next
    ball: Ellipse | None  # the part of the ball that is on the equations
    gradient: Vector | None  # the direction of improvement, if the picture has the dimensions for it
    projected: Vector | None
    names: list[str] = field(default_factory=list)  # of the axes, or of the simplex's corners
    simplex: Vector | None = None  # its corners
    whole_ball: Ellipse | None = None  # if the equations cut it, and it would not crowd the picture
    objective: Objective | None = None
    optimum: Vector | None = None
    view: Vector = field(default_factory=lambda: _TETRAHEDRON_VIEW)  # the same for every step
    sides: list[str] = field(default_factory=list)  # in the scaled space, a name for each row of `region`


def panels(result: Result, step: Step, in_space: bool = False) -> tuple[Panel, Panel]:
    """A scaled region of two dimensions is seen face on, unless `in_space` asks for the space around it."""
    values, vectors = np.linalg.eigh(step.P)
    N = vectors[:, values > 0.5]  # spans the directions that keep the equations
    if result.problem.shape[1] < 2:
        raise ValueError("this picture needs 2 variables, but the problem has 1")
    if N.shape[1] > 3:
        raise ValueError(
            f"the step is taken in {N.shape[1]} dimensions, but a picture holds three; each free variable "
            "counts twice, so give it a bound, or read the step in dikin.explain(result)"
        )
    before, screen = _before(result, step, N)
    if len(screen) == 3 > N.shape[1]:
        screen = screen_axes(before.view)[:2] @ screen
    if N.shape[1] == len(screen):
        # Any orthonormal basis is true. This one turns the scaled region least from the region beside it.
        back = _back(step)
        derivative = back[:-1] - np.outer(step.lp.original(step.start), back[-1])
        N = N @ polar(screen @ (back[:-1] if step.radius is None else derivative) @ N)[0].T
    return before, replace(_after(result, step, N, in_space), view=before.view)


def _before(result: Result, step: Step, N: Vector) -> tuple[Panel, Vector]:
    """The panel, and its axes as functions of the problem's variables."""
    problem, lp, n = result.problem, step.lp, result.problem.shape[1]
    variables = shown_variables(problem, "step")
    move = np.array([lp.original(step.start), step.original_x])
    image = _back(step) @ _ball(step, N)
    if step.radius is None:
        image = np.vstack([image[:-1], np.eye(N.shape[1] + 1)[-1]])
        image[:-1, -1] = move[0]
    Z, gradient = inequalities(problem, "step").Z, lp.uphill * problem.c
    best = result.x if result.status is Status.optimal else None

    if _shows_simplex(step, N) and lp.is_the_problem() and (lp.A[-1] == 1).all():
        H = _upright(n)  # the problem lies in a simplex itself
        panel = Panel(
            region=_region(H, np.full(n, 1 / n), Z, move[0]),
            variables=list(range(n - 1)),
            window=_frame(H),
            move=move @ H,
            ball=Ellipse.of_image(np.vstack([H.T @ image[:-1], image[-1]])),
            gradient=gradient @ H,
            projected=gradient @ Z @ Z.T @ H,
            names=[variable_name(problem, j) for j in range(n)],
            simplex=H,
            optimum=None if best is None else best @ H,
        )
        return panel, H.T

    scene, ball = Scene([problem], variables, len(variables)), Ellipse.of_image(image[[*variables, -1]])
    if n > 3 and scene.objective is not None:
        gradient = lp.uphill * (
            scene.objective(np.eye(len(variables))) - scene.objective(np.zeros(len(variables)))
        )
    size = np.ptp(scene.window, axis=1)
    units = np.full(len(size), size.max()) if size.max() < MOST_STRETCH * size.min() else size
    view = _TETRAHEDRON_VIEW
    if len(variables) == 3:
        fan = [np.array([0 * gradient, gradient, gradient @ Z @ Z.T])] if n == 3 > N.shape[1] else []
        shapes = [np.vstack([np.empty((0, 3)), *faces(problem, variables, scene.window)]), *fan]
        view = best_view([points / units for points in shapes if len(points)])
    panel = Panel(
        view=view,
        region=problem,
        variables=variables,
        window=_near(_window.around(scene.window.T, move[:, variables]), move[:, variables], ball),
        move=move[:, variables],
        ball=ball,
        gradient=gradient if len(gradient) == len(variables) else None,
        projected=gradient @ Z @ Z.T if n <= 3 else None,
        names=scene.names(),
        objective=scene.objective,
        optimum=None if best is None else best[variables],
    )
    return panel, np.eye(n)[variables] / units[:, None]


def _shows_simplex(step: Step, N: Vector) -> bool:
    """A tetrahedron is hard to read, so it is drawn only if the region fills it."""
    return step.radius is not None and (len(N) == 3 or N.shape == (4, 3))


def _after(result: Result, step: Step, N: Vector, in_space: bool) -> Panel:
    n, centre, uphill = len(N), _centre(step), step.lp.uphill
    origin, is_simplex = centre, _shows_simplex(step, N) or (in_space and step.radius is not None and n == 4)
    is_whole = step.radius is None and n <= 3 and step.lp.is_the_problem()
    is_whole &= in_space or N.shape != (3, 2)
    if is_simplex:
        H = _upright(n)
    elif is_whole:
        H, origin = np.eye(n), np.zeros(n)
    elif N.shape[1] == 1:  # the second axis is the rest of the gradient, or any other if there is none
        H = np.linalg.qr(np.column_stack([N, step.c - step.projected]))[0]
    else:
        H = N
    axes, radius = list(range(H.shape[1])), step.radius or 1.0
    region, move = _region(H, origin, N, centre), (np.array([centre, step.scaled_x]) - origin) @ H
    window, whole = _window.fitted(region, axes, move, move), Ellipse(move[0], radius * np.eye(len(axes)))
    panel = Panel(
        region=region,
        variables=axes,
        window=_near(window, move, whole, is_scaled=True),
        move=move,
        ball=Ellipse.of_shape(move[0], radius**2 * H.T @ step.P @ H),
        gradient=uphill * step.c @ H if len(axes) > N.shape[1] else None,
        projected=uphill * step.projected @ H,
        optimum=_scaled_optimum(result, step, N, H, move[0]),
        sides=_sides(step),
        whole_ball=whole if len(axes) > N.shape[1] and (is_simplex or len(axes) == 2) else None,
    )
    if is_simplex:
        first = 1 if result.problem.column_names else 0
        names = [f"$w_{first + j}$" for j in range(n)]
        return replace(panel, window=_frame(H), names=names, simplex=H)
    if step.radius is not None:
        return panel
    slope, value = step.c @ H, float(step.c.sum() + step.lp.offset)
    names = [f"{variable_name(result.problem, j)} / {step.start[j]:.4g}" for j in axes] if is_whole else []
    return replace(panel, names=names, objective=lambda points: (points - move[0]) @ slope + value)


def _sides(step: Step) -> list[str]:
    """What is zero on each side of the scaled region."""
    problem, meanings = step.lp.problem, step.lp.meanings(TEXT)
    symbols = {name: variable_name(problem, j) for j, name in enumerate(problem._column_labels())}
    names = ["infinity" if text == "1" else f"{symbols.get(text) or as_text(text)} = 0" for text in meanings]
    return [*names, "bounding row"]


def _centre(step: Step) -> Vector:
    """Where the scaling puts the point."""
    return np.full(len(step.start), 1.0 if step.radius is None else 1 / len(step.start))


def _ball(step: Step, N: Vector) -> Vector:
    """Takes a point of the unit ball, with a 1 after it, to the scaled space."""
    return np.column_stack([(step.radius or 1.0) * N, _centre(step)])


def _back(step: Step) -> Vector:
    """Takes a scaled point to the problem's variables, in homogeneous coordinates: the last row divides."""
    lp, n = step.lp, len(step.start)
    T = np.pad(lp.T, ((0, 1), (0, n - lp.T.shape[1])))
    a = np.zeros(n) if step.radius is None else np.pad(lp.A[-1], (0, n - lp.A.shape[1]))
    return np.asarray((T + np.outer(np.append(lp.shift, 1), a)) * step.start)


def _scaled_optimum(result: Result, step: Step, N: Vector, H: Vector, centre: Vector) -> Vector | None:
    """The point of the scaled region that the way back takes to the optimum, if only one is taken there."""
    if result.status is not Status.optimal:
        return None
    back = _back(step)
    if step.radius is None:
        rows, miss = back[:-1] @ N, result.x - step.lp.original(step.start)
    else:
        offsets = back[:-1] - np.outer(result.x, back[-1])
        rows, miss = offsets @ N, -offsets @ _centre(step)
    way, _, rank, _ = np.linalg.lstsq(rows, miss, rcond=None)
    return np.asarray(centre + N @ way @ H) if rank == N.shape[1] else None


def _upright(n: int) -> Vector:
    """Orthonormal axes of the simplex's plane, in which its last corner is on top. Row j is corner j."""
    return np.asarray(-helmert(n).T)


def _frame(corners: Vector) -> Vector:
    """A window for a simplex and the names at its corners. A tetrahedron may be turned any way in it."""
    radius = np.linalg.norm(corners[0])
    return _window.around(1.1 * corners) if len(corners) == 3 else np.tile([-radius, radius], (3, 1))


def _near(window: Vector, move: Vector, ball: Ellipse | None, is_scaled: bool = False) -> Vector:
    """The part of the window in which the step is large enough to see. Near a vertex that is little of it."""
    size = np.ptp(window, axis=1)
    unit = np.ones(len(size)) if is_scaled or size.max() < MOST_STRETCH * size.min() else size
    radius = (ball.reach / unit).max() if ball else np.inf
    reach = unit * max(
        (_FURTHEST_SCALED if is_scaled else _FURTHEST) * radius, 2 * np.abs((move[1] - move[0]) / unit).max()
    )
    return np.clip(window, (move[0] - reach)[:, None], (move[0] + reach)[:, None])


def _region(H: Vector, origin: Vector, N: Vector, inside: Vector) -> Problem:
    """The u at which origin + Hu is not negative, and differs from `inside` by a move in the span of N."""
    E = null_space(N.T @ H, rcond=1e-9).T
    sides = E @ H.T @ (inside - origin)
    lower, upper = np.append(-origin, sides), np.append(np.full(len(H), np.inf), sides)
    rows = np.vstack([H, E])
    rows[np.abs(rows) < 1e-14] = 0
    return Problem(np.zeros(H.shape[1]), rows, row_lower=lower, row_upper=upper, lower=-np.inf)
