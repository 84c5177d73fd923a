"""Score a timetable and list each violation in words."""

import logging
from argparse import ArgumentParser, Namespace

from ctt.catalog.locate import load, locate
from ctt.cli.common import add_instance_arguments, add_json_argument, print_json, score_fields
from ctt_validator import read_timetable, validate

_log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument("timetable", metavar="TIMETABLE", help="a .sol or CSV file")
    add_json_argument(parser)


def run(options: Namespace) -> int:
    file = load(locate(options.instance))
    report = validate(
        file.instance, read_timetable(options.timetable, file.instance), options.formulation
    )
    for warning in report.warnings:
        _log.warning("%s; skipped", warning)
    if options.json:
        print_json(file.name, **score_fields(report), warnings=report.warnings)
    else:
        print(report)
    return 0 if report.feasible else 1
