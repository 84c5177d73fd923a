"""Sheets as rows of text, from a workbook or from CSV files."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ctt.department.sheets.headings import is_heading
from ctt_validator.errors import InputError, printable
from ctt_validator.files import FORMATS_READ, decode, normalise

UNPACKED_BYTES = 100 * 2**20
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
CSV_SUFFIXES = (".csv", ".tsv")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",;\t|"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)
_TOP_ROWS = 30
NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a"}


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[list[str]]
    path: str
    is_csv: bool = False
    warnings: tuple[str, ...] = ()
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()  # from 0
    merged: tuple[tuple[int, ...], ...] = ()  # top, left, bottom and right, from 0
    _columns: dict[int, dict[int, list[str]]] = field(default_factory=dict)

    @cached_property
    def filled(self) -> list[int]:
        """The numbers of the rows that hold anything, from 1."""
        return [number for number, row in enumerate(self.rows, 1) if any(row)]

    def columns_below(self, top: int) -> dict[int, list[str]]:
        """The different texts of each column, in order."""
        if top not in self._columns:
            found: dict[int, dict[str, None]] = {}
            for row in self.rows[top:]:
                for column, text in enumerate(row):
                    if text.casefold() not in NOTHING and not text.startswith("#"):
                        found.setdefault(column, {})[text] = None
            self._columns[top] = {column: list(texts) for column, texts in found.items()}
        return self._columns[top]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes, path: str) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_archive(data, path)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("the workbook is locked with a password; save a copy without one", path)
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpacking.py"))]
    done = subprocess.run(command, input=data, capture_output=True)
    if re.search(rb"(?i)memory|cell limit", done.stderr) or done.returncode < 0:
        cause = "a sheet spans too many cells; delete whatever lies far below or beside the data"
        raise InputError(cause, path)
    if done.returncode:
        detail = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise InputError(f"not a workbook that can be read ({detail}). {FORMATS_READ}", path)
    return [
        Sheet(
            printable(each["name"]),
            [list(map(_tidy, row)) for row in each["rows"]],
            path,
            is_hidden=each["is_hidden"],
            hidden_rows=frozenset(each["hidden_rows"]),
            merged=tuple(map(tuple, each["merged"])),
        )
        for each in json.loads(done.stdout)
    ]


def _check_archive(data: bytes, path: str) -> None:
    """Refuse what unpacks to too much."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (size := sum(part.file_size for part in archive.infolist())) > UNPACKED_BYTES:
                cause = f"unpacks to {size >> 20:,} MB, over the limit of {UNPACKED_BYTES >> 20} MB"
                raise InputError(f"the workbook {cause}", path)
            for part in archive.infolist():
                with archive.open(part) as file:  # a part that lies about its size fails its check
                    file.read(part.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(f"the workbook is damaged or locked ({error})", path) from error


def csv_sheet(data: bytes, path: str) -> Sheet:
    source = decode(data, path)
    text, separators = source.text, _SEPARATORS
    if declared := _DECLARED_SEPARATOR.match(text):
        text, separators = "\n" + text[declared.end() :], declared[1]
    separator = max(separators, key=lambda each: _plausibility(text, each))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [list(map(_tidy, row)) for row in reader]
    except csv.Error as error:
        raise InputError(f"unbalanced quotation marks ({error})", path, reader.line_num) from error
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1]):
        raise InputError("a quotation mark is never closed", path, len(rows))
    return Sheet(printable(Path(path).stem), rows, path, True, source.warnings)


def _plausibility(text: str, separator: str) -> tuple[int, ...]:
    """A key that is greatest for the likeliest separator.

    It prefers the most known headings in one row, then that row's width, then few wider rows. If no
    heading is known, it prefers the separator that splits the most rows.
    """
    lines = text[:100_000].split("\n")
    rows = [next(csv.reader([line], delimiter=separator), []) for line in lines if line.strip()]
    found = [(sum(map(is_heading, row)), len(row)) for row in rows[:_TOP_ROWS]]
    headings, width = max(found, default=(0, 0))
    parted = 0 if headings else sum(len(row) > 1 for row in rows)
    return headings, parted, width, -sum(len(row) > width for row in rows)


def _tidy(cell: str) -> str:
    """Normalise a cell. Line breaks stay, since they may separate the names in a list."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    lines = normalise(cell).replace("\t", " ").strip().split("\n")
    return "\n".join(printable(line.strip()) for line in lines)
