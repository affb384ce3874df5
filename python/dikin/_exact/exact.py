"""`exact`, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._analysis.sensitivity import at_vertex
from .._data.problem import Names
from .._data.rational import Fractions
from .._display.notation import TEXT, Latex, for_document, in_full, rounded
from .._display.tables import Table, as_html, as_latex, as_text, html_name, listing
from .._problem import Problem
from .._result import Basis, Result, Status
from .integer_lp import IntegerLp
from .pivoting import Vertex, optimise
from .proof import is_optimal

_WIDEST = 60  # characters of a fraction in a table


@dataclass(frozen=True, eq=False, repr=False)
class Exact:
    """An optimum in fractions, proved in rational arithmetic. It prints as tables.

    Attributes:
        x, duals, reduced_costs, objective: as in a result, but Fractions.
        basis: the exactly optimal basis.
        pivots: how many led there from the result's basis.
    """

    problem: Problem
    x: Fractions
    duals: Fractions
    reduced_costs: Fractions
    objective: Fraction
    basis: Basis
    pivots: int

    @cached_property
    def x_by_name(self) -> dict[str, Fraction]:
        return dict(zip(self.problem._column_labels(), self.x, strict=True))

    @cached_property
    def duals_by_name(self) -> dict[str, Fraction]:
        return dict(zip(self.problem._row_labels(), self.duals, strict=True))

    def _in_full(self) -> tuple[str, dict[str, Any], dict[str, Any]]:
        """For a solution file."""
        x, costs, duals = (tuple(map(in_full, part)) for part in (self.x, self.reduced_costs, self.duals))
        return in_full(self.objective), {"exact_value": x, "exact_reduced_cost": costs}, {"exact_dual": duals}

    def _tables(self, name: Callable[[Names, str, int], str]) -> list[Table]:
        problem, (m, n) = self.problem, self.problem.shape
        columns = {"value": _cells(self.x), "reduced cost": _cells(self.reduced_costs)}
        return [
            listing("variable", problem.column_names, n, name, columns),
            listing("row", problem.row_names, m, name, {"dual": _cells(self.duals)}),
        ]

    def __repr__(self) -> str:
        tables = (as_text(table, words=1) for table in self._tables(TEXT.name) if len(table) > 1)
        return "\n\n".join([f"exact objective  {in_full(self.objective)}", *tables])

    def to_latex(self, *, count_from: int = 0) -> str:
        """The tables for a LaTeX document. Variables without names are numbered from `count_from`."""
        write = Latex(count_from)
        tables = (as_latex(table, write) for table in self._tables(write.name) if len(table) > 1)
        return for_document(
            f"{write.words('exact objective')} = {write.from_text(_cell(self.objective))}", *tables
        )

    def _repr_html_(self) -> str:
        return as_html([["exact objective", _cell(self.objective)]], *self._tables(html_name))


def exact(result: Result) -> Exact:
    """The optimum of an optimal result in fractions, proved in rational arithmetic.

    A float in the problem means its shortest decimal, so 0.1 is 1/10. A result without a basis is first moved
    to a vertex. If the basis is optimal only within the tolerance, exact pivots lead on to one that is
    exactly so. If the problem turns out to have no exact optimum, ValueError says why.
    """
    return find_exact(result, lambda: None)


def find_exact(result: Result, check: Callable[[], None]) -> Exact:
    """`check` is called often, and ends the work if it raises."""
    if not isinstance(result, Result):
        raise TypeError(f"result is a {type(result).__name__}; pass what dikin.solve returns")
    problem = result.problem
    problem._refuse_Q("exact")
    if result.status != Status.optimal:
        raise ValueError(f"the result's status is {result.status}, but only an optimum can be made exact")
    basis = result.basis or at_vertex(result).basis
    assert basis is not None
    _core.check_basis(basis, *problem.shape)
    lp = IntegerLp(problem)
    vertex, pivots = optimise(Vertex(lp, [*basis.columns, *basis.rows], lp.costs, check))

    def over(denominator: int, numerators: Iterable[int]) -> list[Fraction]:
        found = []
        for numerator in numerators:
            check()
            found.append(Fraction(numerator, denominator))
        return found

    (z, denominator), n = vertex.values, lp.n
    x = over(denominator * lp.unit, z[:n])
    # A row's dual is the reduced cost of its activity.
    prices = over(vertex.duals.denominator * lp.cost_scale, vertex.reduced_costs)
    if not is_optimal(problem, x, prices[n:]):
        raise RuntimeError("the fractions have failed their proof, which is a fault in dikin")
    total = sum(cost * value for cost, value in zip(lp.costs, z, strict=True))
    objective = Fraction(total, denominator * lp.unit * lp.cost_scale) + problem._fraction(problem.offset)
    # Where the bounds are equal, the sign of the multiplier decides the place.
    places = [
        ("lower" if cost > 0 else "upper") if cost else place
        for place, cost in zip(vertex.places, vertex.reduced_costs, strict=True)
    ]
    reduced_costs, duals = np.split(np.array(prices, dtype=object), [n])
    basis = Basis(tuple(places[:n]), tuple(places[n:]))
    return Exact(problem, np.array(x, dtype=object), duals, reduced_costs, objective, basis, pivots)


def _cell(value: Fraction) -> str:
    return text if len(text := in_full(value)) <= _WIDEST else f"~{rounded(value, 15)}"


def _cells(values: Fractions) -> Callable[[int], str]:
    return lambda k: _cell(values[k])
