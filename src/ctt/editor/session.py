"""One term and its timetable, while they are edited. Every change is on disk before it is shown."""

import logging
import threading
import traceback
import uuid
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ctt.core.result import Result
from ctt.department.files import read_any_timetable
from ctt.editor import timetable_file
from ctt.editor.advice import Advice
from ctt.editor.solving import Search, SearchRequest, outcome_in_words
from ctt.editor.source import Source, stamp_of
from ctt.editor.week import Entry, Week, entries_of
from ctt.editor.work import Work, load_work, save_work, work_path
from ctt_validator import InputError, Instance
from ctt_validator.keeping import unused_path, write_keeping

_log = logging.getLogger(__name__)


class Session:
    """The open term and its timetable. Whoever uses it must hold `lock`.

    `revision` changes whenever anything that the page shows does.
    """

    def __init__(self, term: Path, output: Path, threads: int) -> None:
        self.output, self.lock = output, threading.RLock()
        self._file_lock = timetable_file.take_lock(output)
        try:
            self.work = load_work(work_path(output))
        except InputError:
            self._file_lock.release()
            raise
        self.week: Week | None = None  # while the term cannot be read, or has open questions
        self.advice: Advice | None = None
        self.search: Search | None = None
        self.notice: list[str] = []  # a heading, and then its details
        self.revision = self.term_revision = ""
        self._threads, self._searches = threads, 0
        self._has_written = self._is_file_foreign = False
        self._stamp = stamp_of(output)
        self.read(term)

    def read(self, term: Path) -> None:
        """Read the term again. The week stays as it is, and the page shows what no longer fits."""
        self._abandon_search()
        self.source = Source(term, self.work.waived)
        self.week, self.advice, self.notice = None, None, []
        if instance := self.source.instance:
            self.work = self.work.renamed_for(instance)
            self.week, self.advice = Week(instance, self.work.entries), Advice(instance)
            self._take_in_file(instance)
        self._revise(is_term_new=True)

    def waive(self) -> None:
        """Go on without the constraints that ctt cannot honour.

        Any new ones are asked about again.
        """
        self.work = replace(self.work, waived=self.source.unsupported or self.work.waived)
        save_work(work_path(self.output), self.work)
        self.read(self.source.path)

    def refresh(self) -> None:
        """Take in what other programs have done to the files."""
        if self.source.has_changed:
            self.read(self.source.path)
            self.notice = self.notice or [
                f"{self.source.path.name} has changed, and was read again."
            ]
        elif self.week and stamp_of(self.output) != self._stamp:
            self._take_in_file(self.week.instance)
            self._revise()

    def _take_in_file(self, instance: Instance) -> None:
        self._stamp, digest = stamp_of(self.output), timetable_file.digest_of(self.output)
        if not digest or digest in self.work.hashes:
            if self.work.hashes[-1:] not in ((), (digest,)):  # the last save did not reach it
                self.commit(self.work)
            return
        try:
            timetable = read_any_timetable(self.output, instance)
            entries = entries_of(instance, timetable, self.work.entries)
            if timetable and not Week(instance, entries).placed:
                raise InputError("no row of this timetable fits the term", str(self.output))
        except InputError as error:
            self.notice = [
                f"{self.output.name} is not used. A change will keep a copy.",
                str(error),
            ]
            self._is_file_foreign = True
            return
        self._abandon_search()
        self._is_file_foreign = False
        if self.work.hashes:
            work = self.work.with_step(f"Read {self.output.name} again", entries)
            self.notice = [f"{self.output.name} was changed outside the editor, and is shown here."]
        else:
            work = replace(self.work, entries=tuple(entries))
        self.work, self.week = replace(work, hashes=(digest,)), Week(instance, work.entries)
        save_work(work_path(self.output), self.work)

    def step(self, label: str, entries: Sequence[Entry]) -> None:
        self.commit(self.work.with_step(label, entries))

    def commit(self, work: Work, is_final: bool = False) -> None:
        """Save a new state. The editor's own file is written first, so a crash loses nothing."""
        assert self.week
        week = Week(self.week.instance, work.entries)
        content = timetable_file.content_for(self.output, week, is_final)
        old, new = timetable_file.digest_of(self.output), timetable_file.digest(content)
        work = replace(work, hashes=(old, new))
        save_work(work_path(self.output), work)
        self.work, self.week, self.notice = work, week, []
        try:
            if kept := self._write_file(content):
                self.notice = [f"The earlier {self.output.name} is kept as {kept.name}."]
            self.work, self._has_written = replace(work, hashes=(new,)), True
        except OSError as error:
            self.notice = [
                f"{self.output.name} cannot be written: {error.strerror}.",
                f"Your change is safe in {work_path(self.output).name}. If another program has "
                "the timetable open, close it there.",
            ]
        self._stamp = stamp_of(self.output)
        self._revise()

    def _write_file(self, content: bytes) -> Path | None:
        """Write the timetable. If the earlier file had to be kept, return where it is."""
        if not (self._is_file_foreign and self.output.exists()):
            return write_keeping(self.output, content)
        # Even if ctt wrote it, since it may be another term's timetable.
        kept = self.output.replace(unused_path(self.output, "kept"))
        self._is_file_foreign = False
        write_keeping(self.output, content)
        return kept

    def note_download(self, settings: dict[str, str], is_handout: bool) -> None:
        self.work = replace(self.work.handed_out() if is_handout else self.work, settings=settings)
        save_work(work_path(self.output), self.work)
        self._revise()

    def start_search(self, request: SearchRequest) -> None:
        def finish(outcome: Result | Exception) -> None:
            with self.lock:
                if self.search and self.search.request is request:
                    self.search = None
                    self._finish_search(request, outcome)
                    self._revise(is_term_new=True)  # which parts a week shows depends on the week

        self._searches += 1
        self.search, self.notice = Search(request, self._searches, self._threads, finish), []
        self._revise()

    def _finish_search(self, request: SearchRequest, outcome: Result | Exception) -> None:
        assert self.week
        try:
            if isinstance(outcome, Exception):
                raise outcome
            is_taken = request.accepts(outcome)
            self.notice = []
            if is_taken:
                pins = request.week.entries
                self.step(request.label, entries_of(self.week.instance, outcome.timetable, pins))
            self.notice = outcome_in_words(request, outcome, is_taken) + self.notice
        except Exception as error:
            if not isinstance(error, InputError | OSError):
                _log.error("internal error: %s", "".join(traceback.format_exception(error)))
            self.notice = ["The search failed, and the week is as it was.", str(error)]

    def _abandon_search(self) -> None:
        if self.search:
            self.search.stop()
            self.search = None

    def _revise(self, is_term_new: bool = False) -> None:
        self.revision = uuid.uuid4().hex
        if is_term_new:
            self.term_revision = self.revision

    def close(self) -> None:
        """End any search, keep its best timetable, and save. The caller must not hold `lock`."""
        if search := self.search:
            search.stop()
            search.wait()
        with self.lock:
            self._abandon_search()
            if self.week and self._has_written and stamp_of(self.output) == self._stamp:
                self.commit(self.work, is_final=True)
                save_work(work_path(self.output), self.work)
            self._file_lock.release()
