"""List what has moved between two timetables, from where to where, and whom it affects."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.catalog.locate import load, locate
from ctt.cli.arguments import add_instance_arguments
from ctt.cli.files import check_output, open_timetable
from ctt.cli.json_output import add_json_argument, change_fields, print_json, score_fields
from ctt.cli.presentation import add_presentation_arguments, presentation_of
from ctt.department.writing import DOCUMENTS, write_any_timetable
from ctt.report.changes import tally
from ctt_validator import InputError, diff, validate
from ctt_validator.changes import count_moved


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument("old", type=Path, metavar="OLD", help="a .sol, CSV or .xlsx file")
    parser.add_argument("new", type=Path, metavar="NEW", help="another")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write NEW with the changes marked: FILE.html, .xlsx or .pdf",
    )
    add_presentation_arguments(parser)
    add_json_argument(parser)


def run(options: Namespace) -> int:
    file = load(locate(options.instance))
    instance, output = file.instance, options.output
    presentation = presentation_of(options, output)
    old, new = (
        open_timetable(path, instance, may_be_outdated=True) for path in (options.old, options.new)
    )
    before, after = (validate(instance, each, options.formulation) for each in (old, new))
    changes = diff(instance, old, new)
    if output:
        if output.suffix.lower() not in DOCUMENTS:
            raise InputError("the name must end in .html, .xlsx or .pdf", str(output))
        check_output(output, file.path, options.old, options.new)
        write_any_timetable(output, instance, new, options.formulation, old, presentation)
    if options.json:
        scores = {"old": score_fields(before), "new": score_fields(after)}
        print_json(file.name, moved=count_moved(changes), changes=change_fields(changes), **scores)
    else:
        print(tally(instance, changes), *changes, sep="\n  ")
        print(f"Old: {before.verdict}", f"New: {after.verdict}", sep="\n")
    return 0
