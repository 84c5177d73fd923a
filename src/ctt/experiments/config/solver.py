"""A solver's part of the configuration: the name of one of ours, or how to run a user's."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ctt.core.conditions import Constraints
from ctt.core.parameters import SOLVERS
from ctt.core.program import PLACEHOLDER, PLACEHOLDERS, Program
from ctt.solvers.own.version import read_version
from ctt_validator.errors import InputError, quoted, unknown


@dataclass
class SolverConfig:
    name: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    # The rest is for a user's solver, which has one of the first three.
    command: list[str] = field(default_factory=list)
    function: str | None = None
    timetables: str | None = None
    ranges: dict[str, Any] = field(default_factory=dict)
    conditions: dict[str, Any] = field(default_factory=dict)
    forbidden: list[Any] = field(default_factory=list)
    starts: list[Any] = field(default_factory=list)
    version: str | None = None
    outputs: list[str] = field(default_factory=list)  # named files that are no part of its version
    grace: float = 5
    timeout: float = 3600
    folders: list[str] = field(default_factory=list)  # where its files are looked for, in order
    written: dict[str, Any] = field(default_factory=dict)  # parameters and ranges, before overrides

    @property
    def is_own(self) -> bool:
        return bool(self.command or self.function or self.timetables)

    def program(self) -> Program | None:
        return self._program

    @cached_property
    def _program(self) -> Program | None:
        """Its files are read once, so that a command knows one version of it."""
        if not self.is_own:
            return None
        try:
            self._check()
            program = Program(
                command=tuple(map(self._located, self.command, range(len(self.command)))),
                function=self.function or "",
                module_folder=self._module_folder(),
                defaults=dict(self.parameters),
                words=frozenset(_words([self.parameters, self.ranges, self.starts])),
                grace=self.grace,
                timeout=self.timeout,
                constraints=Constraints(self.conditions, self.forbidden),
            )
            program.constraints.check(self.parameters)
            if self.command:
                _check_placeholders(program)
        except InputError as error:
            raise InputError(f"solver {self.name}: {error}") from None
        if not program.runs:
            return program
        outputs = set(filter(None, map(self.find, self.outputs)))
        written = self.command or [program.function]
        return replace(program, version=read_version(program, written, self.version or "", outputs))

    def find(self, path: str) -> Path | None:
        found = (Path(folder, os.path.expanduser(path)) for folder in self.folders)
        return next((each.absolute() for each in found if os.path.exists(each)), None)

    def _check(self) -> None:
        if sum(map(bool, (self.command, self.function, self.timetables))) > 1:
            raise InputError("give only one of command, function and timetables")
        if self.name.casefold() in SOLVERS or not re.fullmatch(r"\w[^][/\\*?:\n]{0,99}", self.name):
            raise InputError(f"name it like a plain file, but not {', '.join(SOLVERS)}")
        if not (0 <= self.grace < 1e9 and 0 < self.timeout < 1e9):
            raise InputError("grace must be 0 or more, and timeout above 0, both in seconds")
        for name in self.parameters:
            if name in PLACEHOLDERS or not re.fullmatch(r"\w{1,100}", name):
                raise InputError(f"a parameter cannot be called {quoted(name)}")
        if self.version and not (self.version.isprintable() and len(self.version) <= 100):
            raise InputError("version must be one line of up to 100 characters")
        for name in self.ranges.keys() - self.parameters.keys():
            raise InputError(f"a range of the {unknown('parameter', name, self.parameters)}")

    def _located(self, word: str, position: int) -> str:
        """A job runs in a folder of its own, so the user's files need their whole paths."""
        option, equals, path = word.rpartition("=") if word.startswith("-") else ("", "", word)
        if position == 0 and (word == "{python}" or (shutil.which(word) and os.sep not in word)):
            return word
        is_path = position == 0 or os.sep in path or bool(Path(path).suffix)
        found = self.find(path) if is_path and not PLACEHOLDER.search(path) else None
        return option + equals + re.sub(r"[{}]", r"\g<0>\g<0>", str(found)) if found else word

    def _module_folder(self) -> str:
        """Found without importing it, which is left to the job's own process."""
        if not self.function:
            return ""
        if not re.fullmatch(r"\w[\w.]*:\w[\w.]*", self.function):
            raise InputError(f"function must be MODULE:NAME, not {quoted(self.function)}")
        package = re.split("[.:]", self.function)[0]
        for folder in map(os.path.abspath, [*self.folders, *sys.path]):
            if (spec := PathFinder.find_spec(package, [folder])) and (
                spec.origin or "." in self.function.partition(":")[0]
            ):
                return folder
        if package == "__main__" or not find_spec(package):
            raise InputError(f"no module {package} in {', '.join(self.folders)} or Python's path")
        return ""


def _words(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _words(each)


def _check_placeholders(program: Program) -> None:
    used, known = program.placeholders, [*PLACEHOLDERS, *program.defaults]
    for name in used - set(known):
        raise InputError(f"{unknown('placeholder', name, known)}; they are {', '.join(known)}")
    if set(PLACEHOLDER.findall(program.command[0])) - {"", "python"}:
        raise InputError("a command is a list: the program to run, and then each argument")
