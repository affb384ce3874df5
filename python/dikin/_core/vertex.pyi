from numpy.typing import ArrayLike

from .._data.arrays import Vector
from . import Places, Program

def crossover(
    lp: Program, x: Vector, y: Vector, tol: float, time_limit: float, /
) -> tuple[Vector, Vector, tuple[float, float, float], Places] | None: ...
def ranges(
    lp: Program,
    basis: Places,
    columns: ArrayLike,
    rows: ArrayLike,
    time_limit: float,
    /,
) -> tuple[Vector, Vector, Vector, Vector, bool]: ...
def duals(lp: Program, basis: Places, /) -> Vector: ...
def proved_bound(lp: Program, x: Vector, y: Vector, /) -> float | None: ...
def bound_at_optimum(lp: Program, x: Vector, gap: float, /) -> float: ...
def conflict(
    lp: Program, farkas: Vector, time_limit: float, /
) -> tuple[list[tuple[int, str]], list[tuple[int, str]], Vector, bool] | None: ...
