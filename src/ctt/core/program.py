"""A user's own solver: a command, a Python function, or a timetable that it made elsewhere."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ctt_validator.errors import InputError, choose, quoted

Value = float | int | str | bool  # of a parameter; our own solvers take numbers alone

PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")  # a doubled brace stands for one
PLACEHOLDERS = ("ectt", "ctt", "output", "seconds", "iterations", "seed", "formulation", "python")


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

    @property
    def runs(self) -> bool:
        return bool(self.command or self.function)

    @property
    def placeholders(self) -> set[str]:
        return {name for word in self.command for name in PLACEHOLDER.findall(word) if name}

    def parameters(self, solver: str, *changes: Mapping[str, Any]) -> dict[str, Value]:
        """Tuning files and logs supply values too, so text must be the user's own."""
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
        return values

    def arguments(self, values: Mapping[str, object]) -> list[str]:
        """The command with its placeholders filled. A value never becomes more than one word."""

        def text(match: re.Match[str]) -> str:
            if not match[1]:
                return match[0][0]
            value = values[match[1]]
            return str(value).lower() if isinstance(value, bool) else str(value)

        return [PLACEHOLDER.sub(text, word) for word in self.command]
