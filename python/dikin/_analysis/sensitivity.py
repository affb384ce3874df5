"""How far each cost and each row bound may move before the optimal basis changes."""

from __future__ import annotations

import dataclasses
import math
import time
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from .. import _core
from .._data.arrays import Vector
from .._data.axis import Axis, Selection
from .._data.tables import Table, data_frames
from .._data.text import printable
from .._display.tables import as_text
from .._result import Basis, Residuals, Result, Status
from .._solving.options import checked

if TYPE_CHECKING:
    from pandas import DataFrame

_TOLERANCE = 1e-8  # for a vertex that is found here, unless the result itself is less accurate
_TITLES = {
    "basis": "status",
    "reduced_cost": "reduced cost",
    "dual": "shadow price",
    "range_from": "from",
    "range_to": "to",
}


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """The ranges of an optimal basis. Each holds while all other data stay as they are. It prints a report.

    Attributes:
        result: the vertex that the ranges belong to.
        cost_ranges: the lowest and highest cost of each column, in an array of shape (columns, 2).
        row_ranges: the same for each row's active bound, or for the nearer one if neither is active. The two
            bounds of an equation move together.
        finished: whether every range that was asked for was found in time. Any other range is NaN, and is
            left out of the dicts, the tables and the report.
    """

    result: Result
    cost_ranges: Vector
    row_ranges: Vector
    finished: bool = True

    @cached_property
    def cost_ranges_by_name(self) -> dict[str, tuple[float, float]]:
        return _by_name(self.result.problem._column_labels(), self.cost_ranges)

    @cached_property
    def row_ranges_by_name(self) -> dict[str, tuple[float, float]]:
        return _by_name(self.result.problem._row_labels(), self.row_ranges)

    def to_pandas(self, *, labels: bool = False) -> tuple[DataFrame, DataFrame]:
        """The report as a table of the columns and one of the rows. It needs pandas.

        They are indexed by the names, or with `labels` by the pandas labels that the names were made from.
        """
        columns, rows = data_frames(self.result.problem, self._tables(), labels)
        return columns[columns["range_from"].notna()], rows[rows["range_from"].notna()]

    def __repr__(self) -> str:
        problem, (columns, rows) = self.result.problem, self._tables()
        parts = [
            _as_report("column", problem._column_labels(), columns),
            _as_report("row", problem._row_labels(), rows),
        ]
        if not self.finished:
            parts.append("The time limit came before the other ranges.")
        return "\n\n".join(filter(None, parts))

    def _tables(self) -> tuple[Table, Table]:
        result, problem = self.result, self.result.problem
        assert result.basis is not None
        reduced_costs = np.where(
            [place == "basic" for place in result.basis.columns], 0, result.reduced_costs
        )
        places = np.array(result.basis.rows, dtype=str)
        lower, upper = problem.row_lower, problem.row_upper
        is_upper = np.where(places == "basic", np.isinf(self.row_ranges[:, 1]), places == "upper")
        bounds = np.where(is_upper, upper, lower)
        activities = np.where((places == "lower") | (places == "upper"), bounds, result.activities)
        columns: Table = {
            "basis": result.basis.columns,
            "value": result.x,
            "reduced_cost": reduced_costs,
            "cost": problem.c,
        }
        rows: Table = {
            "basis": result.basis.rows,
            "activity": activities,
            "slack": np.maximum(np.minimum(activities - lower, upper - activities), 0),
            "dual": result.duals,
            "bound": bounds,
        }
        for table, ranges in ((columns, self.cost_ranges), (rows, self.row_ranges)):
            table["range_from"], table["range_to"] = ranges.T
        return columns, rows


def sensitivity(
    result: Result,
    *,
    columns: Selection | None = None,
    rows: Selection | None = None,
    time_limit: float | None = None,
) -> Sensitivity:
    """The range of each cost and each row bound over which the basis of an optimal result stays optimal.

    If `columns` or `rows` is given, only those are ranged. They are selected as in a `Model`. At `time_limit`
    the answer has the ranges that were found, and `finished` is False.

    A result without a basis is first moved to a vertex, which is then the `result` of the answer.
    """
    started = time.perf_counter()
    if not isinstance(result, Result):
        raise TypeError(f"result is a {type(result).__name__}; pass what dikin.solve returns")
    result.problem._refuse_Q("sensitivity()")
    if result.status != Status.optimal:
        raise ValueError(f"the result's status is {result.status}, but only an optimal result has ranges")
    limit = checked(None, {"time_limit": time_limit}).get("time_limit", math.inf)
    problem, (m, n) = result.problem, result.problem.shape
    otherwise = slice(None if columns is None and rows is None else 0)
    chosen = (
        Axis("column", problem.column_names, n).find(otherwise if columns is None else columns),
        Axis("row", problem.row_names, m).find(otherwise if rows is None else rows),
    )
    if result.basis is None:
        result = at_vertex(result, limit)
    assert result.basis is not None
    ends = _core.vertex.ranges(problem._lp, result.basis, *chosen, limit - (time.perf_counter() - started))
    return Sensitivity(result, np.column_stack(ends[:2]), np.column_stack(ends[2:4]), ends[4])


def at_vertex(result: Result, time_limit: float = math.inf) -> Result:
    problem, tol, started = result.problem, max(_TOLERANCE, *result.residuals), time.perf_counter()
    found = _core.vertex.crossover(problem._lp, result.x, result.duals, tol, time_limit)
    if found is None:
        in_time = " within time_limit" if time.perf_counter() - started >= time_limit else ""
        raise RuntimeError(f"no vertex was reached{in_time}, so there is no basis to work from")
    x, duals, residuals, places = found
    return dataclasses.replace(
        result,
        x=x,
        duals=duals,
        objective=float(problem.c @ x + problem.offset),
        residuals=Residuals(*residuals),
        basis=Basis(*places),
    )


def _by_name(names: Sequence[str], ranges: Vector) -> dict[str, tuple[float, float]]:
    pairs = zip(names, ranges.tolist(), strict=True)
    return {name: (low, high) for name, (low, high) in pairs if not math.isnan(low)}


def _as_report(kind: str, names: Sequence[str], table: Table) -> str:
    """The lines that have a range: two columns of words flush left, then numbers flush right."""
    shown = np.flatnonzero(~np.isnan(cast(Vector, table["range_from"]))).tolist()
    if len(names) and not len(shown):
        return ""
    texts = {kind: [printable(names[k]) for k in shown]}
    for key, cells in table.items():
        texts[_TITLES.get(key, key)] = (
            [cells[k] for k in shown]
            if isinstance(cells, tuple)
            else [f"{value + 0.0:.8g}" for value in cells[shown]]
        )
    return as_text([list(texts), *map(list, zip(*texts.values(), strict=True))], 2)
