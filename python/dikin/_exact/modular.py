"""A sparse LU factorisation modulo a prime, where numbers do not grow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

Entries = list[tuple[int, int]]  # indices and values

# So large that it divides no determinant by chance, and that the arithmetic outweighs the interpreter.
PRIME = 2**255 - 19
_CANDIDATES = 4  # the shortest columns, among which Markowitz's rule chooses


class _Pivot(NamedTuple):
    row: int
    column: int
    inverse: int
    below: Entries  # the multiples of the pivot's row that were taken from other rows
    beside: Entries  # the rest of that row


class ModularFactor:
    """Any entry that is not zero is a safe pivot here, so it is chosen for sparsity alone.

    Attributes:
        spare_rows, spare_columns: those without a pivot, if the matrix is singular.
    """

    def __init__(self, columns: Sequence[Entries], check: Callable[[], None]) -> None:
        self.size = size = len(columns)
        rows: list[dict[int, int]] = [{} for _ in range(size)]
        for j, entries in enumerate(columns):
            for i, value in entries:
                if value % PRIME:
                    rows[i][j] = value
        self._rows = rows
        self._columns = [{i for i, _ in entries if j in rows[i]} for j, entries in enumerate(columns)]
        self._short_rows = [i for i in range(size) if len(rows[i]) == 1]
        self._queue = [(len(members), j) for j, members in enumerate(self._columns)]
        heapify(self._queue)
        self._pivots: list[_Pivot] = []
        while place := self._choose():
            check()
            self._eliminate(*place)
        self.spare_rows = sorted(set(range(size)).difference(pivot.row for pivot in self._pivots))
        self.spare_columns = sorted(set(range(size)).difference(pivot.column for pivot in self._pivots))

    def _choose(self) -> tuple[int, int] | None:
        rows, columns, queue = self._rows, self._columns, self._queue
        while self._short_rows:
            if len(rows[i := self._short_rows.pop()]) == 1:
                return i, next(iter(rows[i]))
        shortest: list[int] = []
        while queue and len(shortest) < _CANDIDATES:
            count, j = heappop(queue)
            if count == len(columns[j]) == 1:
                shortest.append(j)
                break
            if count == len(columns[j]) > 0 and j not in shortest:  # or else the entry is out of date
                shortest.append(j)
        for j in shortest:
            heappush(queue, (len(columns[j]), j))
        fills = (((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j) for j in shortest for i in columns[j])
        return min(fills)[1:] if shortest else None

    def _eliminate(self, r: int, c: int) -> None:
        rows, columns = self._rows, self._columns
        inverse = pow(rows[r].pop(c), -1, PRIME)
        beside, below = list(rows[r].items()), []
        rows[r] = {}
        for i in columns[c] - {r}:
            row = rows[i]
            multiple = row.pop(c) * inverse % PRIME
            below.append((i, multiple))
            for j, value in beside:
                if j not in row:
                    row[j] = -multiple * value % PRIME
                    columns[j].add(i)
                elif entry := (row[j] - multiple * value) % PRIME:
                    row[j] = entry
                else:
                    del row[j]
                    columns[j].remove(i)
            if len(row) == 1:
                self._short_rows.append(i)
        columns[c] = set()
        for j, _ in beside:
            columns[j].remove(r)
            heappush(self._queue, (len(columns[j]), j))
        self._pivots.append(_Pivot(r, c, inverse, below, beside))

    def solve(self, side: Sequence[int]) -> list[int]:
        """The x with Bx ≡ side."""
        b, x = list(side), [0] * self.size
        for r, _, _, below, _ in self._pivots:
            if below and (value := b[r] % PRIME):
                for i, multiple in below:
                    b[i] -= multiple * value
        for r, c, inverse, _, beside in reversed(self._pivots):
            x[c] = (b[r] - sum([value * x[j] for j, value in beside])) * inverse % PRIME
        return x

    def solve_transposed(self, side: Sequence[int]) -> list[int]:
        """The y with Bᵀy ≡ side."""
        b, y = list(side), [0] * self.size
        for r, c, inverse, _, beside in self._pivots:
            y[r] = found = b[c] * inverse % PRIME
            if found:
                for j, value in beside:
                    b[j] -= value * found
        for r, _, _, below, _ in reversed(self._pivots):
            if below:
                y[r] = (y[r] - sum([multiple * y[i] for i, multiple in below])) % PRIME
        return y
