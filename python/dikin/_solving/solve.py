"""`solve`: one call into the core, and its answer as a Result."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any, Unpack

from .. import _core
from .._cluster.workers import Workers
from .._data.arrays import as_given
from .._data.cone_layout import name_quadratic_constraint, split_duals
from .._data.cones import Semidefinite
from .._history import History
from .._problem import Problem
from .._result import Basis, Residuals, Result, Stage, Status
from .log import SolveLog
from .observer import Observer
from .options import CONIC, LINEAR_SOLVERS, PIVOT_RULES, Options, checked, default_method
from .start import checked_start, feasible_centre, finite_start, in_column_order

# Ctrl-C reaches the main thread alone. A solve calls this now and then, and stops if it raises.
poll: ContextVar[Callable[[], None] | None] = ContextVar("poll", default=None)

_STATUSES = tuple(Status)
_PRIMAL_DUAL = _core.primal_dual(None)
_NAMED = {None: 0, "primal-dual": 1, "simplex": 3, "pdhg": 4}  # as in the core; any other is classical
_CLASSICAL = 2
_PLAIN_OPTIONS = frozenset(
    (
        "tol",
        "time_limit",
        "max_iterations",
        "vertex",
        "polish",
        "presolve",
        "threads",
        "forgiven_conflict",
        "cutoff",
    )
)
_SEMIDEFINITE_TOL = 1e-7  # double precision often allows no more where the optimal matrices are singular
_MOST_ITERATIONS = 2**31 - 1  # no limit in effect: a method that stops making progress says so itself


def solve(problem: Problem, method: str | None = None, **options: Unpack[Options]) -> Result:
    """Solves a problem by "primal-dual", "simplex" or "pdhg", or by one of the textbook's methods.

    Those are "affine", "dual-affine", "karmarkar", "barrier", "self-dual", "potential-reduction" and
    "ellipsoid". Without a method it is "primal-dual", unless that is predicted to cost far more than
    "simplex" or "pdhg". With cones it is "conic", which is the primal-dual method for those.

    Options:
        tol: relative accuracy of the objective and of primal and dual feasibility; 1e-8 by default, and
            1e-7 with a semidefinite cone.
        time_limit, max_iterations: at a limit the result holds the best point so far.
        cutoff: stop with the status "cutoff" once `result.bound` shows that no objective is better.
        x0: a start that is feasible, and strictly inside every inequality, as a vector or as a dict by name.
            It turns presolve and scaling off, so the iterates are the textbook's. "pdhg" takes any point.
        step: for the affine methods, the fraction of the way to the boundary. For Karmarkar's, the fraction
            of the inscribed radius, or None for a line search.
        step_rule: for affine scaling, "long" or "short". A short step goes the fraction `step` of the way to
            Dikin's ellipsoid.
        start: "big-m" or "two-phase": how affine scaling becomes feasible. With it, x0 may violate the rows.
        optimum: the optimal value, for Karmarkar's method, when it is known.
        basis: an earlier result's, for the simplex method to start from.
        rule: "dantzig" or "bland", for the textbook's simplex method, from the slack basis.
        history: keep every iterate in `result.history`, the start first.
        callback: called with each iterate. Returning True stops the solve.
        vertex: move to an optimal vertex, and return its basis.
        polish: after the primal-dual method, solve on the active set, so that active bounds are met exactly.
            It is on by default for a QP.
        linear_solver: how the primal-dual method solves its Newton system: "direct", by a factor, or
            "iterative", by conjugate gradients, which is for LPs only.
        presolve: on by default, but off with x0 or history.
        threads: the most threads to use; all cores by default.
        cluster: a Dask Client, whose workers share the primal-dual method's factor.
        verbose: print a log as the solve goes.

    After Ctrl-C, the KeyboardInterrupt has the best point so far as its `result`.
    """
    started = time.perf_counter()
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is a {type(problem).__name__}; make one with dikin.Problem or dikin.read")
    return run(problem, method, checked(method, options), started, partial(_core.solve, problem._lp))


def run(
    problem: Problem,
    asked: str | None,
    given: dict[str, Any],
    started: float,
    core_solve: Callable[[_core.MethodFactory, _core.Settings], _core.Solution],
) -> Result:
    """Solves with options that have been checked."""
    if asked == CONIC:
        if not problem._lp.has_cones:
            raise ValueError(f"method {CONIC!r} is for problems with cones, but this one has none")
        asked = "primal-dual"
    method = asked or default_method(given)
    if not problem._lp.is_linear:
        _refuse_linear_only(problem, method, given)
        if "tol" not in given and any(issubclass(group.kind, Semidefinite) for group in problem._layout):
            given = given | {"tol": _SEMIDEFINITE_TOL}
    x0 = None
    if "x0" in given:
        given = given | {"x0": in_column_order(problem, given["x0"])}
        if method == "pdhg":
            x0 = finite_start(problem, given["x0"])
        else:
            x0 = checked_start(problem, given["x0"], must_be_feasible="start" not in given)
    elif method == "karmarkar" and not given.get("presolve") and (x0 := feasible_centre(problem)) is not None:
        given = given | {"x0": x0}
    if method in ("primal-dual", "simplex"):
        factory = _PRIMAL_DUAL if x0 is None else _core.primal_dual(x0)
    elif method == "pdhg":
        factory = _core.pdhg(x0)
    else:
        from .classical import method_factory

        factory = method_factory(problem, method, x0, given)
    observer = log = stop = workers = None
    if _PLAIN_OPTIONS.issuperset(given) and poll.get() is None:
        settings = _shared_settings(asked, method, *given.items())
    else:
        settings = _settings(asked, method, given)
        if "basis" in given:
            settings.set_basis(given["basis"], *problem.shape)
        if given.get("verbose"):
            log = SolveLog(problem, started, poll.get())
            settings.log, settings.poll = log.hear, log.poll
            if not settings.chooses_method:  # else the core chooses, and says why
                log.say("route", f"{method}, as asked" if asked else f"{method}, which the options call for")
        history = bool(given.get("history"))
        if history or log or "callback" in given:
            settings.on_iterate = observer = Observer(history, log, given.get("callback"), problem._layout)
            settings.observer_is_log = not history and "callback" not in given
        if "cluster" in given:
            settings.workers = workers = _workers(given["cluster"], log)

    try:
        solution = core_solve(factory, settings)
    except ValueError as error:
        name_quadratic_constraint(error, problem._layout)
        raise
    except KeyboardInterrupt as error:
        stop = error
        vars(stop)["result"] = None
        if (solution := vars(stop).pop("_solution", None)) is None:
            raise
    finally:
        if workers:
            workers.close()
    fields = solution.result_fields(_STATUSES, Stage, Residuals, Basis)
    status = fields["status"]
    if "_warning" in fields:
        warnings.warn(fields.pop("_warning"), RuntimeWarning, stacklevel=3)
    if status is Status.optimal:
        if fields["basis"] is None and given.get("vertex") and not stop:
            message = "no vertex was reached, so the result is the proved interior optimum, with basis=None"
            warnings.warn(message, RuntimeWarning, stacklevel=3)
    elif status is Status.infeasible:
        fields["objective"] = math.nan
    elif status is Status.unbounded:
        fields["objective"] = math.inf if problem.maximize else -math.inf
    if problem._layout:
        fields["cone_duals"] = split_duals(problem._layout, fields.get("cone_duals"))
        method = CONIC if problem._lp.has_cones else method
    fields.setdefault("method", method)
    fields.update(problem=problem, tol=settings.tol, history=None)
    if observer and observer.history is not None:
        fields["history"] = History(observer.history, problem.column_names)
        if x0 is not None or ("rule" in given and "basis" not in given):
            typed = None if x0 is None else as_given(given["x0"], x0)
            fields["_start"] = (typed, *map(given.get, ("step", "optimum", "step_rule", "start", "rule")))
    fields["seconds"] = time.perf_counter() - started
    # The constructor of a frozen class would take a tenth of a tiny solve.
    result = Result.__new__(Result)
    object.__setattr__(result, "__dict__", fields)
    # An optimum that is no better gets the same status, so that it does not depend on which proof came first.
    if "cutoff" in given and (
        status is Status.cutoff or (status is Status.optimal and _is_cut_off(result, given["cutoff"]))
    ):
        fields.update(status=Status.cutoff, _cutoff=float(given["cutoff"]))
    if log:
        log.conclude(result)
    if stop:
        vars(stop)["result"] = result
        raise stop
    return result


def _workers(cluster: Any, log: SolveLog | None) -> Workers:
    if isinstance(cluster, Workers):
        return cluster
    from .._cluster.dask_workers import DaskWorkers

    return DaskWorkers(cluster, log.hear if log else None)


def _is_cut_off(result: Result, cutoff: float) -> bool:
    sense = -1 if result.problem.maximize else 1
    if sense * result.objective < sense * cutoff:
        return False
    return result.bound is not None and sense * result.bound >= sense * cutoff


def _refuse_linear_only(problem: Problem, method: str, given: dict[str, Any]) -> None:
    if "basis" in given:
        problem._refuse_Q("basis")
    if method != "primal-dual":
        problem._refuse_Q(f"method {method!r}, unlike 'primal-dual',")
    if given.get("vertex"):
        problem._refuse_Q("vertex=True")
    if given.get("linear_solver") == "iterative":
        problem._refuse_Q("linear_solver='iterative'")
    if "x0" in given:
        problem._refuse_cones("x0")
    if given.get("polish"):
        problem._refuse_cones("polish=True")


@lru_cache(maxsize=32)
def _shared_settings(asked: str | None, method: str, *options: tuple[str, Any]) -> _core.Settings:
    """Settings that can be shared between solves are cached, since making them slows a tiny solve."""
    return _settings(asked, method, dict(options))


def _settings(asked: str | None, method: str, given: dict[str, Any]) -> _core.Settings:
    settings = _core.Settings()
    follows_iterates = given.get("history") or not given.keys().isdisjoint(
        ("callback", "x0", "max_iterations", "cluster", "linear_solver")
    )
    settings.set_route(
        _NAMED.get(asked if method == "primal-dual" else method, _CLASSICAL), bool(follows_iterates)
    )
    if method != "primal-dual":
        settings.method_name = method
    if "threads" in given:
        settings.threads = int(given["threads"])
    if "tol" in given:
        settings.tol = float(given["tol"])
    if "forgiven_conflict" in given:
        settings.forgiven_conflict = float(given["forgiven_conflict"])
    if "cutoff" in given:
        settings.cutoff = float(given["cutoff"])
    if "time_limit" in given:
        settings.time_limit = float(given["time_limit"])
    if "max_iterations" in given:
        settings.max_iterations = min(int(given["max_iterations"]), _MOST_ITERATIONS)
    if given.get("vertex") or method == "simplex":
        settings.vertex = True
    if "polish" in given:
        settings.polish = bool(given["polish"])
    if "linear_solver" in given:
        settings.set_linear_solver(1 + LINEAR_SOLVERS.index(given["linear_solver"]))
    if "rule" in given:
        settings.set_rule(PIVOT_RULES.index(given["rule"]))
    if "x0" in given:
        settings.scale = False
    if not given.get("presolve", "x0" not in given and not given.get("history")):
        settings.presolve = False
    if (function := poll.get()) is not None:
        settings.poll = function
    return settings
