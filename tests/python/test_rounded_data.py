"""Rows that conflict by less than the tolerance give an optimum, and the message says that they conflict."""

import pickle
import re

import dikin
import numpy as np
import pytest
import scipy.sparse as sp
from dikin._solving.options import METHODS
from proofs import assert_proved


def thirds(share):
    return dikin.Problem.standard([1, 2, 3], np.r_[np.eye(3), np.ones((1, 3))], [share, share, share, 1])


def transport(seed, rounded=np.float32):
    """Costs, equations and two rounded histograms, and the optimal value before the rounding."""
    rng = np.random.default_rng(seed)
    A = np.r_[np.kron(np.eye(7), np.ones(9)), np.kron(np.ones(7), np.eye(9))]
    c, b = rng.uniform(1, 2, 63), np.r_[rng.dirichlet(np.ones(7)), rng.dirichlet(np.ones(9))]
    return c, A, rounded(b).astype(float), dikin.solve(dikin.Problem.standard(c, A, b)).objective


@pytest.mark.parametrize("method", [None, *METHODS])
def test_every_method_forgives_three_rounded_thirds(method):
    problem = thirds(0.333333333)
    result = dikin.solve(problem, method)
    assert_proved(problem, result, "optimal")
    assert result.objective == pytest.approx(2, rel=1e-8)
    assert result.certificate is None
    miss = re.search(r"the data conflict.* by (\S+)$", result.message)
    assert 1e-10 < float(miss[1]) < 1e-9
    assert dikin.verify(problem, pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("options", [{}, {"vertex": True}, {"method": "simplex"}, {"presolve": False}])
def test_single_precision_needs_a_looser_tolerance_which_the_message_names(options):
    refused = 0
    for c, A, b, value in map(transport, range(10)):
        problem = dikin.Problem.standard(c, A, b)
        tight = dikin.solve(problem, tol=1e-11, **options)
        assert tight.status == "infeasible"
        refused += (advice := re.search(r"conflict by only .* tol=(\S+) forgives", tight.message)) is not None
        result = dikin.solve(problem, tol=float(advice[1]), **options)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(value, rel=1e-6)
        assert dikin.verify(problem, result)
    assert refused == 10


def test_many_conflicts_at_once_are_forgiven():
    blocks = [thirds(0.333333333 + k * 1e-11) for k in range(50)]
    A = sp.block_diag([block.A for block in blocks])
    problem = dikin.Problem.standard([1, 2, 3] * 50, A, np.concatenate([block.row_lower for block in blocks]))
    result = dikin.solve(problem)
    assert_proved(problem, result, "optimal")
    assert result.objective == pytest.approx(100, rel=1e-8)


def test_a_small_conflict_does_not_hide_a_large_one():
    small, large = thirds(0.333333333), thirds(0.3)
    for first, second in [(small, large), (large, small)]:
        b = np.r_[first.row_lower, second.row_lower]
        problem = dikin.Problem.standard(np.ones(6), sp.block_diag([first.A, second.A]), b)
        result = dikin.solve(problem)
        assert_proved(problem, result, "infeasible")
        assert "forgives" not in result.message


def test_a_quadratic_objective_and_a_model_forgive_too():
    problem = thirds(0.333333333)
    assert dikin.solve(problem.replace(Q=np.eye(3))).objective == pytest.approx(2 + 1 / 6, rel=1e-8)
    model = dikin.Model(thirds(1 / 3))
    model.solve()
    model.set_rows([0, 1, 2], lower=0.333333333, upper=0.333333333)
    assert model.solve().objective == pytest.approx(2, rel=1e-8)


@pytest.mark.parametrize("tol", [1e-8, 1e-4])
def test_integers_are_never_forgiven(tol):
    problem = dikin.Problem([1], [[1], [1]], row_lower=[10**9 + 1, 0], row_upper=[np.inf, 10**9])
    result = dikin.solve(problem, tol=tol)
    assert result.status == "infeasible"
    assert "forgives" not in result.message


@pytest.mark.parametrize(
    ("share", "options", "status"),
    [
        (0.33333331, {}, 0),
        (0.33333331, {"primal_feasibility_tolerance": 1e-9}, 2),
        (0.33333, {}, 2),
        (0.33333, {"primal_feasibility_tolerance": 1e-5}, 0),
        (0.33333, {"primal_feasibility_tolerance": 1e-5, "dual_feasibility_tolerance": 1e-9}, 0),
    ],
)
def test_linprog_keeps_to_scipys_tolerance_for_feasibility(share, options, status):
    problem = thirds(share)
    answer = dikin.linprog(problem.c, A_eq=problem.A, b_eq=problem.row_lower, options=options)
    assert answer.status == status
    assert ("primal_feasibility_tolerance=" if status else "The data conflict") in answer.message
    assert status or answer.fun == pytest.approx(2, rel=1e-4)
