"""A start to suggest to a user who gave none."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from .._problem import Problem
from .._result import Status
from .._solving.solve import solve
from .._solving.start import checked_start

_DENOMINATORS = (1, 2, 4, 10, 100, 1000, 10**6)


def interior_point(problem: Problem) -> list[str] | None:
    """A point that `solve` accepts as `x0`, in short numbers, or None if no interior is found."""
    n = problem.shape[1]
    rows = np.vstack([problem._sparse().toarray(), np.eye(n)])
    lower, upper = np.append(problem.row_lower, problem.lower), np.append(problem.row_upper, problem.upper)
    margin = (lower != upper).astype(float)
    # Maximise the least slack, up to 1. A vertex has the shortest numbers.
    widest = Problem(
        np.eye(n + 1)[-1],
        np.vstack([np.column_stack([rows, -margin]), np.column_stack([rows, margin])]),
        row_lower=np.append(lower, np.full(len(rows), -np.inf)),
        row_upper=np.append(np.full(len(rows), np.inf), upper),
        lower=-np.inf,
        upper=np.append(np.full(n, np.inf), 1),
        maximize=True,
    )
    result = solve(widest, vertex=True)
    if result.status is not Status.optimal:
        return None
    x = result.x[:n].tolist()
    fractions = [[str(Fraction(value).limit_denominator(most)) for value in x] for most in _DENOMINATORS]
    for texts in [*fractions, list(map(repr, x))]:
        try:
            checked_start(problem, list(map(Fraction, texts)), must_be_feasible=True)
        except ValueError:
            continue
        return texts
    return None
