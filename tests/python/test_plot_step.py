"""One step, before and after scaling."""

import re

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES
from dikin import plot
from dikin.plot._panels import panels
from dikin.plot._space import Arrow
from matplotlib.figure import Figure
from numpy.linalg import norm
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull
from test_plot import _close_figures, area, assert_contours_are_of, labels, line  # noqa: F401
from test_plot_paths import CUBE, affine


def karmarkar(problem, x0, **options):
    return dikin.solve(problem, "karmarkar", x0=x0, step=0.5, history=True, **options)


def arrows(ax):
    return [np.diff(patch.ends, axis=0)[0] for patch in ax.patches if isinstance(patch, Arrow)]


def rim(ax, label):
    return next(patch for patch in ax.patches if patch.get_label() == label).get_xy()


def test_example_1_shows_the_gradient_and_its_projection_in_both_spaces():
    axes = Figure().subplots(1, 2, subplot_kw={"projection": "3d"})
    left, right = plot.step(affine(EXAMPLES[1], [2, 2, 4]), axes=axes)
    assert_allclose(np.transpose(line(left, "step").get_data_3d()), [[2, 2, 4], [2.5, 3.5, 2]])
    assert_allclose(np.transpose(line(right, "step").get_data_3d()), [[1, 1, 1], [1.25, 1.75, 0.5]])
    assert_allclose(arrows(left) / arrows(left)[0][0], [[1, 2, 0], [0, 1, -1]], atol=1e-12)
    assert_allclose(arrows(right) / arrows(right)[1][0], [[2, 4, 0], [1, 3, -2]], atol=1e-12)
    assert sorted(right.collections[0]._corners.round(6).tolist()) == [[0, 0, 2], [0, 4, 0], [4, 0, 0]]
    assert_allclose(np.ravel(line(right, "optimum").get_data_3d()), [0, 4, 0], atol=1e-6)
    assert right.get_zlabel() == "$x_{2}$ / 4"
    left.figure.draw_without_rendering()


@pytest.mark.parametrize("method", [affine, karmarkar])
def test_a_path_keeps_one_viewpoint_and_a_true_circle(method):
    result = method(EXAMPLES[1], [2, 2, 4], **({} if method is affine else {"optimum": 16}))
    views, optima = set(), []
    for number in (1, 2, 4):
        left, right = plot.step(result, number)
        views.add((left.elev, left.azim))
        circle = next(
            patch.get_xy()
            for patch in right.patches
            if "circle" in patch.get_label() or "ball" in patch.get_label()
        )
        left.figure.draw_without_rendering()
        width, height = np.ptp(right.transData.transform(circle), axis=0)
        assert width == pytest.approx(height, rel=1e-3)
        assert norm(arrows(right)[-1]) > 0.1 * np.ptp(right.get_xlim())
        optimum = line(right, "optimum").get_xydata()[0]
        optima.append(optimum / norm(optimum))
    assert len(views) == 1
    assert (np.array(optima) @ optima[0] > 0.9).all()


def test_each_corner_of_a_tetrahedron_has_its_label_inside_the_picture():
    problem = dikin.Problem.standard([1, 2, 3, 0], [[1, 1, 1, 1]], [1], count_from=1)
    for ax, letter in zip(plot.step(karmarkar(problem, None, optimum=0)), "xw", strict=True):
        shown = labels(ax)
        assert {re.sub("[$_{}]", "", text) for text in shown} == {f"{letter}{j}" for j in (1, 2, 3, 4)}
        assert all(ax.bbox.contains(*corner) for box in shown.values() for corner in box.corners())


def test_with_slacks_the_scaled_plane_makes_dikins_ellipse_a_unit_circle():
    result, axes = affine(EXAMPLES[4], [100, 100]), Figure().subplots(1, 2)
    left, right = plot.step(result, 2, axes=axes)
    assert (left, right) == tuple(axes)
    ellipse = ConvexHull(rim(left, "Dikin's ellipse")).volume
    assert ellipse == pytest.approx(ConvexHull(plot.region(result, ellipses=[1]).patches[1].get_xy()).volume)
    assert_allclose(norm(rim(right, "unit circle"), axis=1), 1)
    assert area(right) / np.pi == pytest.approx(area(left) / ellipse, rel=1e-3)
    # The step is steepest there: the objective grows along it alone.
    move, before, after = line(right, "step").get_xydata()[1], *(it.objective for it in result.history[1:3])
    assert_contours_are_of(right, lambda *u: before + (after - before) * (u @ move) / (move @ move))


def test_karmarkars_circle_touches_each_side_of_the_simplex():
    triangle = dikin.Problem.standard([1, 2, 0], [[1, 1, 1]], [1])
    left, right = plot.step(karmarkar(triangle, [0.6, 0.25, 0.15], optimum=0))
    assert_allclose(norm(rim(right, "inscribed circle"), axis=1), 6**-0.5)
    assert norm(line(right, "step").get_xydata()[1]) == pytest.approx(0.5 * 6**-0.5)
    for ax, label in ((right, "inscribed circle"), (left, "the ball, mapped back")):
        sides = ConvexHull(ax.patches[0].get_xy()).equations
        assert_allclose((rim(ax, label) @ sides[:, :2].T + sides[:, 2]).max(axis=0), [0, 0, 0], atol=1e-4)


@pytest.mark.parametrize(
    ("method", "problem", "x0", "options"),
    [
        (affine, dikin.Problem.standard([1, 2], [[1, 1]], [4]), [1, 3], {}),
        (affine, dikin.Problem.standard([1, 2], [[1, 1]], [4]).replace(upper=[3, 5]), [1, 3], {}),
        (affine, dikin.Problem([2, 3], [[1, 2], [3, 1]], row_lower=[4, 6], lower=[0.5, 0]), [4, 4], {}),
        (affine, CUBE, [0.5, 0.2, 0.7], {}),
        (
            karmarkar,
            dikin.Problem.standard([1, 0, 0], [[1, -2, 1], [1, 1, 1]], [0, 1]),
            [1 / 6, 1 / 3, 0.5],
            {},
        ),
        (karmarkar, EXAMPLES[1], [2, 2, 4], {"optimum": 16}),
        (karmarkar, EXAMPLES[3], [0.1, 0.05, 0.05, 0.85], {}),
    ],
    ids=["segment", "boxed segment", "unbounded", "solid", "chord", "tetrahedron", "bounding row"],
)
def test_a_step_is_as_many_radii_long_on_both_sides(method, problem, x0, options):
    result = method(problem, x0, **options)
    step = dikin.explain(result, 2)[1]
    before, after = panels(result, step)
    centre, moved = (step.start * 0 + (1 if method is affine else 1 / len(step.start))), step.scaled_x
    radii = norm(moved - centre) / (step.radius or 1)
    assert norm(np.linalg.pinv(after.ball.axes, 1e-6) @ (after.move[1] - after.move[0])) == pytest.approx(
        radii
    )
    inside = norm(np.linalg.pinv(before.ball.axes, 1e-6) @ (before.move[1] - before.ball.centre))
    assert (
        inside == pytest.approx(radii) if method is affine else inside < 1
    )  # a projective map keeps only that
    assert after.projected @ (after.move[1] - after.move[0]) == pytest.approx(
        norm(step.projected) * norm(moved - centre)
    )
    assert all(ax.get_legend() for ax in plot.step(result, 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.step(affine(EXAMPLES[1], [2, 2, 4]), 0), "number is 0"),
        (lambda: plot.step(affine(EXAMPLES[1], [2, 2, 4], max_iterations=2), 3), "has 2 steps"),
        (lambda: plot.step(affine(EXAMPLES[1], [1, 1, 1], start="big-m")), "not start inside"),
        (lambda: plot.step(dikin.solve(EXAMPLES[1], history=True)), "'affine' or 'karmarkar'"),
        (
            lambda: plot.step(affine(EXAMPLES[1], [2, 2, 4]), axes=Figure().subplots(1, 2)),
            "'3d', 'rectilinear'",
        ),
        (lambda: plot.step(affine(dikin.Problem([1] * 4, [[1] * 4], row_upper=9), [1] * 4)), "4 dimensions"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
