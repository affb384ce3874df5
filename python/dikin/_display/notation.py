"""Numbers, names, vectors and formulas, written as plain text or as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import groupby
from typing import Any, TypeAlias
from unicodedata import normalize

from .._data.arguments import checked_count_from
from .._data.problem import Names
from .._data.text import printable

Number: TypeAlias = float | Fraction

DIGITS = 8  # as many as course notes print
_LONGEST_FRACTION = 10**15  # a longer fraction is hard to read, so it is shown rounded
_MOST_ENTRIES = 12  # of a vector, or along a side of a matrix

# A formula is written once, with these symbols. Plain text is ASCII, which every terminal has.
_SYMBOLS = {
    "ᵀ": ("'", "^T "),
    "⁻¹": ("^-1", "^{-1}"),
    "⁺": ("+", "^{+}"),
    "⁻": ("-", "^{-}"),
    "²": ("^2", "^2 "),
    "ⱼ": ("_j", "_j "),
    "·": (" ", r"\,"),
    "α": ("alpha", r"\alpha "),
    "γ": ("gamma", r"\gamma "),
    "␣": (" ", r"\text{ }"),  # KaTeX allows only some hundreds of the thin space in one formula
    "start": ("start", r"\text{start}"),
    "ĉ": ("c_hat", r"\hat{c}"),
    "≤": ("<=", r"\le "),
    "≥": (">=", r"\ge "),
    "…": ("...", r"\ldots "),
    "⋮": (":", r"\vdots "),
    "‖": ("||", r"\Vert "),
    "Σ": ("sum", r"\sum "),
    "sqrt(n(n - 1))": ("sqrt(n(n - 1))", r"\sqrt{n(n - 1)}"),
    "diag": ("diag", r"\text{diag}"),
    "max": ("max", r"\max"),
    "log": ("log", r"\log "),
}
_SYMBOL = re.compile("|".join(map(re.escape, _SYMBOLS)))

# MathJax and KaTeX treat these signs differently inside \text, so they are written outside it.
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "_#$%&{}"},
    **{"\\": r"\backslash ", "^": r"{\wedge}", "~": r"{\sim}", "<": r"{\lt}", ">": r"{\gt}"},
    **{"`": r"{\grave{}}", "-": r"\text{-}", "'": r"\text{'}", " ": r"\text{ }"},  # a pair would merge
}


def in_full(value: Fraction) -> str:
    """As `str`, which refuses an integer of over 4,300 digits."""
    parts = (value.numerator,) if value.denominator == 1 else (value.numerator, value.denominator)
    return "/".join(str(Decimal(part)) for part in parts)


def is_short(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) < _LONGEST_FRACTION


def rounded(value: Number, digits: int = DIGITS) -> str:
    if isinstance(value, Fraction):  # which may lie beyond the range of a float
        near = Context(prec=digits).divide(value.numerator, value.denominator)
        if abs(near.adjusted()) > 300:
            return f"{near.normalize():g}"
        value = float(near)
    return f"{value + 0.0:.{digits}g}"


class Text:
    """Plain text. A matrix takes several lines. Default names are numbered from `count_from`."""

    def __init__(self, count_from: int = 0) -> None:
        self.count_from = checked_count_from(count_from)

    def number(self, value: Number, digits: int = DIGITS) -> str:
        if isinstance(value, Fraction):
            return str(value) if is_short(value) else f"~{rounded(value, digits)}"
        return rounded(value, digits)

    def words(self, text: str) -> str:
        return text

    def name(self, names: Names, letter: str, index: int) -> str:
        """The user's name, or else the default: a letter and the index."""
        return printable(names[index]) if names else f"{letter}{index + self.count_from}"

    def root(self, text: str) -> str:
        return f"sqrt({text})"

    def marked(self, text: str) -> str:
        return f"[{text}]"

    def table(self, cells: list[list[str]], rules: Sequence[int]) -> str:
        """A line is drawn above each row in `rules`."""
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells]
        rule = "-" * len(lines[0]) + "\n"
        return "\n".join(rule * (k in rules) + line.rstrip() for k, line in enumerate(lines))

    def formula(self, source: str) -> str:
        return _SYMBOL.sub(lambda found: _SYMBOLS[found[0]][0], source)

    def listed(self, items: Sequence[str]) -> str:
        return f"({', '.join(self._abridged(items, '…'))})"

    def vector(self, values: Iterable[Number]) -> str:
        return self.listed([self.number(value) for value in values])

    def matrix(self, values: Any) -> str:
        cells = self._cells(values)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join(f"[{'  '.join(map(str.rjust, row, widths))}]" for row in cells) or "[]"

    def _cells(self, values: Any) -> list[list[str]]:
        rows = [self._abridged([self.number(value, 5) for value in row], "…") for row in values]
        if len(rows) > _MOST_ENTRIES:
            rows[_MOST_ENTRIES - 2 : -1] = [[self.formula("⋮")] * len(rows[0])]
        return rows

    def _abridged(self, items: Sequence[str], dots: str) -> list[str]:
        if len(items) <= _MOST_ENTRIES:
            return list(items)
        return [*items[: _MOST_ENTRIES - 2], self.formula(dots), items[-1]]


class Latex(Text):
    """The part of LaTeX's mathematics that MathJax and KaTeX share."""

    def number(self, value: Number, digits: int = DIGITS) -> str:
        return self.from_text(super().number(value, digits))

    def from_text(self, number: str) -> str:
        """A number that is written as plain text already."""
        text = number.replace("~", r"{\approx}").replace("inf", r"\infty")
        text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
        text = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text)
        return re.sub(r"^(-?)1 \\times ", r"\1", text)

    def words(self, text: str) -> str:
        return rf"\text{{{text}}}"

    def name(self, names: Names, letter: str, index: int) -> str:
        if not names:
            return f"{letter}_{{{index + self.count_from}}}"
        return as_symbol(names[index]) or self._escaped(names[index], _is_sign)

    def prose(self, text: str) -> str:
        """Words that may have names among them."""
        return self._escaped(text, lambda letter: letter not in " '-" and _is_sign(letter))

    def root(self, text: str) -> str:
        return rf"\sqrt{{{text}}}"

    def marked(self, text: str) -> str:
        return rf"\boxed{{{text}}}"

    def table(self, cells: list[list[str]], rules: Sequence[int]) -> str:
        rows = [[r"\hline " * (k in rules) + row[0], *row[1:]] for k, row in enumerate(cells)]
        return array("l|" + "r" * (len(cells[0]) - 1), rows)

    def _escaped(self, text: str, is_special: Callable[[str], bool]) -> str:
        text = printable(normalize("NFC", text))
        # KaTeX knows only some of the accents, and some of the mathematical alphabets.
        text = re.sub("[\u0300-\u036f]", lambda mark: ascii(mark[0])[1:-1], text)
        text = re.sub("[\U0001d400-\U0001d7ff]", lambda letter: normalize("NFKC", letter[0]), text)
        return "".join(
            "".join(_SIGNS.get(sign, f"{{{sign}}}") for sign in run) if is_sign else self.words("".join(run))
            for is_sign, run in groupby(text, is_special)
        )

    def formula(self, source: str) -> str:
        return _SYMBOL.sub(lambda found: _SYMBOLS[found[0]][1], source)

    def listed(self, items: Sequence[str]) -> str:
        return r"\left(" + r",\; ".join(self._abridged(items, "…")) + r"\right)"

    def matrix(self, values: Any) -> str:
        cells = self._cells(values)
        return rf"\left[{array('r' * len(cells[0]), cells)}\right]" if cells else r"[\;]"


def as_symbol(name: str) -> str | None:
    """A letter with an optional number, such as x1, in mathematical notation. Any other name stays text."""
    found = re.fullmatch("([A-Za-z])([0-9]*)", name)
    return found and (f"{found[1]}_{{{found[2]}}}" if found[2] else name)


def for_document(*formulas: str) -> str:
    """Displayed formulas that need only the package amsmath."""
    text = "\n\n".join(f"\\[\n{formula}\n\\]" for formula in formulas)
    return re.sub(r"(\\\\\[\d+pt\]) ", r"\1\n", text).replace(r"{\lt}", "{<}").replace(r"{\gt}", "{>}")


def _is_sign(letter: str) -> bool:
    """KaTeX has many of Unicode's symbols for mathematics alone."""
    return letter in _SIGNS or bool(re.match("[\u00b7\u203c\u2100-\u23ff\u27c0-\u2aff]", letter))


def array(alignment: str, rows: Iterable[Iterable[str]], gap: str = "2pt") -> str:
    body = f" \\\\[{gap}] ".join(" & ".join(row) for row in rows)
    return rf"\begin{{array}}{{{alignment}}} {body} \end{{array}}"


TEXT, LATEX = Text(), Latex()
