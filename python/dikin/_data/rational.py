"""Floats as the fractions that people mean by them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

from numpy.typing import NDArray

Fractions: TypeAlias = NDArray[Any]  # of objects


def fraction(value: Any) -> Fraction:
    """A float means its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(Decimal(repr(float(value))))


def over_one_denominator(values: Sequence[Fraction]) -> tuple[list[int], int]:
    common = math.lcm(*{value.denominator for value in values})
    return [value.numerator * (common // value.denominator) for value in values], common
