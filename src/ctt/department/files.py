"""Instances and timetables in every format, told apart by content or by the name to write."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from ctt.department.fet.elements import is_fet
from ctt.department.fet.reading import parse_fet
from ctt.department.fet.timetables import read_fet_timetable
from ctt.department.sheets.answers import Answers, answers_path, with_answer
from ctt.department.sheets.headings import kind_of_sheet
from ctt.department.sheets.loading import (
    CSV_SUFFIXES,
    Sheet,
    csv_sheet,
    is_workbook,
    workbook_sheets,
)
from ctt.department.sheets.meeting_list import read_meeting_list
from ctt.department.sheets.reading import Reading, read_department
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.errors import printable, quoted
from ctt_validator.files import (
    FORMATS_READ,
    StrPath,
    decode,
    read_bytes,
    read_source,
    write_atomically,
)
from ctt_validator.formats import parse_instance
from ctt_validator.formats.timetable import parse_timetable

_INSTANCE = re.compile(r"\s*(<|name ?:)", re.IGNORECASE)  # how .ectt, .ctt and XML start


def csv_files(folder: Path) -> list[Path]:
    files = (path for path in folder.iterdir() if path.suffix.lower() in CSV_SUFFIXES)
    return sorted(
        path for path in files if path.is_file() and not path.name.startswith((".", "~$"))
    )


def is_department_folder(folder: Path) -> bool:
    return folder.is_dir() and (
        answers_path(folder).is_file()
        or any(kind_of_sheet(path.stem) == "Courses" for path in csv_files(folder))
    )


def instance_files(path: Path) -> list[Path]:
    """The files that are plainly part of the instance, and so must not be written over."""
    named = [f for f in csv_files(path) if kind_of_sheet(f.stem)] if path.is_dir() else [path]
    return [*named, *filter(Path.is_file, [answers_path(path)])]


def watched_files(path: Path) -> list[Path]:
    """The files whose change may change the reading. The file of answers may not exist yet."""
    return [*(csv_files(path) if path.is_dir() else [path]), answers_path(path)]


def reading_of(path: Path, as_is: bool = False) -> Reading:
    """Read an instance in any format, with its faults and open questions.

    Faults in cells are part of the reading, but a file that cannot be read raises InputError.
    `as_is` reads a FET file without the constraints that ctt cannot honour.
    """
    return _reading(path, _stored_answers(path), as_is)


def record_answer(path: Path, lines: Iterable[str]) -> Reading:
    """Keep the lines of a choice beside the sheets, and return the reading that results.

    An answer that cannot be used raises InputError, and is not kept.
    """
    text = with_answer(_stored_answers(path), lines)
    reading = _reading(path, text, as_is=False)
    if reading.answers_path is None:
        raise InputError("only a department's sheets take answers", str(path))
    write_atomically(reading.answers_path, text)
    return reading


def _stored_answers(path: Path) -> str:
    return read_source(answers_path(path)).text if os.path.isfile(answers_path(path)) else ""


def _reading(path: Path, answers: str, as_is: bool) -> Reading:
    name = str(path)
    if path.is_dir():
        return _folder_reading(path, answers)
    data = read_bytes(path)
    if is_workbook(data):
        return _sheets_reading(path, workbook_sheets(data, name), answers, lambda _: data)
    if is_fet(data):
        instance: Instance = parse_fet(data, name, as_is)
    else:
        try:
            source = decode(data, name)
        except InputError as error:
            raise InputError(f"{error.cause}. {FORMATS_READ}", error.path, error.line) from None
        if path.suffix.lower() in CSV_SUFFIXES and not _INSTANCE.match(source.text):
            return _sheets_reading(path, [csv_sheet(data, name)], answers, lambda _: data)
        instance = parse_instance(source)
    return Reading(name, instance, hashlib.sha256(data).hexdigest(), warnings=instance.warnings)


def _folder_reading(folder: Path, answers: str) -> Reading:
    if not csv_files(folder):
        raise InputError(f"this folder has no courses.csv. {FORMATS_READ}", str(folder))
    sheets, digests, unreadable = [], {}, []
    for file in csv_files(folder):
        try:
            sheets.append(csv_sheet(data := read_bytes(file), str(file)))
            digests[file] = file.name.encode() + hashlib.sha256(data).digest()
        except InputError as error:
            if kind_of_sheet(file.stem):
                raise
            unreadable.append(f"{quoted(file.name)} ({error.cause})")

    def content(reading: Reading) -> bytes:
        """Other files, such as a timetable in the same folder, do not change the hash."""
        read = {sheet.name for sheet in reading.sheets if sheet.kind}
        return b"".join(s for f, s in digests.items() if kind_of_sheet(f.stem) or f.stem in read)

    return _sheets_reading(folder, sheets, answers, content, unreadable)


def _sheets_reading(
    path: Path,
    sheets: list[Sheet],
    answers: str,
    content: Callable[[Reading], bytes],
    unreadable: Iterable[str] = (),
) -> Reading:
    """Read sheets as a department. The reading's hash covers `content` and the answers."""
    file = str(answers_path(path))
    name = printable(path.resolve().name if path.is_dir() else path.stem)
    reading = read_department(sheets, name, str(path), Answers(answers, file), list(unreadable))
    digest = hashlib.sha256(content(reading) + answers.encode()).hexdigest()
    return replace(reading, sha256=digest, answers_path=file)


def read_any_instance(path: Path, as_is: bool = False) -> tuple[Instance, str]:
    """The instance and the SHA-256 of what was read. `as_is` takes each question's guess."""
    reading = reading_of(path, as_is)
    return reading.settled(as_is), reading.sha256


def read_any_timetable(path: StrPath, instance: Instance) -> Timetable:
    name, data = os.fspath(path), read_bytes(path)
    if is_workbook(data):
        if (timetable := read_meeting_list(workbook_sheets(data, name), instance)) is None:
            raise InputError("no sheet has the headings Course, Day and Start", name)
    elif is_fet(data):
        timetable = read_fet_timetable(data, name, instance)
    elif (
        not instance.is_department
        or (timetable := read_meeting_list([csv_sheet(data, name)], instance)) is None
    ):
        timetable = parse_timetable(decode(data, name), instance)
    return replace(timetable, department=instance if instance.is_department else None)
