"""A model's basis and tableau, what its results share, and edits that come one at a time."""

import dikin
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from test_bound import covering


def test_an_older_basis_is_extended():
    model = dikin.Model(covering(0))
    assert model.basis is None
    saved = model.solve().basis
    model.add_rows(np.ones(60), upper=1e6)
    model.add_columns(1e6, np.ones(41), lower=0)
    assert model.shape == (41, 61)
    model.basis = None
    assert model.basis is None
    assert model.solve(basis=saved).pivots == dikin.solve(model.problem, basis=saved).pivots == 0
    model.basis = [np.array(places) for places in saved]
    assert model.basis == ((*saved.columns, "lower"), (*saved.rows, "basic"))
    model.remove_rows([0, 1])
    with pytest.raises(ValueError, match=r"basis\.rows has 40 entries, but the problem has 39"):
        model.basis = saved
    with pytest.raises(
        ValueError, match=r"basis\.rows\[1\] is 'active', but it must be one of 'basic', 'lower'"
    ):
        model.basis = (saved.columns, ["basic", "active"])
    with pytest.raises(TypeError, match=r"basis\.columns is 'basic', but it must be a sequence"):
        model.basis = ("basic", saved.rows)
    with pytest.raises(TypeError, match="basis is 3"):
        model.basis = 3


@pytest.mark.parametrize("maximize", [False, True])
def test_a_tableau_row_is_that_of_the_inverse(maximize):
    problem = covering(1, 12, 20, maximize)
    A = problem.A * 2.0 ** np.arange(-6, 6)[:, None] * 3.0 ** np.arange(-10, 10)
    model = dikin.Model(problem.replace(A=A))
    model.solve()
    model.add_rows(np.ones(20), lower=-1)
    whole = np.hstack([model.problem.A.toarray(), -np.eye(13)])
    basic = np.flatnonzero(np.concatenate(model.basis) == "basic")
    tableau = np.linalg.solve(whole[:, basic], whole)
    for k, expected in zip(basic[basic < 20], tableau, strict=False):
        found = np.concatenate(model.tableau_row(f"x{k}"))
        assert_allclose(found, expected, rtol=1e-7, atol=1e-12 * np.abs(expected).max())
        assert_array_equal(found[basic], basic == k)


def test_a_tableau_row_needs_a_basic_column():
    model = dikin.Model(dikin.Problem([1, 2], [[1, 1]], row_lower=1))
    with pytest.raises(ValueError, match="has no basis"):
        model.tableau_row(0)
    model.solve()
    with pytest.raises(ValueError, match="column 'x1' is 'lower'"):
        model.tableau_row(1)
    with pytest.raises(ValueError, match="must be one"):
        model.tableau_row([0, 1])
    basis, model.Q = model.basis, np.eye(2)
    with pytest.raises(ValueError, match="tableau_row is for linear programs"):
        model.tableau_row(0)
    with pytest.raises(ValueError, match="basis is for linear programs"):
        model.basis = basis


def test_results_share_what_has_not_changed():
    model = dikin.Model(covering(2))
    results = []
    for cost in (1, 2):
        model.set_columns(0, c=cost)
        results.append(model.solve())
    first, second = (result.problem for result in results)
    assert np.shares_memory(first.A.data, second.A.data)
    assert np.shares_memory(first.upper, second.upper)
    assert (first.c[0], second.c[0]) == (1, 2)
    with pytest.raises(ValueError, match="WRITEABLE"):
        first.c.flags.writeable = True


def test_no_edit_changes_an_earlier_result():
    model = dikin.Model(covering(3, 6, 8))
    edits = [
        lambda: model.set_rows(0, lower=3),
        lambda: model.add_rows(np.ones(model.shape[1]), lower=9),
        lambda: model.add_columns(0.5, np.ones(model.shape[0])),
        lambda: model.set_entries(0, 0, 5),
        lambda: (model.remove_rows(0), model.add_rows(np.arange(model.shape[1]), lower=1)),
        lambda: model.add_rows(np.ones(model.shape[1]), lower=11),
        lambda: setattr(model, "Q", np.eye(model.shape[1])),
        lambda: model.set_columns(0, c=-1),
        lambda: model.add_columns(0.1, np.ones(model.shape[0])),
    ]
    kept = []
    for edit in edits:
        edit()
        result = model.solve()
        kept.append((result, result.problem.A, result.problem.replace()))
    for result, view, copy in kept:
        for A in (view, result.problem.A):
            assert_array_equal(A.toarray(), copy.A.toarray())
        assert_allclose(result.activities, copy.A @ result.x)
        gradient = copy.c + (0 if copy.Q is None else copy.Q @ result.x)
        assert_allclose(result.reduced_costs, gradient - copy.A.T @ result.duals, atol=1e-12)
        assert dikin.verify(result.problem, result)
        assert dikin.solve(result.problem).objective == pytest.approx(result.objective)


def test_removals_one_at_a_time_share_one_pass_and_rebuild_no_names(monkeypatch):
    names = [f"cut{k}" for k in range(50)]
    model = dikin.Model(dikin.Problem([1], np.ones((50, 1)), row_lower=np.arange(50), row_names=names))
    passes, remove = [], dikin._core.Resolver.remove_rows
    monkeypatch.setattr(dikin._core.Resolver, "remove_rows", lambda *given: passes.append(remove(*given)))
    model.remove_rows("cut49")
    table = model._rows._by_name
    for k in range(48, 10, -2):
        model.remove_rows(f"cut{k}")
        model.add_rows([1], lower=-k, names=f"cut{k}")
    model.remove_rows([0, "cut47", -1])
    assert model.solve().objective == 45
    assert (len(passes), model._rows._by_name is table) == (1, True)
    rows = dict(zip(model.problem.row_names, model.problem.row_lower, strict=True))
    assert rows == {f"cut{k}": -k if k > 10 and k % 2 == 0 else k for k in range(1, 49) if k not in (12, 47)}
