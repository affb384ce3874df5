"""QPs whose terms cancel, or that have no interior. The right point must be found, and also proved."""

from fractions import Fraction

import dikin
import numpy as np
import pytest

exactly = np.vectorize(Fraction, otypes=[object])


def exact_objective(problem, x):
    x = exactly(x)
    return float(exactly(problem.c) @ x + x @ exactly(problem.Q) @ x / 2)


def solved(problem):
    result = dikin.solve(problem)
    assert result.status == "optimal"
    assert dikin.verify(problem, result)
    return result


@pytest.mark.parametrize("seed", range(5))
def test_smoothing_far_from_zero(seed):
    """A straight line has no second differences, so it is its own trend."""
    n, rng = 40, np.random.default_rng(seed)
    y, D = 5000.0 + rng.integers(1, 9) * np.arange(n), np.diff(np.eye(n), 2, axis=0)
    problem = dikin.Problem(-y, [], Q=np.eye(n) + 1e8 * D.T @ D, lower=None)
    result = solved(problem)
    assert result.objective == pytest.approx(-y @ y / 2, rel=1e-8)
    assert result.objective == pytest.approx(exact_objective(problem, result.x), rel=1e-13)


@pytest.mark.parametrize("seed", range(5))
def test_the_dual_of_a_support_vector_machine_on_unscaled_data(seed):
    rng = np.random.default_rng(seed)
    labels = np.resize([1.0, -1.0], 60)
    X = labels[:, None] * np.round(30 * (rng.normal(size=(60, 3)) + labels[:, None] / 2))
    problem = dikin.Problem(-np.ones(60), [labels], Q=X @ X.T, row_lower=0, row_upper=0, upper=1000)
    # The primal problem has small terms: its variables are the weights, the intercept and the losses.
    primal = dikin.Problem(
        np.r_[np.zeros(4), np.full(60, 1000)],
        np.c_[X, labels, np.eye(60)],
        Q=np.diag(np.r_[np.ones(3), np.zeros(61)]),
        row_lower=1,
        lower=np.r_[np.full(4, -np.inf), np.zeros(60)],
    )
    assert solved(problem).objective == pytest.approx(-solved(primal).objective, rel=1e-7)


@pytest.mark.parametrize("wealth", [1, 1e5, 1e9])
@pytest.mark.parametrize("days", [10, 25, 90])
def test_a_portfolio_in_dollars(days, wealth):
    Q = np.cov(0.01 * np.random.default_rng(days).normal(size=(days, 30)).T)

    def least_variance(total):
        sides = {"row_lower": total, "row_upper": total, "lower": -0.1 * total, "upper": 0.3 * total}
        return solved(dikin.Problem(np.zeros(30), np.ones((1, 30)), Q=Q, **sides)).objective / total**2

    assert least_variance(wealth) == pytest.approx(least_variance(1), rel=1e-7, abs=1e-16)


@pytest.mark.parametrize("leak", [1e-3, 1e-5, 3e-6])
def test_a_flow_that_a_cycle_forces_to_zero(leak):
    """The balances of a cycle add up to `leak` times the fourth flow, so that flow is zero."""
    A = [[1, -1, 0, -leak, 0], [0, 1, -1, 0, 0], [-1, 0, 1, 0, 0], [0, 0, 0, leak, -1]]
    target = np.array([35.6, 35, 35.1, 2, 1])
    problem = dikin.Problem(
        -2 * target, A, Q=2 * np.eye(5), row_lower=0, row_upper=0, upper=500, offset=target @ target
    )
    mean = target[:3].mean()
    assert solved(problem).objective == pytest.approx(((target[:3] - mean) ** 2).sum() + 5, rel=1e-7)


def test_an_inequality_that_is_a_rounded_copy_of_an_equation():
    """The optimum lies where the two nearly parallel planes meet, and the duals are about 1e7."""
    row = np.array([0.3, 0.5, 0.9])
    A, b = np.array([row, 2 * row + [2e-7, -1e-7, 0]]), np.array([0.5, 1])
    c = np.array([-7.0, 21, -7])
    problem = dikin.Problem(c, A, Q=3 * np.eye(3), row_lower=[b[0], -np.inf], row_upper=b, lower=None)
    planes, sides = np.array([A[0], 1e7 * (A[1] - 2 * A[0])]), np.array([0.5, 0])
    x = -c / 3 + np.linalg.lstsq(planes, sides + planes @ c / 3)[0]
    assert solved(problem).objective == pytest.approx(c @ x + 1.5 * x @ x, rel=1e-7)
