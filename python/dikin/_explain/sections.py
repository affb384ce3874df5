"""The parts of a worked solution, and their layout as plain text and as LaTeX."""

from __future__ import annotations

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from .._display.notation import LATEX, TEXT, Latex, Text, array, for_document

_WIDTH = 100


class Line(NamedTuple):
    caption: str
    formula: str
    value: str = ""


class Section(NamedTuple):
    title: str
    lines: Sequence[Line] = ()
    remarks: Sequence[str] = ()  # paragraphs of plain text


class Worked(ABC):
    """Something that prints as a worked solution."""

    @abstractmethod
    def _sections(self, write: Text) -> list[Section]: ...

    def __repr__(self) -> str:
        return "\n\n".join(map(_as_text, self._sections(TEXT)))

    def _repr_latex_(self) -> str:
        return "\n\n".join(f"$${formula}$$" for formula in self._formulas(LATEX))

    def to_latex(self, *, count_from: int = 0) -> str:
        """Displayed formulas for a LaTeX document. Variables without names are numbered from `count_from`."""
        return for_document(*self._formulas(Latex(count_from)))

    def _formulas(self, write: Latex) -> list[str]:
        return [formula for section in self._sections(write) for formula in _as_latex(section, write)]


def _as_text(section: Section) -> str:
    text = [section.title] if section.title else []
    for caption, formula, value in section.lines:
        lead = f"  {caption:<20}{TEXT.formula(formula)}"
        if "\n" in value and " = " in formula:  # a matrix goes under a long formula
            text.append(lead)
            lead = " " * lead.index(" = ")
        lead += " = " if formula and value else ""
        text.append(lead + value.replace("\n", "\n" + " " * len(lead)))
    indent = "  " if section.title else ""
    text += [textwrap.indent(textwrap.fill(remark, _WIDTH), indent) for remark in section.remarks]
    return "\n".join(text)


def _as_latex(section: Section, write: Latex) -> list[str]:
    formulas = [rf"\textbf{{{section.title}}}"] if section.title else []
    rows = [
        (write.words(caption), " = ".join(filter(None, (write.formula(formula), value))))
        for caption, formula, value in section.lines
    ]
    if rows:
        formulas.append(array("ll", rows, "6pt"))
    prose = [[write.prose(line)] for remark in section.remarks for line in textwrap.wrap(remark, 75)]
    return [*formulas, array("l", prose)] if prose else formulas
