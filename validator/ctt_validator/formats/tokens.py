"""Lines and words, read only as far as they are needed, so that a fault is met early."""

import re
from collections.abc import Callable, Iterator
from itertools import takewhile

from ctt_validator.errors import InputError

_LINE = re.compile(r"\S.*")
_WORD = re.compile(r"\S+")
_LONG_LINE = 10_000  # too long to split at once

Lines = Iterator[tuple[int, str]]


def numbered_lines(text: str, start: int = 0) -> Lines:
    """The lines that hold anything, less the empty cells that a spreadsheet leaves at the end."""
    number, counted = 1, 0
    for match in _LINE.finditer(text, start):
        number += text.count("\n", counted, match.start())
        counted = match.end()
        begins = text.rfind("\n", 0, match.start()) + 1  # leading tabs are empty cells too
        if line := text[begins : match.end()].rstrip(",; \t"):
            yield number, line


class Tokens:
    """A stream of whitespace-separated words that knows its line numbers."""

    def __init__(self, lines: Callable[[], Lines]) -> None:
        self._lines = lines
        self._words = self._scan()
        self.line = 1  # of the word taken last
        self.next, self.next_line = next(self._words, ("", 1))  # "" at the end of the text

    def take(self, expected: str) -> str:
        if not self.next:
            raise InputError(f"the file ends here; expected {expected}")
        word, self.line = self.next, self.next_line
        self.next, self.next_line = next(self._words, ("", self.line))
        return word

    def words_on(self, line: int) -> int:
        """For error messages only: this reads the text again. A very long line counts as 0."""
        above = takewhile(lambda numbered: numbered[0] <= line, self._lines())
        return sum(len(text.split()) for at, text in above if at == line and len(text) < _LONG_LINE)

    def _scan(self) -> Iterator[tuple[str, int]]:
        for number, line in self._lines():
            is_long = len(line) >= _LONG_LINE
            for word in (match[0] for match in _WORD.finditer(line)) if is_long else line.split():
                yield word, number
