"""Score a timetable and list each violation in words."""

from argparse import ArgumentParser, Namespace

from ctt.cli.arguments import add_instance_arguments, add_timetable_argument
from ctt.cli.files import open_instance, open_timetable
from ctt.cli.json_output import add_json_argument, print_json, score_fields
from ctt_validator import validate


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_timetable_argument(parser)
    add_json_argument(parser)


def run(options: Namespace) -> int:
    file = open_instance(options)
    timetable = open_timetable(options.timetable, file.instance)
    report = validate(file.instance, timetable, options.formulation)
    if options.json:
        print_json(file.name, **score_fields(report), warnings=report.warnings)
    else:
        print(report)
    return 0 if report.feasible else 1
