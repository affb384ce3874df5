"""A Q that is convex only where the equations hold, or only up to its few digits."""

import warnings

import dikin
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp


def tied(**changes):
    """With x = y the objective is 8x² − 16x, so the optimum is −8 at (1, 1), with the dual −1."""
    problem = dikin.Problem([-8, -8], [[1, -1]], Q=[[2, 5], [5, 4]], row_lower=0, row_upper=0, lower=None)
    return problem.replace(**changes)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("sense", [1, -1])
def test_convex_along_an_equation(sense, presolve):
    problem = tied(c=sense * tied().c, Q=sense * tied().Q, maximize=sense < 0)
    result = dikin.solve(problem, presolve=presolve)
    assert [result.objective, *result.x, *result.duals] == pytest.approx([-8 * sense, 1, 1, -sense])
    assert dikin.verify(problem, result)


def test_a_product_with_a_fixed_column():
    problem = dikin.Problem([-5, 0], [], Q=[[0, 1], [1, -4]], lower=[0, 3], upper=[7, 3])
    result = dikin.solve(problem)
    assert [result.objective, *result.x, *result.reduced_costs] == pytest.approx([-32, 7, 3, -2, -5])
    assert dikin.verify(problem, result)


def test_squared_distances_on_the_simplex():
    """The greatest weighted spread is the squared radius of the least ball that holds the points."""
    points = np.r_[[[-2, 0], [2, 0]], np.random.default_rng(0).uniform(-1, 1, (20, 2))]
    Q = ((points[:, None] - points) ** 2).sum(axis=2)
    problem = dikin.Problem(np.zeros(22), np.ones((1, 22)), Q=Q, row_lower=1, row_upper=1, maximize=True)
    result = dikin.solve(problem)
    assert [result.objective, *result.x[:2]] == pytest.approx([4, 0.5, 0.5])
    assert dikin.verify(problem, result)


@pytest.mark.parametrize("least", [1, 0, -1e-4])
def test_the_curvature_along_the_equations_decides(least):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        n, m = rng.integers(6, 20), rng.integers(1, 5)
        A, W, x = rng.normal(size=(m, n)), 10 * rng.normal(size=(m, n)), rng.normal(size=n)
        Z = scipy.linalg.null_space(A)
        Q = Z * np.r_[least, rng.uniform(1, 2, n - m - 1)] @ Z.T + A.T @ W + W.T @ A
        c = A.T @ rng.normal(size=m) - Q @ x
        A = np.vstack([A, A.sum(axis=0)])
        problem = dikin.Problem(c, A, Q=Q, row_lower=A @ x, row_upper=A @ x, lower=-9, upper=9)
        if least >= 0:
            result = dikin.solve(problem)
            assert (result.status, result.objective) == ("optimal", pytest.approx(c @ x + x @ Q @ x / 2))
            assert dikin.verify(problem, result)
            continue
        with pytest.raises(ValueError, match="keeps every equation") as caught:
            dikin.solve(problem)
        direction = caught.value.direction
        assert direction @ Q @ direction < 0
        assert A @ direction == pytest.approx(np.zeros(m + 1), abs=1e-9)


def test_many_equations_stay_sparse():
    n, one = 10_000, tied()
    A, Q = (sp.kron(sp.eye(n), matrix) for matrix in (one.A, one.Q))
    problem = dikin.Problem(np.tile(one.c, n), A, Q=Q, row_lower=0, row_upper=0, lower=None)
    assert dikin.solve(problem).objective == pytest.approx(-8 * n)


def test_the_other_verdicts():
    for status, problem in (
        ("infeasible", tied(lower=[2, 0], upper=[3, 1])),
        ("unbounded", tied(c=[-8, -8, -1], A=[[1, -1, 0]], Q=np.pad(tied().Q, (0, 1)), lower=0, upper=None)),
    ):
        result = dikin.solve(problem)
        assert result.status == status
        assert dikin.verify(problem, result)


def test_an_inequality_does_not_count():
    result, model = dikin.solve(tied()), dikin.Model(tied())
    assert model.solve().objective == pytest.approx(-8)
    model.set_rows(0, lower=-np.inf)
    with pytest.raises(ValueError, match="not convex"):
        model.solve()
    assert dikin.verify(model.problem, result).errors["convexity"] == np.inf


def test_the_history_has_the_users_objective():
    problem = tied(lower=0, row_lower=1, row_upper=1)
    for iterate in dikin.solve(problem, history=True).history:
        x = iterate.x
        assert iterate.objective == pytest.approx(problem.c @ x + x @ problem.Q @ x / 2)


def test_a_Q_that_needs_the_allowance_for_few_digits_warns():
    problem = dikin.Problem([0, 0], [], Q=[[1, 1.000004], [1.000004, 1]], lower=None)
    for solve in (lambda: dikin.solve(problem), dikin.Model(problem).solve):
        with pytest.warns(RuntimeWarning, match="not convex as it stands") as caught:
            assert solve().objective == 0
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert dikin.solve(problem.replace(Q=[[1, 0.999996], [0.999996, 1]])).objective == 0
