"""The lines of the log, each with a topic and the time so far."""

from __future__ import annotations

import time
from typing import TextIO

from .text import labelled, printable

# A progress line is printed after a silence of this fraction of the time so far, within these limits in
# seconds. The wait keeps such lines from interrupting a table too often.
_SHARE, _SHORTEST_SILENCE, _LONGEST_SILENCE = 0.25, 1.0, 10.0


class Log:
    """Prints to `stream`, or else to whatever `sys.stdout` is at the time."""

    def __init__(self, started: float | None = None, stream: TextIO | None = None) -> None:
        self._started = time.perf_counter() if started is None else started
        self._stream = stream
        self._due = _SHORTEST_SILENCE

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def write(self, line: str, is_in_table: bool = False) -> None:
        # In one piece, so that solves on several threads do not split each other's lines.
        print(f"{line}\n", end="", file=self._stream, flush=True)
        now = self.seconds
        silence = _LONGEST_SILENCE if is_in_table else max(_SHARE * now, _SHORTEST_SILENCE)
        self._due = now + min(silence, _LONGEST_SILENCE)

    def say(self, topic: str, text: str) -> None:
        self.write(labelled(topic, f"{printable(text)}  [{self.seconds:.2f} s]"))

    def is_silent(self) -> bool:
        """Whether it is time for a progress line."""
        return self.seconds >= self._due
