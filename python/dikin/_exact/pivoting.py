"""The simplex method without rounding, for the few pivots from a basis that is optimal within a tolerance."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import NoReturn

from .._data.result import PLACES
from .._display.notation import rounded
from .integer_lp import IntegerLp
from .lifting import Ratios, lift, products
from .modular import Entries, ModularFactor


class NoExactOptimum(ValueError):
    """The problem has an optimum only within a tolerance."""


class Vertex:
    """A basis, and the exact values that belong to it."""

    def __init__(
        self, lp: IntegerLp, places: Iterable[str], costs: Sequence[int], check: Callable[[], None]
    ) -> None:
        self.lp, self.costs, self._check = lp, costs, check
        self.places = [_allowed(lp, k, place) for k, place in enumerate(places)]
        self._factorise()
        if self._factor.spare_columns:  # rows take the places of dependent columns
            for position in self._factor.spare_columns:
                self.places[self.basic[position]] = _allowed(lp, self.basic[position], "lower")
            for i in self._factor.spare_rows:
                self.places[lp.n + i] = "basic"
            self._factorise()

    def _factorise(self) -> None:
        self.basic = [k for k, place in enumerate(self.places) if place == "basic"]
        self._columns = [self.lp.columns[k] for k in self.basic]
        self._rows: list[Entries] = [[] for _ in self.basic]
        for position, column in enumerate(self._columns):
            for i, value in column:
                self._rows[i].append((position, value))
        self._factor = ModularFactor(self._columns, self._check)

    def after(self, changes: dict[int, str]) -> Vertex:
        places = (changes.get(k, place) for k, place in enumerate(self.places))
        return Vertex(self.lp, places, self.costs, self._check)

    def with_costs(self, costs: Sequence[int]) -> Vertex:
        other = copy(self)
        other.costs = costs
        for name in ("duals", "reduced_costs"):
            vars(other).pop(name, None)
        return other

    def response(self, moves: Iterable[tuple[int, int]]) -> Ratios:
        """The basic variables that balance these values of nonbasic ones."""
        side = [0] * self.lp.m
        for k, amount in moves:
            for i, value in self.lp.columns[k]:
                side[i] -= value * amount
        return lift(self._rows, self._factor.solve, side, self._check)

    def multipliers(self, side: Sequence[int]) -> Ratios:
        return lift(self._columns, self._factor.solve_transposed, side, self._check)

    @cached_property
    def values(self) -> Ratios:
        bounds = zip(self.places, self.lp.lower, self.lp.upper, strict=True)
        z = [{"lower": low, "upper": high}.get(place) or 0 for place, low, high in bounds]
        basic, denominator = self.response((k, value) for k, value in enumerate(z) if value)
        z = [value * denominator for value in z]
        for k, value in zip(self.basic, basic, strict=True):
            z[k] = value
        return Ratios(z, denominator)

    @cached_property
    def duals(self) -> Ratios:
        return self.multipliers([self.costs[k] for k in self.basic])

    @cached_property
    def reduced_costs(self) -> list[int]:
        """Over the denominator of the duals."""
        y, denominator = self.duals
        priced = products(self.lp.columns, y)
        return [cost * denominator - price for cost, price in zip(self.costs, priced, strict=True)]

    def may_move(self, k: int, way: int) -> bool:
        """Whether a nonbasic variable may leave its place in the direction of the sign of `way`."""
        place, lp = self.places[k], self.lp
        if place == "free":
            return way != 0
        return place == ("lower" if way > 0 else "upper") and way != 0 and lp.lower[k] != lp.upper[k]

    def primal_faults(self) -> dict[int, int]:
        """How far each variable must move to reach its bounds, over the denominator of the values."""
        (z, denominator), faults = self.values, {}
        for k in self.basic:
            low, high = self.lp.lower[k], self.lp.upper[k]
            if low is not None and z[k] < low * denominator:
                faults[k] = low * denominator - z[k]
            elif high is not None and z[k] > high * denominator:
                faults[k] = high * denominator - z[k]
        return faults

    def dual_faults(self) -> dict[int, int]:
        """The gain from raising each variable, where that or lowering it is allowed and improves."""
        return {k: -cost for k, cost in enumerate(self.reduced_costs) if self.may_move(k, -cost)}


def optimise(vertex: Vertex) -> tuple[Vertex, int]:
    """An exactly optimal vertex, and the number of pivots to it."""
    lp, pivots = vertex.lp, 0
    if vertex.primal_faults():
        # The dual method needs reduced costs of the right sign, so the wrong ones are shifted to zero.
        gains = vertex.dual_faults()
        scale = vertex.duals.denominator if gains else 1
        shifted = [cost * scale + gains.get(k, 0) for k, cost in enumerate(lp.costs)]
        vertex, pivots = _run(vertex.with_costs(shifted), Vertex.primal_faults, _dual_pivot)
        vertex = vertex.with_costs(lp.costs)
    vertex, more = _run(vertex, Vertex.dual_faults, _primal_pivot)
    return vertex, pivots + more


def _run(
    vertex: Vertex,
    faults_of: Callable[[Vertex], dict[int, int]],
    pivot: Callable[[Vertex, int, int, bool], dict[int, str]],
) -> tuple[Vertex, int]:
    """The largest violation goes first. If a basis repeats, Bland's rule guarantees termination."""
    seen: set[int] = set()
    pivots, by_bland = 0, False
    while faults := faults_of(vertex):
        key = hash(tuple(map(PLACES.index, vertex.places)))
        by_bland |= key in seen
        seen.add(key)
        k = min(faults) if by_bland else max(faults, key=lambda k: abs(faults[k]))
        vertex = vertex.after(pivot(vertex, k, 1 if faults[k] > 0 else -1, by_bland))
        pivots += 1
    return vertex, pivots


def _dual_pivot(vertex: Vertex, leaving: int, way: int, by_bland: bool) -> dict[int, str]:
    lp = vertex.lp
    row = products(lp.columns, vertex.multipliers([-way * (k == leaving) for k in vertex.basic]).numerators)
    blocks = [
        (abs(vertex.reduced_costs[k]), abs(rate), k) for k, rate in enumerate(row) if vertex.may_move(k, rate)
    ]
    if not blocks:
        miss = Fraction(abs(vertex.primal_faults()[leaving]), vertex.values.denominator * lp.unit)
        _refuse("infeasible", f"{lp.describe(leaving)} misses its bound by {rounded(miss, 2)} or more")
    return {_nearest(blocks, by_bland): "basic", leaving: "lower" if way > 0 else "upper"}


def _primal_pivot(vertex: Vertex, entering: int, way: int, by_bland: bool) -> dict[int, str]:
    lp, (z, denominator) = vertex.lp, vertex.values
    column = vertex.response([(entering, way)])
    rates = dict(zip(vertex.basic, column.numerators, strict=True)) | {entering: way * column.denominator}
    blocks = []
    for k, rate in rates.items():
        if rate and (bound := (lp.upper if rate > 0 else lp.lower)[k]) is not None:
            blocks.append((abs(bound * denominator - z[k]), abs(rate), k))
    if not blocks:
        _refuse("unbounded", f"the objective improves without end as {lp.describe(entering)} moves")
    leaving = _nearest(blocks, by_bland)  # which may be the entering variable, at its other bound
    return {entering: "basic"} | {leaving: "upper" if rates[leaving] > 0 else "lower"}


def _nearest(blocks: list[tuple[int, int, int]], by_bland: bool) -> int:
    """The ratio test, on triples of a distance, a rate and a variable. A tie goes to the higher rate."""
    least, fastest, first = blocks[0]
    for distance, rate, k in blocks[1:]:
        excess = distance * fastest - least * rate
        if excess < 0 or (excess == 0 and (k < first if by_bland else rate > fastest)):
            least, fastest, first = distance, rate, k
    return first


def _allowed(lp: IntegerLp, k: int, place: str) -> str:
    """A place at an infinite bound means the other bound, or zero if there is none."""
    if place == "basic" or (place == "upper" and lp.upper[k] is not None):
        return place
    return "lower" if lp.lower[k] is not None else "upper" if lp.upper[k] is not None else "free"


def _refuse(verdict: str, reason: str) -> NoReturn:
    raise NoExactOptimum(
        f"the problem is optimal only within the tolerance, and in exact arithmetic it is {verdict}: "
        f"{reason}. A float counts as its shortest decimal, so look for rounded data, such as 1/3"
    )
