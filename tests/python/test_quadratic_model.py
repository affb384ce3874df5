"""A Model with a Q: its last active set, and a Q that is set."""

import pickle

import dikin
import numpy as np
import pandas as pd
import pytest
import random_qps
import scipy.sparse as sp
from proofs import assert_proved


def names(result):
    return [stage.name for stage in result.stages]


def projection(target, **changes):
    """The point of the unit simplex that is nearest to the target."""
    n = len(target)
    problem = dikin.Problem(-np.array(target), np.ones((1, n)), Q=np.eye(n), row_lower=1, row_upper=1)
    return problem.replace(**changes)


@pytest.mark.parametrize("sense", [1, -1])
def test_the_last_active_set_is_tried_first_and_corrected(sense):
    model = dikin.Model(projection(sense * np.array([1, 0.5, -1]), Q=sense * np.eye(3), maximize=sense < 0))
    assert model.solve().x == pytest.approx([0.75, 0.25, 0])
    for target, x, is_same_set in (([1, 0.8, -1], [0.6, 0.4, 0], True), ([-1, 0.8, 1], [0, 0.4, 0.6], False)):
        model.set_columns(slice(None), c=-sense * np.array(target))
        result = model.solve()
        assert (names(result), result.iterations == 1) == (["active set"], is_same_set)
        assert result.x.tolist() == pytest.approx(x, rel=1e-12, abs=0)
        assert result.duals == pytest.approx([-0.4 * sense])


@pytest.mark.parametrize("options", [{"method": "primal-dual"}, {"polish": False}, {"history": True}])
def test_some_options_ask_for_the_interior_method(options):
    model = dikin.Model(projection([1, 0.5, -1]))
    model.solve()
    result = model.solve(**options)
    assert "active set" not in names(result)
    assert result.x == pytest.approx([0.75, 0.25, 0], abs=1e-6)


def test_other_verdicts_come_from_the_interior_method():
    model = dikin.Model(projection([1, 0.5, -1]))
    model.solve()
    model.set_columns(slice(None), upper=0.25)
    result = model.solve()
    assert names(result)[0] == "active set"
    assert_proved(model.problem, result, "infeasible")
    model.set_columns(slice(None), upper=0.5)
    assert model.solve().x == pytest.approx([0.5, 0.5, 0])
    model.add_columns(-1, [0])
    assert_proved(model.problem, model.solve(), "unbounded")


def test_random_edits_give_the_values_of_fresh_solves():
    warm = optimal = 0
    for seed in range(40):
        rng, model = np.random.default_rng(seed), dikin.Model(random_qps.optimal(seed)[0])
        x = model.solve().x
        for edit in rng.permutation(5):
            problem = model.problem
            n, row = problem.shape[1], rng.normal(size=problem.shape[1])
            if edit == 0:
                model.set_columns(slice(None), c=problem.c * rng.uniform(0.95, 1.05, n))
            elif edit == 1:
                model.add_rows(row, upper=row @ x[:n])
            elif edit == 2:
                model.set_columns(0, lower=x[0], upper=x[0])
            elif edit == 3:
                model.Q = 1.1 * problem.Q if problem.Q is not None else None
            elif problem.shape[0]:
                model.remove_rows(0)
            result, fresh = model.solve(), dikin.solve(model.problem)
            assert result.status == fresh.status, seed
            assert result.objective == pytest.approx(fresh.objective, rel=1e-7, abs=1e-7, nan_ok=True), seed
            optimal += result.status == "optimal"
            warm += names(result) == ["active set"]
    assert warm > 0.8 * optimal


def test_Q_can_be_set_and_taken_away():
    model = dikin.Model(projection([1, 0.5], Q=None))
    assert (model.Q, model.solve().x.tolist()) == (None, [1, 0])
    for Q, x in ((np.eye(2), [0.75, 0.25]), (sp.diags([3.0, 2]), [0.5, 0.5])):
        model.Q = Q
        assert np.array_equal(model.Q.toarray(), sp.csc_array(Q).toarray())
        assert model.solve().x == pytest.approx(x)
        assert pickle.loads(pickle.dumps(model)).solve().x == pytest.approx(x)
    model.add_columns(-2, [1])
    assert model.solve().x.tolist() == pytest.approx([0, 0, 1])
    model.Q = None
    result = model.solve()
    assert (result.objective, result.basis.columns) == (-2, ("lower", "lower", "basic"))


def test_a_table_is_lined_up_by_its_labels():
    model = dikin.Model(projection([1, 0.5], column_names=["a", "b"]))
    model.Q = pd.DataFrame([[1, 2], [3, 1]], index=["b", "a"], columns=["a", "b"])
    assert model.Q.toarray().tolist() == [[3, 1], [1, 2]]


@pytest.mark.parametrize(
    ("Q", "message"),
    [
        (np.eye(3), r"must be \(2, 2\)"),
        ([[1, 1], [0, 1]], "triangle"),
        ([[1, 1], [2, 1]], "symmetric"),
        ([[1, np.nan], [np.nan, 1]], "finite"),
    ],
)
def test_a_refused_Q_changes_nothing(Q, message):
    model = dikin.Model(projection([1, 0.5]))
    with pytest.raises(ValueError, match=message):
        model.Q = Q
    assert model.solve().x == pytest.approx([0.75, 0.25])


def test_a_new_Q_is_checked_for_convexity():
    model = dikin.Model(projection([1, 0.5]))
    model.solve()
    model.Q = -np.eye(2)
    with pytest.raises(ValueError, match="not convex"):
        model.solve()
