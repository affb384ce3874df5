import runpy
from pathlib import Path

import dikin
import matplotlib
import numpy as np
import pytest
from classical_cases import EXAMPLES, mixed_lp
from dikin import plot
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def line(ax, label):
    return next(found for found in ax.lines if found.get_label() == label)


def area(ax):
    return ConvexHull(ax.patches[0].get_xy()).volume


def test_region_draws_the_polygon_and_the_path_on_the_given_axes():
    result = dikin.solve(EXAMPLES[4], method="affine", x0=[100, 100], history=True)
    ax = Figure().add_subplot()
    assert plot.region(result, ax=ax) is ax
    assert area(ax) == pytest.approx(475_000)
    assert_allclose(line(ax, "affine").get_xydata(), [iterate.x for iterate in result.history])


def test_a_standard_form_is_drawn_on_two_chosen_variables_with_true_contours():
    ax = plot.region(EXAMPLES[2], variables=(2, 1))
    assert area(ax) == pytest.approx(4.5)
    assert ax.texts
    for text in ax.texts:
        x3, x2 = text.get_position()
        assert float(text.get_text()) == pytest.approx(3 + x2 + 2 * x3, abs=1e-6)


def test_a_shadow_that_does_not_determine_the_objective_has_no_contours():
    ax = plot.region(dikin.Problem([1, 1, 1], [[1, 1, 1]], row_upper=1))
    assert area(ax) == pytest.approx(0.5)
    assert not ax.texts


def test_an_unbounded_region_shows_its_corners_and_runs_out_of_the_view():
    ax = plot.region(dikin.Problem([2, 3], [[1, 2], [3, 1]], row_lower=[4, 6]), central_path=True)
    assert 4 < ax.get_xlim()[1] < ax.patches[0].get_xy()[:, 0].max()
    assert 6 < ax.get_ylim()[1] < ax.patches[0].get_xy()[:, 1].max()
    assert_allclose(line(ax, "central path").get_xydata()[-1], [1.6, 1.2], atol=1e-3)


def test_the_central_path_is_central():
    box = dikin.Problem([1, 2], np.zeros((0, 2)), upper=1)
    x = line(plot.region(box, central_path=True), "central path").get_xydata()
    assert_allclose(x[0], 0.5, atol=1e-3)
    gradient = (1 / x - 1 / (1 - x))[50:]
    assert_allclose(gradient[:, 1] / gradient[:, 0], 2, rtol=1e-2)


def test_region3d_draws_a_solid_or_a_polygon():
    assert len(plot.region3d(dikin.Problem([1, 2, 3], [[1, 1, 1]], row_upper=2.5, upper=1)).collections) == 7
    assert len(plot.region3d(dikin.Problem([1, 2, 3], [[1, 1, 1]], row_lower=1)).collections) == 4
    result = dikin.solve(EXAMPLES[2], method="affine", x0=[1, 1, 1], history=True)
    ax = plot.region3d(result)
    assert len(ax.collections) == 1
    assert_allclose(np.transpose(line(ax, "affine").get_data_3d()), [iterate.x for iterate in result.history])


def test_convergence_has_a_line_for_each_result():
    results = [dikin.solve(EXAMPLES[4], method=method, history=True) for method in ("barrier", "karmarkar")]
    ax = plot.convergence(*results)
    assert ax.get_yscale() == "log"
    assert_allclose(line(ax, "barrier").get_ydata(), [max(it.residuals) for it in results[0].history])
    assert line(ax, "karmarkar").get_ydata()[-1] <= 1e-8


@pytest.mark.parametrize(
    "problem",
    [
        EXAMPLES[2],
        EXAMPLES[3],
        mixed_lp(0)[0],
        dikin.Problem([1], [[1]], row_lower=1),
        dikin.Problem([1, 1], [[1, 1]], row_upper=-1),
        dikin.Problem([-1, 1], [[1, 1]], row_lower=1),
        dikin.Problem.standard([1, 2], [[1, 1]], [1]),
        dikin.Problem([1, 2], [[1, 1]], lower=1, upper=1),
    ],
    ids=["space", "plane", "large", "one variable", "infeasible", "unbounded", "segment", "point"],
)
def test_the_commands_picture_suits_any_problem(problem, tmp_path):
    plot._save(dikin.solve(problem, history=True), tmp_path / "out.svg")
    assert "</svg>" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.region(dikin.solve(EXAMPLES[4])), "history=True"),
        (lambda: plot.region(EXAMPLES[4], variables=(0, 2)), "variables is"),
        (lambda: plot.region(EXAMPLES[4], limits=[(0, 1), (1, 0)]), "limits is"),
        (lambda: plot.region(EXAMPLES[4], labels=["one"]), "labels is"),
        (lambda: plot.region3d(EXAMPLES[4]), "needs 3 variables"),
        (lambda: plot.region(dikin.Problem([1, 1], [[1, 1]], row_upper=-1)), "infeasible"),
        (lambda: plot.region(dikin.Problem([1, 0], [[1, 1]]), central_path=True), "no central path"),
        (lambda: plot.convergence(measure="speed"), "measure is"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "printed", "picture"),
    [
        ("example1_affine_steps", "[2.5 3.5 2. ]", None),
        ("example2_simplex_in_3d", "[2.11363636 0.63636364 0.25      ]", "example2.png"),
        ("example3_duality_gap", "gap = 0.02296484", "example3.png"),
        ("example4_without_a_start", "5500.0000 at [500. 500.]", "example4.png"),
        ("example5_many_rows", "active rows [14 15]", "example5.png"),
        ("klee_minty", "1099511627776", "klee_minty.png"),
        ("paths", "", "paths.png"),
    ],
)
def test_example_scripts(name, printed, picture, tmp_path, monkeypatch, capsys):
    script = Path(__file__).resolve().parents[2] / "examples" / f"{name}.py"
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert printed in capsys.readouterr().out
    assert picture is None or (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
