"""Questions about a reading, and the file that remembers their answers.

The file has an answer on each line, written as in TOML: `column.Courses.Prof = "Teachers"`.
Of two lines about one thing, the later counts.
"""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ctt.department.sheets.names import fold
from ctt_validator.errors import InputError, choose, quoted, unknown

Key = tuple[str, ...]
IGNORE = "ignore"
LEAVE_OUT = "leave out"
VERSION = 1
_HEADER = f"""\
# Answers that tell ctt how to read the sheets. Delete a line to be asked again.
version = {VERSION}
"""
# What a line can be about, and how many more parts its key then has.
_TOPICS = {
    **dict.fromkeys(("sheet", "headings", "banners", "grid", "missing", "length", "week"), 1),
    **dict.fromkeys(("teacher", "curriculum", "room", "name", "courses", "rooms_of"), 1),
    **dict.fromkeys(("column", "leave_out", "only", "blank", "join"), 2),
    **dict.fromkeys(("value", "cell"), 3),
}


class Choice(NamedTuple):
    label: str
    answers: Mapping[Key, str]

    @property
    def lines(self) -> list[str]:
        return [line_of(key, value) for key, value in self.answers.items()]


class Question(NamedTuple):
    """A question for the user.

    Its first choice is the guess, and a lone choice is an assumption.
    """

    text: str
    choices: list[Choice]
    open_key: Key | None = None  # under which the user may give an answer in their own words

    @property
    def is_about_layout(self) -> bool:
        """Whether it is about sheets or columns, so that its answer may change which cells are
        wrong.
        """
        return any(key[0] in ("sheet", "column", "headings") for key in self.choices[0].answers)

    def __str__(self) -> str:
        lines = [self.text]
        for choice in self.choices:
            lines += [f"  # {choice.label}", *(f"  {line}" for line in choice.lines)]
        if self.open_key:
            lines += ["  # or in your own words", f"  {line_of(self.open_key, '...')}"]
        return "\n".join(lines)


def question(key: Key, text: str, labels: Mapping[str, str], is_open: bool = False) -> Question:
    """A question whose choices are values of one key. `labels` has each value with its label."""
    choices = [Choice(label, {key: value}) for value, label in labels.items()]
    return Question(text, choices, key if is_open else None)


def line_of(key: Key, value: str) -> str:
    parts = (part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else _string(part) for part in key)
    return f"{'.'.join(parts)} = {_string(value)}"


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class Answers:
    """The answers in a file, and the guesses that stand in for the missing ones."""

    def __init__(self, text: str = "", path: str | None = None) -> None:
        self._path = path
        self._values: dict[Key, str] = {}
        self._lines: dict[Key, int] = {}
        self._unused: dict[Key, str] = {}
        for number, line in enumerate(text.split("\n"), 1):
            try:
                answer = _parse(line)
            except InputError as error:
                raise InputError(error.cause, path, number) from None
            if answer:
                key, value = answer
                self._values[key], self._lines[key], self._unused[key] = value, number, line

    def get(self, *key: str) -> str | None:
        self._unused.pop(folded := tuple(map(fold, key)), None)
        return self._values.get(folded)

    def among(self, choices: Iterable[str], *key: str) -> str | None:
        """An answer that must be one of the choices."""
        value = self.get(*key)
        try:
            return None if value is None else choose("answer", value, choices)
        except InputError as error:
            raise self.fault(error.cause, *key) from None

    def fault(self, cause: str, *key: str) -> InputError:
        return InputError(cause, self._path, self._lines.get(tuple(map(fold, key))))

    def has_any(self, topic: str) -> bool:
        return any(key[0] == topic for key in self._values)

    def guess(self, choice: Choice) -> None:
        self._values |= {tuple(map(fold, key)): value for key, value in choice.answers.items()}

    @property
    def unused(self) -> list[str]:
        """The lines that nothing has asked for."""
        return [line.strip() for line in self._unused.values()]


def _parse(line: str) -> tuple[Key, str] | None:
    try:
        value: object = tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        example = line_of(("column", "Courses", "Prof"), "Teachers")
        raise InputError(f"expected a line like {example}, not {quoted(line)}") from None
    key: Key = ()
    while isinstance(value, dict) and len(value) == 1:
        ((part, value),) = value.items()
        key += (fold(part),)
    if key == ("version",) and value != VERSION:
        raise InputError(f"version {value} of the answers needs a newer ctt")
    if key in ((), ("version",)):
        return None
    if key[0] not in _TOPICS:
        raise InputError(unknown("kind of answer", key[0], _TOPICS))
    if len(key) != 1 + _TOPICS[key[0]] or isinstance(value, dict):
        cause = f"this key needs {1 + _TOPICS[key[0]]} parts; put a name with a dot in quotes"
        raise InputError(cause)
    return key, "; ".join(map(str, value)) if isinstance(value, list) else str(value).strip()


def answers_path(term: Path) -> Path:
    return term / "ctt.answers.txt" if term.is_dir() else Path(f"{term}.answers.txt")


def with_answer(text: str, lines: Iterable[str]) -> str:
    """The text of an answers file after adding these lines, which replace any with the same key."""
    new = {}
    for line in lines:
        if "\n" in line or not (answer := _parse(line)):
            raise InputError(f"{quoted(line)} is no answer")
        new[answer[0]] = line.strip()
    old = (text or _HEADER).rstrip("\n").split("\n")
    kept = [line for line in old if (_parse(line) or [()])[0] not in new]
    return "\n".join([*kept, *new.values(), ""])
