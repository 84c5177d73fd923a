"""Write a file where the user asks, and keep whatever was there unless ctt wrote it.

ctt knows its own files by their SHA-256, which it lists in the user's cache. A file that someone
has edited is not on that list. If the list is lost, more files are kept, and none is lost.
"""

import hashlib
import logging
import os
import shutil
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from ctt_validator.files import StrPath, write_atomically

_LONGEST_LIST = 2**20  # in bytes, which is 16,000 files
_log = logging.getLogger("ctt.files")


def write_keeping(path: StrPath, content: str | bytes) -> Path | None:
    """Write atomically. If an old file had to be kept, say where, and return that place."""
    target, data = Path(path), content.encode() if isinstance(content, str) else content
    digest, kept = hashlib.sha256(data).hexdigest(), None
    if target.is_file() and target.stat().st_size:
        with target.open("rb") as file:
            old = hashlib.file_digest(file, "sha256").hexdigest()
        if old != digest and old not in _written():
            kept = unused_path(target, "kept")
            write_atomically(kept, target.read_bytes())
            shutil.copystat(target, kept)
            _log.warning("%s was not as ctt wrote it, so it is kept as %s", target, kept)
    write_atomically(path, data)
    _remember(digest)
    return kept


def unused_path(path: Path, label: str) -> Path:
    """A free name beside `path`: week.sol gives week-label.sol, then week-label-2.sol."""
    labels = chain([label], (f"{label}-{number}" for number in count(2)))
    names = (path.with_name(f"{path.stem}-{each}{path.suffix}") for each in labels)
    return next(name for name in names if not os.path.lexists(name))


def _list_path() -> Path:
    caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = os.environ.get("CTT_CACHE") or Path(caches or Path.home() / ".cache", "ctt")
    return Path(folder, "written.txt")


def _written() -> str:
    try:
        return _list_path().read_text("ascii", errors="replace")
    except (OSError, RuntimeError):  # the latter if the user has no home
        return ""


def _remember(digest: str) -> None:
    with suppress(OSError, RuntimeError):
        path = _list_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="ascii") as file:
            file.write(f"{digest}\n")
        if path.stat().st_size > _LONGEST_LIST:
            write_atomically(path, _written()[-_LONGEST_LIST // 2 :])
