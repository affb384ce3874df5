"""The end of a worked solution: what proves the verdict, and how the run ended."""

from __future__ import annotations

import numpy as np

from .._data.text import counted
from .._display.notation import Text, rounded
from .._result import Result, Status
from .affine import Scaled
from .projection import TooLong
from .sections import Line, Section
from .tableaux import Tableau
from .textbook import Array, Textbook
from .worked import by_name, swept
from .worked_tableaux import symbols, tableau_line

_NOISE = 1e-9  # in a certificate, as a fraction of its largest entry
_WRONG_OPTIMUM = 100  # times the tolerance
_RAY = "The problem is unbounded"


def interior_ending(result: Result, lp: Textbook, x: Array | None, write: Text) -> list[Section]:
    """`x` is the run's last point in the form, if affine scaling was worked out as far as that."""
    if result.certificate is None:
        return []
    if result.status is Status.infeasible:
        return [_infeasible(result, write)]
    try:
        p = None if x is None else Scaled(lp, x).project(x * lp.c)
    except TooLong:
        p = None
    lines, remarks = [], []
    ray = swept(result.certificate, np.abs(result.certificate).max(), _NOISE)
    point = result.x
    if x is not None and p is not None:
        p = swept(p, max(abs(p)), _NOISE)
        formula = "Dp" if lp.uphill > 0 else "-Dp"
        lines = [
            Line("from", "x", write.vector(x)),
            Line("projected gradient", "p = P·Dc", write.vector(p)),
            Line("direction", formula, write.vector(lp.uphill * x * p)),
        ]
        if p.any() and min(lp.uphill * p) >= 0:
            ray, point = lp.T @ (lp.uphill * x * p)[: lp.T.shape[1]], lp.original(x)
            remarks = ["No entry of the direction is negative, so no variable limits the step."]
        else:
            remarks = ["Some variables still shrink, but those that grow already show the ray d."]
    section = _unbounded(lp, point, ray, write)
    return [Section(_RAY, [*lines, *section.lines], [*remarks, *section.remarks])]


def simplex_ending(tableau: Tableau, write: Text) -> list[Section]:
    unlimited = (j for j, gain in enumerate(tableau.gains) if gain > 0 and set(tableau.ratios(j)) <= {None})
    return [_last_tableau(tableau, next(unlimited, None), write)]


def _last_tableau(tableau: Tableau, column: int | None, write: Text) -> Section:
    lp, lines = tableau.lp, [tableau_line(tableau, write)]
    if tableau.phase_one_row is not None:
        remark = "No entry in the row of w is positive, so w cannot fall to 0, and no point is feasible."
        return Section("The problem is infeasible", lines, [remark])
    if column is None:
        sign = "negative" if lp.problem.maximize else "positive"
        return Section(
            "The last tableau", lines, [f"No entry in the row of z is {sign}, so the point is optimal."]
        )
    lines.append(Line("enters", "", symbols(lp, write)[column] + write.words(", and no row limits it")))
    section = _unbounded(lp, lp.original(tableau.x), lp.T @ tableau.ray(column), write)
    return Section(_RAY, [*lines, *section.lines], section.remarks)


def summary(result: Result, shown: int, made: int) -> str:
    text = f"The run took {counted(made, 'step')}"
    if shown < made:
        text += f", of which {made - shown} {'is' if made - shown == 1 else 'are'} not shown"
    if result.iterations > made:
        text += f", and later runs took {result.iterations - made}"
    if made == result.iterations == 0 and result.status in (
        Status.optimal,
        Status.unbounded,
        Status.infeasible,
    ):
        text = "The verdict was proved at the start"
    return f"{text}. The status is {result.status.replace('_', ' ')}."


def on_stated_optimum(result: Result, optimum: float | None) -> list[str]:
    if optimum is None or result.status not in (Status.optimal, Status.unbounded):
        return []
    if abs(result.objective - optimum) <= _WRONG_OPTIMUM * result.tol * (1 + abs(optimum)):
        return []
    truth = (
        f"the optimum is {rounded(result.objective, 7)}"
        if result.status is Status.optimal
        else "there is none"
    )
    return [f"The stated optimum, {rounded(optimum)}, was dropped as wrong: {truth}."]


def _unbounded(lp: Textbook, point: Array, ray: Array, write: Text) -> Section:
    problem = lp.problem
    A, c = (
        lp.numbers(part) if ray.dtype == object else part for part in (problem._sparse().toarray(), problem.c)
    )
    lines = [
        Line("feasible point", "", by_name(lp, point, write)),
        Line("ray", "d", write.vector(ray)),
        Line(
            "change of the rows", "", write.vector(swept(A @ ray, (abs(A) @ abs(ray)).max(initial=0), _NOISE))
        ),
        Line("change of objective", "", write.number((c * ray).sum())),
    ]
    remark = (
        "Along d, no row and no variable moves towards one of its limits. So the point stays feasible when "
        f"any positive multiple of d is added, and the objective {'rises' if problem.maximize else 'falls'} "
        "without end."
    )
    return Section(_RAY, lines, [remark])


def _infeasible(result: Result, write: Text) -> Section:
    assert result.certificate is not None
    problem, y = result.problem, swept(result.certificate, np.abs(result.certificate).max(), _NOISE)
    A = problem._sparse().toarray()
    sides = np.where(y > 0, problem.row_lower, np.where(y < 0, problem.row_upper, 0))
    lines = [
        Line("row multipliers", "y", write.vector(y)),
        Line("sum of the rows", "Aᵀy", write.vector(swept(y @ A, (abs(y) @ abs(A)).max(), _NOISE))),
        Line("sum of their limits", "bᵀy", write.number((y * sides).sum())),
    ]
    remark = (
        "Multiply each of the problem's rows by its entry of y, and add them. The sum must be at least the "
        "sum of the limits, but no point within the variables' bounds makes it that large."
    )
    return Section("The problem is infeasible", lines, [remark])
