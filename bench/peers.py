"""dikin and its peers behind one interface. The clock runs from a model in memory to its answer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

import dikin
import numpy as np
from dikin import _core
from dikin._data.arrays import Vector
from scipy import sparse


@dataclass
class Answer:
    status: str  # a verdict is spelt as dikin spells it
    x: Vector | None = None
    duals: Vector | None = None  # with dikin's signs
    iterations: int = 0
    phase_seconds: tuple[float, ...] = ()


class Prepared(NamedTuple):
    solve: Callable[[], Any]  # the part that is measured
    answer: Callable[[Any], Answer]  # takes what `solve` returned


class Solver(NamedTuple):
    packages: tuple[str, ...]
    prepare: Callable[..., Prepared]


def dikin_answer(result: dikin.Result) -> Answer:
    return Answer(str(result.status), result.x, result.duals, result.iterations, result._phase_seconds)


def _dikin(problem: dikin.Problem, time_limit: float, threads: int, **options: Any) -> Prepared:
    _core.time_phases(True)
    solve = partial(dikin.solve, problem, time_limit=time_limit, threads=threads, **options)
    return Prepared(solve, dikin_answer)


def highs_model(problem: dikin.Problem, **options: Any) -> Any:
    """A quiet `highspy.Highs` that holds the problem."""
    import highspy

    problem._refuse_Q("this peer")
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS has no setting {name}={value!r}")
    (m, n), A = problem.shape, problem._sparse()
    sense = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
    highs.passModel(
        *(n, m, A.nnz, int(highspy.MatrixFormat.kColwise), int(sense), problem.offset),
        *(problem.c, problem.lower, problem.upper, problem.row_lower, problem.row_upper),
        *(A.indptr, A.indices, A.data, np.zeros(n, np.int32)),
    )
    return highs


def highs_answer(highs: Any) -> Answer:
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    point, info = highs.getSolution(), highs.getInfo()
    iterations = max(info.simplex_iteration_count, info.ipm_iteration_count)
    return Answer(status, np.array(point.col_value), np.array(point.row_dual), iterations)


def _highs(method: str, problem: dikin.Problem, time_limit: float, threads: int, **options: Any) -> Prepared:
    # dikin's default answer is no vertex either, so crossover would only cost the peer time.
    settings = {"solver": method, "run_crossover": "off", "time_limit": float(time_limit), "threads": threads}
    highs = highs_model(problem, **settings | options)
    return Prepared(highs.run, lambda _: highs_answer(highs))


def _clp(problem: dikin.Problem, time_limit: float, threads: int) -> Prepared:
    """Clp has no threads, and CyLP passes it no time limit."""
    from cylp.cy import CyClpSimplex, CyCoinPackedMatrix

    problem._refuse_Q("this peer")
    (m, n), sign, A = problem.shape, _sign(problem), problem._sparse().tocoo()
    entries = A.row, A.col, A.data
    if not (m - 1 in A.row and n - 1 in A.col):  # Clp takes the shape from the entries
        entries = np.r_[A.row, m - 1], np.r_[A.col, n - 1], np.r_[A.data, 0.0]
    matrix = CyCoinPackedMatrix(True, *map(np.array, entries, (np.int32, np.int32, float)))
    vectors = problem.lower, problem.upper, sign * problem.c, problem.row_lower, problem.row_upper
    solver = CyClpSimplex()
    solver.logLevel = 0
    solver.loadProblem(matrix, *map(np.array, vectors))

    def answer(status: str) -> Answer:
        names = {"primal infeasible": "infeasible", "dual infeasible": "unbounded"}
        x, duals = np.array(solver.primalVariableSolution), sign * np.array(solver.dualConstraintSolution)
        return Answer(names.get(status, status), x, duals, solver.iteration)

    return Prepared(solver.initialSolve, answer)


def _piqp(problem: dikin.Problem, time_limit: float, threads: int) -> Prepared:
    """PIQP has neither threads nor a time limit."""
    import piqp

    m, sign = problem.shape[0], _sign(problem)
    equal = problem.row_lower == problem.row_upper
    if isinstance(problem.A, np.ndarray):
        solver, rows, stored = piqp.DenseSolver(), problem.A, np.asfortranarray
        curvature = _upper_triangle(problem).toarray(order="F")
    else:
        solver, rows, stored = piqp.SparseSolver(), problem.A.tocsr(), sparse.csc_matrix
        curvature = _upper_triangle(problem)
    equations = stored(rows[equal]), problem.row_upper[equal]
    ranges = stored(rows[~equal]), problem.row_lower[~equal], problem.row_upper[~equal]
    model = curvature, sign * problem.c, *equations, *ranges, problem.lower, problem.upper

    def solve() -> str:
        solver.setup(*model)
        return str(solver.solve().name)

    def answer(status: str) -> Answer:
        found, duals = solver.result, np.zeros(m)
        duals[equal], duals[~equal] = -found.y, found.z_l - found.z_u
        names = {"SOLVED": "optimal", "PRIMAL_INFEASIBLE": "infeasible", "DUAL_INFEASIBLE": "unbounded"}
        status = status.removeprefix("PIQP_")
        return Answer(names.get(status, status.lower()), np.array(found.x), sign * duals, found.info.iter)

    return Prepared(solve, answer)


def _clarabel(problem: dikin.Problem, time_limit: float, threads: int) -> Prepared:
    import clarabel

    (m, n), sign = problem.shape, _sign(problem)
    # Clarabel has no bounds: each finite one of a row or a column becomes a row of Gx + s = h.
    lower, upper = sides(problem)
    equal = np.flatnonzero(lower == upper)
    below, above = (np.flatnonzero(np.isfinite(side) & (lower != upper)) for side in (upper, lower))
    sources = np.concatenate([equal, below, above])
    signs = np.repeat([1.0, -1.0], [len(equal) + len(below), len(above)])
    pick = sparse.csr_matrix((signs, (np.arange(len(signs)), sources)), shape=(len(signs), m + n))
    G = sparse.csc_matrix(pick @ sparse.vstack([problem._sparse(), sparse.identity(n)]))
    h = np.concatenate([upper[equal], upper[below], -lower[above]])
    cones = [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(below) + len(above))]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, time_limit, threads
    model = _upper_triangle(problem), sign * problem.c, G, h, cones, settings

    def answer(found: Any) -> Answer:
        names = {"Solved": "optimal", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}
        duals = -sign * (pick.T @ np.array(found.z))[:m]
        status = str(found.status)
        return Answer(names.get(status, status), np.array(found.x), duals, found.iterations)

    return Prepared(lambda: clarabel.DefaultSolver(*model).solve(), answer)


def _sign(problem: dikin.Problem) -> float:
    return -1.0 if problem.maximize else 1.0


def _upper_triangle(problem: dikin.Problem) -> Any:
    """Of a minimisation's Q, as PIQP and Clarabel take it."""
    n = problem.shape[1]
    return sparse.csc_matrix((n, n) if problem.Q is None else sparse.triu(_sign(problem) * problem.Q))


def sides(problem: dikin.Problem) -> tuple[Vector, Vector]:
    """The lower and the upper bounds: of the rows, and then of the columns."""
    return np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]


SOLVERS = {
    "dikin": Solver((), _dikin),
    "simplex": Solver(("highspy",), partial(_highs, "simplex")),
    "clp": Solver(("cylp",), _clp),
    "ipx": Solver(("highspy",), partial(_highs, "ipx")),
    "hipo": Solver(("highspy", "highspy_extras"), partial(_highs, "hipo")),
    "piqp": Solver(("piqp",), _piqp),
    "clarabel": Solver(("clarabel",), _clarabel),
}


def installed() -> list[str]:
    return [name for name, solver in SOLVERS.items() if all(map(find_spec, solver.packages))]


def packages() -> list[str]:
    return sorted({package for name in installed() for package in SOLVERS[name].packages})
