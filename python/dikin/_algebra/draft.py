"""Turns the statements into a Problem: it decides the columns, and which limits are rows or bounds."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._data.rational import fraction
from .._data.spelling import as_latin, confusable, families, natural_order, run_together
from .._data.text import listed, printable
from .._problem import Problem
from .expressions import Terms
from .tokens import Mistake, Token

Bound: TypeAlias = Fraction | float  # a float is an infinity

EVERY_VARIABLE = "every variable"  # the kind of the token that stands for "all variables"
_MOST_DENSE_ENTRIES = 10**6
_MOST_LIMITS = 10**6


class Row(NamedTuple):
    label: Token | None
    start: Token
    terms: Terms
    lower: Bound
    upper: Bound


class Limit(NamedTuple):
    """A statement on one bare variable, such as x <= 4."""

    name: Token
    lower: Bound
    upper: Bound
    is_range: bool  # both ends were typed
    is_bound: bool

    @property
    def states_sign(self) -> bool:
        """Whether it replaces the default, x >= 0."""
        is_sign = (self.lower == 0) != (self.upper == 0)
        return (
            is_sign or -math.inf < self.lower < 0 or self.upper < 0 or self.lower == -self.upper == -math.inf
        )


@dataclass
class Draft:
    tokens: list[Token]
    variables: dict[str, Token]  # where each is first used
    maximize: bool = False
    objective: Terms = field(default_factory=dict)
    objective_name: Token | None = None
    has_heading: bool = False
    statements: list[Row | Limit] = field(default_factory=list)
    free: list[Token] = field(default_factory=list)
    declared: list[Token] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _inexact: dict[float, Fraction] = field(default_factory=dict)

    def add_row(self, row: Row) -> None:
        terms = dict(row.terms)
        constant = terms.pop((), 0)
        lower, upper = (end if isinstance(end, float) else end - constant for end in (row.lower, row.upper))
        self.statements.append(Row(row.label, row.start, terms, lower, upper))

    def finish(self) -> Problem:
        groups = self._find_columns()
        names = self._ordered_columns()
        rows, bounds = self._rows_and_bounds(groups)
        start, column = self.tokens[0], {name: j for j, name in enumerate(names)}
        c, curvature = np.zeros(len(names)), {}
        for key, value in self.objective.items():
            if len(key) == 1:
                c[column[key[0]]] = self._float(value, start)
            elif key and value:
                i, j = map(column.__getitem__, key)
                curvature[i, j] = curvature[j, i] = self._float(value * (2 if i == j else 1), start)
        entries = {
            (i, column[key[0]]): self._float(value, row.start)
            for i, row in enumerate(rows)
            for key, value in row.terms.items()
        }
        problem = Problem(
            c,
            _matrix(entries, len(rows), len(names)),
            row_lower=[self._float(row.lower, row.start) for row in rows],
            row_upper=[self._float(row.upper, row.start) for row in rows],
            lower=[self._float(bounds[name][0], start) for name in names],
            upper=[self._float(bounds[name][1], start) for name in names],
            offset=self._float(self.objective.get((), Fraction(0)), start),
            maximize=self.maximize,
            row_names=_row_names(rows),
            column_names=names,
            Q=_matrix(curvature, len(names), len(names)) if curvature else None,
        )
        if self._inexact:
            vars(problem)["_typed_fractions"] = self._inexact
        return problem

    def _float(self, value: Bound, where: Token) -> float:
        try:
            rounded = float(value)
        except OverflowError:
            raise Mistake(where, "a number here is too large for a float; use other units") from None
        if isinstance(value, Fraction) and value.denominator > 1 and fraction(rounded) != value:
            self._inexact |= {rounded: value, -rounded: -value}
        return rounded

    def _find_columns(self) -> dict[str, list[str]]:
        """Adds the variables that only a limit names. Returns the names that stand for several, as x may."""
        for token in self.declared:
            self.variables.setdefault(token.text, token)
        limits = [each.name for each in self.statements if isinstance(each, Limit)]
        named = [token for token in (*limits, *self.free) if token.kind == "name"]
        groups = families({*self.variables, *(token.text for token in named)})
        groups = {name: members for name, members in groups.items() if name not in self.variables}
        for token in named:
            if token.text not in groups:
                self.variables.setdefault(token.text, token)
        return groups

    def _ordered_columns(self) -> list[str]:
        own = self.objective_name
        if own and own.text in self.variables and not any(own.text in key for key in self.objective):
            raise Mistake(
                self.variables[own.text], f"{own} is the objective's name; give the variable another name"
            )
        if not self.declared:
            self._check_spelling()
            return natural_order(self.variables)
        names = dict.fromkeys(token.text for token in self.declared)
        for name, token in self.variables.items():
            if name not in names:
                raise Mistake(token, f"{token} is not in the list of variables; add it, or correct the name")
        return list(names)

    def _check_spelling(self) -> None:
        for first, second in confusable(list(self.variables)):
            token, other = self.variables[second], self.variables[first]
            if as_latin(first) == as_latin(second):
                raise Mistake(
                    token,
                    f"{token} looks like {other} in line {other.line}, but uses another alphabet; "
                    "type both in the same way",
                )
            self.notes.append(token.located(f"{token} and {other} are read as different variables"))
        for name, left, right in run_together(self.variables):
            token = self.variables[name]
            raise Mistake(
                token, f"{token} is two variables with no sign; write {left} + {right} or {left} * {right}"
            )

    def _members(self, token: Token, groups: dict[str, list[str]]) -> list[str] | None:
        return list(self.variables) if token.kind == EVERY_VARIABLE else groups.get(token.text)

    def _rows_and_bounds(
        self, groups: dict[str, list[str]]
    ) -> tuple[list[Row], dict[str, tuple[Bound, Bound]]]:
        labels = [each.label for each in self.statements if isinstance(each, Row)]
        limits_are_bounds = all(labels) if labels else not self.has_heading
        signed, free = set[str](), set[str]()
        bounds: dict[str, tuple[Bound, Bound]] = dict.fromkeys(self.variables, (-math.inf, math.inf))
        rows, count = [], 0
        for token in {token.text: token for token in self.free}.values():
            free.update(self._members(token, groups) or [token.text])
        named_free = {token.text for token in self.free}
        for each in self.statements:
            if isinstance(each, Row):
                rows.append(each)
                continue
            members = self._members(each.name, groups)
            if (count := count + len(members or ())) > _MOST_LIMITS:
                raise Mistake(
                    each.name, f"there are over {_MOST_LIMITS:,} limits; leave out those that repeat"
                )
            for name in [each.name.text] if members is None else members:
                if name in named_free and {each.lower, each.upper} in ({0, math.inf}, {-math.inf, 0}):
                    if members is not None:  # x3 free is an exception to x >= 0
                        continue
                    raise Mistake(each.name, f"{each.name} has a sign condition, and is also free; keep one")
                if each.is_bound or each.is_range or each.states_sign or limits_are_bounds:
                    bounds[name] = max(bounds[name][0], each.lower), min(bounds[name][1], each.upper)
                else:
                    rows.append(Row(None, each.name, {(name,): Fraction(1)}, each.lower, each.upper))
                if each.states_sign or each.is_range:
                    free.add(name)
                elif each.lower > -math.inf:
                    signed.add(name)
        self._note_assumption([name for name in self.variables if name not in free and name not in signed])
        return rows, {
            name: (lower if name in free else max(lower, Fraction(0)), upper)
            for name, (lower, upper) in bounds.items()
        }

    def _note_assumption(self, unsigned: list[str]) -> None:
        if not unsigned:
            return
        uses, names = Counter(token.text for token in self.tokens), set(unsigned)
        for relation, number, word in zip(self.tokens, self.tokens[1:], self.tokens[2:], strict=False):
            is_unit = relation.kind in ("<=", ">=", "=") and number.kind == "number" and word.text in names
            if is_unit and uses[word.text] == 1 and word.text.isalpha() and not self.declared:
                raise Mistake(
                    word, f"{word} is used nowhere else; leave out a unit, or put # before a remark"
                )
        first, *others = ordered = natural_order(unsigned)
        self.notes.append(
            f"{listed(ordered)} {'have' if others else 'has'} no sign condition, so >= 0 is assumed; "
            f"write '{printable(first)} >= 0' or '{printable(first)} free' to say which you mean"
        )


def _row_names(rows: list[Row]) -> list[str]:
    """A label that covers several rows is numbered. Rows without a label are r1, r2, … by position."""
    labels = Counter(row.label for row in rows if row.label)
    taken, names, numbers = set[str](), [], Counter[Token]()
    for label in labels:
        if label.text in taken:
            raise Mistake(label, f"an earlier constraint is also labelled {label}; change one label")
        taken.add(label.text)
    for i, row in enumerate(rows):
        if row.label and labels[row.label] == 1:
            names.append(row.label.text)
            continue
        name = f"r{i + 1}"
        if row.label:
            numbers[row.label] += 1
            name = f"{row.label.text}_{numbers[row.label]}"
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
    return names


def _matrix(entries: dict[tuple[int, int], float], rows: int, columns: int) -> Any:
    from scipy.sparse import coo_array

    places = np.array(list(entries), dtype=np.intp).reshape(-1, 2)
    matrix = coo_array((np.array(list(entries.values())), (places[:, 0], places[:, 1])), (rows, columns))
    return matrix.toarray() if rows * columns <= _MOST_DENSE_ENTRIES else matrix
