"""`explain`, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, takewhile
from numbers import Integral
from typing import Any, overload

import numpy as np

from .._data.text import counted
from .._display.notation import Text
from .._problem import Problem
from .._result import Iterate, Result, Status
from ..forms import StandardForm
from .affine import affine_steps, barrier_steps, first_M
from .ending import interior_ending, on_stated_optimum, simplex_ending, summary
from .karmarkar import karmarkar_steps
from .projection import MOST_DIGITS, TooLong
from .sections import Section, Worked
from .statement import statement
from .steps import StepData
from .tableaux import PivotData, first_tableau, pivots
from .textbook import Array, Settings, Textbook, canonical, standard
from .worked import worked
from .worked_tableaux import worked_pivot

METHODS = ("affine", "karmarkar", "barrier", "simplex")
_LARGEST, _LARGEST_EXACT = 60, 20  # rows, and columns, of the standard form
_APART = 1e-4  # a step that ends this far from the solver's, relative to the point, is not the solver's
_SPARE_PIVOTS = 200  # a tableau may need more pivots than the solver, but rounding must not make it cycle


class Step(Worked, StepData):
    """One step, in the standard or canonical form and the problem's own sense. It prints as worked.

    Attributes:
        number, start: which step it is, counted from 1, and the point that it leaves.
        D: `diag(start)`.
        A, c: the scaled `AD` and `Dc`. For Karmarkar's method, `BD` over a row of ones, and `Dĉ`. For the
            barrier method, `c` is the scaled gradient of the barrier function.
        P, projected: the projector on the null space of `A`, and `Pc`. In Phase I, `projected` is the
            shortest scaled move that satisfies the equations.
        length: the step's length, as an iterate's `step` measures it.
        scaled_x, x: the new point, in the scaled space and in the form.
        original_x, objective: the new point in the problem's own variables, and its value.
        duals, reduced_costs: the dual estimate at `start`, for affine scaling and the barrier method.
        fraction, barrier: affine scaling's option `step`, and the barrier parameter.
        radius, bound, room: Karmarkar's inscribed radius, the optimum or the bound that stands for it, and
            the limit of the bounding row if there is one.
        start_potential, potential: Karmarkar's, before and after.
    """

    def _sections(self, write: Text) -> list[Section]:
        return [worked(self, write)]


class Pivot(Worked, PivotData):
    """One pivot of the simplex method. It prints as a tableau.

    Attributes:
        number: which pivot it is, counted from 1.
        tableau: before the pivot. Its last row is that of z, and its last column the right-hand side.
        entering, leaving: the variables that enter and leave the basis, by their numbers in the form.
        x, original_x, objective: the new point in the form and in the problem's own variables, and its value.
    """

    @property
    def tableau(self) -> Array:
        return self.before.entries

    def _sections(self, write: Text) -> list[Section]:
        return [worked_pivot(self, write)]


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Worked, Sequence[Any]):
    """A sequence of steps or pivots. It prints the form, and then each of them as a worked solution."""

    _lp: Textbook
    _method: str
    _steps: tuple[Step | Pivot, ...]
    _proof: Callable[[Text], list[Section]] | None
    _remarks: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Explanation: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return replace(self, _steps=self._steps[index], _proof=None, _remarks=())
        return self._steps[index]

    def _sections(self, write: Text) -> list[Section]:
        return [
            statement(self._lp, self._method, write),
            *(section for step in self._steps for section in step._sections(write)),
            *(self._proof(write) if self._proof else ()),
            *([Section("", (), self._remarks)] if self._remarks else ()),
        ]


def explain(result: Result, steps: int | None = None, exact: bool = False) -> Explanation:
    """The first `steps` steps of a run, or all, as a worked solution.

    The result must come from `solve(problem, method, x0=..., history=True)` with the method "affine",
    "karmarkar" or "barrier", or from `solve(problem, "simplex", rule=..., history=True)`. The standard form
    may have up to 60 rows and 60 columns.

    With `exact=True`, the numbers of affine scaling's long steps and of the simplex method are Fractions,
    and a float means its shortest decimal. The limit is then 20 rows and columns. In affine scaling the
    fractions grow several times longer at each step, so without `steps` they end at 4,000 digits.
    """
    settings = _checked(result, steps, exact)
    assert result.history is not None
    lp = standard(checked_form(result.problem, exact), settings, exact)
    if result.method == "simplex":
        return _explain_pivots(result, lp, steps)
    # A later run starts again, and no longer follows the textbook.
    run = [
        pair[1] for pair in takewhile(lambda pair: pair[0] == pair[1].iteration, enumerate(result.history))
    ]
    wanted = run if steps is None else run[: steps + 1]
    found: list[Step] = []
    why = "From here on, rounding decides where the solver's steps lead."
    try:
        with np.errstate(all="ignore"):  # a step that overflows is not the solver's either
            lp, source = _steps_of(result.method, lp, run, wanted)
            for data in source:
                if not _arrives(data, run[data.number]):
                    break
                found.append(Step(**vars(data)))
    except TooLong:
        why = f"The fractions of step {len(found) + 1} have over {MOST_DIGITS:,} digits."
        if steps is not None:
            raise ValueError(f"steps is {steps}. {why} Ask for {len(found)}, or drop exact=True") from None
    else:
        if found and found[-1].kind == "phase I" and found[-1].length < 1:
            why = "No full step of Phase I fits, so the solver goes on with an artificial variable."
    ending = f"{why} " * bool(wanted[len(found) + 1 :]) + summary(result, len(found), len(run) - 1)
    last = None
    is_feasible = lp.M is None and (
        lp.is_start_feasible or any(s.kind != "phase I" or s.length == 1 for s in found)
    )
    if result.method == "affine" and len(found) == len(run) - 1 and is_feasible:
        last = found[-1].x if found else lp.start
    remarks = (*on_stated_optimum(result, settings.optimum), ending)
    return Explanation(lp, result.method, tuple(found), partial(interior_ending, result, lp, last), remarks)


def _steps_of(
    method: str, lp: Textbook, run: list[Iterate], wanted: list[Iterate]
) -> tuple[Textbook, Iterator[StepData]]:
    """The form that the method works on, and its steps."""
    settings = lp.settings
    if method == "barrier":
        return lp, barrier_steps(lp, wanted)
    if method == "karmarkar":
        lp = canonical(lp, settings.optimum)
        return lp, karmarkar_steps(lp, wanted, None if settings.optimum is None else float(settings.optimum))
    if not lp.is_start_feasible and settings.start == "big-m":
        lp = first_M(lp, run, settings)
    return lp, affine_steps(lp, wanted, settings)


def _explain_pivots(result: Result, lp: Textbook, steps: int | None) -> Explanation:
    assert result.history is not None
    assert lp.settings.rule is not None
    has_verdict = result.status in (Status.optimal, Status.infeasible, Status.unbounded)
    most = 2 * result.pivots + _SPARE_PIVOTS if has_verdict else result.pivots
    first = first_tableau(lp)
    try:
        every = [Pivot(**vars(data)) for data in islice(pivots(first, lp.settings.rule), most + 1)]
    except TooLong:
        raise ValueError(
            f"the tableau's fractions have over {MOST_DIGITS:,} digits; drop exact=True"
        ) from None
    shown, proof = every[: min(most, most if steps is None else steps)], None
    if len(shown) == len(every):
        proof = partial(simplex_ending, every[-1].after if every else first)
    text = f"The status is {result.status.replace('_', ' ')}, after {counted(result.pivots, 'pivot')}."
    is_same = len(every[:most]) == len(result.history) - 1 and all(
        np.allclose(pivot.original_x.astype(float), iterate.x, rtol=_APART, atol=_APART)
        for pivot, iterate in zip(every, result.history[1:], strict=False)
    )
    if not is_same:
        text += " The solver's pivots differ from these, since it keeps bounds out of its tableau."
    return Explanation(lp, "simplex", tuple(shown), proof, (text,))


def checked_form(problem: Problem, exact: bool) -> StandardForm[Problem]:
    form, most = problem.standard_form(), _LARGEST_EXACT if exact else _LARGEST
    rows, columns = map(max, form.problem.shape, problem.shape)
    if max(rows, columns) > most:
        why = "its fractions would take too long" if exact else "each step holds a dense matrix of that size"
        raise ValueError(
            f"the problem is too large to explain: with its slacks it has {rows} rows and {columns} columns, "
            f"and the limit is {most} of each, since {why}"
        )
    return form


def has_exact_steps(method: str, step_rule: str | None) -> bool:
    return method == "simplex" or (method == "affine" and step_rule != "short")


def _checked(result: Result, steps: int | None, exact: bool) -> Settings:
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
        raise ValueError(
            f"the result's method is {result.method!r}, but it must be one of {', '.join(map(repr, METHODS))}"
        )
    if result.method == "simplex" and not (result.history and result._start):
        raise ValueError(
            "for tableaux, solve with rule='dantzig' or 'bland' and history=True, and without basis"
        )
    if not result.history:
        raise ValueError("the result has no history; solve with history=True and an x0")
    if result._start is None:
        raise ValueError("the result has no x0; solve from one, so that the steps are the textbook's")
    settings = Settings(*result._start)
    if exact and not has_exact_steps(result.method, settings.step_rule):
        why = "a line search" if result.method == "barrier" else "a square root"
        raise ValueError(
            f"exact=True is for affine scaling's long steps and for tableaux; this step has {why} in it"
        )
    return settings


def _arrives(step: StepData, iterate: Iterate) -> bool:
    x, size = step.original_x.astype(float), max(np.abs(iterate.x).max(), float(step.lp.start.max()))
    return bool((step.x > 0).all() and np.abs(x - iterate.x).max() <= _APART * size)
