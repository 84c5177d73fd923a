"""Lay tables and notes out for a terminal or an A4 page, splitting a table that would not fit."""

import textwrap
from collections.abc import Iterator

from ctt.report.tables import _LATEX, FORMATS, Table, _text, format_table

_TERMINAL = 80  # characters
_PAGE_WIDTH, _PAGE_ROWS = 76, 50  # what LaTeX's article class holds in small type


def laid_out(kind: str, tables: list[Table], notes: list[str], legends: list[str]) -> str:
    """The tables and notes as text. `legends` say which logged batch each name stands for."""
    if kind == "latex":
        return _latex(tables, notes, legends)
    if kind == "markdown":
        parts = [part for table in tables for part in _narrow_parts(table, _TERMINAL)]
        parts[-1] = parts[-1]._replace(notes=[*legends, *notes])
        return "".join(map(FORMATS[kind], parts))
    texts = list(map(for_a_terminal, tables))
    return "\n\n".join([*texts, wrapped(legends), wrapped(notes[:-1]), wrapped(notes[-1:])]) + "\n"


def for_a_terminal(table: Table) -> str:
    return "\n\n".join(format_table(p.headings, p.rows) for p in _narrow_parts(table, _TERMINAL))


def wrapped(notes: list[str]) -> str:
    lines = (
        textwrap.fill(_text(note), _TERMINAL, subsequent_indent="  ", break_on_hyphens=False)
        for note in notes
    )
    return "\n".join(lines)


def _latex(tables: list[Table], notes: list[str], legends: list[str]) -> str:
    parts = [
        FORMATS["latex"](part).partition("\n")[2].strip()  # its first line names the package
        for table in tables
        for narrow in _narrow_parts(table, _PAGE_WIDTH)
        for part in _short_parts(narrow)
    ]
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}.",
            *(f"% {_text(legend)}" for legend in legends),
            r"\begingroup\footnotesize\raggedright\setlength{\tabcolsep}{4pt}",
            *(rf"{part}\par\medskip" for part in parts),
            *(_text(note).translate(str.maketrans(_LATEX)) + r"\par\smallskip" for note in notes),
            r"\endgroup",
            "",
        ]
    )


def _narrow_parts(table: Table, width: int) -> list[Table]:
    """Split a table into the fewest parts that fit the width. Each repeats the first column."""
    filled = range(1, len(table.headings))
    columns = [c for c in filled if any(row[c] is not None for row in table.rows)]
    parts = [table]
    for size in range(len(columns), 0, -1):
        count = -(-len(columns) // size)
        even = -(-len(columns) // count)
        parts = [_with(table, [0, *columns[k : k + even]]) for k in range(0, len(columns), even)]
        if all(format_table(part.headings, part.rows).index("\n") <= width for part in parts):
            break
    return parts


def _with(table: Table, columns: list[int]) -> Table:
    rows = [[row[column] for column in columns] for row in table.rows]
    bold = {(row, columns.index(column)) for row, column in table.bold if column in columns}
    return Table([table.headings[column] for column in columns], rows, bold=bold)


def _short_parts(table: Table) -> Iterator[Table]:
    """Split a table into pages, since LaTeX does not break a tabular."""
    for first in range(0, len(table.rows), _PAGE_ROWS):
        bold = {(row - first, column) for row, column in table.bold if row >= first}
        yield table._replace(rows=table.rows[first : first + _PAGE_ROWS], bold=bold)
