from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._data.arrays import Vector
from . import classical as classical
from . import formats as formats
from . import vertex as vertex

# bindings/model.cpp

class Matrix:
    @overload
    def __init__(self, dense: Vector, /) -> None: ...
    @overload
    def __init__(self, rows: int, start: ArrayLike, index: ArrayLike, value: ArrayLike, /) -> None: ...

class Program:
    c: Vector
    lower: Vector
    upper: Vector
    row_lower: Vector
    row_upper: Vector
    offset: float
    maximize: bool
    shape: tuple[int, int]
    is_linear: bool
    is_quadratic: bool
    def __init__(
        self,
        taken: Matrix,
        c: Vector,
        lower: Vector,
        upper: Vector,
        row_lower: Vector,
        row_upper: Vector,
        offset: float,
        maximize: bool,
        taken_quadratic: Matrix | None = None,
        /,
    ) -> None: ...
    def has_only_numbers(self) -> bool: ...
    def columns(self) -> tuple[Vector, NDArray[np.int32], NDArray[np.int32]]: ...
    def quadratic_columns(self) -> tuple[Vector, NDArray[np.int32], NDArray[np.int32]]: ...
    def gradient(self, x: Vector, /) -> Vector: ...
    def times(self, x: Vector, /) -> Vector: ...
    def transpose_times(self, y: Vector, /) -> Vector: ...

def verify(
    lp: Program,
    status: int,
    x: Vector,
    y: Vector,
    objective: float,
    certificate: Vector | None,
    conflict: Vector | None,
    tol: float,
    /,
) -> list[tuple[str, float]]: ...
def check_basis(lp: Program, columns: list[int], rows: list[int], /) -> None: ...
def bounds_cross(lp: Program, /) -> bool: ...
def residuals(lp: Program, x: Vector, y: Vector, /) -> tuple[float, float, float]: ...
def is_small_and_integer(lp: Program, /) -> bool: ...
def farkas_error(lp: Program, y: Vector, /) -> float: ...

# bindings/linprog.cpp

def dense_lp(
    c: Vector, A_ub: Vector, b_ub: Vector, A_eq: Vector, b_eq: Vector, lower: Vector, upper: Vector, /
) -> Program | None: ...
def solve_dense(
    answer: object,
    c: Vector,
    A_ub: Vector,
    b_ub: Vector,
    A_eq: Vector,
    b_eq: Vector,
    lower: Vector,
    upper: Vector,
    method: MethodFactory,
    settings: Settings,
    basis: type,
    /,
) -> int | None: ...
def rows_at(lp: Program, b_ub: Vector, b_eq: Vector, x: Vector, /) -> tuple[float, Vector, Vector]: ...
def add_solution(
    answer: object,
    lp: Program,
    b_ub: Vector,
    b_eq: Vector,
    lower: Vector,
    upper: Vector,
    x: Vector,
    y: Vector,
    is_vertex: bool,
    /,
) -> None: ...

# bindings/solve.cpp

class MethodFactory: ...

class Settings:
    method_name: str
    tol: float
    forgiven_conflict: float
    max_iterations: int
    presolve: bool
    scale: bool
    vertex: bool
    polish: bool | None
    observer_is_log: bool
    time_limit: float
    threads: int
    on_iterate: Callable[..., bool] | None
    log: Callable[[str, str], None] | None
    poll: Callable[[], None] | None
    def set_rule(self, rule: int, /) -> None: ...
    @property
    def chooses_method(self) -> bool: ...
    def set_route(self, named: int, follows_iterates: bool, /) -> None: ...
    def set_basis(self, columns: Sequence[int], rows: Sequence[int], /) -> None: ...

class Solution:
    def result_fields(
        self, statuses: tuple[object, ...], stage: type, residuals: type, basis: type, /
    ) -> dict[str, Any]: ...

def primal_dual(x0: Vector | None, /) -> MethodFactory: ...
def solve(lp: Program, method: MethodFactory, settings: Settings, /) -> Solution: ...
def cores() -> int: ...
def instruction_set() -> str: ...

# bindings/bench.cpp, only in a build with DIKIN_BENCH
def time_dense_factor(order: int, threads: int, /) -> float: ...
def time_phases(on: bool, /) -> None: ...
def rehearse(work: Callable[[], object], cores: int, /) -> tuple[float, float, float, float]: ...

# bindings/resolver.cpp

_Chosen: TypeAlias = NDArray[np.int32]

class Resolver:
    cold_work: float
    def __init__(self, lp: Program, /) -> None: ...
    def shape(self) -> tuple[int, int]: ...
    def objective(self) -> tuple[bool, float]: ...
    def copy_program(self) -> Program: ...
    def basis(self) -> tuple[tuple[str, ...], tuple[str, ...]] | None: ...
    def set_basis(self, columns: Sequence[int], rows: Sequence[int], /) -> None: ...
    def solve(self, method: MethodFactory, settings: Settings, /) -> Solution: ...
    def set_objective(self, maximize: bool, offset: float, /) -> None: ...
    def set_quadratic(self, Q: Matrix | None, /) -> None: ...
    def set_columns(
        self, columns: _Chosen, c: Vector | None, lower: Vector | None, upper: Vector | None, /
    ) -> None: ...
    def set_rows(self, rows: _Chosen, lower: Vector | None, upper: Vector | None, /) -> None: ...
    def set_entries(self, rows: _Chosen, columns: _Chosen, values: Vector, /) -> None: ...
    def add_rows(self, transposed: Matrix, lower: Vector, upper: Vector, /) -> None: ...
    def add_columns(self, c: Vector, A: Matrix, lower: Vector, upper: Vector, /) -> None: ...
    def remove_rows(self, rows: _Chosen, /) -> None: ...
    def remove_columns(self, columns: _Chosen, /) -> None: ...
