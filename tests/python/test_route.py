"""Without a method, the simplex method runs beside an expensive factor or slow iterations."""

import dikin
import numpy as np
import pytest
import scipy.sparse as sp

RNG = np.random.default_rng(0)
# The factor of a random pattern fills in.
A = sp.random(900, 1800, density=0.007, random_state=RNG)
A.data -= 0.5
COSTS = RNG.uniform(1, 2, 1800)
EASY = dikin.Problem(COSTS, A, row_lower=np.where(np.arange(900) < 20, 1, -5))  # zero misses only a few rows
HARD = dikin.Problem.standard(COSTS, A, A @ np.ones(1800))


def names(result):
    return [stage.name for stage in result.stages]


def test_few_pivots_beat_an_expensive_factor():
    result, interior = dikin.solve(EASY), dikin.solve(EASY, "primal-dual")
    assert (result.method, result.basis) == ("simplex", None)
    assert result.iterations == result.pivots < 50
    assert dikin.verify(EASY, result)
    assert (interior.method, interior.pivots) == ("primal-dual", 0)
    assert result.objective == pytest.approx(interior.objective)
    assert dikin.solve(EASY, vertex=True).basis is not None


def test_a_wrong_guess_is_given_up_early_and_changes_no_digit():
    result = dikin.solve(HARD)
    assert result.method == names(result)[-1] == "primal-dual"
    assert 0 < result.pivots < dikin.solve(HARD, "simplex").pivots / 2
    assert np.array_equal(result.x, dikin.solve(HARD, "primal-dual").x)
    assert 0 < sum(stage.seconds for stage in result.stages) <= result.seconds


@pytest.mark.parametrize("problem", [EASY, HARD])
def test_the_route_does_not_depend_on_the_threads(problem):
    one, three = (dikin.solve(problem, threads=threads) for threads in (1, 3))
    assert [stage[:2] for stage in one.stages] == [stage[:2] for stage in three.stages]
    assert np.array_equal(one.x, three.x)


def test_a_trial_proves_the_other_verdicts_too():
    infeasible = EASY.replace(upper=1e-3)
    for threads in (1, 2):
        result = dikin.solve(infeasible, presolve=False, threads=threads)
        assert (result.status, names(result)) == ("infeasible", ["simplex"])
        assert dikin.verify(infeasible, result)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_ends_both_runs(threads):
    results = [dikin.solve(HARD, threads=threads, time_limit=limit) for limit in (0, 0.001, 0.003, 0.01)]
    assert results[0].status == "time_limit"
    assert {result.status for result in results} <= {"time_limit", "optimal"}


@pytest.mark.parametrize("option", [{"history": True}, {"callback": id}, {"max_iterations": 99}])
def test_options_about_iterates_mean_the_primal_dual_method(option):
    result = dikin.solve(EASY, **option)
    assert (result.method, result.pivots) == ("primal-dual", 0)


def test_a_cheap_factor_gets_no_pivots():
    n = 3000
    band = sp.diags([1.0, 2.0, 1.0], [0, 1, 2], shape=(n, n + 2))
    result = dikin.solve(dikin.Problem(1 + np.arange(n + 2) % 7, band, row_lower=1))
    assert (result.status, result.pivots) == ("optimal", 0)


def with_its_cost_held(seed):
    """A transport problem whose cost may not rise above its optimum, with a second objective."""
    rng, (m, n) = np.random.default_rng(seed), (40, 60)
    A = sp.vstack([sp.kron(sp.eye(m), np.ones((1, n))), sp.kron(np.ones((1, m)), sp.eye(n))])
    b, cost = A @ rng.lognormal(0, 2, m * n), rng.lognormal(0, 2, m * n)
    first = dikin.Problem.standard(cost, A, b)
    limit = dikin.solve(first, "simplex").objective * (1 + 1e-12)
    held = sp.vstack([A, cost[None]])
    sides = {"row_lower": np.r_[b, -np.inf], "row_upper": np.r_[b, limit]}
    return first, dikin.Problem(rng.random(m * n), held, **sides)


@pytest.mark.parametrize("seed", range(3))
def test_pivots_take_over_from_a_run_that_has_no_interior(seed):
    first, problem = with_its_cost_held(seed)
    expected = dikin.solve(problem, "simplex").objective
    one, two = (dikin.solve(problem, threads=threads) for threads in (1, 2))
    assert [stage[:2] for stage in one.stages] == [stage[:2] for stage in two.stages]
    assert one.method == "simplex" or one.iterations < 40
    model = dikin.Model(first)
    model.solve()
    model.add_rows(first.c[None], upper=problem.row_upper[-1])
    model.set_columns(slice(None), c=problem.c)
    for result in (one, model.solve()):
        assert result.objective == pytest.approx(expected, rel=1e-7)
        assert not any("(" in name for name in names(result))  # no retry was needed
