"""What a result holds."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .arrays import Vector
from .cone_layout import joined_duals, labels
from .problem import ProblemData
from .text import printable


class Status(StrEnum):
    """How a solve ended. The first three and the last are verdicts, proved on the problem's own data."""

    optimal = "optimal"
    infeasible = "infeasible"
    unbounded = "unbounded"
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    interrupted = "interrupted"
    stalled = "stalled"
    cutoff = "cutoff"


class Residuals(NamedTuple):
    """The relative errors of a point, measured on the problem's own data."""

    primal: float
    dual: float
    gap: float


class Basis(NamedTuple):
    """Where each column and each row sits at a vertex: "basic", "lower", "upper" or "free"."""

    columns: tuple[str, ...]
    rows: tuple[str, ...]


PLACES = ("basic", "lower", "upper", "free")


class Stage(NamedTuple):
    """One piece of the work of a solve. The iterations of a stage that pivots are its pivots."""

    name: str
    iterations: int
    seconds: float


@dataclass(frozen=True, eq=False)
class Iterate:
    """One point of a method's path, in the problem's own variables and sense."""

    iteration: int
    x: Vector
    duals: Vector
    direction: Vector  # x minus the x before it; zero at a start
    objective: float
    residuals: Residuals
    step: float  # the method's own step length; zero at a start
    gap: float  # the primal objective minus the dual one, in size; residuals.gap is the relative gap
    potential: float | None  # for Karmarkar's method and potential reduction
    barrier: float | None  # the barrier parameter, for the barrier, self-dual and primal-dual methods
    # The ellipsoid method's B, of {z : (z − x)ᵀB⁻¹(z − x) ≤ 1}. Older pickles get the default.
    ellipsoid: Vector | None = None
    cone_duals: tuple[Vector, ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ResultData:
    """What forms and files need of a `Result`. A new field needs a default, which older pickles then get."""

    problem: ProblemData
    method: str
    tol: float
    status: Status
    x: Vector
    duals: Vector
    objective: float  # NaN if infeasible, and infinite if unbounded
    iterations: int
    residuals: Residuals
    certificate: Vector | None
    basis: Basis | None
    history: list[Iterate] | None
    seconds: float
    pivots: int = 0
    stages: tuple[Stage, ...] = ()
    cone_duals: tuple[Vector, ...] = ()  # a flat vector for each of the problem's cones
    _radius: float | None = None  # if the certificate is on a cone's boundary, it holds only this far out
    _cutoff: float | None = None  # the value that nothing beats, if that is the status
    _phase_seconds: tuple[float, ...] = field(default=())  # after `_core.time_phases(True)`
    _start: tuple[Any, ...] | None = None  # the options that `explain` needs
    # If the rows conflict only a little: a Farkas vector, and the least relative violation that it proves.
    _conflict: tuple[Vector, float] | None = None

    @cached_property
    def bound(self) -> float | None:
        """The best objective that the duals prove possible, or None. It is proved when it is first read."""
        if self.status in (Status.infeasible, Status.unbounded):
            return None
        if self.status == Status.optimal:
            return _core.vertex.bound_at_optimum(self.problem._lp, self.x, self.residuals.gap)
        return _core.vertex.proved_bound(self.problem._lp, self.x, self.duals)

    @cached_property
    def reduced_costs(self) -> Vector:
        """`c + Qx − Aᵀ·duals − Σ Gᵀz`, for the cones' duals `z`. The `G` of a `Quadratic` is `−(Px + q)ᵀ`."""
        lp = self.problem._lp
        costs = lp.gradient(self.x) - lp.transpose_times(self.duals)
        if lp.has_cones:
            costs -= lp.cone_prices(self.x, joined_duals(self.problem._layout, self.cone_duals))
        return costs

    @cached_property
    def activities(self) -> Vector:
        """`A·x`."""
        return self.problem._lp.times(self.x)

    @cached_property
    def slacks(self) -> Vector:
        """Each row's distance to its nearer bound. It is negative where the row is violated."""
        return np.minimum(self.activities - self.problem.row_lower, self.problem.row_upper - self.activities)

    @cached_property
    def x_by_name(self) -> dict[str, float]:
        return _by_name(self.problem._column_labels(), self.x)

    @cached_property
    def reduced_costs_by_name(self) -> dict[str, float]:
        return _by_name(self.problem._column_labels(), self.reduced_costs)

    @cached_property
    def duals_by_name(self) -> dict[str, float]:
        return _by_name(self.problem._row_labels(), self.duals)

    @cached_property
    def slacks_by_name(self) -> dict[str, float]:
        return _by_name(self.problem._row_labels(), self.slacks)

    @cached_property
    def cone_duals_by_name(self) -> dict[str, Vector]:
        return dict(zip(labels(self.problem._layout), self.cone_duals, strict=True))

    @property
    def message(self) -> str:
        """The status as a sentence."""
        if self.status == Status.infeasible and self.certificate is None:
            return _crossed_bounds(self.problem)
        meaning, note = self._meaning_with_cones() or _MESSAGES[self.status], self._note_on_conflict("tol")
        if self.status in _LIMITS and self.residuals.primal > self.tol:
            note = "it is infeasible, so its objective says nothing of the optimum"
        return f"{meaning}; {note}" if note else meaning

    def _meaning_with_cones(self) -> str:
        """The sentence for a verdict, where cones change it."""
        boundary = "the certificate lies on a cone's boundary, so it proves no more"
        if self.status == Status.unbounded and self._radius is not None:
            return f"x improves along the certificate, to a radius of {self._radius:.1e}; {boundary}"
        if self.status != Status.infeasible or not self.problem._lp.has_cones:
            return ""
        if self._radius is None:
            return "no point meets every row, bound and cone, and the certificate proves it, with cone_duals"
        return f"no point within a radius of {self._radius:.1e} meets every row, bound and cone; {boundary}"

    def _note_on_conflict(self, option: str) -> str:
        if self._conflict is None or self.status not in (Status.optimal, Status.unbounded, Status.infeasible):
            return ""
        if self.status != Status.infeasible:
            i = int(np.argmin(self.slacks))
            row, miss = printable(self.problem._row_labels()[i]), max(-self.slacks[i], 0)
            return f"the data conflict, within the tolerance, so x misses row {row} by {miss:.1e}"
        size = self._conflict[1]
        note = f"the rows conflict by only {size:.1e} of their size"
        enough = 10.0 ** math.ceil(math.log10(_MARGIN * size))
        if not self.tol < enough < 1 or _core.is_small_and_integer(self.problem._lp):
            return note
        return f"{note}, and if that is rounding, {option}={enough:g} forgives it"

    def __repr__(self) -> str:
        lines = [("status", f"{self.status}: {self.message}")]
        if self.status != Status.infeasible:
            lines.append(("objective", f"{self.objective:.10g}"))
            if self.status != Status.optimal and self.bound is not None:
                lines.append(("bound", f"{self.bound:.10g}"))
            lines.append(("x", _abridged(self.x)))
        if self.certificate is not None:
            lines.append(("certificate", _abridged(self.certificate)))
        elif self.status != Status.infeasible:
            lines.append(("residuals", "primal {:.1e}, dual {:.1e}, gap {:.1e}".format(*self.residuals)))
        lines.append(("sense", self.problem._goal))
        lines.append(("method", f"{self.method}, {self.iterations} iterations, {self.seconds:.3g} s"))
        return "\n".join(f"{label:<12}{text}" for label, text in lines)


# A certificate gives a lower bound on the conflict, so the tolerance that is advised is this much above it.
_MARGIN = 3

_LIMITS = (Status.iteration_limit, Status.time_limit, Status.interrupted)
_MESSAGES = {
    Status.optimal: "x is optimal, and the duals prove it",
    Status.infeasible: "no point meets every row and bound, and the certificate proves it",
    Status.unbounded: "the objective improves without end from x along the certificate",
    Status.iteration_limit: "max_iterations was reached; x is the best point so far",
    Status.time_limit: "time_limit was reached; x is the best point so far",
    Status.interrupted: "Ctrl-C or the callback stopped the solve; x is the best point so far",
    Status.stalled: "no verdict could be proved to this tolerance; x is the best point found",
    Status.cutoff: "no objective is better than the cutoff, and bound proves it; x need not be feasible",
}


def _by_name(names: tuple[str, ...], values: Vector) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def _abridged(values: Vector) -> str:
    shown = [f"{value:.6g}" for value in values[:6]]
    return f"[{', '.join(shown)}{f', ... {len(values) - 6} more' if len(values) > 6 else ''}]"


def _crossed_bounds(problem: ProblemData) -> str:
    found = [
        f"{kind} {printable(names[k])} has lower bound {lower[k]} and upper bound {upper[k]}"
        for kind, names, lower, upper in (
            ("column", problem._column_labels(), problem.lower, problem.upper),
            ("row", problem._row_labels(), problem.row_lower, problem.row_upper),
        )
        for k in np.flatnonzero((lower > upper) | (lower == math.inf) | (upper == -math.inf))
    ]
    return "; ".join(found[:3]) + (f"; {len(found) - 3} more bounds cross" if len(found) > 3 else "")
