"""Split cells into names, where a separator may also be part of a name."""

import re
from collections.abc import Iterable

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.names import fold
from ctt_validator.errors import InputError, quoted

_SURE = re.compile(r"[;\n]")
_DOUBTFUL = "+/,"
_INITIALS = re.compile(r"([^\W\d_]\.[ -]?){1,3}[^\W\d_]?|(jr|sr|ph\.?d|dr|prof)\.?", re.IGNORECASE)
_CODE = re.compile(r".*\d.*|[A-Z][A-Z .-]*")
_WORDY = re.compile(r"[\w'][^<>=]*")
_MOST_PARTS = 200


class Lists:
    """A column of lists. The known names and the whole column decide what separates them."""

    def __init__(
        self, cells: Iterable[Cell], known: Iterable[str], what: str, notes: Notes
    ) -> None:
        texts = list(dict.fromkeys(cell.text for cell in cells if not cell.is_empty))
        pieces = [piece for text in texts for piece in _parts(text, _SURE)]
        self._what, self._notes = what, notes
        self._known = set(map(fold, known))
        self._seen = self._known | {fold(p) for p in pieces if len(_split(p, _DOUBTFUL)) == 1}
        self._has_sure_separator = any(";" in text for text in texts)
        unknown = [piece for piece in pieces if fold(piece) not in self._known]
        self._separating = {
            mark
            for mark in _DOUBTFUL
            for piece in unknown
            if self._is_list(_split(piece, mark), mark)
        }
        names = [name for piece in pieces for name in _split(piece, "+/")]
        self._is_surname_first = (
            what == "teacher"
            and len(set(names)) > 2
            and all(
                name.count(",") == 1 and not re.search(r"\d| .*,.* .* ", name) for name in names
            )
        )
        self._has_initials = any(len(_split(name, ",")) <= name.count(",") for name in names)

    def names(self, cell: Cell) -> list[str]:
        found: list[str] = []
        if not cell.is_empty:
            with self._notes.about(cell):
                whole = [cell.text.replace("\n", " ")] * (fold(cell.text) in self._known)
                found = [
                    name
                    for piece in whole or _parts(cell.text, _SURE)
                    for name in self._names(piece)
                ]
        return list({fold(name): name for name in found if name != "-"}.values())

    def _names(self, text: str, marks: str = _DOUBTFUL) -> list[str]:
        if not marks or fold(text) in self._known:
            return [text]
        if familiar := self._as_familiar_names(text):
            return familiar
        mark, parts = marks[0], _split(text, marks[0])
        if len(parts) > 1 and self._separates(text, parts, mark):
            return [name for part in parts for name in self._names(part, marks[1:])]
        return self._names(text, marks[1:])

    def _as_familiar_names(self, text: str) -> list[str] | None:
        """The fewest names that are known or stand alone elsewhere, and make up the text."""
        cuts = [-1, *(k for k, mark in enumerate(text) if mark in _DOUBTFUL), len(text)]
        ways: dict[int, list[str]] = {-1: []}
        for end in cuts[1:_MOST_PARTS]:
            for start in [start for start in ways if start < end]:
                if fold(name := text[start + 1 : end].strip()) in self._seen:
                    ways.setdefault(end, [*ways[start], name])
        return ways.get(len(text))

    def _separates(self, text: str, parts: list[str], mark: str) -> bool:
        is_name = self._has_sure_separator or (mark == "," and self._is_surname_first)
        is_name |= not all(map(_WORDY.fullmatch, parts))
        is_name |= mark == "/" and mark not in self._separating
        if is_name and not any(fold(part) in self._seen for part in parts):
            self._notes.assumed.append(f"{quoted(mark)} is part of a {self._what}'s name")
            return False
        is_plain = mark in self._separating and not (mark == "," and self._has_initials)
        if not self._has_sure_separator and (is_plain or self._is_list(parts, mark)):
            return True
        raise InputError(
            f"is {quoted(text)} one {self._what} or {len(parts)}? Put ';' between names, and list "
            f"a name that holds {quoted(mark)} on its own sheet"
        )

    def _is_list(self, parts: list[str], mark: str) -> bool:
        """Whether these parts show by themselves that they are names."""
        if len(parts) < 2 or mark == "+" or any(fold(part) in self._seen for part in parts):
            return len(parts) > 1
        if mark == "/":  # but not 2026/27 or 1/A
            return all(len(part) > 1 and not part.isdigit() for part in parts)
        are_alike = all(" " in part for part in parts) or all(map(_CODE.fullmatch, parts))
        return are_alike or len(parts) > 2


def _parts(text: str, separator: re.Pattern[str]) -> list[str]:
    return [part.strip() for part in separator.split(text) if part.strip()]


def _split(text: str, marks: str) -> list[str]:
    """Not before initials, as in `Rossi, M.`; not in brackets; and not in `C++`."""
    parts = [""]
    for piece in re.split(rf"(?<![+])([{marks}])(?![+]|[^(]*\))", text):
        if len(piece) == 1 and piece in marks:
            parts.append(piece)
        else:
            parts[-1] += piece
    names = parts[:1]
    for part in parts[1:]:
        rest = part[1:].strip()
        if (part[0] == "," and _INITIALS.fullmatch(rest)) or (part[0] != "," and not rest):
            names[-1] += part
        else:
            names.append(rest)
    return [name.strip() for name in names if name.strip()]
