"""The projection on the null space of a small matrix, in floats or in fractions."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from .textbook import Array

MOST_DIGITS = 4000  # Python refuses to print an integer that is much longer
_TOO_LONG = 10**MOST_DIGITS
_DEPENDENT = 1e-12  # a singular value below this is rounding error


class TooLong(ArithmeticError):
    """A fraction has passed `MOST_DIGITS`."""


def short(values: Array) -> Array:
    if values.dtype == object and any(max(abs(v.numerator), v.denominator) >= _TOO_LONG for v in values.flat):
        raise TooLong
    return values


def independent_rows(A: Array) -> list[int]:
    """The rows that are not combinations of earlier ones. Scaling the columns does not change them."""
    rows = A.astype(float)
    for axis in (1, 0, 1):
        sizes = np.abs(rows).max(axis=axis, keepdims=True, initial=0)
        rows /= np.where(sizes > 0, sizes, 1)
    kept: list[int] = []
    for i in range(len(rows)):
        if np.linalg.matrix_rank(rows[[*kept, i]], tol=_DEPENDENT) > len(kept):
            kept.append(i)
    return kept


class Projection:
    """By Gram and Schmidt, without the square roots, so that fractions stay fractions.

    Attributes:
        P: `I − Aᵀ(AAᵀ)⁻¹A`.
        inverse: `Aᵀ(AAᵀ)⁻¹`, with a zero column for each row that is not among `rows`.
    """

    def __init__(self, A: Array, rows: list[int]) -> None:
        (m, n), is_exact = A.shape, A.dtype == object
        one = np.array(Fraction(1) if is_exact else 1.0)
        # Each row carries the combination of A's rows that it has become.
        basis = np.hstack([A, np.eye(m, dtype=int) * one])[rows]
        duals = basis[:, :n].copy()  # each row over its squared length
        for k in range(len(rows)):
            for _ in range(1 if is_exact else 2):  # the second pass removes the first one's rounding error
                basis[k] -= (duals[:k] @ basis[k, :n]) @ basis[:k]
            row = short(basis[k, :n])
            duals[k] = short(row / (row @ row))
        self.P: Array = short(np.eye(n, dtype=int) * one - duals.T @ basis[:, :n])
        self.inverse: Array = duals.T @ basis[:, n:]


def restored(x: Array, change: Array) -> Array:
    """Corrects the rounding error in the equations as the core does, while the point stays well inside."""
    return np.asarray(x + change / max(1, 2 * np.abs(change / x).max()))
