"""`solve`: its options, and what its result means."""

import json
import pickle
import re

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES, mixed_lp, true_optimum
from logs import table
from processes import run_python
from proofs import assert_proved

WORKSHOP = EXAMPLES[4]


def test_a_result_in_full():
    names = {"row_names": ["wood", "labour", "paint"], "column_names": ["chairs", "tables", "stools"]}
    A = [[1, 1, 1], [4, 5, 2], [1, 0, 0]]
    problem = dikin.Problem([5, 6, 1], A, row_upper=[10, 45, 8], offset=7, maximize=True, **names)
    result = dikin.solve(problem, tol=1e-10)
    assert (result.status, result.method, result.tol) == ("optimal", "primal-dual", 1e-10)
    assert result.objective == pytest.approx(62)
    assert result.x_by_name == pytest.approx({"chairs": 5, "tables": 5, "stools": 0}, abs=1e-6)
    assert result.duals_by_name == pytest.approx({"wood": 1, "labour": 1, "paint": 0}, abs=1e-6)
    assert result.reduced_costs_by_name == pytest.approx({"chairs": 0, "tables": 0, "stools": -2}, abs=1e-6)
    assert result.slacks_by_name == pytest.approx({"wood": 0, "labour": 0, "paint": 3}, abs=1e-6)
    assert (result.certificate, result.basis, result.history) == (None, None, None)
    assert repr(result).splitlines()[0].split()[:2] == ["status", "optimal:"]
    assert json.dumps(result.status) == '"optimal"'
    assert pickle.loads(pickle.dumps(result)).x_by_name == result.x_by_name


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_a_dual_is_the_derivative_by_the_active_bound(seed, presolve):
    p, _ = mixed_lp(seed)
    result = dikin.solve(p, presolve=presolve, tol=1e-10)
    assert result.reduced_costs == pytest.approx(p.c - p.A.T @ result.duals)
    rng = np.random.default_rng(seed)
    dr, dx = (1e-4 * rng.normal(size=size) for size in p.shape)
    sides = {
        "row_lower": p.row_lower + dr,
        "row_upper": p.row_upper + dr,
        "lower": p.lower + dx,
        "upper": p.upper + dx,
    }
    moved = dikin.Problem(p.c, p.A, offset=p.offset, maximize=p.maximize, **sides)
    change = true_optimum(moved) - true_optimum(p)
    assert result.duals @ dr + result.reduced_costs @ dx == pytest.approx(change, abs=1e-9)


@pytest.mark.parametrize(("m", "n"), [(3, 40), (40, 5), (30, 30), (60, 110)])
def test_agrees_with_highs(m, n):
    for seed in range(8):
        problem, _ = mixed_lp(seed, m, n)
        result = dikin.solve(problem)
        assert_proved(problem, result, "optimal")
        assert result.objective == pytest.approx(true_optimum(problem), rel=1e-7)


def test_tol_trades_iterations_for_accuracy():
    problem, _ = mixed_lp(1, 30, 40)
    loose, tight = (dikin.solve(problem, tol=tol) for tol in (1e-2, 1e-11))
    assert loose.status == tight.status == "optimal"
    assert max(tight.residuals) <= 1e-11 < max(loose.residuals) <= 1e-2
    assert loose.iterations < tight.iterations


def test_history_callback_and_table_show_the_same_iterates(capsys):
    seen = []
    result = dikin.solve(WORKSHOP, history=True, callback=seen.append, verbose=True)
    assert seen == result.history
    assert [it.iteration for it in seen] == list(range(result.iterations + 1))
    assert [it.objective for it in seen] == pytest.approx([WORKSHOP.c @ it.x for it in seen])
    assert seen[0].x + sum(it.direction for it in seen) == pytest.approx(result.x)
    assert [row["objective"] for row in table(capsys.readouterr().out)] == pytest.approx(
        [it.objective for it in seen]
    )


def test_a_solve_is_silent_and_none_means_the_default(capfd):
    plain = dikin.solve(WORKSHOP)
    assert dikin.solve(WORKSHOP, x0=None, step=None, time_limit=None).x.tolist() == plain.x.tolist()
    assert capfd.readouterr() == ("", "")


def test_presolve_is_on_unless_there_is_a_path_to_show():
    problem = dikin.Problem([1, 2], [[1, 0], [0, 1]], row_lower=1, row_upper=5)
    assert dikin.solve(problem).iterations == 0
    for options in ({"presolve": False}, {"history": True}, {"x0": [2, 2]}):
        assert dikin.solve(problem, **options).iterations > 0


@pytest.mark.parametrize("seed", range(4))
def test_the_path_begins_at_x0(seed):
    problem, x0 = mixed_lp(seed)
    result = dikin.solve(problem, x0=x0, history=True)
    assert result.history[0].x == pytest.approx(x0)
    assert_proved(problem, result, "optimal")


@pytest.mark.parametrize("method", ["primal-dual", "affine", "karmarkar", "barrier"])
@pytest.mark.parametrize(
    ("x0", "text"),
    [
        ([1, 1], "x0 has shape (2,)"),
        ([1, np.nan, 1], "x0[1] is nan"),
        ([2, 0, 1], "x0[1] is 0, but a start must be strictly inside its bounds"),
        ([-1, 3, 1], "x0[0] is -1"),
        ([1, 1, 2], "x0[2] is 2, but a fixed variable"),
        ([1, 1.001, 1], "x0 gives row 0"),
        ([1.5, 0.5, 1], "x0 gives row 1 the value 1.0"),
        ([1.75, 0.25, 1], "x0 gives row 1 the value 1.5"),
    ],
)
def test_x0_must_be_feasible_and_off_the_boundary(method, x0, text):
    sides = {"row_lower": [3, -1], "row_upper": [3, 1], "lower": [0, 0, 1], "upper": [9, 9, 1]}
    with pytest.raises(ValueError, match=re.escape(text)):
        dikin.solve(dikin.Problem([1, 2, 3], [[1, 1, 1], [1, -1, 0]], **sides), method, x0=x0)


@pytest.mark.parametrize(
    ("name", "wrong_values", "wrong_types"),
    [
        ("tol", [0, -1, 1, np.nan], ["1e-8", True]),
        ("time_limit", [-1, np.nan], ["1"]),
        ("max_iterations", [-1], [2.5, True]),
        ("step", [0, 1], ["long"]),
        ("start", ["warm"], [1]),
        ("optimum", [np.inf], [[1]]),
        ("threads", [0, 10**6], [1.0]),
        ("callback", [], [3]),
        *((flag, [], ["no"]) for flag in ("history", "vertex", "presolve", "verbose")),
    ],
)
def test_a_bad_option_is_named(name, wrong_values, wrong_types):
    method = "affine" if name == "start" else "karmarkar"
    for error, values in ((ValueError, wrong_values), (TypeError, wrong_types)):
        for value in values:
            with pytest.raises(error, match=f"^{name} is .*, but it must be"):
                dikin.solve(WORKSHOP, method, **{name: value})


@pytest.mark.parametrize(
    ("options", "error", "text"),
    [
        ({"method": "newton"}, ValueError, "method is 'newton'.*'karmarkar'"),
        ({"method": ["affine"]}, ValueError, "method is"),
        ({"tolerance": 1e-6}, TypeError, "unknown option 'tolerance'.*'tol'"),
        ({"step": 0.5}, ValueError, "'primal-dual' has no use for step"),
        ({"method": "affine", "optimum": 1}, ValueError, "no use for optimum, which is for 'karmarkar'"),
        ({"method": "dual-affine", "x0": [1, 1]}, ValueError, "no use for x0"),
        ({"method": "affine", "x0": [0, 1], "start": "big-m"}, ValueError, "strictly inside its bounds"),
        ({"x0": [1, 1], "presolve": True}, ValueError, "presolve=True cannot go with x0"),
        ({"problem": "model.mps"}, TypeError, "problem is a str.*dikin.read"),
    ],
)
def test_what_cannot_be_used_is_refused(options, error, text):
    with pytest.raises(error, match=text):
        dikin.solve(**{"problem": WORKSHOP, **options})


def test_options_may_be_numpy_scalars_or_huge():
    options = {"tol": np.float32(1e-6), "threads": np.int8(2), "presolve": np.False_}
    assert dikin.solve(WORKSHOP, max_iterations=10**30, time_limit=np.inf, **options).status == "optimal"


# Large enough for the widest kernels. The optimum is at the x that gives b, with the duals that give c.
SOLVE_DENSE = """
import dikin, numpy as np
rng = np.random.default_rng(0)
A, x = rng.normal(size=(300, 450)), np.r_[1 + rng.random(300), np.zeros(150)]
c = A.T @ rng.normal(size=300) + (x == 0)
try:
    result = dikin.solve(dikin.Problem.standard(c, A, A @ x), threads=1)
    print(dikin._core.instruction_set(), result.status, abs(result.x - x).max() < 1e-4)
except ValueError as error:
    print(error)
"""


def test_every_instruction_set_solves():
    refusal, _, names = run_python(SOLVE_DENSE, DIKIN_ISA="abacus").partition(": ")
    assert refusal.startswith("DIKIN_ISA is 'abacus'")
    assert names.startswith("baseline")
    for name in names.split(", "):
        assert run_python(SOLVE_DENSE, DIKIN_ISA=name) == f"{name} optimal True"


def test_a_small_solve_imports_nothing_heavy():
    code = "import dikin, sys; dikin.solve(dikin.Problem([1], [[1]], row_lower=1)); print(*sys.modules)"
    heavy = {"scipy", "matplotlib", "pymetis", "cvxpy", "pulp", "pyomo", "distributed", "multiprocessing"}
    assert heavy & set(run_python(code).split()) == set()


def test_every_public_name_loads():
    assert all(getattr(dikin, name).__doc__ for name in dikin.__all__)
    assert not hasattr(dikin, "simplex")
