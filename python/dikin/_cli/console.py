"""What the commands print, and how they end."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from enum import IntEnum

from .._data.log import Log
from .._data.text import labelled, printable


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # Python's code for a crash, so that a crash is never mistaken for a verdict
    BAD_INPUT = 2  # as argparse has
    NO_OPTIMUM = 3
    GAVE_UP = 4
    INTERRUPTED = 130  # as a shell reports SIGINT
    BROKEN_PIPE = 141  # and SIGPIPE


def tell(message: str) -> None:
    """Prints a message on standard error."""
    if sys.stderr is not None:
        print(f"dikin: {printable(message)}", file=sys.stderr)


def show(text: str) -> None:
    # In lines, because one huge write to a pipe that closes can end short with no error.
    for line in text.splitlines():
        print(line)


def show_pairs(pairs: Iterable[tuple[str, str]]) -> None:
    for label, text in pairs:
        print(labelled(label, text))


def progress_log() -> Log | None:
    """For a command with no log of its own, one that tells a terminal of a long read."""
    return Log(stream=sys.stderr) if sys.stderr is not None and sys.stderr.isatty() else None
