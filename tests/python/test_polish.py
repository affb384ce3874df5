"""Polish: the answer on the active set, with its bounds met exactly."""

import dikin
import numpy as np
import pytest
import random_qps
from proofs import assert_proved


def names(result):
    return [stage.name for stage in result.stages]


def weak_bounds(unit=1.0, cost=1.0):
    """At the optimum (2, 0, 0) · unit, two bounds are active with multipliers of zero."""
    Q = cost * np.diag([6.0, 10, 2]) / unit**2
    return dikin.Problem([-12 * cost / unit, 0, 0], [[1, 1, 1]], Q=Q, row_lower=2 * unit, row_upper=2 * unit)


@pytest.mark.parametrize("cost", [1e-9, 1, 1e9])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_weakly_active_bounds_are_met_exactly_in_any_units(unit, cost):
    result = dikin.solve(weak_bounds(unit, cost))
    assert (result.status, names(result)[-1]) == ("optimal", "polish")
    assert result.x.tolist() == [pytest.approx(2 * unit, rel=1e-13, abs=0), 0, 0]
    assert result.objective == pytest.approx(-12 * cost, rel=1e-13, abs=0)


def test_it_can_be_turned_off():
    result = dikin.solve(weak_bounds(), polish=False)
    assert "polish" not in names(result)
    assert result.x.min() > 0
    assert result.objective == pytest.approx(-12)


@pytest.mark.parametrize("days", [30, 400])
def test_a_long_only_portfolio_has_exact_zeros(days):
    """The costs are made to fit a known optimum. With few days, Q is singular."""
    rng = np.random.default_rng(days)
    Q, x = np.cov(rng.normal(size=(120, days))), np.r_[rng.dirichlet(np.ones(12)), np.zeros(108)]
    c = 0.3 - Q @ x + np.where(x > 0, 0, 10 ** rng.uniform(-4, 0, 120))
    result = dikin.solve(dikin.Problem(c, np.ones((1, 120)), Q=Q, row_lower=1, row_upper=1))
    assert np.array_equal(result.x > 0, x > 0)
    assert [*result.x, *result.duals] == pytest.approx([*x, 0.3], abs=1e-11)


def test_dependent_active_rows_and_a_flat_direction():
    """Three rows meet at (1, 1), and the last two variables may share their sum in any way."""
    A = [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, -1, -1]]
    problem = dikin.Problem([-3, -3, 1, 1, 1], A, Q=np.diag([1, 1, 0, 0, 0]), row_upper=[1, 1, 2, -1])
    result = dikin.solve(problem, presolve=False)
    assert_proved(problem, result, "optimal")
    assert [*result.x[:2], result.x[3:].sum(), result.objective] == pytest.approx([1, 1, 1, -4], rel=1e-13)
    assert result.x[2] == 0


def test_a_column_that_presolve_removed_meets_its_bound_exactly():
    for seed in range(20):
        a = np.random.default_rng(seed).uniform(0.1, 3, 4)
        problem = dikin.Problem([-9, -9, -9, 0], [a], Q=np.diag([1, 1, 1, 0]), row_lower=0.7, row_upper=0.7)
        assert dikin.solve(problem).x[3] == 0, seed


def test_an_lp_is_polished_only_on_request():
    problem = dikin.Problem([-3, -5, 1], [[1, 2, 1], [3, 2, -1]], row_upper=[14, 18])
    assert "polish" not in names(dikin.solve(problem, presolve=False))
    result = dikin.solve(problem, presolve=False, polish=True)
    assert names(result) == ["primal-dual", "polish"]
    assert result.x.tolist() == [pytest.approx(2, rel=1e-13), pytest.approx(6, rel=1e-13), 0]


def test_random_qps_gain_their_last_digits():
    exact = 0
    for seed in range(100):
        problem, value = random_qps.optimal(seed)
        exact += dikin.solve(problem).objective == pytest.approx(value, rel=1e-11, abs=1e-11)
    assert exact >= 97
