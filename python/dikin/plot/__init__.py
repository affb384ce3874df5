"""Pictures of a feasible region, of paths through it, of one step, and of convergence."""

from importlib.util import find_spec as _find_spec

if _find_spec("matplotlib") is None:
    raise ModuleNotFoundError("plots need Matplotlib: pip install 'dikin[plot]'", name="matplotlib")

from ._animation import animate
from ._convergence import convergence
from ._page import page
from ._region import region
from ._region3d import region3d
from ._step import step
from ._summary import _saver as _saver

__all__ = ["animate", "convergence", "page", "region", "region3d", "step"]
