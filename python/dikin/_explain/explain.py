"""`explain`, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from numbers import Integral
from typing import overload

import numpy as np

from .._display.notation import LATEX, TEXT, Text
from .._problem import Problem
from .._result import Iterate, Result
from ..forms import StandardForm
from .projection import MOST_DIGITS, TooLong
from .steps import StepData, affine_steps, karmarkar_steps
from .textbook import Textbook, canonical, standard
from .worked import Section, as_latex, as_text, statement, worked

METHODS = ("affine", "karmarkar")
_LARGEST, _LARGEST_EXACT = 60, 20  # rows, and columns, of the standard form
_APART = 1e-4  # of the point's size: a step that ends this far from the solver's is not the solver's


class Step(StepData):
    """One step, in the standard or canonical form and the problem's own sense. It prints as worked.

    Attributes:
        number, start: which step it is, counted from 1, and the point that it leaves.
        D: `diag(start)`.
        A, c: the scaled `AD` and `Dc`. For Karmarkar's method, `BD` over a row of ones, and `Dĉ`.
        P, projected: the projector on the null space of `A`, and `Pc`.
        length: the step's length, as an iterate's `step` measures it.
        scaled_x, x: the new point, in the scaled space and in the form.
        original_x, objective: the new point in the problem's own variables, and its value.
        duals, fraction: affine scaling's dual estimate at `start`, and its share of the way to the boundary.
        radius, bound, room: Karmarkar's inscribed radius, the optimum or the bound that stands for it, and
            the limit of the bounding row if there is one.
        start_potential, potential: Karmarkar's, before and after.
    """

    def __repr__(self) -> str:
        return as_text(worked(self, TEXT))

    def _repr_latex_(self) -> str:
        return as_latex(worked(self, LATEX))


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Sequence[Step]):
    """A sequence of steps. It prints the form, and then each step as a worked solution."""

    _lp: Textbook
    _method: str
    _steps: tuple[Step, ...]
    _ending: str

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Explanation: ...
    def __getitem__(self, index: int | slice) -> Step | Explanation:
        if isinstance(index, slice):
            return replace(self, _steps=self._steps[index], _ending="")
        return self._steps[index]

    def _sections(self, write: Text) -> list[Section]:
        sections = [statement(self._lp, self._method, write), *(worked(step, write) for step in self._steps)]
        return [*sections, Section(self._ending, [])] if self._ending else sections

    def __repr__(self) -> str:
        return "\n\n".join(map(as_text, self._sections(TEXT)))

    def _repr_latex_(self) -> str:
        return "\n\n".join(map(as_latex, self._sections(LATEX)))


def explain(result: Result, steps: int | None = None, exact: bool = False) -> Explanation:
    """The first `steps` steps of affine scaling or Karmarkar's method, or all, as a worked solution.

    The result must come from `solve(problem, "affine" or "karmarkar", x0=..., history=True)`, and the
    standard form may have up to 60 rows and 60 columns.

    With `exact=True`, affine scaling's numbers are Fractions, and a float means its shortest decimal. The
    limit is then 20 rows and columns. Fractions grow several times longer at each step, so without `steps`
    they end before the first that needs over 4,000 digits.
    """
    _check(result, steps, exact)
    assert result.history is not None
    form = checked_form(result.problem, exact)
    assert result._start is not None
    x0, step, optimum = result._start[:3]
    # A later run starts again, and no longer follows the textbook.
    run = [
        pair[1] for pair in takewhile(lambda pair: pair[0] == pair[1].iteration, enumerate(result.history))
    ]
    lp, wanted = standard(form, x0, exact), run if steps is None else run[: steps + 1]
    if result.method == "affine":
        source = affine_steps(lp, wanted, step)
    else:
        lp = canonical(lp, optimum)
        source = karmarkar_steps(lp, wanted, None if optimum is None else float(optimum))
    found: list[Step] = []
    why = "From here on, rounding decides where the solver's steps lead."
    try:
        with np.errstate(all="ignore"):  # a step that overflows is not the solver's either
            for data in source:
                if not _arrives(data, run[data.number]):
                    break
                found.append(Step(**vars(data)))
    except TooLong:
        why = f"The fractions of step {len(found) + 1} have over {MOST_DIGITS:,} digits."
        if steps is not None:
            raise ValueError(f"steps is {steps}. {why} Ask for {len(found)}, or drop exact=True") from None
    ending = _ending(result, len(found), len(run) - 1)
    return Explanation(
        lp, result.method, tuple(found), f"{why} {ending}" if wanted[len(found) + 1 :] else ending
    )


def checked_form(problem: Problem, exact: bool) -> StandardForm[Problem]:
    form, most = problem.standard_form(), _LARGEST_EXACT if exact else _LARGEST
    rows, columns = map(max, form.problem.shape, problem.shape)
    if max(rows, columns) > most:
        why = (
            "its fractions would take too long" if exact else "each step holds a dense projector of that size"
        )
        raise ValueError(
            f"the problem is too large to explain: with its slacks it has {rows} rows and {columns} columns, "
            f"and the limit is {most} of each, since {why}"
        )
    return form


def _check(result: Result, steps: int | None, exact: bool) -> None:
    if not isinstance(result, Result):
        raise TypeError(f"result is a {type(result).__name__}; pass what dikin.solve returns")
    if steps is not None and (not isinstance(steps, Integral) or isinstance(steps, bool)):
        raise TypeError(f"steps is {steps!r}, but it must be a whole number, or None for all")
    if steps is not None and steps < 0:
        raise ValueError(f"steps is {steps}, but it must be 0 or more")
    if exact not in (True, False):
        raise TypeError(f"exact is {exact!r}, but it must be True or False")
    result.problem._refuse_Q("explain")
    if result.method not in METHODS:
        raise ValueError(f"the result's method is {result.method!r}, but it must be 'affine' or 'karmarkar'")
    if not result.history:
        raise ValueError("the result has no history; solve with history=True and an x0")
    if result._start is None or result._start[0] is None:
        raise ValueError("the result has no x0; solve from one, so that the steps are the textbook's")
    if exact and result.method == "karmarkar":
        raise ValueError("exact=True is for affine scaling: Karmarkar's step has a square root in it")


def _arrives(step: StepData, iterate: Iterate) -> bool:
    x, size = step.original_x.astype(float), max(np.abs(iterate.x).max(), float(step.lp.start.max()))
    return bool((step.x > 0).all() and np.abs(x - iterate.x).max() <= _APART * size)


def _ending(result: Result, shown: int, made: int) -> str:
    text = f"The run took {made} step{'s' * (made != 1)}"
    if shown < made:
        text += f", of which {made - shown} {'is' if made - shown == 1 else 'are'} not shown"
    if result.iterations > made:
        text += f", and later runs took {result.iterations - made}"
    return f"{text}. The status is {result.status.replace('_', ' ')}."
