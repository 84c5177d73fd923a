"""Plain tables in a workbook.

Names are written as strings alone, so that none becomes a formula, a link or a number.
"""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from ctt.report.presentation import MARGIN

HEADING = {"bold": True, "bg_color": "#24508F", "font_color": "#FFFFFF"}
CHANGED = {"bg_color": "#FFD98A"}
# Columns are measured in the digits of a workbook's default font. Verdana's are as wide as those
# of DejaVu Sans, which stands in for it on Linux, so a page is as wide everywhere.
DEFAULT_FONT = {"font_name": "Verdana", "font_size": 10}
DIGIT_WIDTH = 6.36  # points
TALLEST_ROW, _LINE_HEIGHT = 409, 12.5
_PAGE_DIGITS = 135  # across a page, at 8 points
_PAPER_CODES = {"A4": 9, "Letter": 1}


def write_table(
    book: Any,
    name: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str | float]],
    paper: str = "A4",
) -> tuple[Any, int]:
    """Returns the sheet, and the number of rows below the headings."""
    sheet, rows = book.add_worksheet(name), list(rows)
    text = book.add_format({"num_format": "@", "valign": "top", "text_wrap": True})
    number, heading_format = book.add_format({"valign": "top"}), book.add_format(HEADING)
    widths = _widths(headings, rows)
    for column, heading in enumerate(headings):
        sheet.write_string(0, column, heading, heading_format)
        sheet.set_column(column, column, widths[column], text)
    for index, row in enumerate(rows, 1):
        lines = 1
        for column, value in enumerate(row):
            if not isinstance(value, str):
                sheet.write_number(index, column, value, number)
            elif value:
                sheet.write_string(index, column, value, text)
                if len(value) >= widths[column]:
                    lines = max(lines, len(textwrap.wrap(value, widths[column] - 1)))
        if lines > 1:
            sheet.set_row(index, min(TALLEST_ROW, lines * _LINE_HEIGHT + 2))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    set_page(sheet, paper)
    sheet.fit_to_pages(1, 0)
    return sheet, len(rows)


def _widths(headings: Sequence[str], rows: Sequence[Sequence[str | float]]) -> list[int]:
    """The columns' widths. The widest are narrowed so that the table fits one sheet of paper."""
    least = [len(heading) + 4 for heading in headings]
    wanted = least.copy()
    for row in rows:
        for column, value in enumerate(row):
            wanted[column] = max(wanted[column], len(str(value)) + 2)
    for most in range(100, 13, -1):
        widths = [max(low, min(width, most)) for low, width in zip(least, wanted, strict=True)]
        if sum(widths) <= _PAGE_DIGITS:
            break
    return widths


def set_page(sheet: Any, paper: str) -> None:
    sheet.set_landscape()
    sheet.set_paper(_PAPER_CODES[paper])
    sheet.set_margins(*[MARGIN / 72] * 4)
