"""The steps of affine scaling and of the barrier method, worked out again by the textbook's formulas.

Both scale the point to all ones and project a gradient. The numbers that the core chooses, such as M and the
barrier parameter, are read from its iterates, so that those rules exist only once.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._display.notation import Number, rounded
from .._result import Iterate
from .projection import Projection, independent_rows, restored, short
from .steps import StepData
from .textbook import Array, Settings, Textbook

_FIRST_POWERS, _LATER_POWERS = 60, 4  # the powers of ten among which M is looked for
_SAME_LENGTH = 1e-3  # relative
_GAP_RISES = (
    "The gap is larger than at the step before, although the objective improved. y is only an estimate: "
    "while a reduced cost has the wrong sign, y is not feasible for the dual, so the gap proves nothing."
)


class Scaled:
    """The form as it looks from `x`, where that point is all ones."""

    def __init__(self, lp: Textbook, x: Array, rows: list[int] | None = None) -> None:
        self.x, self.A = x, lp.A * x
        self.projection = Projection(self.A, independent_rows(lp.A) if rows is None else rows)

    def project(self, vector: Array) -> Array:
        """The second projection removes the rounding error of the first."""
        return short(self.projection.P @ (self.projection.P @ vector))

    def step(self, lp: Textbook, c: Array, p: Array, length: Number, **fields: Any) -> StepData:
        x, is_phase_one = self.x, fields["kind"] == "phase I"
        scaled_x = 1 + length * (1 if is_phase_one else lp.uphill) * p
        moved = short(x * scaled_x)
        if not lp.is_exact and not is_phase_one:
            moved = restored(moved, x * (self.projection.inverse @ (lp.b - lp.A @ moved)))
        return StepData(
            lp=lp,
            start=x,
            D=np.diag(x) + 0 * x,  # the sum makes the zeros fractions too
            A=self.A,
            c=c,
            P=self.projection.P,
            projected=p,
            length=length,
            scaled_x=scaled_x,
            x=moved,
            original_x=lp.original(moved),
            objective=lp.objective(moved),
            **fields,
        )


def affine_steps(lp: Textbook, run: Sequence[Iterate], settings: Settings) -> Iterator[StepData]:
    """With big-M, `lp` has its artificial variable already."""
    x, rows, reduced, gamma = lp.start, independent_rows(lp.A), lp.c, settings.step
    kind, in_phase_one = settings.step_rule or "long", not lp.is_start_feasible and lp.M is None
    last_gap: Number = math.inf
    for number, iterate in enumerate(run[1:], 1):
        here, remarks = Scaled(lp, x, rows), list[str]()
        if lp.M is not None and (M := _M_of_step(lp, here, iterate, settings, _LATER_POWERS)) > lp.M:
            remarks.append(f"M grows to {rounded(M)}, or the artificial variable would not go to zero.")
            lp, last_gap = lp.with_M(M), math.inf
            reduced = lp.c
        # The last reduced costs have the same projection as c, with far less cancellation near the optimum.
        p = short(here.projection.inverse @ (lp.b - lp.A @ x)) if in_phase_one else here.project(x * reduced)
        size = _size(p if in_phase_one else lp.uphill * p, kind)
        is_full = in_phase_one and iterate.step == 1
        if not is_full and not size > 0:
            return
        if gamma is None and not is_full:  # the core's default shows in the length of a step
            gamma = float(f"{iterate.step * float(size):.6g}")
        share = None if gamma is None else lp.number(gamma)
        length = lp.number(1) if is_full or share is None else share / size
        fields: dict[str, Any] = {"number": number, "fraction": share, "kind": kind}
        if in_phase_one:
            if not math.isclose(length, iterate.step, rel_tol=_SAME_LENGTH):
                return  # the core has found no interior, and has ended its Phase I
            fields["kind"], in_phase_one = "phase I", not is_full
            remarks += ["The full step keeps x positive, so x is now feasible and Phase I ends."] * is_full
        else:
            reduced = p / x
            gap, duals = abs(p.sum()), (x * lp.c) @ here.projection.inverse + 0 * lp.b
            remarks += [_GAP_RISES] * bool(gap > last_gap and (lp.uphill * p > 0).any())
            fields, last_gap = fields | {"duals": duals, "reduced_costs": reduced}, gap
        yield (step := here.step(lp, x * lp.c, p, length, remarks=tuple(remarks), **fields))
        x = step.x


def first_M(lp: Textbook, run: Sequence[Iterate], settings: Settings) -> Textbook:
    """The form with its artificial variable, at the cost that the core gave it."""
    lp = lp.with_artificial()
    if len(run) < 2:
        return lp
    return lp.with_M(_M_of_step(lp, Scaled(lp, lp.start), run[1], settings, _FIRST_POWERS))


def _M_of_step(lp: Textbook, here: Scaled, iterate: Iterate, settings: Settings, powers: int) -> Number:
    """The least power of ten, from the form's M up, with which the step comes nearest to the iterate."""
    assert lp.M is not None
    x, P, costs = here.x.astype(float), here.projection.P.astype(float), lp.c.astype(float)
    shift, T = lp.shift.astype(float), lp.T.astype(float)
    scale = np.abs(iterate.x).max(initial=0) + float(lp.start.max())

    def miss(power: int) -> float:
        d = lp.uphill * P @ (P @ (x * np.append(costs[:-1], costs[-1] * 10.0**power)))
        moved = shift + T @ (x * (1 + iterate.step * d))[: T.shape[1]]
        share = iterate.step * _size(d, settings.step_rule or "long")
        is_too_far = not 0 < share < 1 or (
            settings.step is not None and abs(share - settings.step) > _SAME_LENGTH
        )
        return float(np.abs(moved - iterate.x).max(initial=0) / scale + is_too_far)

    misses = list(map(miss, range(powers)))
    power = next((k for k, value in enumerate(misses) if value <= 2 * min(misses) + 1e-9), 0)
    M: Number = lp.M * lp.number(10**power)
    return M


def barrier_steps(lp: Textbook, run: Sequence[Iterate]) -> Iterator[StepData]:
    x, rows, y, last_t = lp.start, independent_rows(lp.A), np.zeros(len(lp.b)), None
    for number, iterate in enumerate(run[1:], 1):
        here, t = Scaled(lp, x, rows), run[number - 1].barrier
        assert t is not None
        gradient = x * (lp.c - y @ lp.A) / t + lp.uphill  # the last y removes most of the cancellation
        y = y + t * gradient @ here.projection.inverse
        remarks: tuple[str, ...] = ()
        if last_t is not None and t < last_t:
            remarks = (
                f"x was near the central path, so t was divided by {rounded(last_t / t)} before this step.",
            )
        step = here.step(
            lp,
            x * lp.c / t + lp.uphill,
            here.project(gradient),
            iterate.step,
            kind="barrier",
            number=number,
            barrier=t,
            duals=y,
            reduced_costs=lp.c - y @ lp.A,
            remarks=remarks,
        )
        yield step
        x, last_t = step.x, t


def _size(d: Array, rule: str) -> Any:
    """A step of length 1 / size reaches the boundary, or for the short rule, Dikin's ellipsoid."""
    return np.linalg.norm(d) if rule == "short" else max(-d)
