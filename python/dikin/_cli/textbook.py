"""`dikin solve --x0`, `--explain` and `--exact`."""

from __future__ import annotations

import math
import re
import shlex
import sys
import time
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from fractions import Fraction

from .._data.spelling import natural_order
from .._data.text import counted, listed
from .._problem import Problem
from .._result import Result, Status
from .._solving.start import feasible_centre, in_column_order
from .console import Exit, show, tell
from .report import Report

_MOST_ECHOED = 20  # values of a start


def number(text: str) -> float | Fraction:
    """A decimal, or a fraction such as 1/3, which stays exact."""
    text = text.replace("−", "-")
    try:
        return Fraction(text) if "/" in text else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def start(text: str) -> list[float | Fraction] | dict[str, float | Fraction]:
    """Values in the order of the columns, as in 2,2,4, or by name, as in x1=2,x2=2."""
    if "=" not in text:
        return [number(part) for part in text.strip().removeprefix("(").removesuffix(")").split(",")]
    values = {}
    for pair in re.split(r"(?<=[0-9.])\s*,(?![^\[(]*[\])])", text):  # a name may have commas in brackets
        name, _, value = (part.strip() for part in pair.rpartition("="))
        if not name or name in values:
            raise ArgumentTypeError(f"{pair!r} {'repeats a' if name else 'has no'} name; write x1=2,x2=0.5")
        values[name] = number(value)
    return values


def add_options(add: Callable[..., object]) -> None:
    add(
        "--explain", action="store_true", help="work through each step: affine, karmarkar, barrier or simplex"
    )
    add("--explain-steps", type=int, metavar="N", help="the same for the first N steps")
    add("--exact", action="store_true", help="give the optimum, and if possible the steps, in fractions")


def imply_options(arguments: Namespace) -> None:
    arguments.explain |= arguments.explain_steps is not None
    if arguments.step_rule or arguments.start:
        arguments.method = arguments.method or "affine"
    if not arguments.explain:
        return
    from .._explain.explain import METHODS

    arguments.method = arguments.method or ("simplex" if arguments.rule else "affine")
    if arguments.method not in METHODS:
        raise ValueError(f"--explain is for --method {', '.join(METHODS)}, and not {arguments.method}")
    if arguments.method == "simplex":
        if arguments.basis is not None:
            raise ValueError("--explain starts its tableaux from the slack basis, so leave out --basis")
        arguments.rule = arguments.rule or "dantzig"
    if (arguments.explain_steps or 0) < 0:
        raise ValueError(f"--explain-steps is {arguments.explain_steps}, but it must be 0 or more")


def check_problem(problem: Problem, arguments: Namespace) -> None:
    """Refuses before the solve what would be refused after it."""
    if not arguments.explain:
        return
    from .._explain.explain import checked_form
    from .._explain.suggestion import interior_point

    problem._refuse_Q("--explain")
    checked_form(problem, _has_exact_steps(arguments))
    has_own_start = arguments.method == "karmarkar" and feasible_centre(problem) is not None
    if arguments.x0 is not None or arguments.method == "simplex" or has_own_start:
        return
    point = interior_point(problem)
    if point is None:
        raise ValueError(
            "--explain needs a start strictly inside the feasible region, and none was found; use --method "
            "simplex, or give any --x0 inside the variables' bounds with --method affine --start two-phase"
        )
    example = ",".join(f"{name}={value}" for name, value in zip(problem._column_labels(), point, strict=True))
    raise ValueError(
        f"--explain needs a start strictly inside the feasible region, as in --x0 {shlex.quote(example)}"
    )


def named_start(problem: Problem, arguments: Namespace) -> str | None:
    """The start with the names of its variables. It points out why the iterates may differ from a book's."""
    if arguments.x0 is None:
        return None
    from .._display.notation import TEXT
    from .._explain.statement import on_sign_rows

    names, values = problem._column_labels(), in_column_order(problem, arguments.x0)
    if len(values) != len(names):
        raise ValueError(
            f"--x0 has {counted(len(values), 'value')}, but needs one for each of {listed(names)}"
        )
    pairs = [f"{name} = {TEXT.number(value)}" for name, value in zip(names, values, strict=True)]
    if not isinstance(arguments.x0, dict) and natural_order(names) != list(names):
        tell(f"note: --x0 follows the order of the columns, so {listed(pairs)}; it also takes names")
    if not arguments.explain:  # which points them out itself
        for remark in on_sign_rows(problem, TEXT):
            tell(f"note: {remark}")
    return listed(pairs, _MOST_ECHOED)


def work_out(report: Report, arguments: Namespace, after_log: bool) -> Exit | None:
    """Shows the steps, and adds the fractions to the report. Returns an exit code if there are none."""
    if arguments.explain:
        with redirect_stdout(sys.stderr if arguments.json else sys.stdout):
            _show_steps(report.result, arguments, after_log)
    return _add_fractions(report, arguments.time_limit) if arguments.exact else None


def _show_steps(result: Result, arguments: Namespace, after_log: bool) -> None:
    from .._explain.explain import explain

    if not result.history:
        tell("note: the solve ended before its start, so there are no steps to explain")
        return
    steps = explain(result, arguments.explain_steps, _has_exact_steps(arguments))
    show(f"\n{steps}" if after_log else f"{steps}\n\n")


def _add_fractions(report: Report, time_limit: float | None) -> Exit | None:
    from .._exact.exact import find_exact
    from .._exact.pivoting import NoExactOptimum

    result = report.result
    if result.basis is None or result.status is not Status.optimal:
        tell("note: there is no optimal vertex, and so no exact optimum")
        return Exit.GAVE_UP if result.status is Status.optimal else None
    end = time.perf_counter() + (math.inf if time_limit is None else time_limit) - result.seconds

    def check() -> None:
        if time.perf_counter() > end:
            raise TimeoutError

    try:
        report.exact = find_exact(result, check)
    except NoExactOptimum as error:
        tell(f"error: {error}")
        return Exit.NO_OPTIMUM
    except TimeoutError:
        tell("error: --time-limit was reached before the exact optimum")
        return Exit.GAVE_UP
    return None


def _has_exact_steps(arguments: Namespace) -> bool:
    from .._explain.explain import has_exact_steps

    return bool(arguments.exact) and has_exact_steps(arguments.method, arguments.step_rule)
