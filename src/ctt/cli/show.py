"""Write a timetable as an HTML page or a workbook to read and print, or as CSV."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.catalog.locate import load, locate
from ctt.cli.common import (
    add_instance_arguments,
    add_timetable_argument,
    check_output,
    open_timetable,
)
from ctt.department.writing import DOCUMENTS, write_any_timetable
from ctt.report.sheet import timetable_sheet
from ctt_validator import InputError, validate
from ctt_validator.files import write_atomically


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_timetable_argument(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="FILE.html, .xlsx or .csv (default: the timetable's name with .html)",
    )


def run(options: Namespace) -> int:
    file = load(locate(options.instance))
    timetable = open_timetable(options.timetable, file.instance)
    report = validate(file.instance, timetable, options.formulation)
    output = options.output or options.timetable.with_suffix(".html")
    if output.suffix.lower() not in (*DOCUMENTS, ".csv"):
        raise InputError("the name must end in .html, .xlsx or .csv", str(output))
    check_output(output, file.path, options.timetable)
    if output.suffix.lower() == ".csv" and not file.instance.is_department:
        write_atomically(output, timetable_sheet(file.instance, timetable))
    else:
        write_any_timetable(output, file.instance, timetable, options.formulation)
    print(f"{output}: {report.verdict}")
    return 0 if report.feasible else 1
