"""Reads the shorthand for several things at once: `x1, ..., x4`, and `for j = 1, 2, 3`."""

from __future__ import annotations

import re
from fractions import Fraction

import numpy as np

from .._data.rational import fraction
from .._data.spelling import DISCRETE, FREE, HEADINGS, SIGNS
from .cursor import Cursor
from .expressions import Expressions
from .tokens import ENDS, RELATIONS, Mistake, Token

CONDITIONS = (*FREE, *SIGNS, *DISCRETE, "is", "are", "in")  # the words that can follow a list of variables
SEPARATORS = (*ENDS, *HEADINGS, ",", ";", ".", "end", "variables")
_LONGEST_RANGE = 100_000


def list_length(cursor: Cursor, after: str | None, may_be_several: bool) -> int:
    """The number of tokens in the list of bare variables that comes next, or 0.

    `after` is the relation before the list. In `0 <= x, y >= 1` the comma ends a constraint instead.
    """
    length = ahead = 0
    while cursor.kind(ahead) == "name":
        ahead += 1
        following = cursor.kind(ahead)
        if following in RELATIONS:
            return ahead if after in (None, following) or length == 0 else length
        if following in CONDITIONS:
            return ahead if after is None else length
        if following not in (*SEPARATORS, "...", "for"):
            break
        length = ahead
        if not may_be_several or following not in (",", "...", "and"):
            break
        while cursor.kind(ahead) in (",", "...", "and") or (
            after is None and cursor.kind(ahead) == "newline"
        ):
            ahead += 1
    is_sum = cursor.kind(length) == "newline" and cursor.kind(length + 1) in ("+", "-") and after is None
    return 0 if is_sum else length


def read_list(cursor: Cursor, length: int) -> list[Token]:
    names: list[Token] = []
    dots = None
    for token in [cursor.take() for _ in range(length)]:
        if token.kind == "name":
            names += [*(_between(cursor, names[-1], token, dots) if dots else ()), token]
            dots = None
        elif token.kind == "...":
            dots = token
    if dots:
        raise Mistake(dots, "the dots need a last variable, as in x1, ..., x5")
    return names


def _between(cursor: Cursor, first: Token, last: Token, dots: Token) -> list[Token]:
    low, high = (re.fullmatch("(.*[^0-9])(0|[1-9][0-9]{0,8})", end.text) for end in (first, last))
    if not low or not high or low[1] != high[1]:
        raise Mistake(dots, "the dots need a numbered name on each side, as in x1, ..., x5")
    numbers = _range(cursor, Fraction(low[2]), Fraction(high[2]), dots)[:-1]
    return [first._replace(text=f"{low[1]}{number}") for number in numbers]


def _range(cursor: Cursor, low: Fraction, high: Fraction, dots: Token) -> list[Fraction]:
    """The whole numbers after `low`, up to `high`."""
    if low.denominator != 1 or high.denominator != 1 or not 0 < high - low <= _LONGEST_RANGE:
        raise Mistake(
            dots, f"the dots need rising whole numbers at most {_LONGEST_RANGE:,} apart, as in 1, ..., 5"
        )
    cursor.spend(int(high - low))
    return [Fraction(k) for k in range(int(low) + 1, int(high) + 1)]


def loop_ahead(cursor: Cursor) -> int | None:
    """How far ahead a loop such as `for j = 1, 2` begins, if the next constraint ends with one."""
    ahead, has_condition, endings = 0, False, set()
    while (kind := cursor.kind(ahead)) != "for":
        if kind in (",", "(") and has_condition:
            index, is_range = cursor.peek(ahead + 1), cursor.kind(ahead + 2) == "="
            if index.kind == "for" or (is_range and index.text in endings):
                return ahead
        if kind in SEPARATORS and (has_condition or kind not in (",", "and")):
            return None
        has_condition |= kind in RELATIONS or kind in CONDITIONS
        if kind == "name" and len(name := cursor.peek(ahead).text) > 1 and name[-1] in "ijk":
            endings.add(name[-1])
        ahead += 1
    return ahead


def read_loop(cursor: Cursor, expressions: Expressions) -> list[dict[str, Fraction]]:
    """The index's value in each pass. `for all j` is one pass, in which xj stands for every numbered x."""
    opening = cursor.take_if(",", "(")
    cursor.take_if("for")
    if not cursor.take_if("all") and not cursor.take_words("each"):
        cursor.take_words("every")
    index = cursor.expect("name", "an index, as in for j = 1, ..., 4")
    passes: list[dict[str, Fraction]] = [{}]
    if cursor.take_if("=", "in"):
        expressions.is_in_list = True
        values = (_linspace if cursor.take_words("linspace", "(") else _values)(cursor, expressions)
        expressions.is_in_list = False
        passes = [{index.text: value} for value in values]
    if opening and opening.kind == "(":
        cursor.expect(")", "a ) after the values")
    return passes


def _linspace(cursor: Cursor, expressions: Expressions) -> list[Fraction]:
    start, arguments = cursor.peek(), []
    for mark in ",,)":
        arguments.append(expressions.constant())
        cursor.expect(mark, f"'{mark}', as in linspace(0, 1, 11)")
    low, high, count = arguments
    if count.denominator != 1 or not 0 < count <= _LONGEST_RANGE or max(abs(low), abs(high)) > 1e300:
        raise Mistake(start, f"linspace needs two ends and a whole number from 1 to {_LONGEST_RANGE:,}")
    cursor.spend(int(count))
    return list(map(fraction, np.linspace(float(low), float(high), int(count))))


def _values(cursor: Cursor, expressions: Expressions) -> list[Fraction]:
    values = [expressions.constant()]
    while True:
        if cursor.kind() == "," and cursor.kind(1) == "...":
            cursor.take()
        if dots := cursor.take_if("..."):
            cursor.take_if(",")
            if len(values) > 1 and values[-1] - values[-2] != 1:
                raise Mistake(dots, "the dots count in steps of 1; write out other values")
            values += _range(cursor, values[-1], expressions.constant(), dots)
        elif (
            cursor.kind() == ","
            and cursor.kind(1) == "number"
            and cursor.kind(2) in (*SEPARATORS, ")", "...")
        ):
            cursor.take()
            values.append(expressions.constant())
        else:
            return values
