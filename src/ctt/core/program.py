"""A user's own solver: a command, a Python function, or a timetable that it made elsewhere."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ctt.core.conditions import Constraints
from ctt_validator.errors import InputError, choose, quoted

Value = float | int | str | bool  # of a parameter; our own solvers take numbers alone

PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")  # a doubled brace stands for one
PLACEHOLDERS = (
    "ectt",
    "ctt",
    "fet",
    "output",
    "seconds",
    "iterations",
    "seed",
    "formulation",
    "python",
)


class Version(NamedTuple):
    label: str  # the user's own, if any
    hashes: dict[str, str]  # of its command, and of each file or package by name
    files: dict[str, tuple[str, ...]]  # the paths behind each of those names


@dataclass(frozen=True)
class Program:
    command: tuple[str, ...] = ()
    function: str = ""  # module:name
    module_folder: str = ""
    timetable: str | None = None  # the text of one
    defaults: dict[str, Value] = field(default_factory=dict)
    words: frozenset[str] = frozenset()  # all the text that the user's configuration gives values
    grace: float = 0.0  # seconds beyond the limit
    timeout: float = 0.0  # the limit under a budget in iterations
    constraints: Constraints = field(default_factory=Constraints)
    version: Version | None = None  # None for a timetable

    @property
    def runs(self) -> bool:
        return bool(self.command or self.function)

    @property
    def placeholders(self) -> set[str]:
        return {name for word in self.command for name in PLACEHOLDER.findall(word) if name}

    def parameters(self, solver: str, *changes: Mapping[str, Any]) -> dict[str, Value]:
        """Those that exist with these changes.

        Tuning files and logs supply values too, so text must be the user's own.
        """
        values = dict(self.defaults)
        for name, value in (item for change in changes for item in change.items()):
            name = name if name in values else choose(f"{solver} parameter", name, values)
            is_number = isinstance(value, int | float) and math.isfinite(value)
            if not (is_number or (isinstance(value, str) and value in self.words)):
                raise InputError(
                    f"{name} must be a number or a word from the configuration of {solver}, "
                    f"not {quoted(str(value))}"
                )
            values[name] = value
        if combination := self.constraints.broken(values):
            raise InputError(f"the configuration of {solver} forbids {combination}")
        return self.constraints.active(values)

    def arguments(self, values: Mapping[str, object]) -> list[str]:
        """The command with its placeholders filled. A value never becomes more than one word."""

        def text(match: re.Match[str]) -> str:
            if not match[1]:
                return match[0][0]
            value = {**self.defaults, **values}[match[1]]
            return str(value).lower() if isinstance(value, bool) else str(value)

        return [PLACEHOLDER.sub(text, word) for word in self._words_for(values)]

    def _words_for(self, values: Mapping[str, object]) -> list[str]:
        """Without the options of parameters that do not exist: `--name={x}`, or `--name {x}`."""
        words: list[str] = []
        for before, word in zip(("", *self.command), self.command, strict=False):
            names = set(PLACEHOLDER.findall(word)) - {""}
            is_absent = bool(names) and names.isdisjoint(values)
            if is_absent and (word.startswith("-") or "=" in word):
                continue
            if is_absent and re.fullmatch(r"--?\w[\w-]*", before):
                words.pop()
            else:
                words.append(word)
        return words
