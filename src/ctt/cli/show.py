"""Write a timetable as an HTML page, a workbook or PDF to read and print, or as CSV."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.catalog.locate import load, locate
from ctt.cli.arguments import add_instance_arguments, add_timetable_argument
from ctt.cli.files import check_output, open_timetable
from ctt.cli.presentation import add_presentation_arguments, presentation_of
from ctt.department.fet.timetables import is_fet_output
from ctt.department.writing import DOCUMENTS, write_any_timetable
from ctt.report.sheet import timetable_sheet
from ctt_validator import InputError, validate
from ctt_validator.keeping import write_keeping


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_timetable_argument(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="FILE.html, .xlsx, .pdf or .csv (default: the timetable's name with .html)",
    )
    parser.add_argument(
        "--since", type=Path, metavar="OLD", help="mark what has changed since this timetable"
    )
    add_presentation_arguments(parser)


def run(options: Namespace) -> int:
    file = load(locate(options.instance))
    timetable = open_timetable(options.timetable, file.instance)
    report = validate(file.instance, timetable, options.formulation)
    output = options.output or options.timetable.with_suffix(".html")
    if output.suffix.lower() not in (*DOCUMENTS, ".csv") and not is_fet_output(
        output, file.instance
    ):
        raise InputError("the name must end in .html, .xlsx, .pdf or .csv", str(output))
    presentation, old = presentation_of(options, output), None
    if options.since:
        if output.suffix.lower() not in DOCUMENTS:
            raise InputError("only .html, .xlsx and .pdf can mark changes", str(output))
        old = open_timetable(options.since, file.instance, may_be_outdated=True)
    check_output(output, *filter(None, [file.path, options.timetable, options.since]))
    if output.suffix.lower() == ".csv" and not file.instance.is_department:
        write_keeping(output, timetable_sheet(file.instance, timetable))
    else:
        write_any_timetable(
            output, file.instance, timetable, options.formulation, old, presentation
        )
    print(f"{output}: {report.verdict}")
    return 0 if report.feasible else 1
