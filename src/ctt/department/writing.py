"""Write a timetable in the format that a file's name asks for."""

from pathlib import Path

from ctt.department.fet.timetables import fet_output, is_fet_output
from ctt.department.sheets.meeting_list import list_headings, list_rows
from ctt.report.page import timetable_page
from ctt.report.presentation import WITH_SCORE, Presentation
from ctt_validator import InputError, Instance, Timetable, validate, write_timetable
from ctt_validator.formats.timetable import format_timetable
from ctt_validator.keeping import write_keeping
from ctt_validator.schedule import Schedule
from ctt_validator.spreadsheet import EXCEL_MARK, spreadsheet

DOCUMENTS = (".xlsx", ".html", ".htm", ".pdf")  # which take an instance to write
_UNWRITTEN = {
    **dict.fromkeys((".xls", ".xlsm", ".ods"), "workbooks are written as .xlsx"),
    ".ics": "`ctt calendar` writes calendars from a saved timetable",
}


def check_format(path: Path, instance: Instance | None = None) -> None:
    if cause := _UNWRITTEN.get(path.suffix.lower()):
        raise InputError(cause, str(path))
    if instance:
        is_fet_output(path, instance)  # which refuses .fet for any other instance


def timetable_text(instance: Instance, timetable: Timetable) -> str:
    """A department's list of meetings as CSV, and any other timetable as .sol."""
    if not instance.is_department:
        return format_timetable(timetable)
    meetings = Schedule(instance, timetable).blocks
    return spreadsheet([list_headings(instance), *list_rows(instance, instance.week, meetings)])


def timetable_file(
    path: Path,
    instance: Instance,
    timetable: Timetable,
    formulation: str | None = None,
    old: Timetable | None = None,
    presentation: Presentation = WITH_SCORE,
) -> str | bytes:
    """The content for a file of this name. A document marks what has changed since `old`."""
    suffix = path.suffix.lower()
    if is_fet_output(path, instance):
        return fet_output(path, instance, timetable)
    if suffix == ".xlsx":
        from ctt.department.handouts.workbook import timetable_workbook

        report = validate(instance, timetable, formulation)
        return timetable_workbook(instance, timetable, report, old, presentation)
    if suffix == ".pdf":
        from ctt.department.handouts.pdf import timetable_pdf

        return timetable_pdf(instance, timetable, old, presentation)
    if suffix in DOCUMENTS:
        return timetable_page(instance, timetable, formulation, old, presentation)
    if suffix == ".sol":
        return format_timetable(timetable)
    return EXCEL_MARK + timetable_text(instance, timetable)


def write_any_timetable(
    path: Path,
    instance: Instance,
    timetable: Timetable,
    formulation: str | None = None,
    old: Timetable | None = None,
    presentation: Presentation = WITH_SCORE,
) -> None:
    suffix = path.suffix.lower()
    if suffix in (*DOCUMENTS, ".fet") or (instance.is_department and suffix != ".sol"):
        content = timetable_file(path, instance, timetable, formulation, old, presentation)
        write_keeping(path, content)
    else:
        write_timetable(path, timetable)
