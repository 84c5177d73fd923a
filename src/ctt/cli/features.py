"""Print the ten features of Bellio et al. (2016), and two more.

C courses, Le lectures, R rooms, Pe periods, Cu curricula, RO room occupation (%),
Co conflicts (%), Av availability (%), RS room suitability (%), DL daily lectures;
MC the most curricula of one course, St about the most that moving one lecture can save.
"""

import json
from argparse import ArgumentParser, Namespace

from ctt.catalog.features import Features, features_of
from ctt.catalog.locate import load_all, locate_all
from ctt.cli.json_output import add_json_argument
from ctt.report.tables import Cell, format_table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "instances", nargs="+", metavar="INSTANCE", help="a file, a folder, a name or a family"
    )
    add_json_argument(parser)


def run(options: Namespace) -> int:
    files = load_all(locate_all(options.instances))
    found = {file.name: features_of(file.instance) for file in files}
    if options.json:
        print(json.dumps({name: features._asdict() for name, features in found.items()}))
    else:
        rows: list[list[Cell]] = [[name, *features] for name, features in found.items()]
        print(format_table(["instance", *Features._fields], rows))
    return 0
