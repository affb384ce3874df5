"""Variables, constraints and objectives, which pass their changes on to the Draft of their model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

from optlang import interface

from ..._result import Result
from .._draft import Column, Draft, Item, Row
from .._matrices import Sides
from . import INTERFACE
from .terms import Term, expression_of, terms_of


class Variable(interface.Variable):
    __module__ = INTERFACE
    _column: Column

    def _set_type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if getattr(self, "problem", None) is not None:
            self.problem._follow_variable(self)

    type = property(interface.Variable.type.fget, _set_type)

    def _get_primal(self) -> float | None:
        return _value(self.problem, "x", self._column)

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else _value(self.problem, "reduced_costs", self._column)


class Expression:
    """What a constraint and an objective share."""

    problem: Any
    _expression: Any
    _degree: int
    _is_stale = False  # whether the coefficients have changed since `_expression` was built

    def _terms(self) -> list[Term]:
        raise NotImplementedError

    def _put(self, terms: list[Term]) -> None:
        raise NotImplementedError

    def _linear(self) -> dict[Column, float]:
        raise NotImplementedError

    def _get_expression(self) -> Any:
        if self.problem is not None:
            self.problem.update()
        return self._current_expression()

    def _current_expression(self) -> Any:
        if self._is_stale:
            self._expression, self._is_stale = expression_of(self._terms()), False
        return self._expression

    def _become(self, expression: Any) -> Self:
        terms = terms_of(expression, self._degree)
        self._expression = expression
        if self.problem is not None:
            self._put(terms)
        return self

    def __iadd__(self, other: Any) -> Self:
        return self._become(self._get_expression() + other)

    def __isub__(self, other: Any) -> Self:
        return self._become(self._get_expression() - other)

    def __imul__(self, other: Any) -> Self:
        return self._become(self._get_expression() * other)

    def __itruediv__(self, other: Any) -> Self:
        return self._become(self._get_expression() / other)

    def _model(self) -> Any:
        model = self.problem
        if model is None:
            raise ValueError("coefficients belong to a model, and this is in none; add it, and call update()")
        model.update()
        return model

    def _by_column(self, coefficients: Mapping[Variable, Any]) -> dict[Column, float]:
        model = self._model()
        found = {model._column_of(variable): float(value) for variable, value in coefficients.items()}
        self._is_stale = True
        return found

    def get_linear_coefficients(self, variables: Iterable[Variable]) -> dict[Variable, float]:
        model = self._model()
        linear = self._linear()
        return {variable: linear.get(model._column_of(variable), 0.0) for variable in variables}


class Constraint(Expression, interface.Constraint):
    __module__ = INTERFACE
    _INDICATOR_CONSTRAINT_SUPPORT = False
    _degree = 1
    _row: Row

    def __init__(self, expression: Any, *arguments: Any, sloppy: bool = False, **keywords: Any) -> None:
        super().__init__(expression, *arguments, sloppy=sloppy, **keywords)
        if not sloppy:
            terms_of(self._expression, self._degree)

    def _set_lb(self, value: Any) -> None:
        interface.Constraint.lb.fset(self, value)
        self._follow_bounds()

    def _set_ub(self, value: Any) -> None:
        interface.Constraint.ub.fset(self, value)
        self._follow_bounds()

    lb = property(interface.Constraint.lb.fget, _set_lb)
    ub = property(interface.Constraint.ub.fget, _set_ub)

    def _follow_bounds(self) -> None:
        if self.problem is not None:
            self.problem._draft.set_sides(self._row, sides_of(self))

    def _terms(self) -> list[Term]:
        return [(value, (column.owner,)) for column, value in self._row.terms.items()]

    def _put(self, terms: list[Term]) -> None:
        constant, linear, _ = self.problem._gather(terms)
        self.problem._draft.replace_terms(self._row, linear)
        if constant:
            self._lb, self._ub = (None if side is None else side - constant for side in sides_of(self))
            self._is_stale = True
        self._follow_bounds()

    def _linear(self) -> dict[Column, float]:
        return self._row.terms

    def set_linear_coefficients(self, coefficients: Mapping[Variable, Any]) -> None:
        terms = self._by_column(coefficients)
        self.problem._draft.set_terms(self._row, terms)

    @property
    def primal(self) -> float | None:
        return None if self.problem is None else _value(self.problem, "activities", self._row)

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else _value(self.problem, "duals", self._row)


class Objective(Expression, interface.Objective):
    __module__ = INTERFACE
    _degree = 2

    def __init__(self, expression: Any, *arguments: Any, sloppy: bool = False, **keywords: Any) -> None:
        super().__init__(expression, *arguments, sloppy=sloppy, **keywords)
        if not sloppy:
            terms_of(self._expression, self._degree)

    def _terms(self) -> list[Term]:
        draft: Draft = self.problem._draft
        return [
            *((value, (column.owner,)) for column, value in draft.costs.items()),
            *((value, (x.owner, y.owner)) for (x, y), value in draft.products.items()),
            (draft.offset, ()),
        ]

    def _put(self, terms: list[Term]) -> None:
        draft = self.problem._draft
        draft.offset, draft.costs, draft.products = self.problem._gather(terms)

    def _linear(self) -> dict[Column, float]:
        costs: dict[Column, float] = self.problem._draft.costs
        return costs

    def set_linear_coefficients(self, coefficients: Mapping[Variable, Any]) -> None:
        changes, costs = self._by_column(coefficients), self._linear()
        for column, value in changes.items():
            costs[column] = value
            if value == 0:
                del costs[column]

    @property
    def value(self) -> float | None:
        result: Result | None = self.problem and self.problem.result
        return None if result is None else result.objective


def sides_of(bounded: Any) -> Sides:
    lower, upper = bounded.lb, bounded.ub
    return None if lower is None else float(lower), None if upper is None else float(upper)


def _value(model: Any, name: str, item: Item) -> float | None:
    if model.result is None:
        return None
    return float(getattr(model.result, name)[item.index]) if item.index >= 0 else 0.0
