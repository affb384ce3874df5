"""Reads the objective, the constraints and the sign conditions."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from .._data.spelling import FREE, HEADINGS, SENSES, SIGNS
from .cursor import Cursor
from .draft import EVERY_VARIABLE, Bound, Draft, Limit, Row
from .expressions import Expressions, Terms, is_constant
from .lists import CONDITIONS, SEPARATORS, list_length, loop_ahead, read_list, read_loop
from .tokens import ENDS, RELATIONS, Mistake, Token

# One side of a relation: an expression, a list of bare variables, or an infinity.
Side: TypeAlias = Terms | list[Token] | float

_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


def read_statements(tokens: list[Token]) -> Draft:
    return _Reader(Cursor(tokens)).read()


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor, self._expressions = cursor, Expressions(cursor)
        self._draft = Draft(cursor.tokens, self._expressions.variables)
        self._is_in_bounds = False

    def read(self) -> Draft:
        cursor = self._cursor
        self._objective()
        self._end_statement("+, - or 'subject to'")
        while cursor.kind() not in ("stop", "end"):
            if cursor.take_if("variables"):
                cursor.take_if(":")
                length = list_length(cursor, None, True) or cursor.fail_expecting("a list of variables")
                self._draft.declared += read_list(cursor, length)
            else:
                self._constraints()
            self._end_statement("a comma or a new line")
        while cursor.take_if("end", "newline", ";", "."):
            pass
        cursor.expect("stop", "nothing after 'end'")
        return self._draft

    def _end_statement(self, wanted: str) -> None:
        """Takes the punctuation and the headings up to the next statement."""
        cursor = self._cursor
        if cursor.kind() not in SEPARATORS:
            cursor.fail_expecting(wanted)
        if cursor.kind() == "." and cursor.kind(1) not in (*ENDS, *HEADINGS, "all", "end"):
            cursor.fail_expecting(wanted)
        while token := cursor.take_if("newline", ",", ";", ".", *HEADINGS):
            if token.kind in ("subject", "such") and not cursor.take_words(
                "to" if token.kind == "subject" else "that"
            ):
                cursor.fail_expecting("'subject to' or 'such that'")
            if token.kind in ("subject", "such", "st", "over"):
                self._draft.has_heading = True
                if not cursor.take_words("the", "constraints"):
                    cursor.take_words("constraints", ":")
            self._is_in_bounds |= token.kind == "bounds"
            if token.kind in HEADINGS:
                cursor.take_if(":")

    def _objective(self) -> None:
        cursor, draft = self._cursor, self._draft
        has_arrow = any(a.kind == "->" and b.kind in SENSES for a, b in pairwise(cursor.tokens))
        sense = cursor.take_if(*SENSES)
        if not sense and not has_arrow:
            cursor.fail_expecting("max or min", "begin as in max z = x1 + 2 x2, and put # before a title")
        while cursor.take_if(":", ".", "newline"):
            if cursor.kind() == "number" and cursor.peek(-1).kind == ".":
                cursor.fail("it is unclear whether the point belongs to this number; leave it out")
        draft.objective_name = self._objective_name()
        self._expressions.most_degree = 2
        draft.objective = self._expressions.sum(self._has_no_relation)
        self._expressions.most_degree = 1
        if not sense:
            cursor.expect("->", "-> max or -> min")
            sense = cursor.take_if(*SENSES) or cursor.fail_expecting("max or min")
        draft.maximize = SENSES[sense.kind]

    def _objective_name(self) -> Token | None:
        """Takes `z =`, `profit:` or `f(x, y) =`. Returns the name if it was set equal to the objective."""
        cursor, ahead = self._cursor, 0
        while cursor.kind(ahead) in ("name", "π"):
            ahead += 1
        if ahead and cursor.kind(ahead) == "(":
            while cursor.kind(ahead + 1) in ("name", ",", "..."):
                ahead += 1
            ahead = ahead + 2 if cursor.kind(ahead + 1) == ")" else 0
        if not ahead or cursor.kind(ahead) not in ("=", ":"):
            return None
        taken = [cursor.take() for _ in range(ahead + 1)]
        cursor.take_if("newline")
        if taken[-1].kind == ":" and cursor.kind() == "name" and cursor.kind(1) == "=":
            taken = [cursor.take(), cursor.take()]
        return taken[0] if len(taken) == 2 and taken[1].kind == "=" else None

    def _has_no_relation(self) -> bool:
        """Whether the next line continues the objective, and is not a constraint that begins with a sign."""
        ahead = 1
        while (kind := self._cursor.kind(ahead)) not in (*SEPARATORS, *RELATIONS):
            ahead += 1
        return kind not in RELATIONS

    def _constraints(self) -> None:
        cursor, label = self._cursor, None
        if cursor.kind() in ("name", "number") and cursor.kind(1) == ":":
            label = cursor.take()
            cursor.take()
            cursor.take_if("newline")
        kinds = [cursor.kind(k) for k in range(3)]
        if kinds == ["(", "number", ")"] or kinds[:2] in (["number", ")"], ["number", "."]):
            cursor.fail(
                "this could be a coefficient or a label; write a coefficient as 2 x, and a label as 2:"
            )
        if (ahead := loop_ahead(cursor)) is None:
            self._constraint(label)
            return
        start = cursor.position
        cursor.position += ahead
        passes = read_loop(cursor, self._expressions)
        end = cursor.position
        cursor.tokens[start + ahead] = cursor.tokens[start + ahead]._replace(
            kind="for"
        )  # a ( is no factor here
        for constants in passes:
            cursor.position, self._expressions.constants = start, constants
            self._constraint(label)
            if cursor.position != start + ahead:
                cursor.fail_expecting("the constraint to end before its loop")
        cursor.position, self._expressions.constants = end, {}

    def _constraint(self, label: Token | None) -> None:
        cursor, start = self._cursor, self._cursor.peek()
        sides, relations = [self._side(None, may_be_several=label is None)], list[str]()
        if cursor.kind() in CONDITIONS:
            self._condition(sides[0], label, start)
            return
        while cursor.kind(cursor.kind() == "newline") in RELATIONS:
            cursor.take_if("newline")
            relations.append(cursor.take().kind)
            cursor.take_if("newline")
            is_range = label is None and relations in (["<="], [">="]) and _value(sides[0]) is not None
            sides.append(self._side(relations[-1], may_be_several=is_range))
        if not relations:
            cursor.fail_expecting("<=, >= or =", "a constraint needs a right-hand side, as in x + y <= 4")
        if len(set(relations)) > 1:
            raise Mistake(
                start, "a chain needs the same relation throughout; put a comma between constraints"
            )
        self._relate(sides, relations[0], label, start)

    def _side(self, after: str | None, may_be_several: bool) -> Side:
        cursor = self._cursor
        is_signed = cursor.kind() in ("+", "-")
        if cursor.kind(is_signed) == "inf":
            sign = cursor.take() if is_signed else None
            cursor.take()
            return -math.inf if sign and sign.kind == "-" else math.inf
        if after is None and (token := cursor.take_if("all")):
            cursor.take_if("variables")
            if cursor.kind() != "name":
                return [token._replace(kind=EVERY_VARIABLE)]
        length = list_length(cursor, after, may_be_several)
        if length and cursor.peek().text not in self._expressions.constants:
            return list(map(self._expressions.indexed, read_list(cursor, length)))
        return self._expressions.sum(lambda: after is None)

    def _condition(self, side: Side, label: Token | None, start: Token) -> None:
        """Reads the rest of `x free`, `x ∈ ℝ` or `x, y are nonnegative`."""
        cursor = self._cursor
        cursor.take_if("is", "are")
        word = "free"
        if not (cursor.kind() == "in" and cursor.peek(1).text == "R" and cursor.take() and cursor.take()):
            word = (cursor.take_if(*FREE, *SIGNS) or cursor.fail_expecting("free or nonnegative")).kind
            cursor.take_words("in", "sign")
        if word in SIGNS:
            self._relate([side, {(): Fraction(0)}], SIGNS[word], label, start)
        elif label:
            self._draft.add_row(Row(label, start, self._terms(side, start), -math.inf, math.inf))
        elif isinstance(side, list):
            self._draft.free += side
        else:
            raise Mistake(start, "only variables can be free; list them, as in x, y free")

    def _relate(self, sides: list[Side], relation: str, label: Token | None, start: Token) -> None:
        values = list(map(_value, sides))
        if len(sides) == 3 and values[0] is not None and values[2] is not None and relation != "=":
            lower, upper = (values[0], values[2]) if relation == "<=" else (values[2], values[0])
            self._limit(sides[1], lower, upper, label, start, is_range=True)
            return
        for (left, low), (right, high) in pairwise(zip(sides, values, strict=True)):
            if high is not None:
                self._limit(left, *_ends(relation, high), label, start)
            elif low is not None:
                self._limit(right, *_ends(_MIRRORED[relation], low), label, start)
            else:
                terms = dict(self._terms(left, start))
                for key, value in self._terms(right, start).items():
                    terms[key] = terms.get(key, 0) - value
                self._limit(terms, *_ends(relation, Fraction(0)), label, start)

    def _limit(
        self,
        side: Side,
        lower: Bound,
        upper: Bound,
        label: Token | None,
        start: Token,
        is_range: bool = False,
    ) -> None:
        if label is None and isinstance(side, list):
            self._draft.statements += [
                Limit(name, lower, upper, is_range, self._is_in_bounds) for name in side
            ]
            return
        terms = self._terms(side, start)
        if label is None and is_constant(terms):
            raise Mistake(start, "this constraint has no variable; complete it or leave it out")
        self._draft.add_row(Row(label, start, terms, lower, upper))

    def _terms(self, side: Side, start: Token) -> Terms:
        if isinstance(side, float):
            raise Mistake(start, "inf can only be a limit, as in -inf <= x <= 4")
        if not isinstance(side, list):
            return side
        if len(side) > 1 or side[0].kind != "name":
            raise Mistake(
                start, "a list of variables takes no label and a number for its limit, as in x, y >= 0"
            )
        return self._expressions.variable(side[0])


def _value(side: Side) -> Bound | None:
    if isinstance(side, dict):
        return side[()] if is_constant(side) else None
    return None if isinstance(side, list) else side


def _ends(relation: str, value: Bound) -> tuple[Bound, Bound]:
    return -math.inf if relation == "<=" else value, math.inf if relation == ">=" else value
