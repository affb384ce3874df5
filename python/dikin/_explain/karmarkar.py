"""The steps of Karmarkar's method, worked out again by the textbook's formulas."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .._display.notation import rounded
from .._result import Iterate
from .projection import Projection, independent_rows, restored
from .steps import StepData
from .textbook import Array, Textbook

_ROUNDING = 1e-13  # of a sum, as a fraction of its terms
_LEAST_KNOWN = 1e-9  # a smaller slack has few true digits, when it is found from the problem's variables
_UNEXPLAINED = 1e-4  # a part of the potential that rounding does not account for
_WIDENED = 2  # the core widens its bounding row tenfold


def karmarkar_steps(lp: Textbook, run: Sequence[Iterate], optimum: float | None) -> Iterator[StepData]:
    here = _Stage(lp, lp.start, run[0], optimum, None)
    has_optimum = optimum is not None
    for number, iterate in enumerate(run[1:], 1):
        x, n = here.x, len(here.x)
        A, c = np.vstack([here.B * x, np.ones(n)]), x * here.c
        projection = Projection(A, [*independent_rows(here.B), len(A) - 1])
        projected = projection.P @ (projection.P @ c)
        radius = 1 / math.sqrt(n * (n - 1))
        scaled_x = 1 / n + lp.uphill * iterate.step * radius * projected / np.linalg.norm(projected)
        moved = x * restored(scaled_x, -projection.inverse[:, :-1] @ (A[:-1] @ scaled_x))
        moved /= here.a @ moved
        there = _Stage(lp, _anchored(lp, moved[: len(lp.c)], iterate), iterate, optimum, here)
        yield StepData(
            lp=lp,
            number=number,
            start=x,
            D=np.diag(x),
            A=A,
            c=c,
            P=projection.P,
            projected=projected,
            kind="karmarkar",
            remarks=_on_dropping(lp, optimum, here.bound) if has_optimum and here.bound != optimum else (),
            radius=radius,
            length=iterate.step,
            scaled_x=scaled_x,
            x=moved,
            original_x=lp.original(moved),
            objective=there.objective,
            bound=here.bound,
            room=here.room,
            start_potential=here.potential,
            potential=there.potential,
        )
        has_optimum &= here.bound == optimum
        here = there


def _on_dropping(lp: Textbook, optimum: float | None, bound: float) -> tuple[str]:
    assert optimum is not None
    why = (
        f"the dual estimate proves that the objective cannot pass {rounded(bound)}"
        if lp.uphill * (optimum - bound) > 0
        else "the objective has reached that value at a point that is not optimal"
    )
    return (
        f"The stated optimum, {rounded(optimum)}, is dropped as wrong: {why}. "
        "From here on, z is a proved bound on the optimum.",
    )


class _Stage:
    """The canonical form as Karmarkar's method has it at one iterate.

    Without a true `optimum` the core moves its bound on the objective, and adds and widens a bounding row.
    Their values are read from the iterate's gap and potential, so that those rules exist only once.
    """

    def __init__(
        self, lp: Textbook, x: Array, iterate: Iterate, optimum: float | None, before: _Stage | None
    ) -> None:
        assert iterate.potential is not None
        self.B, self.a, self.x, self.c = lp.A[:-1], lp.A[-1], x, lp.c
        self.objective = float(lp.c @ x + lp.offset)
        self.bound = self.objective + lp.uphill * iterate.gap
        noise = _ROUNDING * (np.abs(lp.c) @ x + abs(lp.offset) + iterate.gap)
        if optimum is not None and abs(self.bound - optimum) <= noise:
            self.bound = optimum
        self.room: float | None = before.room if before else None
        log_gap = math.log(gap) if (gap := abs(self.objective - self.bound)) else -math.inf
        excess = len(x) * log_gap - np.log(x).sum() - iterate.potential
        weights = np.where(self.a == 0, 1 / lp.start, 0)
        is_moved = self.bound != optimum and _UNEXPLAINED < abs(excess) < math.inf
        if weights.any() and (optimum is None or self.room or is_moved):
            # The row's slack is the one term of the potential that is not accounted for.
            room = weights @ x + np.exp(excess + log_gap)
            if self.room is None or _WIDENED * self.room < room < math.inf:
                self.room = float(f"{room:.4g}")
            self.B = np.block([[self.B, np.zeros((len(self.B), 1))], [weights - self.room * self.a, 1]])
            self.x, self.a, self.c = np.r_[x, self.room - weights @ x], np.r_[self.a, 0], np.r_[self.c, 0]
        self.c = self.c + (lp.offset - self.bound) * self.a
        self.potential = float(len(self.x) * log_gap - np.log(self.x).sum())


def _anchored(lp: Textbook, x: Array, iterate: Iterate) -> Array:
    """The core's own point, where the iterate gives it accurately. The steps would magnify an error."""
    known = lp.form.from_original(iterate.x)
    count, halves = len(known), np.flatnonzero(lp.form._parts.is_half)
    is_known = known > _LEAST_KNOWN * max(1, np.abs(lp.A * x).max())
    is_known[halves] = False
    near: Array = np.r_[np.where(is_known, known, x[:count]), x[count:]]
    split = lp.T[:, halves] * x[halves]  # the two halves of a free variable share its change by their sizes
    shares = np.abs(split).sum(axis=1)
    near[halves] += split.T @ ((iterate.x - lp.original(near)) / np.where(shares > 0, shares, 1))
    return near
