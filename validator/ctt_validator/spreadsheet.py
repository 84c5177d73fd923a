"""Write CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

EXCEL_MARK = "\ufeff"  # without it, Excel does not read CSV as UTF-8
# What a spreadsheet shows as it is written: a SHA-256 hash, a time of day, 101 or 101A.
_HARMLESS = re.compile("[0-9a-f]{64}|[0-2][0-9]:[0-5][0-9]|0|[1-9][0-9]{0,10}[A-Z]?")


def spreadsheet(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which text stays text: an apostrophe guards what could pass for a formula, and what
    a spreadsheet would turn into another number or a date, such as 007 or 3/4."""

    def guarded(cell: object) -> object:
        risky = (
            isinstance(cell, str) and cell and not (cell[0].isalpha() or _HARMLESS.fullmatch(cell))
        )
        return f"'{cell}" if risky else cell

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return buffer.getvalue()
