"""The errors of several methods on one log scale."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._result import Result
from ._style import finish, new_axes, traces

# For each measure: the residuals whose largest it is, and its name on the axis.
_MEASURES = {
    "worst": (slice(0, 3), "largest relative error"),
    "primal": (slice(0, 1), "relative primal error"),
    "dual": (slice(1, 2), "relative dual error"),
    "gap": (slice(2, 3), "relative gap"),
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
        errors = np.maximum([max(iterate.residuals[chosen]) for iterate in trace.history], _ROUNDING)
        ax.plot([iterate.iteration for iterate in trace.history], errors, **trace.style)
    ax.set(yscale="log", xlabel="iteration", ylabel=name)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(color="#e4e8ec")
    return finish(ax)
