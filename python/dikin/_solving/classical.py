"""Sets up the textbook's methods. The core calls back for the standard or canonical form of each LP."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._data.arrays import Vector
from .._problem import Problem
from ..forms import canonical_form, standard_form
from ..forms._form import Sparse
from .start import violated_row

# The ellipsoid method holds its rows as a dense matrix, and its history holds about n² matrices of order n.
_MOST_ELLIPSOID_ROWS = 1000
_MOST_COLUMNS_WITH_HISTORY = 50


def method_factory(
    problem: Problem, method: str, x0: Vector | None, given: dict[str, Any]
) -> _core.MethodFactory:
    if method == "ellipsoid":
        _refuse_large_ellipsoid(problem, bool(given.get("history")))
        return _core.classical.ellipsoid(x0)
    step, start, optimum = map(given.get, ("step", "start", "optimum"))
    is_feasible = x0 is None or start is None or violated_row(problem, x0) is None

    def convert(lp: _core.Program, is_users_problem: bool, objective_scale: float) -> _core.classical.Form:
        given = Problem._wrap(lp)
        known = float(optimum) * objective_scale if optimum is not None and is_users_problem else None
        # The core keeps the optimum apart from the costs, since a wrong one must not spoil them.
        form = (
            canonical_form(given, 0 if known == 0 else None)
            if method == "karmarkar"
            else standard_form(given)
        )
        v0 = form.from_original(x0) if x0 is not None and is_users_problem else None
        if v0 is not None and not is_feasible:
            v0[v0 <= 0] = 1  # the slacks of the violated rows
        return _core.classical.Form(
            form.problem._lp, form.shift, _matrix(form.T), _matrix(form._R), v0, known, is_feasible
        )

    return _core.classical.factory(
        method,
        convert,
        None if step is None else float(step),
        start == "two-phase",
        given.get("step_rule") == "short",
    )


def _refuse_large_ellipsoid(problem: Problem, history: bool) -> None:
    (rows, columns), most_columns = problem.shape, _core.classical.MOST_ELLIPSOID_COLUMNS
    if columns > most_columns or rows > _MOST_ELLIPSOID_ROWS:
        raise ValueError(
            f"method 'ellipsoid' takes at most {most_columns} columns and {_MOST_ELLIPSOID_ROWS} rows, but "
            f"the problem has {columns} and {rows}; its work grows as n⁴, so choose another method"
        )
    if history and columns > _MOST_COLUMNS_WITH_HISTORY:
        raise ValueError(
            f"method 'ellipsoid' keeps a history for at most {_MOST_COLUMNS_WITH_HISTORY} columns, but the "
            f"problem has {columns}; its matrices would fill the memory, so use a callback"
        )


def _matrix(sparse: Sparse) -> _core.Matrix:
    return _core.Matrix(sparse.shape[0], sparse.indptr, sparse.indices, sparse.data)
