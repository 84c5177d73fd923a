"""A workbook on standard input, and its sheets as JSON text on standard output.

It runs as a process of its own with capped memory, because one stray cell in a far corner makes
the reader ask for gigabytes, and it aborts the process that cannot give them.

calamine gives the values. It takes a formula's error for an empty cell, and does not tell of
hidden rows or of what an .ods file merges, so each format is searched for those as well.
"""

import datetime
import io
import json
import posixpath
import re
import sys
import zipfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

UNCALCULATED = "#UNCALCULATED"  # stands for a formula whose value was never worked out
_MEMORY = 2**30
_MOST_REPEATS = 10_000  # an .ods file may repeat an empty row a million times


@dataclass
class Marks:
    """What calamine leaves out. Rows and columns are counted from 0."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # as `Sheet.merged`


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


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _position(address: str) -> tuple[int, int]:
    letters, column = address.rstrip("0123456789"), 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    # A program that cannot calculate stores 0 or nothing, and asks the next one to calculate.
    is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)
    return {
        sheet["name"]: _xlsx_sheet(archive.read(part), is_stale)
        for sheet in map(_attributes, book.iterfind("{*}sheets/{*}sheet"))
        if (part := parts.get(sheet.get("id"), "")[1:]) in archive.namelist()
    }


def _xlsx_sheet(content: bytes, is_stale: bool) -> Marks:
    marks, row = Marks(), -1
    if not re.search(rb"""hidden=["'][1t]|t=["']e["']|[<:]f[ >]""", content):
        return marks
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if _local(element.tag) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            marks.hidden_rows.append(row)
        for cell in element:
            column = _position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            inside = {_local(each.tag): each.text or "" for each in cell}
            value = inside.get("v", inside.get("is"))
            if cell.get("t") == "e":
                marks.errors[row, column] = value or "#N/A"
            elif "f" in inside and (
                value is None
                or (value == "0" and is_stale)
                or (value == "" and cell.get("t") not in ("str", "inlineStr"))
            ):
                marks.errors[row, column] = UNCALCULATED
        element.clear()
    return marks


def ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    found, marks, row = {}, Marks(), 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if _local(element.tag) == "table":
            found[_attributes(element).get("name", "")], marks, row = marks, Marks(), 0
        elif _local(element.tag) == "table-row":
            attributes = _attributes(element)
            repeats = int(attributes.get("number-rows-repeated", 1))
            if attributes.get("visibility") in ("collapse", "filter"):
                marks.hidden_rows += range(row, row + min(repeats, _MOST_REPEATS))
            _mark_ods_row(element, row, marks)
            row += repeats
            element.clear()
    return found


def _mark_ods_row(cells: ElementTree.Element, row: int, marks: Marks) -> None:
    column = 0
    for cell in cells:
        attributes = _attributes(cell)
        if "formula" in attributes:
            text = "".join(text for each in cell.iterfind("{*}p") for text in each.itertext())
            if text.startswith(("#", "Err:")):
                marks.errors[row, column] = text
            elif "value-type" not in attributes and cell.find("{*}p") is None:
                marks.errors[row, column] = UNCALCULATED
        height, width = (int(attributes.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append((row, column, row + height - 1, column + width - 1))
        column += int(attributes.get("number-columns-repeated", 1))


def xls_marks(data: bytes) -> dict[str, Marks]:
    import xlrd  # type: ignore[import-untyped,unused-ignore]

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    return {
        sheet.name: Marks(
            {
                (row, column): xlrd.error_text_from_code.get(cell.value, "#N/A")
                for row in range(sheet.nrows)
                for column, cell in enumerate(sheet.row(row))
                if cell.ctype == xlrd.XL_CELL_ERROR
            },
            [row for row, info in sheet.rowinfo_map.items() if info.hidden],
        )
        for sheet in book.sheets()
    }


def marks_of(data: bytes) -> dict[str, Marks]:
    if not data.startswith(b"PK"):
        return xls_marks(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return ods_marks(archive)
    return xlsx_marks(archive) if "xl/workbook.xml" in archive.namelist() else {}


def contents_of(sheet: CalamineSheet, marks: Marks) -> dict[str, object]:
    """A cell that is merged over several rows counts in each."""
    rows = [list(map(text_of, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in marks.errors.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    merged = marks.merged or [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    for top, left, bottom, _ in merged:
        for cells in rows[top + 1 : bottom + 1]:
            cells[left : left + 1] = rows[top][left : left + 1]
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return {"rows": rows, "merged": merged, "hidden_rows": marks.hidden_rows}


def main() -> None:
    with suppress(ImportError, ValueError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    data = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    marks = defaultdict(Marks, marks_of(data))
    sheets = [
        {
            "name": each.name,
            "is_hidden": each.visible != SheetVisibleEnum.Visible,
            **contents_of(workbook.get_sheet_by_name(each.name), marks[each.name]),
        }
        for each in workbook.sheets_metadata
    ]
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
