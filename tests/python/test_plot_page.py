"""What the interactive page holds."""

from pathlib import Path

import dikin
import numpy as np
import pytest
from classical_cases import CLASSICAL, EXAMPLES
from dikin import plot
from numpy.linalg import norm
from numpy.testing import assert_allclose
from test_plot import UNBOUNDED

pytest.importorskip("plotly")

SOLID = "max x + 2y + 3z s.t. roof: x + y + z <= 4, wall: 2x + z <= 5, x, y, z >= 0"


def solved(problem, method="affine", **options):
    return dikin.solve(
        dikin.parse(problem) if isinstance(problem, str) else problem, method, history=True, **options
    )


def points(trace):
    return np.array([getattr(trace, axis) for axis in "xyz" if axis in trace], dtype=float).T


def named(frame, name):
    return [points(trace) for trace in frame.data if trace.name == name]


def test_each_frame_has_the_point_its_ellipse_and_its_numbers():
    result = solved(EXAMPLES[4], x0=[100, 100], step=0.5, max_iterations=4)
    figure, form = plot.page(result), result.problem.standard_form()
    assert [step.label for step in figure.layout.sliders[0].steps] == ["0", "1", "2", "3", "4"]
    for frame, iterate in zip(figure.frames, result.history, strict=True):
        assert_allclose(named(frame, "point"), [[iterate.x]])
        rim = np.array([form.from_original(x) for x in points(frame.data[0])])
        assert_allclose(norm(rim / form.from_original(iterate.x) - 1, axis=1), 1)
        assert f"objective {iterate.objective:.8g}" in frame.layout.annotations[-1].text


@pytest.mark.parametrize(
    ("problem", "method", "options"),
    [
        (EXAMPLES[1], "affine", {"x0": [2, 2, 4], "step_rule": "short"}),
        (SOLID, "affine", {"x0": [1, 1, 1], "step_rule": "short"}),
        (EXAMPLES[1], "karmarkar", {"x0": [2, 2, 4], "optimum": 16}),
        ("min 2x1 + x2, Σx = 1, x1, x2, x3 >= 0", "karmarkar", {"optimum": 0}),
        ("min 2x1 + x2 - x3, x2 = x3, Σx = 1, x >= 0", "karmarkar", {"optimum": 0}),
    ],
)
def test_a_step_has_its_true_length_in_the_scaled_view(problem, method, options):
    figure = plot.page(solved(problem, method, step=0.6, max_iterations=3, **options))
    assert_allclose([norm(named(frame, "step")[0][1]) for frame in figure.frames[:3]], 0.6)


def test_faces_and_corners_are_named():
    figure = plot.page(solved(SOLID, x0=[1, 1, 1], max_iterations=1))
    sides = {"roof: x + y + z ≤ 4", "wall: 2 x + z ≤ 5", "x ≥ 0", "y ≥ 0", "z ≥ 0"}
    assert set(figure.data[0].hovertext) == sides
    corners = next(trace.hovertext for trace in figure.data if trace.name == "corners")
    assert len(corners) == 6
    assert "optimal corner (0, 0, 4)<br>objective 12<br>roof: x + y + z ≤ 4<br>x ≥ 0<br>y ≥ 0" in corners


def test_every_method_stands_beside_the_others():
    for methods in (CLASSICAL, ("primal-dual", "ellipsoid", "simplex")):
        results = [solved(EXAMPLES[4], method, max_iterations=5) for method in methods]
        assert_allclose(named(plot.page(*results).frames[-1], "point"), [[r.history[-1].x] for r in results])


@pytest.mark.parametrize(
    ("problem", "x0"),
    [
        (UNBOUNDED, [0.5, 0.5]),
        ("min x1 + x2 + x3 + x4, Σx <= 9, x >= 0", [1, 1, 1, 1]),
        ("min (x - 1)^2 + y^2, x + y <= 4, x, y >= 0", [2, 1]),
        ("min x, x >= 0, y free", [1, 1]),
        ("min x, x + y = 2, x - y = 0, x, y >= 0", [1, 1]),
    ],
)
def test_unusual_regions(problem, x0):
    result = solved(problem, "primal-dual", x0=x0, max_iterations=3)
    frames = plot.page(result).frames
    assert len(frames) == len(result.history)
    assert_allclose(named(frames[0], "point")[0][0], result.history[0].x[:3])


def test_bad_input_is_named(monkeypatch):
    result = solved(EXAMPLES[4])
    for arguments, error, words in (
        ((), ValueError, "1 to 6 results"),
        ((EXAMPLES[4],), TypeError, "where a Result"),
        ((dikin.solve(EXAMPLES[4]),), ValueError, "history=True"),
        ((result, solved(EXAMPLES[1])), ValueError, "different problems"),
    ):
        with pytest.raises(error, match=words):
            plot.page(*arguments)
    monkeypatch.setattr("dikin.plot._page.find_spec", lambda _: None)
    with pytest.raises(ModuleNotFoundError, match=r"dikin\[plotly\]"):
        plot.page(result)


def test_the_command_draws_the_errors_where_there_is_no_region(run):
    code, _, _ = run("solve", "-", "--plot", "a.html", stdin="min x, x + y <= 1, x + y >= 2, x, y >= 0")
    assert (code, "largest relative error" in Path("a.html").read_text(encoding="utf-8")) == (3, True)
