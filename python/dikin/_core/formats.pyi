from collections.abc import Callable

from . import Lp

def read(
    next_piece: Callable[[], bytes], /
) -> tuple[Lp, tuple[str, ...], tuple[str, ...], int, str, list[str]]: ...
