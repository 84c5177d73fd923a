"""A workbook on standard input, and its cells as JSON text on standard output.

It runs as a process of its own with capped memory, because one stray cell in a far corner makes
the reader ask for gigabytes, and it aborts the process that cannot give them.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineSheet, CalamineWorkbook

_MEMORY = 2**30


def text_of(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.15g}"
        case datetime.datetime() if value.year < 1905:  # a time, on the spreadsheet's day 0
            return text_of(value.time())
        case datetime.time():
            return text_of(
                datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
            )
        case datetime.timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def rows_of(sheet: CalamineSheet) -> list[list[str]]:
    """A cell that is merged over several rows counts in each."""
    rows = [list(map(text_of, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right:
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    return rows


def main() -> None:
    with suppress(ImportError, ValueError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {name: rows_of(workbook.get_sheet_by_name(name)) for name in workbook.sheet_names}
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
