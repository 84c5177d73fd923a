"""The session that is open, and the files that are dropped on the page to open one."""

import json
import re
import threading
from contextlib import suppress
from pathlib import Path

from ctt.editor.session import Session
from ctt.editor.timetable_file import default_path
from ctt_validator import InputError
from ctt_validator.errors import quoted
from ctt_validator.files import write_atomically
from ctt_validator.keeping import write_keeping

_UPLOADS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".fet")
_MEMORY = ".ctt-editor.json"  # which term was dropped last, for a start without one


class Workspace:
    def __init__(self, folder: Path, term: Path | None, output: Path | None, threads: int) -> None:
        self._folder, self._output, self._threads = folder, output, threads
        self._remembers, self._lock = term is None, threading.Lock()
        self.session: Session | None = None
        if term is None:
            term, output = self._remembered() if output is None else (self._remembered()[0], output)
        if term is not None:
            self._open(term, output or default_path(term))

    def _remembered(self) -> tuple[Path | None, Path | None]:
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((self._folder / _MEMORY).read_bytes())
            term, output = (self._folder / stored[key] for key in ("term", "timetable"))
            if term.exists():
                return term, output
        return None, None

    def _open(self, term: Path, output: Path) -> None:
        if term.resolve() == output.resolve() or term.resolve() == output.resolve().parent:
            raise InputError(
                "the timetable needs a place of its own, outside the term", str(output)
            )
        old = self.session
        if old and old.output == output:
            with old.lock:
                old.read(term)
        else:
            self.session = Session(term, output, self._threads)
            if old:
                old.close()

    def receive(self, name: str, content: bytes, is_new_version: bool) -> None:
        """Save and open a dropped file. A file that it replaces is kept.

        A new version of the open term goes on with the same timetable.
        """
        name = re.sub(r"[^\w ,.+()-]", "_", re.split(r"[/\\]", name)[-1])[-100:].strip(" .")
        path = self._folder / name
        if path.suffix.lower() not in _UPLOADS:
            raise InputError(f"{quoted(name)} is not a workbook (.xlsx, .xls, .ods), CSV or .fet")
        with self._lock:
            session = self.session
            output = default_path(path) if session else self._output or default_path(path)
            if session and is_new_version:
                output, old = session.output, session.source.path
                if old.is_file() and old.suffix.lower() == path.suffix.lower():
                    path = old  # so the answers about it still count
            if path.resolve() == output.resolve() or (
                session and path.resolve() == session.output.resolve()
            ):
                raise InputError(f"{quoted(name)} is the timetable; drop the term's own file")
            kept = write_keeping(path, content)
            self._open(path, output)
            assert self.session
            if kept:
                self.session.notice += [f"The earlier {path.name} is kept as {kept.name}."]
            if self._remembers:
                stored = {"version": 1, "term": path.name, "timetable": str(output)}
                write_atomically(self._folder / _MEMORY, json.dumps(stored))

    def close(self) -> None:
        if self.session:
            self.session.close()
