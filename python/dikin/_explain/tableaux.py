"""The simplex method as a textbook does it: on a full tableau, with artificial variables in Phase I."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .._display.notation import Number
from .projection import short
from .textbook import Array, Textbook

_ROUNDING = 1e-11  # a float is zero if it is this small beside the terms that it came from


@dataclass(frozen=True, eq=False)
class Tableau:
    """`entries` has a row for each equation and then one for z, and the right-hand side is its last column.

    The row of z holds minus the reduced costs, and the objective. An artificial variable has no column, since
    it is dropped once it leaves. In `basis`, that of row i is numbered n + i.
    """

    lp: Textbook
    entries: Array
    basis: tuple[int, ...]

    @property
    def artificial(self) -> list[int]:
        """The rows whose basic variable is artificial."""
        return [i for i, k in enumerate(self.basis) if k >= len(self.lp.c)]

    @property
    def phase_one_row(self) -> Array | None:
        """The row of w, the sum of the artificial variables, while w is positive."""
        rows = self.entries[self.artificial]
        return _swept(rows.sum(axis=0), abs(rows).sum(axis=0)) if (rows[:, -1] > 0).any() else None

    @property
    def gains(self) -> Array:
        """How much a unit of each variable improves the objective of this phase."""
        w = self.phase_one_row
        return -self.lp.uphill * self.entries[-1, :-1] if w is None else w[:-1]

    @property
    def x(self) -> Array:
        return self._spread(self.entries[:-1, -1])

    def ray(self, column: int) -> Array:
        """The change in each variable for a unit of the entering one."""
        ray = self._spread(-self.entries[:-1, column])
        ray[column] += 1
        return ray

    def _spread(self, values: Array) -> Array:
        every = np.full(len(self.lp.c) + len(values), self.lp.number(0))
        every[list(self.basis)] = values
        return every[: len(self.lp.c)]

    def ratios(self, column: int) -> list[Number | None]:
        """How far each row lets the variable rise. After Phase I, artificial variables stay at zero."""
        held = self.artificial if self.phase_one_row is None else []
        return [
            abs(side / rate) if rate > 0 or (rate != 0 and i in held) else None
            for i, (rate, side) in enumerate(self.entries[:-1, [column, -1]])
        ]

    def pivoted(self, row: int, column: int) -> Tableau:
        pivot_row = self.entries[row] / self.entries[row, column]
        change = np.outer(self.entries[:, column], pivot_row)
        entries = short(_swept(self.entries - change, change))
        entries[row] = pivot_row
        return Tableau(self.lp, entries, (*self.basis[:row], column, *self.basis[row + 1 :]))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PivotData:
    number: int
    before: Tableau
    after: Tableau
    rule: str
    entering: int
    leaving: int
    x: Array
    original_x: Array
    objective: Number
    remarks: tuple[str, ...]


def first_tableau(lp: Textbook) -> Tableau:
    """Each slack is basic where that makes it nonnegative. Every other row gets an artificial variable."""
    m, n = lp.A.shape
    entries = np.vstack([np.column_stack([lp.A, lp.b]), np.append(-lp.c, np.array(lp.offset))])
    tableau = Tableau(lp, entries, tuple(range(n, n + m)))
    for row, column in enumerate(lp.slacks()):
        if column is not None:
            tableau = tableau.pivoted(row, column)
    is_negative = tableau.entries[:-1, -1] < 0
    signs = np.append(np.where(is_negative, -1, 1), 1)
    basis = tuple(n + i if is_negative[i] else k for i, k in enumerate(tableau.basis))
    return replace(tableau, entries=tableau.entries * signs[:, None], basis=basis)


def _entering(tableau: Tableau, rule: str) -> int | None:
    gains = tableau.gains
    least = 0 if rule == "bland" else max(gains, default=0) * (1 - _tie(tableau))
    return next((j for j, gain in enumerate(gains) if gain > 0 and gain >= least), None)


def pivots(tableau: Tableau, rule: str) -> Iterator[PivotData]:
    """It ends at an optimum, at a column that nothing limits, or when Phase I is stuck."""
    lp, number, now = tableau.lp, 0, rule
    seen = {frozenset(tableau.basis)}
    while (column := _entering(tableau, now)) is not None:
        ratios = {i: ratio for i, ratio in enumerate(tableau.ratios(column)) if ratio is not None}
        if not ratios:
            return
        least = min(ratios.values())
        tied = [i for i in ratios if ratios[i] <= least * (1 + _tie(tableau))]
        row = min((_rank(lp, tableau.basis[i]), i) for i in tied)[1]
        after, used, remarks = tableau.pivoted(row, column), now, []
        if least > 0:
            now, seen = rule, set()
        elif frozenset(after.basis) in seen and now != "bland":
            now = "bland"
            remarks.append(
                "This basis has occurred before, so Bland's rule takes over until the objective improves."
            )
        else:
            remarks.append(
                "The least ratio is 0, so the pivot is degenerate: the basis changes, but not the point."
            )
        if tableau.phase_one_row is not None and after.phase_one_row is None:
            remarks.append("w is now 0, so the point is feasible and Phase I ends.")
        seen.add(frozenset(after.basis))
        yield PivotData(
            number=(number := number + 1),
            before=tableau,
            after=after,
            rule=used,
            entering=column,
            leaving=tableau.basis[row],
            x=after.x,
            original_x=lp.original(after.x),
            objective=after.entries[-1, -1],
            remarks=tuple(remarks),
        )
        tableau = after


def _rank(lp: Textbook, variable: int) -> tuple[int, int]:
    """The order in a tie: the columns, and then each row's slack or artificial variable."""
    n, slacks = len(lp.c), lp.slacks()
    if variable >= n:
        return 1, variable - n
    return (1, slacks.index(variable)) if variable in slacks else (0, variable)


def _tie(tableau: Tableau) -> float:
    return 0 if tableau.lp.is_exact else _ROUNDING


def _swept(values: Array, terms: Array) -> Array:
    return values if values.dtype == object else np.where(abs(values) <= _ROUNDING * abs(terms), 0.0, values)
