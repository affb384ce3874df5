"""Seeded LPs whose answers are known. No verdict may be false, and hardly any may be missing."""

import dikin
import numpy as np
import pytest
import random_lps
from proofs import assert_proved
from random_lps import outcome, random_case, rearranged, rescaled
from scipy.optimize import Bounds, LinearConstraint, milp


def assert_right(cases, may_stall=1, **options):
    found = {seed: outcome(case, **options) for seed, case in cases.items()}
    assert {seed: text for seed, text in found.items() if text.startswith("false")} == {}
    stalled = [seed for seed, text in found.items() if text != "right"]
    assert len(stalled) <= may_stall, stalled


@pytest.mark.parametrize("presolve", [True, False])
def test_known_answers_with_and_without_presolve(presolve):
    assert_right({seed: random_case(seed) for seed in range(1000)}, presolve=presolve)


def test_answers_survive_permuting_and_duplicating():
    seeds = range(1000, 1500)
    assert_right({seed: rearranged(np.random.default_rng(seed), random_case(seed)) for seed in seeds})


def test_answers_survive_rescaling():
    seeds = range(2000, 2500)
    assert_right({seed: rescaled(np.random.default_rng(seed), random_case(seed), 4) for seed in seeds})


@pytest.mark.parametrize("build", [random_lps.optimal, random_lps.infeasible, random_lps.unbounded])
def test_known_answers_of_larger_lps(build):
    generators = {seed: np.random.default_rng(seed) for seed in range(20)}
    assert_right({seed: build(rng, random_lps.matrix(rng, 150)) for seed, rng in generators.items()}, 0)


def nearly_dependent(seed, m=20, n=60):
    """Rows with coefficients up to 1e5 cancel to a small one, which forces some columns to zero."""
    rng = np.random.default_rng(seed)
    A = np.round(10 ** rng.uniform(0, 5, (m, n))) * (rng.random((m, n)) < 0.15) * rng.choice([-1, 1], (m, n))
    x = rng.integers(1, 1000, n) * (rng.random(n) < 0.2)
    A[-1] = np.round(10 ** rng.uniform(0, 2, n)) * (x == 0) * (rng.random(n) < 0.5) - A[: m // 2].sum(0)
    A = np.vstack([A, np.ones(n)])
    return dikin.Problem.standard(-1.0 * (rng.random(n) < 0.7), A, A @ x)


def test_pivots_finish_what_the_normal_equations_cannot():
    """The interior method alone proves under 60 of these. In some others, rounding alone exceeds the gap."""
    proved = 0
    for problem in map(nearly_dependent, range(100)):
        result = dikin.solve(problem)
        assert result.basis is None
        if result.status == "stalled":
            continue
        assert_proved(problem, result, "optimal")
        theirs = milp(
            problem.c, constraints=LinearConstraint(problem.A, problem.row_lower, problem.row_upper)
        )
        assert not theirs.success or result.objective == pytest.approx(theirs.fun, rel=1e-6)
        proved += 1
    assert proved >= 72


def test_agrees_with_highs_where_no_answer_was_planted():
    seen = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        A = random_lps.matrix(rng, 8)
        c = random_lps.integers(rng, A.shape[1], 5)
        sides = []
        for size in A.shape:
            lower = random_lps.integers(rng, size, 5)
            upper = lower + rng.choice([0, 3, 20, np.inf, np.inf], size)
            sides += [np.where(rng.random(size) < 0.3, -np.inf, lower), upper]
        region = {"constraints": LinearConstraint(A, *sides[:2]), "bounds": Bounds(*sides[2:])}

        # HiGHS may not tell infeasible from unbounded, so feasibility is a question of its own.
        theirs = milp(c, **region)
        feasible = theirs.success or milp(0 * c, **region).success
        status = "optimal" if theirs.success else "unbounded" if feasible else "infeasible"
        assert outcome(random_lps.Case(c, A, *sides, status, theirs.fun)) == "right", seed
        seen.add(status)
    assert seen == set(list(dikin.Status)[:3])
