"""Write a timetable in the format that a file's name asks for."""

from pathlib import Path

from ctt.department.sheets.meeting_list import HEADINGS, meeting_row
from ctt.report.page import timetable_page
from ctt_validator import InputError, Instance, Timetable, validate, write_timetable
from ctt_validator.files import write_atomically
from ctt_validator.formats.timetable import format_timetable
from ctt_validator.schedule import Schedule
from ctt_validator.spreadsheet import EXCEL_MARK, spreadsheet

DOCUMENTS = (".xlsx", ".html", ".htm")  # which take an instance to write
_UNWRITTEN = {
    **dict.fromkeys((".xls", ".xlsm", ".ods"), "workbooks are written as .xlsx"),
    ".ics": "`ctt calendar` writes calendars from a saved timetable",
    ".pdf": "write .xlsx or .html, and print that",
}


def check_format(path: Path) -> None:
    if cause := _UNWRITTEN.get(path.suffix.lower()):
        raise InputError(cause, str(path))


def timetable_text(instance: Instance, timetable: Timetable) -> str:
    """A department's list of meetings as CSV, and any other timetable as .sol."""
    if not instance.is_department:
        return format_timetable(timetable)
    meetings = Schedule(instance, timetable).blocks
    return spreadsheet([HEADINGS, *(meeting_row(instance, instance.week, m) for m in meetings)])


def write_any_timetable(
    path: Path,
    instance: Instance,
    timetable: Timetable,
    formulation: str | None = None,
    old: Timetable | None = None,
) -> None:
    """A workbook or a page marks what has changed since `old`."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        from ctt.department.handouts.workbook import timetable_workbook

        report = validate(instance, timetable, formulation)
        write_atomically(path, timetable_workbook(instance, timetable, report, old))
    elif suffix in DOCUMENTS:
        write_atomically(path, timetable_page(instance, timetable, formulation, old))
    elif instance.is_department and suffix != ".sol":
        write_atomically(path, EXCEL_MARK + timetable_text(instance, timetable))
    else:
        write_timetable(path, timetable)
