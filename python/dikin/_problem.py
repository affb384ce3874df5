"""The linear program as users state it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Vector, real_array, refuse_where, vector

if TYPE_CHECKING:
    from os import PathLike

    from scipy.sparse import csc_array, sparray, spmatrix

    from .forms import CanonicalForm, DualForm, StandardForm

Names = tuple[str, ...] | None

_MOST_ENTRIES = 2**31 - 1  # the core counts with 32-bit integers


class Problem:
    """Minimise or maximise `c·x + offset` over `row_lower ≤ Ax ≤ row_upper` and `lower ≤ x ≤ upper`.

    Arguments may be lists, NumPy arrays or, for `A`, any SciPy sparse format. Scalar bounds broadcast, and a
    bound of 1e20 or more in size is infinite. A problem copies its inputs and cannot be changed.
    """

    _lp: _core.Lp
    _dense: Vector | None
    row_names: Names
    column_names: Names

    def __init__(
        self,
        c: ArrayLike,
        A: ArrayLike | sparray | spmatrix,
        *,
        row_lower: ArrayLike = -math.inf,
        row_upper: ArrayLike = math.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        offset: float = 0.0,
        maximize: bool = False,
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
    ) -> None:
        costs = real_array("c", c)
        if costs.ndim != 1:
            raise ValueError(f"c has shape {costs.shape}, but it must be a vector")
        if not isinstance(maximize, bool | np.bool_):
            raise TypeError(f"maximize is {maximize!r}, but it must be True or False")
        n = len(costs)
        matrix, m, dense = _matrix(A, n)
        lp = _core.Lp(
            matrix,
            costs,
            _bounds("lower", lower, n, "columns"),
            _bounds("upper", upper, n, "columns"),
            _bounds("row_lower", row_lower, m, "rows"),
            _bounds("row_upper", row_upper, m, "rows"),
            _offset(offset),
            bool(maximize),
        )
        if not lp.has_only_numbers():
            _refuse_non_numbers(lp)
        self.__dict__.update(
            _lp=lp,
            _dense=dense,
            row_names=_names("row_names", row_names, m),
            column_names=_names("column_names", column_names, n),
        )

    @classmethod
    def standard(
        cls, c: ArrayLike, A: ArrayLike | sparray | spmatrix, b: ArrayLike, maximize: bool = False
    ) -> Self:
        """The standard form: `c·x` over `Ax = b`, `x ≥ 0`."""
        shape = cls(c, A).shape
        sides = np.broadcast_to(_bounds("b", b, shape[0], "rows"), shape[:1])
        refuse_where("b", sides, ~(np.abs(sides) < 1e20), "a right-hand side must be finite")
        return cls(c, A, row_lower=sides, row_upper=sides, maximize=maximize)

    @classmethod
    def _wrap(cls, lp: _core.Lp, row_names: Names = None, column_names: Names = None) -> Self:
        """A problem around data that the core has made and checked."""
        problem = cls.__new__(cls)
        problem.__dict__.update(_lp=lp, _dense=None, row_names=row_names, column_names=column_names)
        return problem

    @property
    def A(self) -> Vector | csc_array[np.float64]:
        """The constraint matrix: an ndarray if it came dense, and else in compressed sparse columns."""
        return self._sparse() if self._dense is None else self._dense.view()

    def _sparse(self) -> csc_array[np.float64]:
        from scipy.sparse import csc_array

        return csc_array(self._lp.columns(), shape=self.shape)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._lp.shape

    @cached_property
    def c(self) -> Vector:
        return self._lp.c

    @cached_property
    def row_lower(self) -> Vector:
        return self._lp.row_lower

    @cached_property
    def row_upper(self) -> Vector:
        return self._lp.row_upper

    @cached_property
    def lower(self) -> Vector:
        return self._lp.lower

    @cached_property
    def upper(self) -> Vector:
        return self._lp.upper

    @property
    def offset(self) -> float:
        return self._lp.offset

    @property
    def maximize(self) -> bool:
        return self._lp.maximize

    def write(self, path: str | PathLike[str]) -> None:
        """Writes an MPS or LP file, as the extension says. A further .gz, .bz2 or .xz compresses it."""
        from ._files import write_problem

        write_problem(self, path)

    def standard_form(self) -> StandardForm:
        """This problem as min `c·v` over `Av = b`, `v ≥ 0`, with the map back."""
        from .forms import standard_form

        return standard_form(self)

    def canonical_form(self, optimum: float | None = None) -> CanonicalForm:
        """This problem in Karmarkar's canonical form, with the map back."""
        from .forms import canonical_form

        return canonical_form(self, optimum)

    def dual(self) -> DualForm:
        """The dual problem, with the map back."""
        from .forms import dual_form

        return dual_form(self)

    def _row_labels(self) -> tuple[str, ...]:
        return self.row_names or tuple(f"r{i}" for i in range(self.shape[0]))

    def _column_labels(self) -> tuple[str, ...]:
        return self.column_names or tuple(f"x{j}" for j in range(self.shape[1]))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem cannot be changed; make a new one with another {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        # The constructor's arguments are the one layout that every later release understands.
        return {name: getattr(self, name) for name in _ARGUMENTS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Problem.__init__(self, **state)

    def __repr__(self) -> str:
        sense = "maximise" if self.maximize else "minimise"
        rows, columns = self.shape
        return f"<Problem: {sense}, {rows} rows, {columns} columns, {len(self._lp.columns()[0])} nonzeros>"


_ARGUMENTS = (
    *("c", "A", "row_lower", "row_upper", "lower", "upper"),
    *("offset", "maximize", "row_names", "column_names"),
)


def _matrix(A: Any, n: int) -> tuple[_core.Matrix, int, Vector | None]:
    """The core's copy of A, its number of rows, and a frozen dense copy if it came dense."""
    sparse = hasattr(A, "tocsc")
    if not sparse:
        A = real_array("A", A)
        if A.shape == (0,):
            A = A.reshape(0, n)
    if len(A.shape) != 2 or A.shape[1] != n:
        raise ValueError(f"A has shape {A.shape}, but it must be a matrix with {n} columns, as c has")
    if max(A.size, *A.shape) > _MOST_ENTRIES:
        raise ValueError(f"A has shape {A.shape} and {A.size} entries, but the limit is {_MOST_ENTRIES}")
    if not sparse:
        dense = np.array(A, order="C")
        dense.flags.writeable = False
        return _core.Matrix(dense), len(dense), dense
    if A.dtype.kind not in "biuf":
        raise TypeError(f"A must hold real numbers: found {A.dtype}")
    try:
        A = A.copy()
        if hasattr(A, "check_format"):
            A.check_format()
    except ValueError as error:
        raise ValueError(f"A is not a valid sparse matrix: {error}") from None
    A = A.astype(np.float64, copy=False).tocsc()
    A.sum_duplicates()
    A.eliminate_zeros()
    return _core.Matrix(A.shape[0], A.indptr, A.indices, A.data), A.shape[0], None


def _bounds(name: str, value: ArrayLike, size: int, counted: str) -> Vector:
    array = real_array(name, value)
    return array if array.ndim == 0 else vector(name, array, size, counted)


def _offset(value: float) -> float:
    array = real_array("offset", value)
    if array.ndim != 0 or not math.isfinite(array):
        raise ValueError(f"offset is {value!r}, but it must be one finite number")
    return float(array)


def _names(name: str, given: Iterable[str] | None, size: int) -> Names:
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} is {given!r}, but it must be a sequence of strings")
    names = tuple(given)
    if len(names) != size:
        raise ValueError(f"{name} has {len(names)} entries, but the problem needs {size}")
    for position, entry in enumerate(names):
        if not isinstance(entry, str):
            raise TypeError(f"{name}[{position}] is {entry!r}, but a name must be a string")
    if len(set(names)) < size:
        raise ValueError(f"{name} has {Counter(names).most_common(1)[0][0]!r} more than once")
    return tuple(map(str, names))


def _refuse_non_numbers(lp: _core.Lp) -> NoReturn:
    refuse_where("c", lp.c, ~np.isfinite(lp.c), "a cost must be finite")
    for name in ("row_lower", "row_upper", "lower", "upper"):
        bounds = getattr(lp, name)
        refuse_where(name, bounds, np.isnan(bounds), "a bound must be a number; use inf or -inf for none")
    values, rows, starts = lp.columns()
    first = int(np.argmin(np.isfinite(values)))
    column = np.searchsorted(starts, first, side="right") - 1
    raise ValueError(f"A[{rows[first]}, {column}] is {values[first]:g}, but a coefficient must be finite")
