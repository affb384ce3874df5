"""A position among the tokens, and the errors that name it."""

from __future__ import annotations

from typing import NoReturn

from .._data.spelling import DISCRETE, KEYWORDS, SENSES
from .tokens import Mistake, Token

# Loops and products let a short text ask for any amount of work. This limits the tokens and terms.
_MOST_WORK = 3_000_000

_ADVICE = {
    **dict.fromkeys("<>", "a strict inequality has no optimum; write <= or >="),
    **dict.fromkeys("≠!", "a linear program cannot state 'not equal'; write <=, >= or ="),
    **dict.fromkeys("[]{}", "group terms with ( and ), and write an index as x1 or x[1]"),
    **dict.fromkeys("$€£¥", "leave out currency signs"),
    "\x1b": "that begins a terminal's colour code (an escape sequence), so save the file as plain text",
    "%": "write a percentage as a decimal, as in 0.05 x, and begin a comment with #",
    "\\": "write <= and >= instead of LaTeX commands, and begin a comment with #",
    "|": "an absolute value is not linear; write -t <= x <= t, with a new variable t",
    '"': 'close the name with another "',
    "'": "write a number without separators, as in 1000",
    "...": "write out every term of a sum",
    ".": "write a decimal point between digits, as in 2.5, and a label as in c1:",
    **dict.fromkeys(DISCRETE, "dikin solves continuous problems only, so leave out the integer conditions"),
    **dict.fromkeys(SENSES, "a problem has one objective, which comes first"),
}


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.position, self._work = tokens, 0, 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def kind(self, ahead: int = 0) -> str:
        return self.peek(ahead).kind

    def take(self) -> Token:
        token = self.peek()
        self.position += token.kind != "stop"
        self.spend(1)
        return token

    def take_if(self, *kinds: str) -> Token | None:
        return self.take() if self.kind() in kinds else None

    def take_words(self, *words: str) -> bool:
        """Takes these words if they all come next, in any case. They need not be keywords."""
        if any(self.peek(k).typed.lower() != word for k, word in enumerate(words)):
            return False
        self.position += len(words)
        return True

    def expect(self, kind: str, wanted: str) -> Token:
        return self.take_if(kind) or self.fail_expecting(wanted)

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            self.fail(
                f"written out, the problem takes over {_MOST_WORK:,} symbols and terms, which is the limit; "
                "build it with dikin.Problem, or write an LP file"
            )

    def fail(self, message: str) -> NoReturn:
        raise Mistake(self.peek(), message)

    def fail_expecting(self, wanted: str, advice: str = "") -> NoReturn:
        token = self.peek()
        advice = _ADVICE.get(token.text[0] if token.kind == "unknown" else token.kind, advice)
        if not advice and token.kind in KEYWORDS and token.typed.isalpha():
            advice = f'that is a keyword, so write "{token.typed}" in quotes if it is a variable'
        self.fail(f"expected {wanted}, but found {token}" + (f"; {advice}" if advice else ""))
