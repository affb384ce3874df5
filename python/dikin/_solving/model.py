"""`Model`: a problem that is changed, and solved again from the last basis or active set."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._data.arguments import Bounds, checked_names, checked_offset, checked_quadratic, checked_sense
from .._data.arrays import Vector, real_array
from .._data.axis import Axis, Selection
from .._data.labels import Labelled, has_labels, table_in_order_of
from .._problem import Problem
from .._result import Basis, Result
from .options import Options, checked
from .solve import run

if TYPE_CHECKING:
    from scipy.sparse import csc_array, sparray, spmatrix

# The nonzeros of a new row by their columns, or of a new column by their rows; or a list of such.
_ByName: TypeAlias = Mapping[Any, float] | Sequence[Mapping[Any, float]]

_FLOAT = np.dtype(np.float64)
_FOR_NONE = {"lower": -math.inf, "upper": math.inf}  # as in a Problem, None among bounds is no bound
_NONE_KEEPS = "None keeps what is there, and inf or -inf takes a bound away"


class Model:
    """An LP or a QP that can be edited. Each solve starts from the one before, and an LP's gives a vertex.

    Rows and columns are given by index, name or pandas label, one or many, and values broadcast. A call that
    is refused changes nothing, and no edit changes an earlier result. Calls from several threads take turns.
    """

    # So that `model.c = ...` is an error, and not an edit that goes unseen.
    __slots__ = (
        "__weakref__",
        "_columns",
        "_core",
        "_is_solving",
        "_layout",
        "_lock",
        "_problem",
        "_rows",
        "_shared",
    )

    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(
                f"problem is a {type(problem).__name__}; make one with dikin.Problem or dikin.read"
            )
        self._core = _core.Resolver(problem._lp)
        self._rows = Axis("row", problem.row_names, problem.shape[0])
        self._columns = Axis("column", problem.column_names, problem.shape[1])
        self._layout = problem._layout
        self._problem: Problem | None = Problem._wrap(
            problem._lp, problem.row_names, problem.column_names, self._layout
        )
        self._shared: _core.Snapshot | None = None  # an earlier problem, while its matrices are of use
        self._lock = threading.RLock()
        self._is_solving = False

    @property
    def problem(self) -> Problem:
        """The model as it stands. Its `A` is sparse."""
        with self._lock:
            if self._problem is None:
                self._finish_removals()
                self._shared = self._core.snapshot(self._shared)
                self._problem = Problem._wrap(
                    self._shared, self._rows.names, self._columns.names, self._layout
                )
            return self._problem

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        with self._lock:
            return self._rows.size, self._columns.size

    @property
    def basis(self) -> Basis | None:
        """The basis that the next solve starts from, if there is one.

        It can be set, also to one from before rows or columns were added. None starts afresh.
        """
        with self._lock:
            self._refuse_during_solve()
            self._finish_removals()
            places = self._core.basis()
            return None if places is None else Basis(*places)

    @basis.setter
    def basis(self, value: Basis | None) -> None:
        with self._lock:
            self._refuse_during_solve()
            if value is None:
                self._core.forget_basis()
                return
            if type(value) is not Basis:
                checked(None, {"basis": value})
            if self._shared is None or not self._shared.is_linear:
                self.problem._refuse_Q("basis")
            self._core.start_from(value)

    def tableau_row(self, column: Any) -> tuple[Vector, Vector]:
        """A basic column's row of the tableau of `basis`: a vector over the columns, and one over the rows.

        Every `x` has `columns @ x + rows @ (A @ x) == 0`. The coefficient of this column is 1, and those of
        the other basic columns and rows are 0.
        """
        with self._lock:
            self._refuse_during_solve()
            chosen = self._columns.find(column)
            if len(chosen) != 1:
                raise ValueError(f"column stands for {len(chosen)} columns, but it must be one")
            self._finish_removals()
            if (row := self._core.tableau_row(chosen[0])) is not None:
                return row
            self.problem._refuse_Q("tableau_row")
            if (basis := self.basis) is None:
                raise ValueError("the model has no basis, and so no tableau; solve it, or set its basis")
            name, place = self._columns.name(chosen[0]), basis.columns[chosen[0]]
            raise ValueError(
                f"column {name!r} is {place!r}, but only a basic column has a row in the tableau"
            )

    @property
    def maximize(self) -> bool:
        with self._lock:
            return self._core.objective()[0]

    @maximize.setter
    def maximize(self, value: bool) -> None:
        with self._lock:
            self._to_edit(keeps_matrices=True).set_objective(checked_sense(value), self.offset)

    @property
    def offset(self) -> float:
        with self._lock:
            return self._core.objective()[1]

    @offset.setter
    def offset(self, value: float) -> None:
        with self._lock:
            self._to_edit(keeps_matrices=True).set_objective(self.maximize, checked_offset(value))

    @property
    def Q(self) -> Vector | csc_array[np.float64] | None:
        """The whole symmetric matrix of the objective's `½ xᵀQx`, as a sparse one, or None for an LP.

        It is set as `Problem` takes it, and the next solve checks that it is convex.
        """
        return self.problem.Q

    @Q.setter
    def Q(self, value: ArrayLike | sparray | spmatrix | None) -> None:
        with self._lock:
            if has_labels(value):
                value = _aligned_square(value, self._columns)
            matrix = None if value is None else checked_quadratic(value, self._columns.size)
            self._to_edit().set_quadratic(matrix)

    def solve(self, method: str | None = None, **options: Unpack[Options]) -> Result:
        """Solves the model as it stands. It takes the arguments of `dikin.solve`, but `vertex` is on.

        It starts from the last basis, unless the arguments ask for an interior method or its iterates. With a
        `Q` there is no vertex: it tries the last active set, and then the primal-dual method.
        """
        started = time.perf_counter()
        with self._lock:
            problem = self.problem
            given = {"vertex": problem._lp.is_linear} | checked(method, options)
            self._refuse_during_solve()
            try:
                self._is_solving = True
                return run(problem, method, given, started, self._core.solve)
            finally:
                self._is_solving = False

    def set_columns(
        self, columns: Selection, *, c: ArrayLike | None = None, lower: Bounds = None, upper: Bounds = None
    ) -> None:
        """Changes costs and bounds. An argument that is None keeps what is there."""
        if c is None and lower is None and upper is None:
            raise ValueError(f"set_columns has nothing to set, so give c, lower or upper; {_NONE_KEEPS}")
        with self._lock:
            axis, chosen = self._columns, self._columns.find(columns)
            bounds = _change(axis, chosen, "lower", lower), _change(axis, chosen, "upper", upper)
            self._to_edit(keeps_matrices=True).set_columns(chosen, _change(axis, chosen, "c", c), *bounds)

    def set_rows(self, rows: Selection, *, lower: Bounds = None, upper: Bounds = None) -> None:
        """Changes the bounds of rows. An argument that is None keeps what is there."""
        if lower is None and upper is None:
            raise ValueError(f"set_rows has nothing to set, so give lower or upper; {_NONE_KEEPS}")
        with self._lock:
            axis, chosen = self._rows, self._rows.find(rows)
            bounds = _change(axis, chosen, "lower", lower), _change(axis, chosen, "upper", upper)
            self._to_edit(keeps_matrices=True).set_rows(chosen, *bounds)

    def set_entries(self, rows: Selection, columns: Selection, values: ArrayLike) -> None:
        """Sets `A[rows[k], columns[k]] = values[k]`. A zero removes an entry."""
        if isinstance(rows, slice) and isinstance(columns, slice):
            raise TypeError("rows and columns are both slices, but they pair up, and do not span a block")
        with self._lock:
            self._to_edit().set_entries(
                self._rows.find(rows), self._columns.find(columns), _values("values", values)
            )

    def add_rows(
        self,
        A: ArrayLike | sparray | spmatrix | _ByName,
        *,
        lower: Bounds = -math.inf,
        upper: Bounds = math.inf,
        names: str | Iterable[str] | None = None,
    ) -> NDArray[np.intp]:
        """Adds the rows of `A`, or one row for a vector, and returns their indices.

        A row may also be a dict or a Series of its nonzeros, by their columns.
        """
        with self._lock:
            A = _spread(A, self._columns, by_rows=True)
            if has_labels(A, lower, upper):
                A, (lower, upper), names = _aligned(A, 0, self._columns, names, lower=lower, upper=upper)
            bounds = _values("lower", lower), _values("upper", upper)
            matrix, count = _matrix(A, self._columns, bounds, by_rows=True)
            new_names = self._rows.checked_new_names(names, count)
            try:
                self._to_edit(keeps_matrices=True, extended=self._rows).add_rows(matrix, *bounds)
            finally:  # the names must follow even if Ctrl-C comes now
                added = self._rows.grow_to(self._core.shape()[0], new_names)
            return added

    def add_columns(
        self,
        c: ArrayLike,
        A: ArrayLike | sparray | spmatrix | _ByName,
        *,
        lower: Bounds = 0.0,
        upper: Bounds = math.inf,
        names: str | Iterable[str] | None = None,
    ) -> NDArray[np.intp]:
        """Adds the columns of `A`, or one column for a vector, and returns their indices.

        A column may also be a dict or a Series of its nonzeros, by their rows.
        """
        with self._lock:
            A = _spread(A, self._rows, by_rows=False)
            if has_labels(c, A, lower, upper):
                A, (c, lower, upper), names = _aligned(A, 1, self._rows, names, c=c, lower=lower, upper=upper)
            costs = _values("c", c)
            bounds = _values("lower", lower), _values("upper", upper)
            matrix, count = _matrix(A, self._rows, (costs, *bounds), by_rows=False)
            new_names = self._columns.checked_new_names(names, count)
            try:
                self._to_edit(keeps_matrices=True, extended=self._columns).add_columns(costs, matrix, *bounds)
            finally:
                added = self._columns.grow_to(self._core.shape()[1], new_names)
            return added

    def remove_rows(self, rows: Selection) -> None:
        """Removes rows. Those after them move up."""
        self._remove(self._rows, rows)

    def remove_columns(self, columns: Selection) -> None:
        """Removes columns. Those after them move up."""
        self._remove(self._columns, columns)

    def _remove(self, axis: Axis, selection: Selection) -> None:
        with self._lock:
            chosen = axis.find(selection)
            self._refuse_during_solve()
            if len(chosen):
                self._problem = self._shared = None
                axis.remove(chosen)

    def _finish_removals(self, extended: Axis | None = None) -> None:
        """The core catches up. An axis that is only to be extended can wait."""
        if self._shared is not None:  # a removal would have dropped it
            return
        for k, axis in enumerate((self._rows, self._columns)):
            if axis is not extended and (gone := axis.removed_in_core()) is not None:
                try:
                    (self._core.remove_columns if k else self._core.remove_rows)(gone)
                finally:  # the axis must follow even if Ctrl-C comes now
                    axis.follow_removal(self._core.shape()[k])

    def _refuse_during_solve(self) -> None:
        if self._is_solving:
            raise RuntimeError("the model is being solved, so a callback can only read `model.problem`")

    def _to_edit(self, *, keeps_matrices: bool = False, extended: Axis | None = None) -> _core.Resolver:
        """An edit keeps the matrices if it changes none of the entries that they have."""
        self._refuse_during_solve()
        self._finish_removals(extended)
        self._problem = None
        if not keeps_matrices:
            self._shared = None
        return self._core

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            basis = self.basis
            return {
                "problem": self.problem,
                "basis": basis and tuple(basis),
                "cold_work": self._core.cold_work,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self, state["problem"])
        self._core.cold_work = state["cold_work"]
        self.basis = state["basis"]

    def __repr__(self) -> str:
        return repr(self.problem).replace("Problem", "Model", 1)


Model.__module__ = "dikin"  # pickles name it so, wherever this file goes


def _values(name: str, value: Any) -> Vector:
    if isinstance(value, float):
        return np.array(value)
    array = real_array(name, value, _FOR_NONE.get(name, math.nan))
    if array.ndim > 1:
        raise ValueError(f"{name} has shape {array.shape}, but it must be a number or a vector")
    return np.asarray(array, order="C")


def _change(axis: Axis, chosen: NDArray[np.int32], name: str, value: Any) -> Vector | None:
    """New values for the chosen rows or columns, if there are any."""
    if value is None:
        return None
    if type(value) is np.ndarray and value.dtype is _FLOAT and value.ndim == 1:
        return np.ascontiguousarray(value)
    return _values(name, axis.in_order(chosen, name, value) if hasattr(value, "iloc") else value)


def _spread(A: Any, across: Axis, by_rows: bool) -> Any:
    """Whole vectors in place of rows or columns that are given by their nonzeros."""
    if type(A) is np.ndarray:
        return A
    if not isinstance(A, list | tuple):
        return across.spread("A", A)
    if not (any(isinstance(line, Mapping) for line in A[:1]) or (by_rows and has_labels(A))):
        return A
    from scipy.sparse import csr_array

    starts, indices, values = [0], [], []
    for k, line in enumerate(A):
        vector = real_array(f"A[{k}]", across.spread(f"A[{k}]", line))
        if vector.shape != (across.size,):
            raise ValueError(f"A[{k}] has shape {vector.shape}, but it must have {across.size} entries")
        indices.append(np.flatnonzero(vector))
        values.append(vector[indices[-1]])
        starts.append(starts[-1] + len(indices[-1]))
    matrix = csr_array((np.concatenate(values), np.concatenate(indices), starts), (len(A), across.size))
    return matrix if by_rows else matrix.T


def _aligned(A: Any, along: int, across: Axis, names: Any, **vectors: Any) -> tuple[Any, list[Any], Any]:
    """Lines up pandas objects for new rows (along 0) or columns (along 1) with each other and the model."""
    given = Labelled(A=table_in_order_of(across.names, A, 1 - along), **vectors)
    listed = checked_names("names", [names] if isinstance(names, str) else names, None)
    names = given.align(("A", along), *vectors, names=listed)
    return given.matrix("A"), [given[name] for name in vectors], names


def _aligned_square(Q: Any, columns: Axis) -> Any:
    """Lines up both axes of a table with each other and with the model's columns."""
    for axis in (0, 1):
        Q = table_in_order_of(columns.names, Q, axis, "Q")
    given = Labelled(Q=Q)
    given.align(("Q", 1), ("Q", 0), names=columns.names)
    return given.matrix("Q")


def _matrix(A: Any, across: Axis, vectors: Iterable[Vector], by_rows: bool) -> tuple[_core.Matrix, int]:
    """New rows or columns as the columns of a matrix, and their number. The core checks what it holds."""
    if hasattr(A, "tocsc") and A.ndim == 2:
        if A.dtype.kind not in "biuf":
            raise TypeError(f"A must hold real numbers: found {A.dtype}")
        A, (count, size) = (A.tocsr(), A.shape) if by_rows else (A.tocsc(), A.shape[::-1])
        return _core.Matrix(size, A.indptr, A.indices, A.data), count
    dense = real_array("A", A.toarray() if hasattr(A, "tocsc") else A)
    if dense.ndim not in (1, 2):
        raise ValueError(f"A has shape {dense.shape}, but it must be a matrix or a vector")
    if dense.shape == (0,):  # nothing to add, or nothing to cross: then only the vectors say how many
        count = 0 if across.size else next((len(vector) for vector in vectors if vector.ndim), 1)
        lines = np.empty((across.size, count))
    else:
        lines = dense[:, None] if dense.ndim == 1 else dense.T if by_rows else dense
    return _core.Matrix(lines), lines.shape[1]
