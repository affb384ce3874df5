"""A problem's decimal data, scaled to integers."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from .._data.problem import ProblemData
from .._data.rational import over_one_denominator
from .modular import Entries


class IntegerLp:
    """min `costs·z` over `columns·z = 0` and `lower ≤ z ≤ upper`, where `None` is no bound.

    `z` is `unit` times the problem's variables and then its rows' activities. The costs are the problem's
    times `cost_scale`, which is negative for a maximisation, and each row is scaled too.
    """

    def __init__(self, problem: ProblemData) -> None:
        self.problem = problem
        self.m, self.n = m, n = problem.shape
        read = cache(problem._fraction)
        values, indices, starts = (part.tolist() for part in problem._lp.columns())
        entries = [(i, read(value)) for i, value in zip(indices, values, strict=True)]
        scales = [1] * m
        for i, value in entries:
            scales[i] = math.lcm(scales[i], value.denominator)
        scaled = [(i, value.numerator * (scales[i] // value.denominator)) for i, value in entries]
        self.columns: list[Entries] = [scaled[starts[j] : starts[j + 1]] for j in range(n)]
        self.columns += [[(i, -scale)] for i, scale in enumerate(scales)]

        sense = -1 if problem.maximize else 1
        costs, scale = over_one_denominator(list(map(read, problem.c.tolist())))
        self.costs, self.cost_scale = [sense * cost for cost in costs] + [0] * m, sense * scale

        given = np.r_[problem.lower, problem.row_lower, problem.upper, problem.row_upper].tolist()
        finite = [bound for bound in set(given) if math.isfinite(bound)]
        integers, self.unit = over_one_denominator(list(map(read, finite)))
        bounds = list(map(dict(zip(finite, integers, strict=True)).get, given))
        self.lower, self.upper = bounds[: n + m], bounds[n + m :]

    def describe(self, k: int) -> str:
        if k < self.n:
            return f"column {self.problem._column_labels()[k]!r}"
        return f"row {self.problem._row_labels()[k - self.n]!r}"
