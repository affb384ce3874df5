"""`parse`: a Problem from typed algebra."""

from __future__ import annotations

import warnings

from .._problem import Problem
from .statements import read_statements
from .tokens import Mistake, tokens_of

MOST_CHARACTERS = 1_000_000


def parse(text: str) -> Problem:
    """A problem from algebra, such as `"max z = x1 + 2x2, s.t. x1 + x2 <= 8, x1, x2 >= 0"`.

    Columns are in natural order: x1, x2, x10. A sign condition is a bound, and not a row. A variable without
    one is taken to be nonnegative, with a warning. A mistake raises ValueError, with its line and column.
    The text may have up to a million characters.
    """
    if not isinstance(text, str):
        raise TypeError(f"text is a {type(text).__name__}, but it must be a string; dikin.read takes a file")
    try:
        problem, notes = parse_with_notes(text)
    except Mistake as mistake:
        raise ValueError(str(mistake)) from None
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return problem


def parse_with_notes(text: str) -> tuple[Problem, list[str]]:
    if len(text) > MOST_CHARACTERS:
        raise ValueError(
            f"the text has {len(text):,} characters, but the limit is {MOST_CHARACTERS:,}; "
            "write a larger problem as an LP or MPS file"
        )
    draft = read_statements(tokens_of(text))
    return draft.finish(), draft.notes
