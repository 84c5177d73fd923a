"""The one error that bad input raises, and helpers to word it."""

import difflib
import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


class InputError(ValueError):
    """Input that cannot be used. Its text names the file and line, where there are any."""

    def __init__(self, cause: str, path: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        return located(self.cause, self.path, self.line)


def located(text: str, path: str | None, line: int | None = None) -> str:
    if path is None:
        return text
    return f"{printable(path)}{'' if line is None else f', line {line}'}: {text}"


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot steer a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def quoted(text: str) -> str:
    """Users' text for a message: short, with control characters spelled out."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def listed(names: Sequence[str], shown: int = 40) -> str:
    if len(names) <= shown:
        return ", ".join(names)
    return f"{', '.join(names[:shown])} and {len(names) - shown} more"


def titled(kind: str, name: str) -> str:
    """Room B, but Main Hall: a name of several words speaks for itself."""
    return name if " " in name else f"{kind} {name}"


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and suggest the nearest known name."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name[:200].casefold(), by_folded, n=1)
    hint = f" (did you mean {quoted(by_folded[nearest[0]])}?)" if nearest else ""
    return f"unknown {kind} {quoted(name)}{hint}"


def choose(kind: str, name: str, choices: Iterable[str]) -> str:
    """The choice that `name` spells, in any letter case."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if str(name).casefold() not in by_folded:
        known = ", ".join(by_folded.values())
        raise InputError(f"{unknown(kind, str(name), by_folded.values())}; choose from {known}")
    return by_folded[str(name).casefold()]
