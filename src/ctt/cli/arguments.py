"""Arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.core.paths import TRACKING_FOLDER
from ctt.core.settings import check_threads


def add_instance_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        metavar="INSTANCE",
        help="a workbook, CSV or a folder of CSV; a .fet, .ectt, .ctt or XML file; or a name "
        "such as comp07",
    )
    parser.add_argument(
        "--as-is",
        action="store_true",
        help="take the likeliest answer to each question about the sheets; "
        "read a .fet file without what ctt cannot honour",
    )


def add_instance_arguments(parser: ArgumentParser) -> None:
    add_instance_argument(parser)
    parser.add_argument(
        "--formulation",
        metavar="UDk",
        help="UD1 to UD5 (default: a department's own rules, or UD2, ITC-2007)",
    )


def add_timetable_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "timetable", type=Path, metavar="TIMETABLE", help="a .sol, CSV or .xlsx file, or FET's"
    )


def add_pin_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--pin", type=Path, metavar="FILE", help="a timetable of lectures that must stay put"
    )


def add_threads_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--threads", type=int, metavar="N", help="default: one for each core that it may use"
    )


def threads_of(options: Namespace) -> int:
    """joblib knows of affinity, and of a container's quota."""
    if options.threads is not None:
        return check_threads(options.threads)
    from joblib import cpu_count

    return int(cpu_count())


def add_folder_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dir",
        type=Path,
        default=TRACKING_FOLDER,
        help="the tracking folder (default: %(default)s)",
    )


def add_store_arguments(parser: ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--uri", help="an MLflow server to read from instead")
