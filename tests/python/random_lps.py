"""Seeded LPs built around a known optimum, Farkas vector or ray.

The data are small integers times powers of two, so the known answer is exact in floating point.
Run this file with a count for a long run: `python tests/python/random_lps.py 100000`.
"""

import sys
from collections import Counter
from dataclasses import dataclass, replace

import dikin
import numpy as np
import scipy.sparse as sp
from proofs import errors_of

INF = np.inf


@dataclass
class Case:
    c: np.ndarray
    A: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    status: str
    objective: float = np.nan
    maximize: bool = False

    @property
    def problem(self):
        bounds = {name: getattr(self, name) for name in ("row_lower", "row_upper", "lower", "upper")}
        return dikin.Problem(self.c, self.A, maximize=self.maximize, **bounds)


def integers(rng, shape, top, density=1.0):
    return rng.integers(-top, top + 1, shape) * (rng.random(shape) < density).astype(float)


def matrix(rng, size):
    """Sparse or dense, often with dependent rows and parallel columns."""
    m, n = rng.integers(1, size + 1), rng.integers(1, size + 1)
    A = integers(rng, (m, n), rng.choice([1, 3, 9, 99]), rng.choice([2.5 / max(m, n), 0.3, 0.6, 1]))
    for _ in range(rng.choice([0, 0, 1, 3])):
        A[rng.integers(m)] = integers(rng, 2, 2) @ A[rng.integers(m, size=2)]
    for _ in range(rng.choice([0, 0, 1, 3])):
        A[:, rng.integers(n)] = rng.choice([-1, -1, 1, 2]) * A[:, rng.integers(n)]
    return A


def bounds_around(rng, values, multipliers):
    """Bounds that hold `values`, and are active where a multiplier needs it, and at times where none does."""

    def room():
        chances = rng.dirichlet([1, 2, 2, 0.1])
        kinds = rng.choice([0, 1, INF, 2.0**30], len(values), p=chances)
        return kinds * rng.integers(1, 10, len(values))

    return values - np.where(multipliers > 0, 0, room()), values + np.where(multipliers < 0, 0, room())


def optimal(rng, A):
    m, n = A.shape
    x, y, z = (integers(rng, size, 9, rng.uniform(0.2, 1)) for size in (n, m, n))
    c = A.T @ y + z
    return Case(c, A, *bounds_around(rng, A @ x, y), *bounds_around(rng, x, z), "optimal", c @ x)


def infeasible(rng, A):
    """y prices the bounds at zero, until one of its rows is tightened. The costs may well allow a ray."""
    m, n = A.shape
    x, y, i = integers(rng, n, 9), integers(rng, m, 3, rng.uniform(0.1, 1)), rng.integers(m)
    y[i] = 1
    for j in np.flatnonzero(rng.random(n) < rng.random()):
        A[i, j] -= A[:, j] @ y
    row_lower, row_upper = bounds_around(rng, A @ x, y)
    shift = rng.choice([2.0**-6, 1, 1, 64])
    row_lower[i] += shift
    row_upper[i] += shift
    return Case(integers(rng, n, 9), A, row_lower, row_upper, *bounds_around(rng, x, -A.T @ y), "infeasible")


def unbounded(rng, A):
    m, n = A.shape
    x, ray, j = integers(rng, n, 9), integers(rng, n, 3, rng.uniform(0.1, 1)), rng.integers(n)
    ray[j] = 1
    for i in np.flatnonzero(rng.random(m) < rng.random()):
        A[i, j] -= A[i] @ ray
    c = integers(rng, n, 9)
    c[j] -= c @ ray + rng.choice([2.0**-6, 1, 1, 64])

    def open_along(direction, lower, upper):
        return np.where(direction < 0, -INF, lower), np.where(direction > 0, INF, upper)

    rows = open_along(A @ ray, *bounds_around(rng, A @ x, np.zeros(m)))
    return Case(c, A, *rows, *open_along(ray, *bounds_around(rng, x, np.zeros(n))), "unbounded")


def rescaled(rng, case, exponent):
    r, s = (2.0 ** rng.integers(-exponent, exponent + 1, size) for size in case.A.shape)
    return replace(
        case,
        c=case.c * s,
        A=r[:, None] * case.A * s,
        row_lower=case.row_lower * r,
        row_upper=case.row_upper * r,
        lower=case.lower / s,
        upper=case.upper / s,
    )


def rearranged(rng, case):
    """The same LP with its rows and columns shuffled, some rows repeated, and some columns split in two."""
    m, n = case.A.shape
    rows = rng.permutation(np.r_[np.arange(m), rng.integers(m, size=2)])
    columns = rng.permutation(np.r_[np.arange(n), rng.choice(n, min(n, 2), replace=False)])
    copies = np.bincount(columns)[columns]
    return replace(
        case,
        c=case.c[columns],
        A=case.A[np.ix_(rows, columns)],
        row_lower=case.row_lower[rows],
        row_upper=case.row_upper[rows],
        lower=case.lower[columns] / copies,
        upper=case.upper[columns] / copies,
    )


def random_case(seed):
    rng = np.random.default_rng(seed)
    build = (optimal, optimal, infeasible, unbounded)[seed % 4]
    case = rescaled(rng, build(rng, matrix(rng, rng.choice([4, 10, 30]))), rng.choice([0, 0, 4, 10, 16]))
    if rng.random() < 0.25:
        case = replace(case, c=-case.c, objective=-case.objective, maximize=True)
    return case


def tangled(m):
    """A sparse problem whose factor fills in. It has an optimum, and all ones is strictly inside it."""
    rng = np.random.default_rng(m)
    rows, columns = rng.integers(m, size=8 * m), np.arange(8 * m) // 4
    A = sp.csc_array((rng.normal(size=8 * m), (rows, columns)), shape=(m, 2 * m))
    return dikin.Problem.standard(1 + rng.random(2 * m), A, A @ np.ones(2 * m))


def cells_of_a_cube(side):
    """Each cell of a lattice is a column, with a row for each corner. Nested dissection suits its factor."""
    ends, rng = sp.diags([1.0, 1.0], [0, -1], shape=(side, side - 1)), np.random.default_rng(side)
    A = sp.csc_array(sp.kron(ends, sp.kron(ends, ends, "csc"), "csc"))
    A.data = 1 + rng.random(A.nnz)
    A = sp.hstack([A, -A.power(2), sp.eye(side**3)], format="csc")
    return dikin.Problem.standard(1 + rng.random(A.shape[1]), A, A @ rng.random(A.shape[1]))


def outcome(case, **options):
    """ "right", "no verdict", or what is false about the answer."""
    problem = case.problem
    result = dikin.solve(problem, **options)
    if result.status not in ("optimal", "infeasible", "unbounded"):
        return "no verdict"
    if result.status != case.status:
        return f"false: {result.status}, but it is {case.status}"
    if case.status == "optimal" and abs(result.objective - case.objective) > 1e-7 * (1 + abs(case.objective)):
        return f"false: objective {result.objective}, but it is {case.objective}"
    errors = errors_of(problem, result)
    proved = all(error <= 1e-7 for error in errors.values())
    return "right" if proved else f"false: {result.status} with errors {errors}"


if __name__ == "__main__":
    tally = Counter()
    for seed in range(int(sys.argv[1])):
        found = outcome(random_case(seed), presolve=seed % 3 > 0)
        tally[found.split(":")[0]] += 1
        if found != "right":
            print(seed, found)
    print(dict(tally))
    sys.exit(tally["false"] > 0 or tally["no verdict"] >= tally.total() / 1000)
