"""Split cells into names, where a separator may also be part of a name."""

import re
from collections.abc import Iterable

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.names import fold
from ctt_validator.errors import quoted

_SURE = re.compile(r"[;|\n]")
_AND = re.compile(r"\s*&\s*|,?\s+(?:and|und|et)\s+")
_DOUBTFUL = "+/,"
_INITIALS = re.compile(r"([^\W\d_]\.[ -]?){1,3}[^\W\d_]?|(jr|sr|ph\.?d|dr|prof)\.?", re.IGNORECASE)
_DEGREE = re.compile(
    r"([A-Z]\w{0,3}\.){2,4}|[BMS]\.(Ag|Ed|Eng|Hum|Kom|Pd|Phil|Sc|Si|Tech)(\.\w)?|[BM]Sc|MBA"
)
_CODE = re.compile(r".*\d.*|[A-Z][A-Z .-]*")
_WORDY = re.compile(r"[\w'][^<>=]*")
_BRACKETED = re.compile(r"[\[{](.*)[\]}]")  # a list as programs print it
_MOST_PARTS = 200


class Lists:
    """A column of lists. The known names and the whole column decide what separates them."""

    def __init__(self, texts: Iterable[str], known: set[str], kind: str, notes: Notes) -> None:
        """`known` are folded names."""
        texts = list(texts)
        pieces = [piece for text in texts for piece in _parts(text, _SURE)]
        self._kind, self._notes, self._known = kind, notes, known
        self._alone = {fold(piece) for piece in pieces if len(_split(piece, _DOUBTFUL)) == 1}
        self._has_sure_separator = any(";" in text for text in texts)
        self._found: dict[str, list[str]] = {}
        unknown = [piece for piece in pieces if fold(piece) not in known]
        self._separating = {
            mark
            for mark in _DOUBTFUL
            for piece in unknown
            if self._is_list(_split(piece, mark), mark)
        }
        names = {name for piece in pieces for name in _split(piece, "+/")}
        long = [name for name in names if re.search(r"\d| .*,.* .* ", name)]
        self._is_surname_first = (
            kind == "teacher"
            and len(names) > 2
            and all(name.count(",") == 1 for name in names)
            and len(long) < len(names) / 2
        )
        self._has_initials = any(len(_split(name, ",")) <= name.count(",") for name in names)
        self._may_be_surname_first = kind == "teacher" and any(
            self._is_like_one_name(_split(name, ",")) for name in names if fold(name) not in known
        )

    def names(self, cell: Cell) -> list[str]:
        if cell.is_empty:
            return []
        if cell.text not in self._found:
            pieces = _parts(cell.text, _SURE)
            if fold(cell.text) in self._known:
                pieces = [cell.text.replace("\n", " ")]
            elif inside := _BRACKETED.fullmatch(cell.text):
                pieces = [each.strip("'\"") for each in _parts(inside[1], re.compile("[,;]"))]
            found = (name for piece in pieces for name in self._names(cell, piece))
            self._found[cell.text] = list({fold(n): n for n in found if n != "-"}.values())
        return self._found[cell.text]

    def _is_familiar(self, name: str) -> bool:
        """Whether it is known, or stands alone elsewhere."""
        return fold(name) in self._known or fold(name) in self._alone

    def _names(self, cell: Cell, text: str, marks: str = _DOUBTFUL) -> list[str]:
        if (answer := self._notes.answers.get(self._kind, text)) is not None:
            return _parts(answer, _SURE)
        if fold(text) in self._known:
            return [text]
        if not marks:
            return self._parted_at_and(cell, text)
        if len(familiar := self._as_familiar_names(text)) > 1:
            return [name for each in familiar for name in self._names(cell, each, "")]
        mark, parts = marks[0], _split(text, marks[0])
        if len(parts) == 1 or (separates := self._separates(parts, mark)) is False:
            return self._names(cell, text, marks[1:])
        if separates:
            return [name for part in parts for name in self._names(cell, part, marks[1:])]
        return self._ask(cell, text, parts)

    def _parted_at_and(self, cell: Cell, text: str) -> list[str]:
        """Split at "and": Ames & Boyd are two teachers, but Art and Design may be one name."""
        parts = _parts(text.removeprefix("and "), _AND)
        if len(parts) < 2 or "(" in text:
            return parts if len(parts) == 1 else [text]
        has_familiar = any(map(self._is_familiar, parts))
        are_codes = all(re.search(r"\d", part) and " " not in part for part in parts)
        if are_codes or (self._kind == "teacher" and (has_familiar or " " in text)):
            return [name for part in parts for name in self._names(cell, part, "")]
        return self._ask(cell, text, parts) if has_familiar else [text]

    def _ask(self, cell: Cell, text: str, parts: list[str]) -> list[str]:
        asked = cell.says(f"is {quoted(text)} one {self._kind} or {len(parts)}?")
        labels = {"; ".join(parts): " and ".join(map(quoted, parts)), text: "One"}
        return _parts(self._notes.ask((self._kind, text), asked, labels, is_open=True), _SURE)

    def _as_familiar_names(self, text: str) -> list[str]:
        """The fewest familiar names that make up the text, if any do."""
        cuts = [-1, *(k for k, mark in enumerate(text) if mark in _DOUBTFUL), len(text)]
        ways: dict[int, list[str]] = {-1: []}
        for end in cuts[1:_MOST_PARTS]:
            for start in [start for start in ways if start < end]:
                if self._is_familiar(name := text[start + 1 : end].strip()):
                    ways.setdefault(end, [*ways[start], name])
        return ways.get(len(text), [])

    def _separates(self, parts: list[str], mark: str) -> bool | None:
        """Whether the mark separates names here, or None if that is in doubt."""
        has_familiar = any(map(self._is_familiar, parts))
        is_name = self._has_sure_separator or (mark == "," and self._is_surname_first)
        is_name |= not all(map(_WORDY.fullmatch, parts))
        is_name |= mark == "/" and mark not in self._separating
        if is_name and not has_familiar:
            self._notes.assumed.append(f"{quoted(mark)} is part of a {self._kind}'s name")
            return False
        if mark == "," and self._may_be_surname_first and len(parts) == 2 and not has_familiar:
            return None
        is_plain = mark in self._separating and not (mark == "," and self._has_initials)
        if not self._has_sure_separator and (is_plain or self._is_list(parts, mark)):
            return True
        return None

    def _is_like_one_name(self, parts: list[str]) -> bool:
        return len(parts) == 2 and not self._is_list(parts, ",")

    def _is_list(self, parts: list[str], mark: str) -> bool:
        """Whether these parts show by themselves that they are names."""
        if len(parts) < 2 or mark == "+" or any(map(self._is_familiar, parts)):
            return len(parts) > 1
        if mark == "/":  # but not 2026/27 or 1/A
            return all(len(part) > 1 and not part.isdigit() for part in parts)
        are_alike = all(" " in part for part in parts) or all(map(_CODE.fullmatch, parts))
        return are_alike or len(parts) > 2


def words_in(text: str) -> list[str]:
    """Split a list whose items hold no comma, such as tags."""
    return _parts(text, re.compile("[;,|\n]"))


def _parts(text: str, separator: re.Pattern[str]) -> list[str]:
    return [part.strip() for part in separator.split(text) if part.strip()]


def _split(text: str, marks: str) -> list[str]:
    """Split at these marks, but not in brackets, in `C++`, or before initials as in `Rossi, M.`."""
    parts = [""]
    for piece in re.split(rf"(?<![+])([{marks}])(?![+]|[^(]*\))", text):
        if len(piece) == 1 and piece in marks:
            parts.append(piece)
        else:
            parts[-1] += piece
    names = parts[:1]
    for part in parts[1:]:
        rest = part[1:].strip()
        is_suffix = _INITIALS.fullmatch(rest) or _DEGREE.fullmatch(rest)
        if (part[0] == "," and is_suffix) or (part[0] != "," and not rest):
            names[-1] += part
        else:
            names.append(rest)
    return [name.strip() for name in names if name.strip()]
