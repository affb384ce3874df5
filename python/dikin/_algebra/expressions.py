"""Reads sums, products and numbers, and multiplies them out."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from .._data.rational import fraction
from .._data.spelling import FUNCTIONS, families
from .cursor import Cursor
from .tokens import Mistake, Token

# The coefficient of each term. A key is empty for the constant, and has two names for a quadratic term.
Terms: TypeAlias = dict[tuple[str, ...], Fraction]

_DEEPEST = 50  # parentheses within parentheses
_LONGEST_NUMBER = 400  # digits, and the size of an exponent
_MOST_BITS = 2200  # a longer fraction is rounded to a float, so that arithmetic stays fast
_IMPLIED_FACTORS = ("name", "(", "π", "sum", *FUNCTIONS)


def is_constant(terms: Terms) -> bool:
    return not any(terms)


class Expressions:
    """Attributes:
    variables: where each variable is first used.
    constants: the current value of a loop's index.
    most_degree: 2 in the objective, and 1 in a constraint.
    is_in_list: whether a comma between two digits separates numbers.
    """

    def __init__(self, cursor: Cursor) -> None:
        self._cursor, self._depth = cursor, 0
        self._bare_names = {t.text for t in cursor.tokens if t.kind == "name" and not t.is_quoted}
        self._families = families(self._bare_names)
        self.variables: dict[str, Token] = {}
        self.constants: dict[str, Fraction] = {}
        self.most_degree, self.is_in_list = 1, False

    def sum(self, continues: Callable[[], bool] = lambda: False) -> Terms:
        """`continues` says whether a next line that begins with a sign belongs to this sum."""
        cursor, total = self._cursor, Terms()
        while True:
            start, sign = cursor.peek(), self._signs()
            for key, value in self._product().items():
                total[key] = _in_range(total.get(key, 0) + sign * value, start)
            if cursor.kind() == "newline" and cursor.kind(1) in ("+", "-") and continues():
                cursor.take()
            if cursor.kind() not in ("+", "-"):
                return total

    def constant(self) -> Fraction:
        start = self._cursor.peek()
        return _constant(self.sum(), start, "only a number can stand here")

    def indexed(self, token: Token) -> Token:
        """In a loop over j, the name xj stands for x1, x2 and so on."""
        for index, value in self.constants.items():
            if len(index) == 1 < len(token.text) and token.text.endswith(index) and value.denominator == 1:
                stem = token.text[:-1]
                if len(stem.rstrip("_")) == 1 or token.text in self._families:
                    return token._replace(text=f"{stem}{value}")
        return token

    def variable(self, token: Token) -> Terms:
        self.variables.setdefault(token.text, token)
        return {(token.text,): Fraction(1)}

    def _signs(self) -> int:
        sign = 1
        while token := self._cursor.take_if("+", "-"):
            sign *= -1 if token.kind == "-" else 1
            self._cursor.take_if("newline")
        return sign

    def _product(self) -> Terms:
        cursor, value, follows_divisor = self._cursor, self._power(), False
        while True:
            start = cursor.peek()
            if start.kind == "number":
                self._refuse_number()
            if start.kind in _IMPLIED_FACTORS:
                if follows_divisor and not is_constant(value):
                    cursor.fail(
                        "it is unclear whether this is part of the divisor; add parentheses or a sign"
                    )
                factor = self._power()
            elif cursor.take_if("*", "/"):
                cursor.take_if("newline")
                factor = self._times({(): Fraction(self._signs())}, self._power(), start)
            else:
                return value
            if follows_divisor := start.kind == "/":
                divisor = _constant(factor, start, "dividing by a variable is not linear; multiply it out")
                if divisor == 0:
                    raise Mistake(start, "this divides by zero; change the divisor")
                factor = {(): 1 / divisor}
            value = self._times(value, factor, start)

    def _refuse_number(self) -> None:
        before, number = self._cursor.peek(-1), self._cursor.peek()
        if before.kind == "number":
            advice = "write one number without blanks, as in 1000 or 3/2, or put a sign between the two"
        elif before.kind == "name":
            advice = "put + or - before a new term, a coefficient before its variable, and no blank in a name"
        else:
            advice = "put +, - or * before it"
        self._cursor.fail(f"the number {number} follows {before} with no sign; {advice}")

    def _times(self, left: Terms, right: Terms, where: Token) -> Terms:
        self._cursor.spend(len(left) * len(right))
        product = Terms()
        for a, u in left.items():
            for b, v in right.items():
                if len(key := tuple(sorted(a + b))) > self.most_degree:
                    kind = "the objective must be linear or quadratic" if self.most_degree == 2 else None
                    raise Mistake(
                        where,
                        f"this multiplies {' by '.join(a + b)}, but {kind or 'a constraint must be linear'}; "
                        "put + or - between terms, and a comma or a new line between constraints",
                    )
                product[key] = _in_range(product.get(key, 0) + u * v, where)
        return product

    def _power(self) -> Terms:
        cursor, base = self._cursor, self._atom()
        if not (mark := cursor.take_if("^", "²")):
            return base
        exponent = Fraction(2)
        if mark.kind == "^":
            exponent = self._signs() * _constant(self._atom(), mark, "an exponent must be a number")
        if is_constant(base):
            return {(): _evaluated(pow, mark, base[()], exponent)}
        if exponent not in (1, 2):
            raise Mistake(mark, "a variable can only be squared, as in x^2, and only in the objective")
        return base if exponent == 1 else self._times(base, base, mark)

    def _atom(self) -> Terms:
        cursor = self._cursor
        token = cursor.take_if("number", *_IMPLIED_FACTORS) or cursor.fail_expecting("a number or a variable")
        if token.kind == "number":
            return {(): self._number(token)}
        if token.kind == "π":
            return {(): fraction(math.pi)}
        if token.kind == "sum":
            return self._sum_of_family()
        if token.kind == "name" and token.text in self.constants:
            return {(): self.constants[token.text]}
        if token.kind == "name":
            if cursor.kind() == "(" and not cursor.peek().is_spaced:
                cursor.fail(f"{token} is not a known function; write an index as x1, and a product with *")
            return self.variable(self.indexed(token))
        self._depth += 1
        if self._depth > _DEEPEST:
            cursor.fail(f"parentheses are nested over {_DEEPEST} deep, which is the limit; multiply some out")
        value = self._group(token) if token.kind == "(" else self._function(token)
        self._depth -= 1
        return value

    def _group(self, opening: Token) -> Terms:
        value = self.sum()
        self._cursor.expect(")", f"a ) for the ( in column {opening.column}")
        return value

    def _function(self, name: Token) -> Terms:
        complaint = f"{name} of a variable is not linear; apply it to a number"
        argument = _constant(self._atom(), name, complaint)
        if self._cursor.peek(-1).kind != ")" and self._cursor.kind() in ("/", "^", "²", "π"):
            self._cursor.fail(f"it is unclear where the argument of {name} ends; put it in parentheses")
        return {(): _evaluated(getattr(math, "log" if name.kind == "ln" else name.kind), name, argument)}

    def _sum_of_family(self) -> Terms:
        name = self._cursor.expect("name", "a name such as x, for the sum of x1, x2 and so on")
        if name.text not in self._families:
            raise Mistake(name, f"there are no numbered variables for {name} to stand for; write out the sum")
        members = self._families[name.text]
        self._cursor.spend(len(members))
        return {key: one for text in members for key, one in self.variable(name._replace(text=text)).items()}

    def _number(self, token: Token) -> Fraction:
        cursor, text = self._cursor, token.text
        is_comma_inside = cursor.kind(1) == "number" and not (
            cursor.peek().is_spaced or cursor.peek(1).is_spaced
        )
        if cursor.kind() == "," and is_comma_inside and not self.is_in_list:
            cursor.fail(
                "found a comma between digits; write a decimal point and no thousands separator, "
                "or put a blank after a comma that separates constraints"
            )
        digits, exponent = re.split("(?=[eE])|$", text, maxsplit=1)
        if len(text) > _LONGEST_NUMBER or abs(int(exponent[1:] or 0)) > _LONGEST_NUMBER:
            raise Mistake(token, f"the number {token} is too long or out of range; use other units")
        if exponent and (name := re.split("[-+]", exponent)[0]) in self._bare_names:
            raise Mistake(
                token,
                f"{token} could be a number or a multiple of the variable {name}; "
                f"put a blank after {digits}, or write the number without an exponent",
            )
        if text.isascii():
            return _in_range(Fraction(text), token)
        part = Fraction(unicodedata.numeric(text[-1])).limit_denominator(10)
        return _in_range(int(text[:-1] or 0) + part, token)


def _constant(terms: Terms, where: Token, complaint: str) -> Fraction:
    if not is_constant(terms):
        raise Mistake(where, complaint)
    return terms[()]


def _evaluated(function: Callable[..., object], where: Token, *arguments: Fraction) -> Fraction:
    is_exact = function is pow and arguments[1].denominator == 1 and abs(arguments[1]) <= _DEEPEST
    try:
        value = function(*(arguments if is_exact else map(float, arguments)))
    except (ArithmeticError, ValueError):
        value = None
    if not isinstance(value, float | Fraction):
        raise Mistake(where, f"{where} has no real, finite value here; change its argument")
    return _in_range(fraction(value), where)


def _in_range(value: Fraction, where: Token) -> Fraction:
    try:
        rounded = float(value)
    except OverflowError:
        rounded = 0
    if rounded == 0 != value:
        raise Mistake(where, "a number here is too large or too small for a float; use other units")
    return value if value.denominator.bit_length() <= _MOST_BITS else Fraction(rounded)
