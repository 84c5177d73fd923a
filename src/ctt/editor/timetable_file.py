"""The timetable's own file, which other commands read and people may change."""

import hashlib
import tempfile
from pathlib import Path

from filelock import FileLock, Timeout

from ctt.department.writing import timetable_file
from ctt.editor.week import Week
from ctt_validator import InputError
from ctt_validator.files import read_bytes

SUFFIXES = (".csv", ".xlsx", ".sol", ".fet", ".xml")  # of the formats that read back


def default_path(term: Path) -> Path:
    term = term.resolve()
    return term.with_name(f"{term.name if term.is_dir() else term.stem}-timetable.csv")


def take_lock(path: Path) -> FileLock:
    """Lock the timetable against other editors, until it is released or the process ends."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("the timetable's name must end in .csv, .xlsx, .sol or .fet", str(path))
    name = f"ctt-edit-{digest(bytes(path.resolve()))[:24]}.lock"
    lock = FileLock(Path(tempfile.gettempdir(), name), thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError("another `ctt edit` is working on this timetable", str(path)) from None
    return lock


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(path: Path) -> str:
    """The file's SHA-256, or "" if there is no such file."""
    return digest(read_bytes(path)) if path.exists() else ""


def content_for(path: Path, week: Week, is_final: bool) -> bytes:
    """The file's content. Until the editor ends, a workbook has only its list of meetings.

    Its weeks take seconds to draw.
    """
    if path.suffix.lower() == ".xlsx" and not is_final:
        from ctt.department.handouts.workbook import list_workbook

        return list_workbook(week.instance, week.placed)
    content = timetable_file(path, week.instance, week.timetable)
    return content.encode() if isinstance(content, str) else content
