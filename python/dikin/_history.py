"""The iterates of a solve. Pickles name this module."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsIndex, overload

from ._data.problem import Names
from ._data.result import Iterate


class History(list[Iterate]):
    """A list of iterates that prints as a table. So does a slice of it."""

    def __init__(self, iterates: Iterable[Iterate] = (), names: Names = None) -> None:
        super().__init__(iterates)
        self._names = names

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Iterate: ...
    @overload
    def __getitem__(self, index: slice, /) -> History: ...
    def __getitem__(self, index: Any, /) -> Any:
        found = super().__getitem__(index)
        return History(found, self._names) if isinstance(index, slice) else found

    def __repr__(self) -> str:
        from ._display.notation import TEXT
        from ._display.tables import as_text, history_table

        return as_text(history_table(self, self._names, TEXT.name))

    def to_latex(self, *, count_from: int = 0) -> str:
        """The table for a LaTeX document. Variables without names are numbered from `count_from`."""
        from ._display.notation import Latex, for_document
        from ._display.tables import history_latex

        return for_document(history_latex(self, self._names, Latex(count_from)))

    def _repr_html_(self) -> str:
        from ._display.tables import as_html, history_table, html_name

        return as_html(history_table(self, self._names, html_name))
