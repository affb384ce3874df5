"""The test of an exact optimum, on the problem's own data. It is independent of how that was found."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from .._data.problem import ProblemData
from .._data.rational import over_one_denominator


def is_optimal(problem: ProblemData, x: Sequence[Fraction], duals: Sequence[Fraction]) -> bool:
    """Whether every bound holds, and each multiplier that is not zero has an active bound of its sign."""
    # Sums are faster once the long denominators are factored out.
    (point, unit), (y, dual_unit) = over_one_denominator(x), over_one_denominator(duals)
    read, sense = cache(problem._fraction), -1 if problem.maximize else 1
    values, rows, starts = (part.tolist() for part in problem._lp.columns())
    activities = [Fraction(0)] * len(y)
    reduced_costs = [read(cost) * dual_unit for cost in problem.c.tolist()]
    for j, amount in enumerate(point):
        for p in range(starts[j], starts[j + 1]):
            if amount:
                activities[rows[p]] += read(values[p]) * amount
            if y[rows[p]]:
                reduced_costs[j] -= read(values[p]) * y[rows[p]]
    quantities: list[Fraction | int] = [*point, *activities]
    prices: list[Fraction | int] = [*reduced_costs, *y]
    for inward, bounds in (
        (1, np.r_[problem.lower, problem.row_lower]),
        (-1, np.r_[problem.upper, problem.row_upper]),
    ):
        for value, price, bound in zip(quantities, prices, bounds.tolist(), strict=True):
            slack = inward * (value - read(bound) * unit) if math.isfinite(bound) else -inward * bound
            if slack < 0 or (slack > 0 and inward * sense * price > 0):
                return False
    return True
