from collections.abc import Callable

from .._data.arrays import Vector
from . import Matrix, MethodFactory, Program

MOST_ELLIPSOID_COLUMNS: int

class Form:
    def __init__(
        self,
        lp: Program,
        shift: Vector,
        T: Matrix,
        R: Matrix,
        start: Vector | None,
        optimum: float | None,
        is_start_feasible: bool,
        /,
    ) -> None: ...

def factory(
    method: str,
    convert: Callable[[Program, bool, float], Form],
    step: float | None,
    two_phase: bool,
    short_step: bool,
    /,
) -> MethodFactory: ...
def ellipsoid(x0: Vector | None, /) -> MethodFactory: ...
