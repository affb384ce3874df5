"""Reads and writes problems as MPS and LP files."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from ._core import formats
from ._destination import kind_of, writing
from ._problem import Problem
from ._solution_files import write_solution
from ._unpack import text_pieces

__all__ = ["PROBLEM_KINDS", "read", "read_contents", "send_problem", "write_problem", "write_solution"]

PROBLEM_KINDS = ("mps", "lp")


class Contents(NamedTuple):
    problem: Problem
    discrete_columns: int


def read(path: str | os.PathLike[str], relax: bool = False) -> Problem:
    """Reads an MPS or CPLEX LP file, which gzip, bzip2 or xz may have compressed. "-" is standard input.

    The contents say what kind of file it is, whatever its name. Integer variables are refused unless `relax`
    is true, which drops their integrality. A fault in the file raises ValueError, with its line and cause.
    """
    return read_contents(path, relax).problem


def read_contents(path: str | os.PathLike[str], relax: bool) -> Contents:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path is a {type(path).__name__}, but it must be a file's name")
    if path == "-" and not hasattr(sys.stdin, "buffer"):
        raise ValueError("there is no standard input to read bytes from")
    name = os.fsdecode(path)
    label = "standard input" if path == "-" else name
    with nullcontext(sys.stdin.buffer) if path == "-" else open(name, "rb") as stream:
        pieces = text_pieces(stream)
        try:
            lp, rows, columns, discrete, first_discrete, notes = formats.read(lambda: next(pieces, b""))
        except ValueError as error:
            raise ValueError(f"{label}: {error}") from None
    if discrete and not relax:
        raise ValueError(
            f"{label}: {first_discrete}, but dikin solves continuous problems only; "
            "to drop integrality, pass relax=True, or --relax on the command line"
        )
    for note in notes:
        warnings.warn(f"{label}: {note}", stacklevel=3)
    return Contents(Problem._wrap(lp, rows, columns), discrete)


def write_problem(problem: Problem, path: str | os.PathLike[str]) -> None:
    name = os.fsdecode(path)
    kind = kind_of(name, PROBLEM_KINDS)
    with writing(name) as write:
        send_problem(problem, kind, write)


def send_problem(problem: Problem, kind: str, write: Callable[[bytes], object]) -> None:
    rows, columns = problem._row_labels(), problem._column_labels()
    count, old, new = formats.write(problem._lp, rows, columns, kind == "mps", write)
    if count:
        others = f" (and {count - 1} more like it)" if count > 1 else ""
        message = (
            f"the {kind.upper()} format cannot hold the name {old!r}, so it is written as {new!r}{others}"
        )
        warnings.warn(message, stacklevel=4)
