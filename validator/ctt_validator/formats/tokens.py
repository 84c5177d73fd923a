"""A stream of whitespace-separated words that knows its line numbers."""

import re
from collections.abc import Iterator
from itertools import takewhile

from ctt_validator.errors import InputError

_WORD_OR_LINE_END = re.compile(r"\S+|\n")
_EMPTY_CELLS = re.compile(r"(?<![,; \t])[,; \t]++$", re.MULTILINE)


def without_empty_cells(text: str) -> str:
    """Drop the separators that a spreadsheet leaves at the end of short rows."""
    return _EMPTY_CELLS.sub("", text)


class Tokens:
    def __init__(self, text: str, start: int = 0) -> None:
        self._text = text
        self._start = start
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
        """For error messages only: this reads the text again."""
        return sum(at == line for _, at in takewhile(lambda word: word[1] <= line, self._scan()))

    def _scan(self) -> Iterator[tuple[str, int]]:
        line = self._text.count("\n", 0, self._start) + 1
        for match in _WORD_OR_LINE_END.finditer(self._text, self._start):
            if match[0] == "\n":
                line += 1
            else:
                yield match[0], line
