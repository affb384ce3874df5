"""The units of the variables and of the objective change neither a verdict nor its correct digits."""

import dataclasses

import dikin
import numpy as np
import pytest
import random_qps
from numpy.testing import assert_allclose

UNITS = [(1e-9, 1e-9), (1e-6, 1e-12), (1e-6, 1), (1, 1e-9), (1, 1e9), (1e6, 1e12), (1e6, 1e-6)]
SIDES = ("row_lower", "row_upper", "lower", "upper")


def in_units(problem, size, worth):
    """x is multiplied by `size`, and the objective by `worth`."""
    sides = {name: size * getattr(problem, name) for name in SIDES}
    Q = None if problem.Q is None else worth / size**2 * problem.Q
    return problem.replace(c=worth / size * problem.c, Q=Q, offset=worth * problem.offset, **sides)


def linear(seed):
    """An LP and its optimal value, from a point and multipliers that fit each other."""
    rng = np.random.default_rng(seed)
    A, x = rng.normal(size=(8, 12)) * (rng.random((8, 12)) < 0.5), rng.normal(size=12)
    *rows, y = random_qps.sides_at(rng, A @ x, False)
    *columns, z = random_qps.sides_at(rng, x, False)
    c = A.T @ y + z
    return dikin.Problem(c, A, **dict(zip(SIDES, [*rows, *columns], strict=True))), c @ x


@pytest.mark.parametrize(("size", "worth"), UNITS)
@pytest.mark.parametrize(
    ("build", "options"),
    [
        (linear, {}),
        (linear, {"method": "simplex"}),
        (random_qps.optimal, {}),
        (random_qps.optimal, {"polish": False}),
    ],
)
def test_an_optimum_has_the_same_digits_in_any_units(build, options, size, worth):
    for seed in range(40):
        problem, value = build(seed)
        if abs(value) < 1e-3:
            continue
        scaled = in_units(problem, size, worth)
        result = dikin.solve(scaled, **options)
        assert result.status == "optimal", seed
        assert result.objective / worth == pytest.approx(value, rel=1e-6), seed
        assert dikin.verify(scaled, result), seed


@pytest.mark.parametrize(("size", "worth"), UNITS)
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_the_other_verdicts_are_the_same_in_any_units(status, size, worth):
    # Powers of two keep the data exact, which a ray along a singular Q needs.
    size, worth = 2.0 ** np.round(np.log2([size, worth]))
    problems = [in_units(getattr(random_qps, status)(seed), size, worth) for seed in range(40)]
    found = [dikin.solve(problem).status for problem in problems]
    assert set(found) <= {status, "stalled"}
    assert found.count("stalled") <= 1


@pytest.mark.parametrize("polish", [True, False])
def test_a_tiny_optimum_is_found_and_a_rough_point_is_not_proved(polish):
    problem = dikin.Problem([-1e-6, 2e-6], [], Q=np.eye(2))
    result = dikin.solve(problem, polish=polish)
    assert_allclose(result.x, [1e-6, 0], atol=1e-12)
    rough = np.array([3.9e-5, 3.7e-5])
    claim = dataclasses.replace(result, x=rough, objective=problem.c @ rough + rough @ rough / 2)
    assert not dikin.verify(problem, claim)


@pytest.mark.parametrize("method", ["primal-dual", "simplex", "affine", "karmarkar", "barrier"])
@pytest.mark.parametrize("size", [1e-9, 1, 1e6])
@pytest.mark.parametrize("c", [[1, 2, 0], [2, 1, -1]], ids=["its terms vanish", "its terms cancel"])
def test_an_optimum_of_zero_is_proved(c, size, method):
    A = [[1, 1, 1], [0, 1, -1] if c[2] else [1, -1, 0]]
    problem = dikin.Problem.standard(c, A, [size, 0])
    result = dikin.solve(problem, method, presolve=False)
    assert result.status == "optimal"
    assert abs(result.objective) <= 1e-8 * size


def test_a_tiny_conflict_is_real_in_tiny_units():
    problem = dikin.Problem([1, 1], [[1, 1], [1, 1]], row_lower=[2.5e-13, 0], row_upper=[np.inf, 1.5e-13])
    assert dikin.solve(problem).status == "infeasible"


def test_an_objective_without_any_terms_has_a_gap():
    problem = dikin.Problem([0], [[1], [0]], row_lower=[0, -1], row_upper=[1, 1])
    result = dikin.solve(problem, presolve=False)
    claim = dataclasses.replace(result, x=np.zeros(1), duals=np.array([0, 1e-12]))
    assert dikin.verify(problem, claim).errors["gap"] == pytest.approx(1e-12)
