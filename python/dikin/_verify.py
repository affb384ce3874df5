"""`verify`: the check that every verdict passes, for users to run themselves."""

from __future__ import annotations

import math
from dataclasses import dataclass

from . import _core
from ._arrays import vector
from ._options import checked
from ._problem import Problem
from ._result import Result, Status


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

    `tol` defaults to that of the solve. A result without a verdict is never proved.
    """
    if not isinstance(problem, Problem) or not isinstance(result, Result):
        found = f"a {type(problem).__name__} and a {type(result).__name__}"
        raise TypeError(f"verify takes a Problem and a Result, but was given {found}")
    return Verification(_errors(problem, result), checked("primal-dual", {"tol": tol}).get("tol", result.tol))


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

    primal, dual, gap = _core.residuals(lp, x, vector("result.duals", result.duals, m, "rows"))
    cost = float(problem.c @ x)
    objective = abs(result.objective - cost - problem.offset) / (1 + abs(cost) + abs(problem.offset))
    errors = {"primal": primal, "dual": dual, "gap": gap, "objective": objective}
    return errors if result.status == Status.optimal else errors | {"verdict": math.inf}
