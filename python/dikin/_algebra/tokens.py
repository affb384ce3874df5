"""Splits typed algebra into tokens, each with its line and column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .._data.spelling import KEYWORDS, NAME, normalised, plain_character
from .._data.text import printable

RELATIONS = ("<=", ">=", "=")
ENDS = ("newline", "stop")

_SYMBOLS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∗∙", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("≦⩽", "≤"),
    **dict.fromkeys("≧⩾", "≥"),
    **dict.fromkeys("\u200b\u2060\ufeff\x1a", " "),
    **{"∑": "Σ", "⋯": "…", "⟶": "→", "’": "'"},
}
_KINDS = {
    **{"≤": "<=", "=<": "<=", "≥": ">=", "=>": ">=", "==": "=", "→": "->", "**": "^"},
    **{"…": "...", "..": "...", "∞": "inf", "infinity": "inf", "Σ": "sum", "∀": "for", "∈": "in"},
}
_TOKEN = re.compile(
    rf"""\s*(?:
      (?P<comment>\#.*)
    | (?P<st>(?i:s\.\ ?t\b\.?|st\.))
    | (?P<sign>(?i:non[- ](?:negative|positive)\b))
    | (?P<number>[0-9]*[¼-¾⅐-⅞]|(?:[0-9]+(?:\.[0-9]+|\.(?=[eE][-+]?[0-9]))?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<symbol><=|=<|>=|=>|==|->|\*\*|\.\.\.?|[-+*/^(),;:.=≤≥→…∞Σ∀∈²])
    | (?P<name>{NAME})
    | (?P<quoted>"(?:[^"\\]|\\.)*+")
    | (?P<unknown>".*|\S)
    )""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(x[0-9a-f]{2}|u[0-9a-f]{4}|U(?:000[0-9a-f]|0010)[0-9a-f]{4}|.)")


class Token(NamedTuple):
    kind: str  # "number", "name", "unknown", one of ENDS, or else the symbol or the keyword itself
    text: str  # a name or a number, in its usual spelling
    typed: str
    line: int
    column: int
    is_spaced: bool  # whether a blank or the start of the line comes before it

    def __str__(self) -> str:
        if self.kind in ENDS:
            return "the end of the line" if self.kind == "newline" else "the end of the text"
        return f"'{printable(self.typed[:40])}'"

    def located(self, message: str) -> str:
        return f"line {self.line}, column {self.column}: {message}"

    @property
    def is_quoted(self) -> bool:
        return self.typed.startswith('"')


class Mistake(ValueError):
    """A mistake in typed algebra. The message says where it is, and what to type."""

    def __init__(self, token: Token, message: str) -> None:
        super().__init__(token.located(message))
        self.line = token.line


def tokens_of(text: str) -> list[Token]:
    """The tokens, without blank lines, comments and remarks. The last has the kind "stop"."""
    plain = {ord(letter): _SYMBOLS.get(letter) or plain_character(letter) for letter in set(text)}
    split = re.split("\r\n|[\n\r\x85\u2028\u2029]", text)
    lines = [list(_scan(line, line.translate(plain), number)) for number, line in enumerate(split, 1)]
    uses = Counter(token.text for line in lines for token in line if token.kind == "name")
    tokens = []
    for line in filter(None, lines):
        tokens += _without_remark(line, uses)
        tokens.append(Token("newline", "", "", line[-1].line, line[-1].column + len(line[-1].typed), True))
    stop = tokens.pop() if tokens else Token("", "", "", 1, 1, True)
    return [*tokens, stop._replace(kind="stop")]


def _scan(typed: str, plain: str, number: int) -> Iterator[Token]:
    position = 0
    while (found := _TOKEN.match(plain, position)) and (kind := str(found.lastgroup)) != "comment":
        start, end = found.span(kind)
        text = found[kind]
        if kind == "quoted":
            kind, text = "name", _ESCAPE.sub(_unescaped, typed[start + 1 : end - 1])
        elif kind == "sign":
            kind = re.sub("[- ]", "", text.lower())
        elif kind == "symbol":
            kind = text
        elif kind == "name":
            text = text if text.isalnum() and text.isascii() else normalised(text)
            kind = text.lower() if text.lower() in KEYWORDS else kind
        is_spaced = start == 0 or start > position
        yield Token(_KINDS.get(kind, kind), text, typed[start:end], number, start + 1, is_spaced)
        position = end


def _unescaped(found: re.Match[str]) -> str:
    code = found[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else {"n": "\n", "r": "\r", "t": "\t"}.get(code, code)


def _without_remark(line: list[Token], uses: Counter[str]) -> list[Token]:
    """Books end a line with a number such as (2), or a remark such as (timber). Neither is a factor."""
    kinds = [token.kind for token in line]
    last = len(line) - 1 - (kinds[-1] in (",", ";", "."))
    if last < 0 or kinds[last] != ")" or "(" not in kinds[1:last]:
        return line
    first = last - kinds[last::-1].index("(")
    inside, before = kinds[first + 1 : last], line[first - 1]
    follows_value = before.kind in ("number", "name", ")", "²", ",", "free", "nonnegative", "nonpositive")
    if not follows_value or not line[first].is_spaced or {"+", "*", "/", "^", ")", *RELATIONS} & set(inside):
        return line
    names = Counter(token.text for token in line[first + 1 : last] if token.kind == "name")
    has_only_variables = all(uses[name] > count for name, count in names.items())
    if before.text == "linspace" or ("-" in inside and has_only_variables):
        return line
    if has_only_variables and inside in (["name"], ["number", "name"]):
        raise Mistake(
            line[first], "this could be a remark or a factor; put # before a remark, or * before a factor"
        )
    return line[:first] + line[last + 1 :]
