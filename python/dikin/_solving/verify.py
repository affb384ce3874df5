"""`verify`: the check that every verdict passes, for users to run themselves."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._data.arrays import Vector, vector
from .._problem import Problem
from .._result import Result, Status
from .options import checked
from .solve import solve

# A point settles that an LP is feasible if it meets each row this well, with rounding counted against it.
_CLEARLY_FEASIBLE = 1e-7
# Two proved objectives agree to this many `tol`.
_OBJECTIVE_SLACK = 10


@dataclass(frozen=True)
class Verification:
    """True if the verdict is proved: each of the relative `errors` is at most `tol`."""

    errors: dict[str, float]
    tol: float

    def __bool__(self) -> bool:
        return all(error <= self.tol for error in self.errors.values())

    def __repr__(self) -> str:
        errors = ", ".join(f"{name} {error:.1e}" for name, error in self.errors.items())
        return f"<{'proved' if self else 'not proved'} to {self.tol:g}: {errors}>"


def verify(problem: Problem, result: Result, *, tol: float | None = None) -> Verification:
    """Checks a result's verdict against the problem's own data, trusting none of the solver's figures.

    `tol` defaults to that of the solve. A result without a verdict is never proved. If `x` meets a row
    only within the rounding of huge terms, feasibility is proved exactly, or by a solve of its own.
    """
    if not isinstance(problem, Problem) or not isinstance(result, Result):
        found = f"a {type(problem).__name__} and a {type(result).__name__}"
        raise TypeError(f"verify takes a Problem and a Result, but was given {found}")
    limit = checked(None, {"tol": tol}).get("tol", result.tol)
    found = Verification(_errors(problem, result), limit)
    if not found or result.status == Status.infeasible:
        return found
    if _hides_a_conflict(problem, np.asarray(result.x), limit):
        return Verification(found.errors | {"primal": math.inf}, limit)
    if not _holds_among_large_integers(problem, result, limit):
        return Verification(found.errors | {"exact": math.inf}, limit)
    return found


def _errors(problem: Problem, result: Result) -> dict[str, float]:
    lp, (m, n) = problem._lp, problem.shape
    if _core.bounds_cross(lp):
        return {"bounds": 0.0 if result.status == Status.infeasible else math.inf}
    if result.status in (Status.infeasible, Status.unbounded) and result.certificate is None:
        return {"certificate": math.inf}
    if result.status == Status.infeasible:
        return {"farkas": _core.farkas_error(lp, vector("result.certificate", result.certificate, m, "rows"))}
    x = vector("result.x", result.x, n, "columns")
    if result.status == Status.unbounded:
        ray = vector("result.certificate", result.certificate, n, "columns")
        return {"primal": _core.primal_error(lp, x), "ray": _core.ray_error(lp, ray)}

    conflicts = result._conflict is not None and _core.farkas_error(lp, result._conflict[0]) < math.inf
    measure = _core.residuals_despite_conflict if conflicts else _core.residuals
    primal, dual, gap = measure(lp, x, vector("result.duals", result.duals, m, "rows"))
    cost = lp.objective(x) - problem.offset
    objective = abs(result.objective - cost - problem.offset) / (1 + abs(cost) + abs(problem.offset))
    errors = {"primal": primal, "dual": dual, "gap": gap, "objective": objective}
    if not _core.is_convex(lp):
        errors["convexity"] = math.inf
    return errors if result.status == Status.optimal else errors | {"verdict": math.inf}


def _hides_a_conflict(problem: Problem, x: Vector, tol: float) -> bool:
    """Whether x seems feasible only because it lies so far out that its terms swamp a violation."""
    if _core.doubt(problem._lp, x) <= max(tol, _CLEARLY_FEASIBLE) or _core.proves_feasible(problem._lp, x):
        return False
    sides = {name: getattr(problem, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    return solve(Problem(np.zeros(len(x)), problem.A, **sides), presolve=False).status != Status.optimal


def _holds_among_large_integers(problem: Problem, result: Result, tol: float) -> bool:
    """Whether the verdict is exactly true, where a tolerance could hide whole units.

    A point can be near the optimum and yet hard to correct, so a solve may supply the proof.
    """
    optimal = result.status == Status.optimal
    duals = np.asarray(result.duals) if optimal else np.zeros(problem.shape[0])
    if _core.passes_integer_test(problem._lp, np.asarray(result.x), duals, optimal, tol):
        return True
    proved = solve(problem, tol=tol)
    slack = _OBJECTIVE_SLACK * tol
    return proved.status == result.status and math.isclose(
        proved.objective, result.objective, rel_tol=slack, abs_tol=slack
    )
