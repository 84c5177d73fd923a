"""Tables as text that is never wrapped or cut short, and as CSV, Markdown or LaTeX."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from ctt_validator.spreadsheet import spreadsheet

Cell = str | int | float | None

_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # after \\ these would be its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


class Fine(float):
    """A figure that needs three decimals and has no use for a mean, such as a p-value."""

    decimals = 3


class Rank(Fine):
    decimals = 2


class Table(NamedTuple):
    headings: Sequence[str]
    rows: list[list[Cell]]
    notes: Sequence[str] = ()
    groups: Sequence[str] = ()  # for each heading, one above it that neighbours may share
    bold: Collection[tuple[int, int]] = ()  # rows and columns
    closing_rows: int = 0  # those at the end that sum up the others


def format_table(headings: Sequence[str], rows: list[list[Cell]], mean_row: bool = False) -> str:
    """Columns with no value are left out."""
    if mean_row and len(rows) > 1:
        rows = [*rows, ["mean", *map(mean_of, list(zip(*rows, strict=True))[1:])]]
    columns = zip(*_lines(Table(headings, rows)), strict=True)
    padded = [
        [(str.rjust if index else str.ljust)(text, max(map(len, column))) for text in column]
        for index, column in enumerate(columns)
    ]
    return "\n".join("  ".join(line) for line in zip(*padded, strict=True))


def mean_of(column: Sequence[Cell]) -> float | None:
    """A column has a mean only if it has every value."""
    numbers = [c for c in column if isinstance(c, int | float) and not isinstance(c, Fine)]
    return fmean(numbers) if len(numbers) == len(column) else None


def as_text(table: Table) -> str:
    return "\n".join([format_table(table.headings, table.rows), "", *map(_text, table.notes), ""])


def as_csv(table: Table) -> str:
    """Without the notes."""
    rows = ([round(c, 4) if isinstance(c, float) else c for c in row] for row in table.rows)
    return spreadsheet([table.headings, *rows])


def as_markdown(table: Table) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~#$!])", r"\\\1", text)

    heading, *body = (f"| {' | '.join(line)} |" for line in _lines(table, plain, "**{}**"))
    rule = "|---|" + "--:|" * (len(_filled(table)) - 1)
    notes = (f"- {plain(_text(note))}" for note in table.notes)
    return "\n".join([heading, rule, *body, "", *notes, ""])


def as_latex(table: Table) -> str:
    """A tabular for the booktabs package, with the notes as comments."""

    def plain(text: str) -> str:
        return text.translate(str.maketrans(_LATEX))

    groups = table.groups or [""] * len(table.headings)
    pairs = zip(table.headings, groups, strict=True)
    short = ["mean" if name == group else name.removeprefix(f"{group} ") for name, group in pairs]
    lines = _lines(table._replace(headings=short), plain, r"\textbf{{{}}}")
    heading, *body = (rf"{' & '.join(line)} \\" for line in lines)
    if table.closing_rows:
        body.insert(-table.closing_rows, r"\midrule")
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}.",
            *(f"% {_text(note)}" for note in table.notes),
            rf"\begin{{tabular}}{{l{'r' * (len(_filled(table)) - 1)}}}",
            r"\toprule",
            *_latex_groups([plain(_text(groups[column])) for column in _filled(table)]),
            heading,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}",
            "",
        ]
    )


def _latex_groups(groups: list[str]) -> list[str]:
    cells, rules, last = [], "", 0
    for group, columns in groupby(groups):
        first, last = last + 1, last + len(list(columns))
        cells.append(rf"\multicolumn{{{last - first + 1}}}{{c}}{{{group}}}")
        if group:
            rules += rf"\cmidrule(lr){{{first}-{last}}}"
    return [rf"{' & '.join(cells)} \\", rules] if rules else []


FORMATS: dict[str, Callable[[Table], str]] = {
    "text": as_text,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}


def _filled(table: Table) -> list[int]:
    """The columns that hold any value."""
    columns = range(len(table.headings))
    return [column for column in columns if any(row[column] is not None for row in table.rows)]


def _lines(table: Table, plain: Callable[[str], str] = str, bold: str = "{}") -> list[list[str]]:
    """The headings and the rows as text."""
    columns = _filled(table)
    return [
        [(bold if (row, c) in table.bold else "{}").format(plain(_text(cells[c]))) for c in columns]
        for row, cells in enumerate([table.headings, *table.rows], -1)
    ]


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, float):
        return f"{cell:.{cell.decimals if isinstance(cell, Fine) else 1}f}"
    return "".join(mark if mark.isprintable() else " " for mark in str(cell))
