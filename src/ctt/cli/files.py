"""The timetables that commands read, and the places that they write to."""

import logging
import os
import tempfile
from argparse import Namespace
from pathlib import Path

from ctt.catalog.locate import InstanceFile, load, locate
from ctt.cli.asking import can_ask, settle_by_asking
from ctt.department.files import instance_files, read_any_timetable
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.schedule import Schedule

_WARNINGS_SHOWN = 50
_log = logging.getLogger(__name__)


def open_instance(options: Namespace) -> InstanceFile:
    """At a terminal, any questions about its sheets are asked first."""
    path = locate(options.instance)
    try:
        return load(path, options.as_is)
    except InputError:
        if not can_ask(options):
            raise
    settle_by_asking(path)
    return load(path)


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
