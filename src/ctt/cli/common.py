"""Arguments and output that several commands share."""

import json
import logging
import os
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path

from ctt.core.paths import TRACKING_FOLDER
from ctt.core.settings import check_threads
from ctt.department.files import instance_files, read_any_timetable
from ctt_validator import Change, InputError, Instance, Report, Timetable
from ctt_validator.schedule import Schedule

_WARNINGS_SHOWN = 50
_log = logging.getLogger(__name__)


def add_instance_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        metavar="INSTANCE",
        help="a workbook or a folder of CSV; an .ectt, .ctt or XML file; or a name such as comp07",
    )
    parser.add_argument(
        "--formulation",
        metavar="UDk",
        help="UD1 to UD5 (default: a department's own rules, or UD2, ITC-2007)",
    )


def add_timetable_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "timetable", type=Path, metavar="TIMETABLE", help="a .sol, CSV or .xlsx file"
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


def open_timetable(
    path: Path, instance: Instance, are_pins: bool = False, may_be_outdated: bool = False
) -> Timetable:
    """Read a timetable, and say what was assumed or skipped. Pins get a stricter check later."""
    timetable = read_any_timetable(path, instance)
    skipped = [] if are_pins else Schedule(instance, timetable).skipped
    if skipped and len(skipped) == len(timetable):
        raise InputError(f"no row of this timetable fits the instance; the first: {skipped[0]}")
    for warning in timetable.warnings:
        _log.warning("%s", warning)
    if may_be_outdated:  # what no longer fits is listed among the changes
        return timetable
    for warning in skipped[:_WARNINGS_SHOWN]:
        _log.warning("%s; skipped", warning)
    if (more := len(skipped) - _WARNINGS_SHOWN) > 0:
        _log.warning("%s: %s more skipped; `ctt validate --json` lists them all", path, more)
    return timetable


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )


def print_json(instance: str, **fields: object) -> None:
    print(json.dumps({"instance": instance, **fields}))


def score_fields(report: Report) -> dict[str, object]:
    names = ("formulation", "feasible", "violations", "cost", "components", "hard")
    return {name: getattr(report, name) for name in names}


def change_fields(changes: Iterable[Change]) -> list[dict[str, object]]:
    return [
        {
            "course": each.course,
            "old": each.old and each.old._asdict(),
            "new": each.new and each.new._asdict(),
            "teachers": each.teachers,
            "curricula": each.curricula,
            "text": str(each),
        }
        for each in changes
    ]


def check_output(output: Path, *inputs: Path) -> None:
    """Refuse now what would fail, or destroy an input, after a long search."""
    if output.is_dir():
        raise InputError("this is a folder; name a file to write", str(output))
    if output.exists() and any(
        os.path.samefile(output, path) for each in inputs for path in instance_files(each)
    ):
        raise InputError("writing here would overwrite the input", str(output))
    if output.is_file() or not output.exists():
        folder = next(folder for folder in output.resolve().parents if folder.exists())
        try:
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}", str(output)) from error


def unused_path(path: Path, label: str) -> Path:
    """A free name beside `path`: week.sol gives week-label.sol, then week-label-2.sol."""
    labels = chain([label], (f"{label}-{number}" for number in count(2)))
    names = (path.with_name(f"{path.stem}-{each}{path.suffix}") for each in labels)
    return next(name for name in names if not os.path.lexists(name))
