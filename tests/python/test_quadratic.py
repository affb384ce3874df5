"""Convex QPs: their verdicts, and the check of convexity."""

import dataclasses

import dikin
import numpy as np
import pytest
import random_qps
import scipy.sparse as sp
from proofs import assert_proved

INF = np.inf


def small(**changes):
    """Its optimum is (0.25, 0.75), with the value 1.875 and the dual 2.75."""
    return dikin.Problem([1, 1], [[1, 1]], row_lower=1, Q=[[4, 1], [1, 2]]).replace(**changes)


@pytest.mark.parametrize("options", [{}, {"presolve": False}, {"x0": [2, 2]}, {"tol": 1e-12}])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_small_qp(sense, options):
    problem = small(c=sense * small().c, Q=sense * small().Q, maximize=sense < 0)
    result = dikin.solve(problem, **options)
    assert result.method == "primal-dual"
    assert [result.objective, *result.duals] == pytest.approx([sense * 1.875, sense * 2.75])
    assert [*result.x, *result.reduced_costs] == pytest.approx([0.25, 0.75, 0, 0], abs=1e-6)
    assert dikin.verify(problem, result)


def test_the_history_has_the_whole_objective():
    for iterate in dikin.solve(small(), history=True).history:
        assert iterate.objective == pytest.approx(iterate.x.sum() + iterate.x @ small().Q @ iterate.x / 2)


@pytest.mark.parametrize("presolve", [True, False])
def test_known_optima(presolve):
    for seed in range(200):
        problem, value = random_qps.optimal(seed, 40 if seed % 10 == 0 else 14)
        result = dikin.solve(problem, presolve=presolve)
        assert result.objective == pytest.approx(value, rel=1e-7, abs=1e-7), seed
        assert_proved(problem, result, "optimal")
        assert dikin.verify(problem, result)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_known_lack_of_an_optimum(status, presolve):
    for seed in range(100):
        problem = getattr(random_qps, status)(seed)
        result = dikin.solve(problem, presolve=presolve)
        assert result.status == status, seed
        assert_proved(problem, result, status)
        assert dikin.verify(problem, result)


def test_without_bounds_one_step_is_enough():
    result = dikin.solve(small(row_upper=1, lower=None))
    assert (result.iterations, result.objective) == (1, pytest.approx(1.875))


def test_huge_duals_are_reached_and_proved_in_one_run():
    """The convex curve nearest to a noisy wave, after Li and Swetits."""
    n = 10_000
    wave = np.sin(2 * np.pi * np.linspace(0, 1, n)) + 0.1 * np.sin(np.arange(n))
    bends = sp.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(n - 2, n))
    problem = dikin.Problem(-wave, bends, Q=sp.identity(n), row_lower=0, lower=None, offset=wave @ wave / 2)
    result = dikin.solve(problem)
    assert_proved(problem, result, "optimal")
    assert [stage.name for stage in result.stages] == ["presolve", "primal-dual", "polish"]


def test_threads_do_not_change_the_answer():
    problem = dikin.Problem(np.arange(500) / 500, np.ones((1, 500)), row_lower=9, Q=rotated(np.arange(500.0)))
    assert np.array_equal(*(dikin.solve(problem, threads=threads).x for threads in (1, 3)))


def test_verify_sees_Q():
    problem = small()
    assert not dikin.verify(problem, dikin.solve(small(Q=None)))
    assert not dikin.verify(small(Q=None), dikin.solve(problem))
    ray = dikin.solve(small(c=[-1, -1], Q=None))
    assert ray.status == "unbounded"
    assert dikin.verify(small(c=[-1, -1]), ray).errors["ray"] == INF


def test_a_saddle_is_not_proved():
    bowl = dikin.Problem([0, 0], [], lower=-1, upper=1, Q=np.eye(2))
    centre = dataclasses.replace(dikin.solve(bowl), x=np.zeros(2), objective=0.0)
    assert dikin.verify(bowl, centre)
    assert dikin.verify(bowl.replace(Q=np.diag([1, -1])), centre).errors["convexity"] == INF


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (dikin.Problem([-1, 0], [[-1e-10, 1]], row_lower=0, Q=np.diag([0, 0.3])), -1e20 / 0.6),
        (dikin.Problem([-1, 0], [[-1 - 1e-10, 1]], row_lower=0, Q=[[0.3, -0.3], [-0.3, 0.3]]), -1e20 / 0.6),
        (dikin.Problem([-1, 0], [], Q=[[1, -1], [-1, 1 + 1e-10]]), -0.5e10),
        (dikin.Problem([-1, 0], [], Q=[[1e14, -1e14], [-1e14, 1e14 + 1]]), -0.5),
        (dikin.Problem([-1, -1], [], Q=np.diag([1, 1e-20])), -0.5e20),
    ],
)
def test_a_distant_optimum_is_not_unbounded(problem, optimum):
    """A run may stall on the way, but then its best point lies between the origin and the optimum."""
    result = dikin.solve(problem)
    if result.status == "optimal":
        assert result.objective == pytest.approx(optimum)
    else:
        assert result.status == "stalled"
        assert 1.000001 * optimum <= result.objective < 0


@pytest.mark.parametrize("degree", [10, 15])
def test_an_ill_conditioned_fit_is_not_unbounded(degree):
    t = np.random.default_rng(degree).random(60)
    F, b = np.vander(t, degree + 1), np.sin(7 * t) + 0.1 * np.cos(1000 * t)
    fit = dikin.Problem(-F.T @ b, np.zeros((0, degree + 1)), Q=F.T @ F, lower=-np.inf)
    result = dikin.solve(fit)
    assert result.status in ("optimal", "stalled")
    # Forming FᵀF loses the highest powers, so the fit must match one of degree 8.
    assert np.sum((F @ result.x - b) ** 2) <= np.linalg.lstsq(F[:, -9:], b)[1][0]


def rotated(eigenvalues):
    U = np.linalg.qr(np.random.default_rng(1).normal(size=(len(eigenvalues),) * 2))[0]
    return U * eigenvalues @ U.T


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(
    "Q",
    [
        np.diag([1e8, -1e-3]),
        np.array([[0, 1], [1, 0]]),
        np.array([[1, 2], [2, 1]]),
        np.array([[1e6, 1e6 + 1], [1e6 + 1, 1e6]]),
        np.eye(3) * 1.6 - 0.6,
        rotated(np.r_[np.ones(9), -1e-6]),
        rotated(np.r_[np.ones(100), -np.ones(20) / 100]),
        sp.diags([-1, 1.99, -1], [-1, 0, 1], shape=(300, 300)),
    ],
)
def test_wrong_curvature_is_shown(Q, sense):
    problem = dikin.Problem(np.zeros(Q.shape[0]), [], upper=1, Q=sense * Q, maximize=sense < 0)
    with pytest.raises(ValueError, match=r"Q is not convex for a m..imisation.*d\[\d+\] = ") as caught:
        dikin.solve(problem)
    assert caught.value.direction @ (Q @ caught.value.direction) < 0


@pytest.mark.filterwarnings("ignore:Q is not convex as it stands")
@pytest.mark.parametrize(
    "spoil", [np.asarray, np.float32, lambda Q: Q.round(6), lambda Q: Q - 1e-11 * np.eye(len(Q))]
)
def test_a_covariance_that_is_indefinite_by_rounding_is_solved(spoil):
    returns = np.random.default_rng(2).normal(size=(60, 15))
    returns[0] = 0
    Q = spoil(np.cov(returns))
    assert np.linalg.eigvalsh(Q.astype(float))[0] < 0
    problem = dikin.Problem(returns[:, 0] / 10, np.ones((1, 60)), row_lower=1, row_upper=1, Q=Q)
    assert_proved(problem, dikin.solve(problem), "optimal")


@pytest.mark.filterwarnings("ignore:Q is not convex as it stands")
def test_a_rounded_covariance_is_solved_where_only_its_rounding_is_left():
    """With fewer days than assets, some portfolio has no variance."""
    for seed in range(5):
        Q = np.cov(np.random.default_rng(seed).normal(size=(30, 10))).round(6)
        problem = dikin.Problem(np.zeros(30), np.ones((1, 30)), row_lower=1, row_upper=1, Q=Q)
        assert_proved(problem, dikin.solve(problem), "optimal")


def test_a_model_gives_the_answers_of_fresh_solves():
    model = dikin.Model(small())
    for edit in (
        lambda: model.set_rows(0, lower=2),
        lambda: model.set_columns(0, c=-7),
        lambda: model.add_columns([0.5], [[1]], upper=1),
        lambda: model.set_entries(0, 1, 3),
        lambda: model.set_columns(0, lower=1, upper=1),
        lambda: model.remove_columns(0),
    ):
        edit()
        result = model.solve()
        assert_proved(model.problem, result, "optimal")
        assert result.x == pytest.approx(dikin.solve(model.problem).x, abs=1e-12)
    model.maximize = True
    with pytest.raises(ValueError, match="not convex for a maximisation"):
        model.solve()


def test_a_conflict_ignores_Q_and_ranges_refuse_it():
    assert dikin.conflict(small(upper=0.25)).rows == {0: "lower"}
    with pytest.raises(ValueError, match=r"sensitivity.*Q"):
        dikin.sensitivity(dikin.solve(small()))
