"""Prove a cost that no timetable beats, or explain why there is no timetable."""

from argparse import ArgumentParser, Namespace

from ctt.api import BOUND_SECONDS, bound
from ctt.catalog.locate import load, locate
from ctt.cli.common import add_instance_arguments, add_json_argument, print_json
from ctt_validator.formulations import formulation_for


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument(
        "--seconds",
        type=float,
        default=BOUND_SECONDS,
        metavar="S",
        help="work at most this long (default: %(default)g)",
    )
    add_json_argument(parser)


def run(options: Namespace) -> int:
    file = load(locate(options.instance))
    formulation = formulation_for(file.instance, options.formulation).name
    found = bound(file.instance, formulation=formulation, seconds=options.seconds)
    if options.json:
        print_json(file.name, formulation=formulation, **vars(found))
    elif found.reasons:
        print(f"{file.name} in {formulation}: proved infeasible", *found.reasons, sep="\n  ")
    else:
        print(
            f"{file.name} in {formulation}: lower bound {found.lower_bound} ({found.seconds:.1f} s)"
        )
    return 1 if found.reasons else 0
