"""File formats, told apart by content."""

import os

from ctt_validator.files import Source, StrPath, read_source
from ctt_validator.formats.ectt import parse_ectt
from ctt_validator.formats.timetable import format_csv, format_timetable, parse_timetable
from ctt_validator.formats.xml import looks_like_xml, parse_xml
from ctt_validator.keeping import write_keeping
from ctt_validator.model import Instance, Timetable


def read_instance(path: StrPath) -> Instance:
    """Read an .ectt, .ctt or XML instance. Raises InputError if it is not one."""
    return parse_instance(read_source(path))


def parse_instance(source: Source) -> Instance:
    return parse_xml(source) if looks_like_xml(source.text) else parse_ectt(source)


def read_timetable(path: StrPath, instance: Instance) -> Timetable:
    """Read a .sol or CSV timetable of `instance`. Raises InputError if it is not one."""
    return parse_timetable(read_source(path), instance)


def write_timetable(path: StrPath, timetable: Timetable) -> None:
    """Write a timetable atomically: as CSV if `path` ends in .csv, otherwise as .sol.

    A file there that ctt did not write is kept beside it.
    """
    is_csv = os.fspath(path).lower().endswith(".csv")
    write_keeping(path, format_csv(timetable) if is_csv else format_timetable(timetable))
