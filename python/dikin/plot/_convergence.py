"""The errors of several methods, or their potentials, against the iteration."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from .._result import Iterate, Result
from ._style import ROUND_STEPS, finish, new_axes, traces

# For each measure: the residuals whose largest it is, and its name on the axis.
_MEASURES = {
    "worst": (("primal", "dual", "gap"), "largest relative error"),
    "primal": (("primal",), "relative primal error"),
    "dual": (("dual",), "relative dual error"),
    "gap": (("gap",), "relative gap"),
    "potential": ((), "potential"),
}
_ROUNDING = 1e-16  # where an error of exactly zero is drawn


def convergence(
    *results: Result, measure: str = "worst", labels: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Draws each result's error against the iteration. The results need `history=True`.

    `measure` is "primal", "dual", "gap", or "worst" for the largest of the three, which `tol` bounds. It is
    "potential" for the potential function of Karmarkar's method or of potential reduction.
    """
    if measure not in _MEASURES:
        raise ValueError(f"measure is {measure!r}, but it must be one of {', '.join(map(repr, _MEASURES))}")
    if not results:
        raise TypeError("convergence needs at least one result")
    lines = traces(results, labels)
    is_potential = measure == "potential"
    for trace in lines:
        if is_potential and trace.history and not has_potential(trace.history):
            raise ValueError(
                f"method {trace.method!r} has no potential; 'karmarkar' and 'potential-reduction' do"
            )
    ax = ax or new_axes()
    for trace in lines:
        potentials = [math.nan if it.potential is None else it.potential for it in trace.history]
        values = potentials if is_potential else errors(trace.history, measure)
        ax.plot([iterate.iteration for iterate in trace.history], values, **trace.style)
    ax.set(yscale="linear" if is_potential else "log", xlabel="iteration", ylabel=_MEASURES[measure][1])
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=ROUND_STEPS))
    ax.yaxis.set_minor_locator(NullLocator())
    ax.grid(color="#e4e8ec")
    return finish(ax)


def errors(history: Sequence[Iterate], measure: str) -> list[float]:
    return [
        max(_ROUNDING, *(getattr(it.residuals, part) for part in _MEASURES[measure][0])) for it in history
    ]


def has_potential(history: Sequence[Iterate]) -> bool:
    return any(iterate.potential is not None for iterate in history)
