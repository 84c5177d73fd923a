"""Tables as text that is never wrapped or cut short, and as CSV, Markdown or LaTeX."""

import re
from collections.abc import Callable, Sequence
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


class Table(NamedTuple):
    headings: Sequence[str]
    rows: list[list[Cell]]
    notes: Sequence[str] = ()


def format_table(headings: Sequence[str], rows: list[list[Cell]], mean_row: bool = False) -> str:
    """Columns with no value are left out."""
    if mean_row and len(rows) > 1:
        rows = [*rows, ["mean", *column_means(rows)]]
    columns = _columns(Table(headings, rows))
    padded = [
        [(str.rjust if index else str.ljust)(text, max(map(len, column))) for text in column]
        for index, column in enumerate(columns)
    ]
    return "\n".join("  ".join(line) for line in zip(*padded, strict=True))


def column_means(rows: list[list[Cell]]) -> list[float | None]:
    """Of each column but the first, which names the rows."""
    return [mean_of(column) for column in list(zip(*rows, strict=True))[1:]]


def mean_of(column: Sequence[Cell]) -> float | None:
    """A column has a mean only if it has every value."""
    numbers = [cell for cell in column if isinstance(cell, int | float) and type(cell) is not Fine]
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

    heading, *body = (f"| {' | '.join(map(plain, line))} |" for line in _lines(table))
    rule = "|---|" + "--:|" * (len(_columns(table)) - 1)
    notes = (f"- {plain(_text(note))}" for note in table.notes)
    return "\n".join([heading, rule, *body, "", *notes, ""])


def as_latex(table: Table) -> str:
    """A tabular that needs no package, with the notes as comments."""

    def plain(text: str) -> str:
        return text.translate(str.maketrans(_LATEX))

    heading, *body = (rf"{' & '.join(map(plain, line))} \\" for line in _lines(table))
    begin = rf"\begin{{tabular}}{{l{'r' * (len(_columns(table)) - 1)}}}"
    notes = (f"% {_text(note)}" for note in table.notes)
    lines = [*notes, begin, r"\hline", heading, r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    return "\n".join(lines)


FORMATS: dict[str, Callable[[Table], str]] = {
    "text": as_text,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}


def _columns(table: Table) -> list[list[str]]:
    return [
        list(map(_text, column))
        for column in zip(table.headings, *table.rows, strict=True)
        if any(cell is not None for cell in column[1:])
    ]


def _lines(table: Table) -> list[tuple[str, ...]]:
    return list(zip(*_columns(table), strict=True))


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, float):
        return f"{cell:.3f}" if isinstance(cell, Fine) else f"{cell:.1f}"
    return "".join(mark if mark.isprintable() else " " for mark in str(cell))
