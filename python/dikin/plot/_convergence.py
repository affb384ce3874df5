"""The errors of several methods on one log scale."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from .._result import Result
from ._style import ROUND_STEPS, finish, new_axes, traces

# For each measure: the residuals whose largest it is, and its name on the axis.
_MEASURES = {
    "worst": (("primal", "dual", "gap"), "largest relative error"),
    "primal": (("primal",), "relative primal error"),
    "dual": (("dual",), "relative dual error"),
    "gap": (("gap",), "relative gap"),
}
_ROUNDING = 1e-16  # where an error of exactly zero is drawn


def convergence(
    *results: Result, measure: str = "worst", labels: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Draws each result's error against the iteration. The results need `history=True`.

    `measure` is "primal", "dual", "gap", or "worst" for the largest of the three, which `tol` bounds.
    """
    if measure not in _MEASURES:
        raise ValueError(f"measure is {measure!r}, but it must be one of {', '.join(map(repr, _MEASURES))}")
    if not results:
        raise TypeError("convergence needs at least one result")
    chosen, name = _MEASURES[measure]
    lines = traces(results, labels)
    ax = ax or new_axes()
    for trace in lines:
        errors = [max(_ROUNDING, *(getattr(it.residuals, part) for part in chosen)) for it in trace.history]
        ax.plot([iterate.iteration for iterate in trace.history], errors, **trace.style)
    ax.set(yscale="log", xlabel="iteration", ylabel=name)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=ROUND_STEPS))
    ax.yaxis.set_minor_locator(NullLocator())
    ax.grid(color="#e4e8ec")
    return finish(ax)
