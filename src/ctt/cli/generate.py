"""Generate a realistic instance around a planted feasible timetable."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.catalog.generator import SHAPES, generate
from ctt.cli.files import check_output
from ctt_validator import InputError, write_timetable
from ctt_validator.console import print_file
from ctt_validator.formats.ectt_writer import format_ectt
from ctt_validator.keeping import write_keeping


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--lectures", type=int, default=300, metavar="N", help="default: %(default)s"
    )
    parser.add_argument(
        "--occupation",
        type=float,
        default=70,
        metavar="PERCENT",
        help="of rooms and periods that the lectures fill (default: %(default)s)",
    )
    parser.add_argument(
        "--shape",
        default=SHAPES[0],
        help="comp: faculties of overlapping curricula (default); "
        "erlangen: one-lecture courses and thousands of curricula",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the .ectt file to write (default: standard output)",
    )
    parser.add_argument(
        "--planted", type=Path, metavar="FILE", help="also write the planted timetable"
    )


def run(options: Namespace) -> int:
    outputs = [path for path in (options.output, options.planted) if path]
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError("-o and --planted need a file each", str(options.output))
    for path in outputs:
        check_output(path)
    instance, planted = generate(options.lectures, options.occupation, options.seed, options.shape)
    if options.output:
        write_keeping(options.output, format_ectt(instance))
        print(
            f"{options.output}: {instance.lectures} lectures, {len(instance.courses)} courses, "
            f"{len(instance.rooms)} rooms, {instance.periods} periods, "
            f"{len(instance.curricula)} curricula"
        )
    else:
        print_file(format_ectt(instance))
    if options.planted:
        write_timetable(options.planted, planted)
    return 0
