from collections.abc import Sequence

from .._data.arrays import Vector
from . import Program

def crossover(
    lp: Program, x: Vector, y: Vector, tol: float, /
) -> tuple[Vector, Vector, tuple[float, float, float], tuple[list[int], list[int]]] | None: ...
def ranges(
    lp: Program, columns: Sequence[int], rows: Sequence[int], /
) -> tuple[Vector, Vector, Vector, Vector]: ...
def conflict(
    lp: Program, farkas: Vector, time_limit: float, /
) -> tuple[list[tuple[int, str]], list[tuple[int, str]], Vector, bool] | None: ...
