"""The standard form: min c·v over Av = b, v ≥ 0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array, hstack

from .._data.arrays import Vector, vector
from .._data.labels import in_order_of
from .._data.problem import ProblemData
from ._form import (
    P,
    PrimalForm,
    anchors,
    checked,
    from_blocks,
    problem_like,
    selection,
    sense,
    times,
    widened,
)

# A variable whose bounds both lie this far from zero is split like a free one. Measured from a bound, a value
# near 1 would keep fewer than nine digits.
_FAR = 1e7


@dataclass(frozen=True)
class _Parts:
    """The nonnegative variables that stand for x and for the rows' activities, taken as one vector z."""

    origin: Vector  # z where every part is zero
    owner: NDArray[np.intp]  # the entry of z that each part moves,
    sign: Vector  # which way,
    width: Vector  # and how far at most
    is_half: NDArray[np.bool_]  # of a free variable


@dataclass(frozen=True, eq=False, repr=False)
class StandardForm(PrimalForm[P]):
    """`problem` minimises over `Av = b`, `v ≥ 0`, and the original variables are `x = shift + T·v`.

    Its columns are the variables that are not fixed, the negative halves of the free ones, a slack for each
    inequality, and a slack for each second bound. Its rows are the original ones that have a bound, and then
    one for each second bound. A maximisation has its objective negated.
    """

    _parts: _Parts

    def from_original(self, x: ArrayLike) -> Vector:
        """The point of this form for `x`. It is positive if `x` is strictly inside every inequality."""
        x = in_order_of(self._original.column_names, "x", x)
        values, parts = vector("x", x, self._original.shape[1], "columns"), self._parts
        z = np.concatenate([values, self._original._lp.times(values)])
        v = parts.sign * (z - parts.origin)[parts.owner]
        split = parts.owner[parts.is_half]
        slack = np.minimum(self._original.upper - values, values - self._original.lower)[split]
        v[parts.is_half] = np.maximum(v[parts.is_half], 0) + np.minimum(1, slack / 2)
        return np.concatenate([v, (parts.width - v)[np.isfinite(parts.width)]])


def standard_form(problem: P) -> StandardForm[P]:
    """The problem as min `c·v` over `Av = b`, `v ≥ 0`, with the map back."""
    m, n = checked(problem, "standard_form()").shape
    parts = _parts(problem)
    kept = np.flatnonzero(np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper))
    boxed = np.flatnonzero(np.isfinite(parts.width))
    count = len(parts.owner)

    # The rows say Ax − activities = 0, and z = origin + P·v.
    rows = csc_array(hstack([problem._sparse(), selection(m, np.arange(m), -1.0)], format="csc"))[kept]
    P = selection(n + m, parts.owner, parts.sign)
    bound_slacks = selection(len(boxed), np.arange(len(boxed)))
    A = from_blocks([[rows @ P, None], [selection(count, boxed).T, bound_slacks]])
    b = np.concatenate([0.0 - times(rows, parts.origin), parts.width[boxed]])

    shift, T, sign = parts.origin[:n], widened(P[:n], count + len(boxed)), sense(problem)
    offset = sign * (problem.offset + problem.c @ shift) + 0.0
    converted = problem_like(
        problem, sign * times(T.T, problem.c), A, row_lower=b, row_upper=b, offset=offset
    )
    return StandardForm(converted, problem, shift, T, widened(selection(m, kept, sign), len(b)), parts)


def _parts(problem: ProblemData) -> _Parts:
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    origin, sign = anchors(lower, upper)
    is_column = np.arange(len(lower)) < problem.shape[1]
    moves, is_split = lower != upper, is_column & (lower < -_FAR) & (upper > _FAR)
    origin[is_split], sign[is_split] = 0, 1
    has_slack = ~is_column & moves & (np.isfinite(lower) | np.isfinite(upper))
    columns, halves, slacks = map(np.flatnonzero, (is_column & moves, is_split, has_slack))
    owner = np.concatenate([columns, halves, slacks])
    signs = np.concatenate([sign[columns], -sign[halves], sign[slacks]])
    width = np.where(signs > 0, (upper - origin)[owner], (origin - lower)[owner])
    return _Parts(origin, owner, signs, width, is_split[owner])
