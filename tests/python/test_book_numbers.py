"""Problems typed as course notes print them give the numbers that the notes print."""

from fractions import Fraction as F

import dikin
import numpy as np
import pytest
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore:.*no sign condition")


def path(text, method="affine", **options):
    result = dikin.solve(dikin.parse(text), method, history=True, **options)
    assert result.status == "optimal"
    return result, np.array([iterate.x for iterate in result.history])


@pytest.mark.parametrize(
    ("text", "x0", "step", "iterates", "optimum"),
    [
        (
            "max x₁ + 2x₂, x₁ + x₂ + x₃ = 8",
            (2, 2, 4),
            0.5,
            [(2.5, 3.5, 2), (1365 / 656, 3227 / 656, 1)],
            (0, 8, 0),
        ),
        (
            "min x₁ + 2x₂ + 3x₃, x₁ + x₂ + x₃ = 3",
            (1, 1, 1),
            0.5,
            [(1.5, 1, 0.5), (93 / 44, 7 / 11, 1 / 4)],
            (3, 0, 0),
        ),
        (
            "min −x₂, −x₁ + x₂ + x₃ = 0, x₁ + x₂ + x₄ = 1",
            (0.1, 0.05, 0.05, 0.85),
            0.9,
            [(0.27454545, 0.26954545, 0.005, 0.45590909), (0.47964586, 0.47476323, 0.00488262, 0.04559091)],
            (0.5, 0.5, 0, 0),
        ),
    ],
)
def test_the_iterates_of_affine_scaling(text, x0, step, iterates, optimum):
    result, x = path(text, x0=x0, step=step)
    assert_allclose(x[1:3], iterates, atol=5e-9, rtol=0)
    assert_allclose(result.x, optimum, atol=1e-6)


def test_the_gap_of_example_3_rises_before_it_falls():
    result, _ = path("min −x₂, −x₁ + x₂ + x₃ = 0, x₁ + x₂ + x₄ = 1", x0=(0.1, 0.05, 0.05, 0.85), step=0.9)
    assert_allclose([it.gap for it in result.history[:3]], [0.04487179, 0.06161156, 0.02296484], atol=5e-9)


@pytest.mark.parametrize("start", ["big-m", "two-phase"])
def test_example_4_needs_no_start(start):
    result, _ = path("max 5x + 6y, x + y ≤ 1000, 4x + 5y ≤ 4500", start=start)
    assert_allclose([*result.x, result.objective], [500, 500, 5500], rtol=1e-6)


@pytest.mark.parametrize("step", [0.5, 0.9])
def test_example_5_has_a_row_for_each_angle(step):
    text = "max x + y, x·cos φ + 2y·sin φ ≤ 1 for each φ in linspace(0, π/2, 51)"
    result, _ = path(text, x0=(0.1, 0.1), step=step, tol=1e-10)
    assert_allclose(result.x, (0.8981383769, 0.2199967254), atol=1e-7)
    assert (result.problem.shape, np.flatnonzero(result.duals > 1e-4).tolist()) == ((51, 2), [14, 15])


def test_dikins_short_step():
    text = "min −x₁ − 2x₂ over x₁ + x₂ ≤ 2, −x₁ + x₂ ≤ 1"
    result, x = path(text, x0={"x₂": 0.1, "x1": 0.1}, step=0.995, step_rule="short")
    assert x[1].round(3).tolist() == [0.145, 0.188]
    form = np.array([result.problem.standard_form().from_original(point) for point in x[:6]])
    assert_allclose(np.linalg.norm(form[1:] / form[:-1] - 1, axis=1), 0.995)
    assert_allclose(result.x, (0.5, 1.5), atol=1e-6)


def test_karmarkars_form_starts_at_its_centre():
    text = "min 2x₁ + x₂ − x₃ over x₂ = x₃, Σx = 1"
    result, x = path(text, "karmarkar", step=0.25, optimum=0)
    assert_allclose(x[:2], [[1 / 3] * 3, (0.25, 0.375, 0.375)])
    assert dikin.explain(result)[0].x.shape == (3,)
    plain = dikin.solve(dikin.parse(text), "karmarkar", step=0.25, optimum=0, max_iterations=1)
    assert_allclose(plain.x, x[1])
    result, x = path(text.replace("x₂ = x₃", "x₂ = 2x₃"), "karmarkar")  # whose centre is not feasible
    assert result.objective == pytest.approx(1 / 3)


def test_typed_fractions_stay_exact():
    problem = dikin.parse("max x/3 + 2/7 y + 1/9, 1/3 x + y <= 1, x <= 2/3")
    optimum = dikin.exact(dikin.solve(problem))
    assert (list(optimum.x), optimum.objective) == ([F(2, 3), F(7, 9)], F(5, 9))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"x0": {"x": 1}}, "no value for y"),
        ({"x0": {"x": 1, "y": 1, "z": 1}}, "a value for 'z', but the variables are x, y"),
        ({"x0": [9, 9]}, "'big-m' or 'two-phase'"),
        ({"step_rule": "medium"}, "'long' or 'short'"),
        ({"step_rule": "short", "method": "karmarkar"}, "no use for step_rule"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        path("max x + y, x + y <= 4", **options)
