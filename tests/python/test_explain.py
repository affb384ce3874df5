"""The inside of a step: the textbook's numbers, and the core's iterates."""

import pickle
from fractions import Fraction as F

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES, mixed_lp

STARTS = {1: (2, 2, 4), 2: (1, 1, 1), 3: (0.1, 0.05, 0.05, 0.85), 4: (100, 100), 5: (0.1, 0.1)}


def run(number, method="affine", **options):
    return dikin.solve(EXAMPLES[number], method, x0=STARTS[number], history=True, **options)


def assert_follows_the_core(result):
    steps = dikin.explain(result)
    assert len(steps) == result.stages[0].iterations > 0
    for step, iterate in zip(steps, result.history[1:], strict=False):
        assert step.original_x == pytest.approx(iterate.x, rel=1e-6, abs=1e-7)
        assert step.objective == pytest.approx(iterate.objective, rel=1e-7, abs=1e-7)
        assert step.P @ step.c == pytest.approx(step.projected, abs=1e-10 * abs(step.c).max())
        assert abs(step.A @ step.P).max(initial=0) <= 1e-10 * abs(step.A).max(initial=0)
        if iterate.gap > 1e-4:
            assert step.length == pytest.approx(iterate.step, rel=1e-5)
            assert step.potential == pytest.approx(iterate.potential, abs=1e-4)
    return steps


@pytest.mark.parametrize("exact", [False, True])
def test_the_first_example(exact):
    first, second = dikin.explain(run(1, step=0.5), steps=2, exact=exact)
    for found, expected in (
        (first.D, np.diag([2, 2, 4])),
        (first.A, [[2, 2, 4]]),
        (first.c, [2, 4, 0]),
        (first.P[0], [F(5, 6), F(-1, 6), F(-1, 3)]),
        (first.projected, [1, 3, -2]),
        (first.duals, [F(1, 2)]),
        (first.scaled_x, [F(5, 4), F(7, 4), F(1, 2)]),
        (first.x, [F(5, 2), F(7, 2), 2]),
        (second.x, [F(1365, 656), F(3227, 656), 1]),
    ):
        assert all(isinstance(entry, F if exact else float) for entry in found.flat)
        assert np.array_equal(found, expected) if exact else np.allclose(found, np.array(expected, float))


@pytest.mark.parametrize("number", EXAMPLES)
def test_affine_steps_are_the_cores(number):
    assert_follows_the_core(run(number, step=0.9 if number == 3 else None))


@pytest.mark.parametrize(
    ("number", "options"),
    [
        (1, {}),
        (1, {"optimum": 16, "step": 1 / 3}),
        (2, {"optimum": 3}),
        (2, {"optimum": 2}),  # too low
        (2, {"optimum": 4}),  # too high
        (3, {"step": 0.9}),
        (4, {}),
    ],
)
def test_karmarkars_steps_are_the_cores(number, options):
    for step in assert_follows_the_core(run(number, "karmarkar", **options)):
        n = len(step.x)
        assert step.radius == pytest.approx(1 / np.sqrt(n * (n - 1)))
        assert np.linalg.norm(step.scaled_x - 1 / n) == pytest.approx(step.length * step.radius)
        assert dikin.forms.projective_transform(step.x, step.start) == pytest.approx(step.scaled_x, abs=1e-6)


def test_a_bounding_row_that_is_widened():
    result = dikin.solve(EXAMPLES[4], "karmarkar", x0=[0.01, 0.01], history=True)
    assert len({step.room for step in assert_follows_the_core(result)}) > 1


def test_a_canonical_problem_keeps_its_variables():
    problem = dikin.Problem.standard([0, 2, -1], [[1, -2, 1], [1, 1, 1]], [0, 1])
    result = dikin.solve(problem, "karmarkar", x0=[1 / 3] * 3, optimum=0, step=2 / 9, history=True)
    assert assert_follows_the_core(result)[0].x.shape == (3,)


@pytest.mark.parametrize("method", ["affine", "karmarkar"])
@pytest.mark.parametrize("seed", range(2))
def test_every_kind_of_row_and_bound(seed, method):
    problem, x0 = mixed_lp(seed, 5, 5)
    assert_follows_the_core(dikin.solve(problem, method, x0=x0, history=True))


@pytest.mark.parametrize(("A", "b"), [([[1, 1, 1], [2, 2, 2], [0, 0, 0]], [3, 6, 0]), ([], [])])
def test_dependent_rows_and_none(A, b):
    result = dikin.solve(dikin.Problem.standard([1, 2, 3], A, b), "affine", x0=[1, 1, 1], history=True)
    floats, (step,) = assert_follows_the_core(result), dikin.explain(result, 1, exact=True)
    assert step.x.astype(float) == pytest.approx(floats[0].x)
    assert all(isinstance(entry, F) for entry in [*step.P.flat, *step.duals])


def test_exact_steps_shift_bounds_in_decimals():
    problem = dikin.Problem(
        [1, -2, 0.3],
        [[0.1, 0.7, 1], [1, 1, -0.3]],
        row_lower=[0.45, -np.inf],
        row_upper=[0.45, 2.2],
        lower=[0.1, -np.inf, -np.inf],
        upper=[0.7, 0.9, np.inf],
        offset=0.1,
    )
    steps = dikin.explain(dikin.solve(problem, "affine", x0=[0.3, 0.6, 0], history=True), 2, exact=True)
    x = steps[1].original_x
    assert x[0] / 10 + 7 * x[1] / 10 + x[2] == F(45, 100)
    assert steps[1].objective == x[0] - 2 * x[1] + 3 * x[2] / 10 + F(1, 10)
    assert steps[0].fraction == F(66, 100)
    assert (
        "(x0 - 0.1, 0.9 - x1, positive part of x2, negative part of x2, slack of r1, upper slack of x0)"
        in str(steps)
    )


def test_a_start_in_fractions_stays_exact():
    problem = dikin.Problem.standard([1, 2, 3], [[1, 1, 1]], [1])
    result = dikin.solve(problem, "affine", x0=[F(1, 3)] * 3, step=F(2, 3), history=True)
    (step,) = dikin.explain(pickle.loads(pickle.dumps(result)), 1, exact=True)
    assert list(step.x) == [F(5, 9), F(1, 3), F(1, 9)]
    rounded = dikin.solve(problem, "affine", x0=[1 / 3] * 3, history=True)
    assert "the start is off by Ax - b = (~-1e-16)" in str(dikin.explain(rounded, 1, exact=True))


def test_fractions_end_before_they_are_too_long():
    result = run(1, step=0.5)
    steps = dikin.explain(result, exact=True)
    assert 4 < len(steps) < result.iterations
    assert f"The fractions of step {len(steps) + 1} have over 4,000 digits." in str(steps)
    assert repr(steps[-1].x)
    with pytest.raises(ValueError, match=f"Ask for {len(steps)}, or drop exact"):
        dikin.explain(result, len(steps) + 1, exact=True)


def test_runs_with_few_steps():
    assert len(dikin.explain(run(1, max_iterations=2), steps=5)) == 2
    assert "Step" not in str(dikin.explain(run(1), steps=0))
    ray = dikin.Problem.standard([-1, 0], [[1, -1]], [0])
    assert "status is unbounded" in str(dikin.explain(dikin.solve(ray, "affine", x0=[1, 1], history=True)))


def test_what_is_shown():
    steps = dikin.explain(run(1, step=0.5), 2, exact=True)
    assert str(steps[1]) in str(steps[1:]) and "Step 1" not in str(steps[1:])  # noqa: PT018
    assert "(1365/656, 3227/656, 1)" in str(steps)
    assert r"\frac{1365}{656}" in steps._repr_latex_()
    text = str(dikin.explain(run(2, "karmarkar", optimum=3, step=1 / 3), 1))
    assert text.isascii()
    for part in ("projective map", "r = 1 / sqrt(n(n - 1)) = 0.28867513", "log x_j = 4.3944492"):
        assert part in text


def wide(n):
    problem = dikin.Problem.standard(np.arange(n), np.ones((1, n)), [n])
    return dikin.solve(problem, "affine", x0=np.ones(n), history=True, max_iterations=1)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: dikin.explain(EXAMPLES[1]), TypeError, "result is a Problem"),
        (lambda: dikin.explain(run(1), 1.5), TypeError, "steps is 1.5"),
        (lambda: dikin.explain(run(1), -1), ValueError, "steps is -1"),
        (lambda: dikin.explain(run(1), exact="no"), TypeError, "exact is 'no'"),
        (lambda: dikin.explain(run(1, "self-dual")), ValueError, "'self-dual'"),
        (lambda: dikin.explain(run(1, "barrier"), exact=True), ValueError, "line search"),
        (lambda: dikin.explain(run(1, step_rule="short"), exact=True), ValueError, "square root"),
        (lambda: dikin.explain(dikin.solve(EXAMPLES[1], "simplex", history=True)), ValueError, "rule="),
        (lambda: dikin.explain(run(1, "karmarkar"), exact=True), ValueError, "square root"),
        (lambda: dikin.explain(dikin.solve(EXAMPLES[1], "affine")), ValueError, "history=True"),
        (lambda: dikin.explain(dikin.solve(EXAMPLES[1], "affine", history=True)), ValueError, "no x0"),
        (lambda: dikin.explain(wide(61)), ValueError, "too large.*61 columns.*limit is 60"),
        (lambda: dikin.explain(wide(21), exact=True), ValueError, "limit is 20"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("number", EXAMPLES)
@pytest.mark.parametrize("options", [{"step_rule": "short", "step": 0.9}, {"method": "barrier"}])
def test_short_and_newton_steps_are_the_cores(number, options):
    for step in assert_follows_the_core(run(number, **options))[:3]:
        assert step.reduced_costs == pytest.approx(step.lp.c - step.duals @ step.lp.A, abs=1e-9)


@pytest.mark.parametrize("start", ["big-m", "two-phase"])
@pytest.mark.parametrize("rule", ["long", "short"])
@pytest.mark.parametrize(
    ("number", "x0"), [(1, [1, 1, 20]), (3, [5, 1, 3, 2]), (4, [2000, 1]), (4, [0.001, 901])]
)
def test_steps_from_an_infeasible_point_are_the_cores(number, x0, rule, start):
    result = dikin.solve(EXAMPLES[number], "affine", x0=x0, start=start, step_rule=rule, history=True)
    steps = dikin.explain(result)
    assert (result.status, list(result.history[0].x), len(steps)) == ("optimal", x0, result.iterations)
    for step, iterate in zip(steps, result.history[1:], strict=True):
        assert step.original_x == pytest.approx(iterate.x, rel=1e-5, abs=1e-6)
    assert ("artificial variable" if start == "big-m" else "Phase I ends") in str(steps)


def test_big_m_in_fractions_and_an_m_that_grows():
    result = dikin.solve(EXAMPLES[1], "affine", x0=[1, 1, 20], start="big-m", step=0.5, history=True)
    steps = dikin.explain(result, 1, exact=True)
    assert (list(steps[0].c), steps[0].x[-1], "M = 100." in str(steps)) == ([1, 2, 0, -100], F(1, 2), True)
    far = dikin.Problem.standard([1, 0], [[1, -1]], [5000])
    result = dikin.solve(far, "affine", x0=[1, 1], start="big-m", history=True)
    steps = dikin.explain(result)
    assert (len(steps), "M grows to 10000," in str(steps)) == (result.iterations, True)


def said(text, method="affine", **options):
    result = dikin.solve(dikin.parse(text), method, history=True, **options)
    return " ".join(str(dikin.explain(result)).split())


def test_what_a_student_would_ask_is_said():
    assert "x = positive part - negative part" in (
        text := said("min x + y, x - y >= 1, x + y >= 2, x free, y >= 0", x0=[4, 1])
    )
    assert "start 4 is written as 5 - 1" in text
    first, _, third = dikin.explain(run(1, step=0.5), 3)
    assert ("gap is larger" in str(first), "gap is larger" in str(third)) == (False, True)
    assert "s = c - A'y = (0.5, 1.5, -0.5)" in str(first)
    assert "||p|| = 3.7416574" in str(first)
    assert "no point within" in said("max x, x + y <= 1, x + y >= 2, x, y >= 0", x0=[1, 1], start="two-phase")


@pytest.mark.parametrize(("optimum", "why"), [(2, "cannot pass"), (4, "not optimal"), (3, None)])
def test_a_wrong_optimum_is_said_to_be_dropped(optimum, why):
    text = " ".join(str(dikin.explain(run(2, "karmarkar", optimum=optimum))).split())
    assert text.count("dropped as wrong") == (2 if why else 0)
    assert why is None or why in text


@pytest.mark.parametrize(
    "options", [{"x0": [1, 1]}, {"x0": [1, 1], "method": "barrier"}, {"rule": "bland", "method": "simplex"}]
)
def test_an_unbounded_problem_is_explained_by_its_ray(options):
    text = said("max x + y, x - y <= 1, y - x <= 1, x, y >= 0", **options)
    x, y = map(float, text.split("d = (")[1].split(")")[0].split(","))
    assert (x > 0, y, "0 steps" in text) == (True, pytest.approx(x), False)
