"""The PuLP plug-in, against what PuLP gets from HiGHS. It runs with PuLP 2.9, 3 and 4."""

import copy
import gc

import dikin
import pulp
import pytest
from adapter_cases import BOUNDS, data, dot, models, one_sided
from dikin.adapters import pulp as plugin
from dikin.adapters.pulp import DIKIN
from numpy.testing import assert_allclose

IS_2 = getattr(pulp, "__version__", "").startswith("2.")
IS_4 = hasattr(pulp, "LpSolveStatus")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def variable(model, *arguments, **keywords):
    return getattr(model, "add_variable", pulp.LpVariable)(*arguments, **keywords)


def rows_of(model):
    return model.constraints() if callable(model.constraints) else list(model.constraints.values())


def build(seed=0, maximize=False):
    c, rows = data(seed)
    model = pulp.LpProblem("model", pulp.LpMaximize if maximize else pulp.LpMinimize)
    x = [variable(model, f"x{j}", *bounds) for j, bounds in enumerate(BOUNDS)]
    model += dot(c, x) + 7
    for constraint in one_sided(rows, x):
        model += constraint
    return model


def solve(model, **options):
    """The status by its name, and whether there is a point."""
    found = model.solve(DIKIN(**{"msg": False} | options))
    if IS_4:
        return found.status.name, found.has_solution
    return pulp.LpStatus[found], model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)


def at_limit(name):
    return name if IS_4 else "Not Solved"


def answer(model, solver):
    model.solve(solver)
    pairs = [(v.varValue, v.dj) for v in model.variables()] + [(c.pi, c.slack) for c in rows_of(model)]
    return [model.objective.value(), *(value for pair in pairs for value in pair)]


@models
def test_values_and_duals(seed, maximize):
    answers = [answer(build(seed, maximize), solver(msg=False)) for solver in (DIKIN, pulp.HiGHS)]
    if IS_2:  # it gets only values from HiGHS
        answers = zip(*(pair for pair in zip(*answers, strict=True) if pair[1] is not None), strict=True)
    assert_allclose(*answers, atol=1e-7)


def test_verdicts_clear_the_old_values():
    model = pulp.LpProblem("model")
    x, y = variable(model, "x"), variable(model, "y", 0, 1)
    model += x + y == 3
    assert (solve(model), x.value() + y.value()) == (("Optimal", True), 3)
    model.setObjective(x - variable(model, "z", 0))
    assert (solve(model), x.value()) == (("Unbounded", False), None)
    assert IS_4 or model.sol_status == pulp.LpSolutionUnbounded
    model += x - y >= 4
    assert solve(model) == ("Infeasible", False)
    assert IS_4 or model.sol_status == pulp.LpSolutionInfeasible
    assert solve(pulp.LpProblem("empty")) == ("Optimal", True)


def test_options_and_limits(capsys):
    model = build()
    assert solve(model, timeLimit=0) == (at_limit("TimeLimit"), False)
    for options in ({"max_iterations": 2}, {"options": ["tol=1e-9", "max_iterations 2"]}):
        assert (solve(model, **options)[0], model.solverModel.iterations) == (at_limit("IterationLimit"), 2)
    assert not capsys.readouterr().out
    assert (solve(model, method="barrier", msg=True)[0], model.solverModel.method) == ("Optimal", "barrier")
    assert "iter" in capsys.readouterr().out
    assert (solve(model, gapRel=0.5, gapAbs=9, maxNodes=1, threads=1)[0], model.solverModel.tol) == (
        "Optimal",
        1e-8,
    )
    with pytest.raises(TypeError, match="unknown option 'spam'"):
        solve(model, spam=1)


def test_a_limit_keeps_a_feasible_point():
    model = pulp.LpProblem("model")
    x, y = variable(model, "x", 0), variable(model, "y", 0)
    model += -x - 2 * y
    model += x + y <= 4
    assert solve(model, x0=[1, 1], max_iterations=0) == (at_limit("IterationLimit"), True)
    assert model.valid()


def test_a_warm_start_follows_edits():
    model = build()
    x = model.variables()
    solve(model, warmStart=True)
    for edit in [
        lambda: model.add(x[0] + x[3] - variable(model, "new", 0, 0.1) <= 0.3),
        lambda: rows_of(model)[8].changeRHS(0.1 - rows_of(model)[8].constant),
        lambda: model.setObjective(model.objective + x[4]),
        lambda: x[5].bounds(0, 0.5),
    ]:
        edit()
        ours = answer(model, DIKIN(msg=False, warmStart=True))
        assert [stage.name for stage in model.solverModel.stages] == ["simplex"]
        assert_allclose(ours, answer(model, pulp.HiGHS(msg=False)), atol=1e-7)
    solve(model)
    assert "primal-dual" in [stage.name for stage in model.solverModel.stages]


def test_a_solved_model_can_be_copied_and_is_not_kept_alive():
    solve(model := build())
    twin = model.copy() if IS_4 else copy.deepcopy(model)
    assert solve(twin, warmStart=True) == ("Optimal", True)
    del model, twin
    gc.collect()
    assert not plugin._SESSIONS


def test_the_log_and_the_files_are_kept(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    solve(model := build(), logPath="quiet.log", keepFiles=False)
    assert ([path.name for path in tmp_path.iterdir()], capsys.readouterr().out) == (["quiet.log"], "")
    assert "iter" in (tmp_path / "quiet.log").read_text(encoding="utf-8")
    solve(model, logPath="loud.log", msg=True, keepFiles=True)
    assert (tmp_path / "loud.log").read_text(encoding="utf-8") == capsys.readouterr().out
    assert dikin.solve(dikin.read("model-pulp.mps")).objective == pytest.approx(model.objective.value())
    assert "x14" in (tmp_path / "model-pulp.sol").read_text(encoding="utf-8")


def test_integers_are_refused_or_relaxed():
    model = pulp.LpProblem("model")
    n = variable(model, "n", cat=pulp.LpInteger)
    model += n
    model += 2 * n >= 1
    with pytest.raises(pulp.PulpSolverError, match=r"n is an integer variable.*mip=False"):
        solve(model)
    assert (solve(model, mip=False)[0], n.value()) == ("Optimal", 0.5)


def test_special_ordered_sets_are_refused():
    model = build()
    members = dict(zip(model.variables(), (1, 2), strict=False))
    if IS_4:
        model.add_sos_group(pulp._rustcore.SosKind.Sos1, "set", members)
    else:
        model.sos1["set"] = members
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        solve(model)


def test_the_solver_is_copied_and_stored_whole():
    solver = pulp.getSolver("DIKIN", msg=False, timeLimit=5, tol=1e-6, keepFiles=True, options=["threads=1"])
    for twin in (solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        assert (type(twin), twin.msg, twin.timeLimit, twin.options) == (DIKIN, False, 5, ["threads=1"])
        assert twin.optionsDict == {"tol": 1e-6, "keepFiles": True}
