"""The lines that a simplex pivot prints."""

from __future__ import annotations

from .._display.notation import Text
from .sections import Line, Section
from .tableaux import PivotData, Tableau
from .textbook import Textbook
from .worked import by_name


def symbols(lp: Textbook, write: Text) -> list[str]:
    """A short name for each variable of the form, and then for each row's artificial variable."""
    problem, parts, n = lp.problem, lp.form._parts, lp.problem.shape[1]
    taken = set(problem.column_names or ())

    def numbered(letter: str, row: int) -> str:
        name = f"{letter}{row + (1 if problem.column_names else write.count_from)}"
        return write.name((name,), "", 0) + "'" * (name in taken)

    names = [""] * len(lp.c)
    for k, owner in enumerate(parts.owner[parts.owner < n]):
        names[k] = write.name(problem.column_names, "x", owner)
        if parts.is_half[k]:
            names[k] += write.formula("⁺" if parts.sign[k] > 0 else "⁻")
        elif parts.origin[owner] or parts.sign[k] < 0:
            names[k] += "'"
    for row, column in enumerate(lp.slacks()):
        if column is not None:
            names[column] = numbered("s", row)
    return names + [numbered("a", row) for row in range(len(lp.b))]


def tableau_line(tableau: Tableau, write: Text, column: int | None = None, row: int | None = None) -> Line:
    """With a column, the ratios stand beside the tableau. With a row too, the pivot is marked."""
    lp, artificial = tableau.lp, tableau.artificial
    names, w = symbols(lp, write), tableau.phase_one_row
    heads = [*(names[k] for k in tableau.basis), "z", *["w"] * (w is not None)]
    rows = [*tableau.entries, *([] if w is None else [w])]
    ratios = [] if column is None else tableau.ratios(column)
    table = [
        [
            write.words("basis"),
            *names[: len(lp.c)],
            *(names[tableau.basis[i]] for i in artificial),
            write.words("value"),
            *[write.words("ratio")] * bool(ratios),
        ]
    ]
    for i, (head, entries) in enumerate(zip(heads, rows, strict=True)):
        cells = [write.number(value, 5) for value in entries]
        if i == row and column is not None:
            cells[column] = write.marked(cells[column])
        ratio = ratios[i] if i < len(ratios) else None
        ones = [str(int(i == k)) for k in artificial]
        table.append(
            [
                head,
                *cells[:-1],
                *ones,
                cells[-1],
                *["" if ratio is None else write.number(ratio, 5)] * bool(ratios),
            ]
        )
    return Line("tableau", "", write.table(table, rules=(1, 1 + len(tableau.basis))))


def worked_pivot(pivot: PivotData, write: Text) -> Section:
    before, lp = pivot.before, pivot.before.lp
    names, is_phase_one = symbols(lp, write), before.phase_one_row is not None
    sign = "negative" if lp.problem.maximize and not is_phase_one else "positive"
    choice = f", with the {'first' if pivot.rule == 'bland' else 'most'} {sign} entry in the row of "
    lines = [
        tableau_line(before, write, pivot.entering, before.basis.index(pivot.leaving)),
        Line("enters", "", names[pivot.entering] + write.words(choice) + "zw"[is_phase_one]),
        Line("leaves", "", names[pivot.leaving] + write.words(", with the least ratio")),
        Line("new point", "", by_name(lp, pivot.original_x, write)),
        Line("objective", "z", write.number(pivot.objective)),
    ]
    return Section(f"Pivot {pivot.number}" + ", Phase I" * is_phase_one, lines, pivot.remarks)
