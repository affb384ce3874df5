"""A history and a result as tables, in plain text and in HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from html import escape

from .._data.arrays import Vector
from .._data.problem import Names
from .._data.result import Iterate, ResultData, Status
from .notation import DIGITS, TEXT, Latex, rounded

Table = list[list[str]]  # the headings first

_MOST_ROWS = 60
_MOST_VARIABLES = 6  # in a history
_MOST_LISTED = 20  # of a result's columns, and of its rows
_DOTS = "..."


def as_text(table: Table, words: int = 0) -> str:
    """The first `words` columns are flush left, and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join(
            (cell.ljust if k < words else cell.rjust)(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    )


def as_html(*tables: Table) -> str:
    """The cells are HTML already. The classes keep a notebook from typesetting a name that has dollars."""

    def row(cells: Iterable[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in cells)}</tr>"

    bodies = (
        f"<table><thead>{row(headings, 'th')}</thead>"
        f"<tbody>{''.join(row(cells, 'td') for cells in rows)}</tbody></table>"
        for headings, *rows in tables
    )
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(bodies)}</div>'


def as_latex(table: Table, write: Latex, names_in_heading: range = range(0)) -> str:
    """The first cell of each row, and the headings in `names_in_heading`, may be names in LaTeX already."""

    def cell(text: str, is_name: bool) -> str:
        if text.startswith(_DOTS):
            return write.formula("…") + write.words(text.removeprefix(_DOTS))
        return text if is_name else write.from_text(text)

    headings = [text if k in names_in_heading else write.words(text) for k, text in enumerate(table[0])]
    rows = [[cell(text, k == 0) for k, text in enumerate(row)] for row in table[1:]]
    return write.table([headings, *rows], rules=(1,))


def html_name(names: Names, letter: str, index: int) -> str:
    return escape(TEXT.name(names, letter, index)) if names else f"<i>{letter}</i><sub>{index}</sub>"


def history_latex(history: Sequence[Iterate], names: Names, write: Latex) -> str:
    count = min(len(history[0].x), _MOST_VARIABLES) if history else 0
    return as_latex(history_table(history, names, write.name), write, range(1, count + 1))


def history_table(history: Sequence[Iterate], names: Names, name: Callable[[Names, str, int], str]) -> Table:
    count = len(history[0].x) if history else 0
    shown, rest = range(min(count, _MOST_VARIABLES)), [_DOTS] * (count > _MOST_VARIABLES)
    own = [key for key in ("potential", "barrier") if any(getattr(it, key) is not None for it in history)]
    headings = ["iteration", *(name(names, "x", j) for j in shown), *rest, "objective", "gap", "length", *own]

    def row(iterate: Iterate) -> list[str]:
        measures = (iterate.gap, iterate.step, *(getattr(iterate, key) for key in own))
        return [
            str(iterate.iteration),
            *(rounded(iterate.x[j]) for j in shown),
            *rest,
            rounded(iterate.objective, DIGITS + 2),
            *("" if value is None else rounded(value, 4) for value in measures),
        ]

    if len(history) <= _MOST_ROWS:
        return [headings, *map(row, history)]
    end = _MOST_ROWS // 4
    return [headings, *map(row, history[:end]), [_DOTS] * len(headings), *map(row, history[-end:])]


def listing(
    kind: str,
    names: Names,
    size: int,
    name: Callable[[Names, str, int], str],
    columns: dict[str, Callable[[int], str]],
) -> Table:
    """A line for each of the first variables, or rows."""
    letter = "r" if kind == "row" else "x"
    shown = range(min(size, _MOST_LISTED))
    table = [
        [kind, *columns],
        *([name(names, letter, k), *(cell(k) for cell in columns.values())] for k in shown),
    ]
    if size > len(shown):
        table.append([f"{_DOTS} and {size - len(shown)} more", *[""] * len(columns)])
    return table


def result_html(result: ResultData) -> str:
    problem, is_infeasible = result.problem, result.status == Status.infeasible
    summary = [[escape(line[:12].strip()), escape(line[12:])] for line in repr(result).split("\n")]
    tables = [[pair for pair in summary if pair[0] not in ("x", "certificate")]]
    columns, rows = {}, {}
    if not is_infeasible:
        columns["value"], rows["activity"] = result.x, result.activities
    if result.certificate is not None:
        (rows if is_infeasible else columns)["certificate"] = result.certificate
    elif not is_infeasible:
        columns["reduced cost"], rows["dual"] = result.reduced_costs, result.duals
    for kind, names, numbers, places in (
        ("variable", problem.column_names, columns, result.basis and result.basis.columns),
        ("row", problem.row_names, rows, result.basis and result.basis.rows),
    ):
        cells = {title: _cell(values) for title, values in numbers.items()}
        if places:
            cells["basis"] = places.__getitem__
        if size := len(next(iter(numbers.values()), ())):
            tables.append(listing(kind, names, size, html_name, cells))
    return as_html(*tables)


def _cell(values: Vector) -> Callable[[int], str]:
    return lambda k: rounded(values[k], DIGITS - 1)  # an interior point has noise in further digits
