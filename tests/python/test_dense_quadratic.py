"""QPs with a dense Q and few rows, which have a factor and a route of their own."""

import dikin
import numpy as np
import pytest
from proofs import assert_proved

ASSETS = 240


def portfolio(days, between):
    """A problem whose costs fit a known optimum, and that optimum. One of its rows repeats another."""
    rng = np.random.default_rng([days, between])
    Q = np.cov(rng.normal(size=(ASSETS, days)) + rng.normal(size=days))
    x = np.r_[rng.uniform(0.1, 0.9, between), rng.random(ASSETS - between) < 0.1]
    A = np.vstack([np.ones(ASSETS), 2 * np.ones(ASSETS), rng.random((2, ASSETS))])
    z = ((x == 0) * 1.0 - (x == 1)) * rng.uniform(0.01, 1, ASSETS)
    rows = {"row_lower": A @ x - [0, 0, 0, 1], "row_upper": A @ x + [0, 0, np.inf, 1]}
    return dikin.Problem(A.T @ [1, 0, 2, 0] + z - Q @ x, A, Q=Q, upper=1, **rows), x


@pytest.mark.parametrize("method", [None, "primal-dual"])
@pytest.mark.parametrize(("days", "between"), [(500, 5), (500, 40), (500, 220), (100, 20)])
def test_known_optima(days, between, method):
    problem, x = portfolio(days, between)
    result = dikin.solve(problem, method)
    assert_proved(problem, result, "optimal")
    assert result.x == pytest.approx(x, abs=1e-9)
    assert np.array_equal(result.x == 0, x == 0)
    names = [stage.name for stage in result.stages]
    assert ("active set" in names) == (method is None)
    assert method or days < ASSETS or names == ["active set"]


def test_the_interior_method_finds_the_other_verdicts():
    problem, _ = portfolio(100, 20)
    for status, changed in (
        ("infeasible", problem.replace(upper=1e-3)),
        ("unbounded", problem.replace(lower=None, upper=None)),
    ):
        assert_proved(changed, dikin.solve(changed), status)


def test_wrong_curvature_is_found():
    problem, _ = portfolio(100, 20)
    Q = problem.Q - 1e-4 * np.eye(ASSETS)
    with pytest.raises(ValueError, match="not convex") as caught:
        dikin.solve(problem.replace(Q=Q))
    assert caught.value.direction @ Q @ caught.value.direction < 0


def test_threads_do_not_change_the_answer():
    problem, _ = portfolio(500, 220)
    assert np.array_equal(*(dikin.solve(problem, threads=threads).x for threads in (1, 3)))
