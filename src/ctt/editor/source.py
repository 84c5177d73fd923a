"""The user's sheets or FET file, which stay the source of the term."""

from contextlib import suppress
from pathlib import Path

from ctt.department.files import reading_of, record_answer, watched_files
from ctt.department.sheets.answers import Question, answers_path, line_of
from ctt.department.sheets.reading import Reading
from ctt.editor.fields import Fields
from ctt_validator import InputError, Instance
from ctt_validator.keeping import unused_path

Stamp = list[tuple[Path, int, int]]


def stamp_of(*paths: Path) -> Stamp:
    """The files' sizes and times, which change when one of the files does."""
    stamps = []
    for path in paths:
        with suppress(OSError):
            stat = path.stat()
            stamps.append((path, stat.st_mtime_ns, stat.st_size))
    return stamps


class Source:
    """A reading of the term. `waived` is the text of `unsupported` that the user has accepted."""

    def __init__(self, path: Path, waived: str) -> None:
        self.path = path
        self._stamp = self._present_stamp()
        self.unsupported = ""  # what ctt cannot honour of a FET file, until that is waived
        try:
            self.reading = reading_of(path)
        except InputError as error:
            self.reading = Reading(str(path), None, faults=(str(error),))
            with suppress(InputError):
                self.reading = reading_of(path, as_is=True)
                if (cause := error.cause.partition(". To go on without")[0]) != waived:
                    self.unsupported = cause

    @property
    def instance(self) -> Instance | None:
        """The instance, or None while there are faults, questions or unsupported constraints."""
        return self.reading.instance if self.reading.is_clear and not self.unsupported else None

    def _present_stamp(self) -> Stamp:
        try:
            return stamp_of(*watched_files(self.path))
        except OSError:
            return []

    @property
    def has_changed(self) -> bool:
        return self._present_stamp() != self._stamp

    @property
    def has_answers(self) -> bool:
        return answers_path(self.path).is_file()

    @property
    def questions(self) -> tuple[Question, ...]:
        """The open questions or, if there are none, the answers that could mend a faulty cell."""
        return self.reading.questions or self.reading.remedies

    def answer(self, fields: Fields) -> None:
        if not (questions := self.questions):
            raise InputError("No question is open")
        question = questions[fields.number("question", 0, len(questions) - 1)]
        if question.open_key and fields.has("words"):
            lines = [line_of(question.open_key, fields.text("words"))]
        else:
            lines = question.choices[fields.number("choice", 0, len(question.choices) - 1)].lines
        record_answer(self.path, lines)

    def forget_answers(self) -> Path:
        """Move the file of answers aside, and return where it is kept."""
        if not self.has_answers:
            raise InputError("There are no answers")
        path = answers_path(self.path)
        return path.replace(unused_path(path, "kept"))
