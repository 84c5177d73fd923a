"""Instances and timetables in every format, told apart by content or by the name to write."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from ctt.department.fet.elements import is_fet
from ctt.department.fet.reading import parse_fet
from ctt.department.fet.timetables import read_fet_timetable
from ctt.department.sheets.headings import kind_of_sheet
from ctt.department.sheets.loading import CSV_SUFFIXES, csv_sheet, is_workbook, workbook_sheets
from ctt.department.sheets.meeting_list import read_meeting_list
from ctt.department.sheets.reading import read_department
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.errors import quoted
from ctt_validator.files import FORMATS_READ, StrPath, decode, read_bytes
from ctt_validator.formats import parse_instance
from ctt_validator.formats.timetable import parse_timetable


def csv_files(folder: Path) -> list[Path]:
    files = (path for path in folder.iterdir() if path.suffix.lower() in CSV_SUFFIXES)
    return sorted(
        path for path in files if path.is_file() and not path.name.startswith((".", "~$"))
    )


def is_department_folder(folder: Path) -> bool:
    return folder.is_dir() and any(
        kind_of_sheet(path.stem) == "Courses" for path in csv_files(folder)
    )


def instance_files(path: Path) -> list[Path]:
    """The files that reading `path` uses."""
    return (
        [file for file in csv_files(path) if kind_of_sheet(file.stem)] if path.is_dir() else [path]
    )


def read_any_instance(path: Path) -> tuple[Instance, str]:
    """Also returns the SHA-256 of what was read."""
    if path.is_dir():
        if not is_department_folder(path):
            raise InputError(f"this folder has no courses.csv. {FORMATS_READ}", str(path))
        contents = {file: read_bytes(file) for file in instance_files(path)}
        unread = [quoted(file.name) for file in csv_files(path) if file not in contents]
        sheets = [csv_sheet(data, str(file)) for file, data in contents.items()]
        seals = (
            file.name.encode() + hashlib.sha256(data).digest() for file, data in contents.items()
        )
        instance, data = read_department(sheets, str(path), unread), b"".join(seals)
    elif is_workbook(data := read_bytes(path)):
        instance = read_department(workbook_sheets(data, str(path)), str(path), [])
    elif is_fet(data):
        instance = parse_fet(data, str(path))
    else:
        try:
            source = decode(data, str(path))
        except InputError as error:
            raise InputError(f"{error.cause}. {FORMATS_READ}", error.path, error.line) from None
        instance = parse_instance(source)
    return instance, hashlib.sha256(data).hexdigest()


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
