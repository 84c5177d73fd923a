"""Finished jobs on disk, from which an interrupted command goes on.

A command's journal is a folder named after what the command does. The command holds its lock,
which the system releases however the process ends, and deletes it once all is done and logged.
"""

import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from filelock import FileLock, Timeout

from ctt.experiments.execution.jobs import JobResult, digest
from ctt.experiments.execution.rows import Row
from ctt_validator.files import write_atomically

FORMAT_VERSION = 2  # 1 lacks some fields, which have defaults


class Journal:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @property
    def token(self) -> str:
        """Unique to one start of a command, and kept when it resumes."""
        return self.folder.name.rpartition("-")[2]

    def __len__(self) -> int:
        return sum(1 for _ in self.folder.glob("*.json"))

    def put(self, key: str, result: JobResult) -> None:
        entry = {"format": FORMAT_VERSION, **asdict(result)}
        write_atomically(self.folder / f"{key}.json", json.dumps(entry))

    def get(self, key: str) -> JobResult | None:
        """None for a job that has not ended. One whose entry is damaged runs again too."""
        try:
            entry = json.loads((self.folder / f"{key}.json").read_bytes())
            if entry.pop("format") in range(1, FORMAT_VERSION + 1):
                return JobResult(Row(**entry.pop("row")), **entry)
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            pass
        return None


@contextmanager
def open_journal(tracking_folder: Path, *purposes: object) -> Iterator[Journal]:
    """Take over an abandoned journal with one of the purposes, or start one for the first.

    An error keeps it.
    """
    pending = tracking_folder / "pending"
    pending.mkdir(parents=True, exist_ok=True)
    with FileLock(pending / ".lock"):
        folder, lock = _claim(pending, list(map(digest, purposes)))
    try:
        yield Journal(folder)
        with FileLock(pending / ".lock"):
            lock.release()
            # Renamed first, so that no half-deleted journal is ever resumed.
            folder.rename(pending / f".done-{folder.name}")
            for finished in pending.glob(".done-*"):
                shutil.rmtree(finished, ignore_errors=True)
    finally:
        lock.release()


def journals(tracking_folder: Path, purpose: object) -> list[Path]:
    return sorted((tracking_folder / "pending").glob(f"{digest(purpose)}-*"))


def _claim(pending: Path, prefixes: list[str]) -> tuple[Path, FileLock]:
    for folder in (each for prefix in prefixes for each in sorted(pending.glob(f"{prefix}-*"))):
        with suppress(Timeout):
            return _locked(folder)
    folder = pending / f"{prefixes[0]}-{uuid.uuid4().hex}"
    folder.mkdir()
    return _locked(folder)


def _locked(folder: Path) -> tuple[Path, FileLock]:
    lock = FileLock(folder / ".lock")
    lock.acquire(blocking=False)
    return folder, lock
