"""Prove a cost that no timetable beats, or explain why there is no timetable."""

from argparse import ArgumentParser, Namespace

from ctt.api import BOUND_SECONDS, bound
from ctt.cli.arguments import (
    add_instance_arguments,
    add_pin_argument,
    add_threads_argument,
    threads_of,
)
from ctt.cli.files import open_instance, open_timetable
from ctt.cli.json_output import add_json_argument, print_json
from ctt.report.words import for_pins
from ctt_validator.formulations import formulation_for
from ctt_validator.scoring import scope_of

_PARTIAL = "`ctt solve --partial` gives a timetable that leaves out as little as possible."


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument(
        "--seconds",
        type=float,
        default=BOUND_SECONDS,
        metavar="S",
        help="work at most this long (default: %(default)g)",
    )
    add_pin_argument(parser)
    add_threads_argument(parser)
    add_json_argument(parser)


def run(options: Namespace) -> int:
    file = open_instance(options)
    formulation = formulation_for(file.instance, options.formulation).name
    pins = options.pin and open_timetable(options.pin, file.instance, are_pins=True)
    found = bound(
        file.instance,
        formulation=formulation,
        seconds=options.seconds,
        pins=pins,
        threads=threads_of(options),
    )
    title = f"{file.name} {scope_of(formulation)}"
    if options.json:
        print_json(file.name, formulation=formulation, **vars(found))
    elif found.reasons:
        print(f"{title}: proved infeasible", *found.reasons, _PARTIAL, sep="\n  ")
    else:
        print(f"{title}: lower bound {found.lower_bound} ({found.seconds:.1f} s)")
    if found.pinned and not options.json:
        print(f"  {for_pins(found.pinned)}")
    return 1 if found.reasons else 0
