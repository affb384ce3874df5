"""Reads a file as typed algebra once the reader of MPS and LP files has refused it.

That order keeps the meaning of every valid LP file. A damaged LP file must still be refused, so a file with
the marks of that format is never read as algebra.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._data.spelling import SENSES, plain_character
from .._problem import Problem
from .parse import MOST_CHARACTERS, parse_with_notes
from .tokens import Mistake

_SENSE = "|".join(SENSES)
_BEGINS_AS_ALGEBRA = re.compile(rf"(?:\s|#.*+)*+(?:(?:{_SENSE})\b|.*(?:->|→|⟶)\s*(?:{_SENSE})\b)", re.I)
_LP_MARKS = re.compile(
    r"^[ \t]*(?:\\(?![a-z])|\\problem|\\encoding|\\file"  # a comment
    r"|(?:bounds?|gen|generals?|integers?|bin|binary|binaries|semis?|semi-continuous|sos)[ \t]*$)"  # heading
    rf"|\A\s*(?:{_SENSE})\s*:[^;<>=≤≥]*;",  # the objective of lp_solve's format
    re.I | re.M,
)
# A program writes the objective with a label, and with a sign and a coefficient from its first term on.
_PROGRAMS_OBJECTIVE = re.compile(rf"\s*(?:{_SENSE})[ \t]*\n\s*\S+:\s*[-+] ?[0-9]", re.I)
_LABELLED_OBJECTIVE = re.compile(rf"\s*(?:{_SENSE})\s+\w+\s*:", re.I)
_NAMED_OBJECTIVE = re.compile(rf"(?:\s|#.*+)*+(?:{_SENSE})\s+\w+\s*=", re.I)  # which no LP file has
_END = re.compile(r"(?:^|\s)end\b", re.I)
_CUT_OFF = "the file ends without End, so it may be cut off"


class Recording:
    """Passes on the pieces of a file, and keeps them while the file is small enough to be typed algebra."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._kept, self._is_intact = pieces, bytearray(), True

    def next_piece(self) -> bytes:
        self._is_intact = False
        piece = next(self._pieces, b"")
        self._is_intact = True
        if len(self._kept) <= MOST_CHARACTERS:
            self._kept += piece
        return piece

    def as_algebra(self, refusal: ValueError) -> tuple[Problem, list[str]]:
        """The problem and its warnings. Raises whichever reader's error fits the file better."""
        if not self._is_intact:  # the fault is in the archive or the encoding
            raise refusal
        while len(self._kept) <= MOST_CHARACTERS and self.next_piece():
            pass
        text = re.sub("\r\n?", "\n", _decoded(self._kept))
        head = "".join(map(plain_character, text[:10_000]))
        is_cut_off = _CUT_OFF in str(refusal)
        may_be_lp = not _NAMED_OBJECTIVE.match(head)
        if not _BEGINS_AS_ALGEBRA.match(head) or (may_be_lp and _LP_MARKS.search(text)) or "\0" in text:
            raise refusal
        if is_cut_off and _PROGRAMS_OBJECTIVE.match(text):
            raise refusal
        if len(self._kept) > MOST_CHARACTERS:
            raise ValueError(
                f"{refusal} (a file of over {MOST_CHARACTERS:,} bytes is not read as typed algebra)"
            )
        try:
            problem, notes = parse_with_notes(text)
        except Mistake as mistake:
            if is_cut_off:
                raise ValueError(f"{mistake} (as an LP file: {refusal})") from None
            found = re.match("line ([0-9]+)", str(refusal))
            is_lp = may_be_lp and _END.search(text) and found and int(found[1]) >= mistake.line
            raise (refusal if is_lp else mistake) from None
        if is_cut_off and _LABELLED_OBJECTIVE.match(text):
            notes.insert(0, f"{refusal}; it is read as typed algebra")
        return problem, notes


def _decoded(data: bytearray) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
