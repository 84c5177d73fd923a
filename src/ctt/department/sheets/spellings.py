"""Names that may mean the same teacher or curriculum, and names that mean nobody."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.names import Names, fold
from ctt_validator.errors import listed, quoted

_TITLES = {"dr", "prof", "professor", "mr", "ms", "mrs", "miss", "phd", "eng", "ing", "dott", "sir"}
_NOBODY = re.compile(
    r"none|nobody|n/?a|nil|null|nan|t\.?b\.?[acd]\.? ?\d*|n\.? ?n\.?|staff|vacant|unknown"
    r"|unassigned|to be (announced|confirmed|decided|determined|assigned)"
    r"|not (yet )?assigned|[?_.-]+"
)
_PERHAPS_NOBODY = re.compile(
    r"(guest|visiting|new|adjunct|external)( (faculty|lecturer|teacher|staff|hire))?"
    r"|various|multiple|all( (faculty|teachers|staff))?|team|pending|faculty|teacher|instructor"
)
_MOST_COMPARED = 40  # so that the time grows linearly, whatever the names share


def is_nobody(text: str, kind: str) -> bool:
    pattern = _NOBODY if kind == "teacher" else re.compile(r"none|nobody|n/a|tb[acd]|\?+")
    return bool(pattern.fullmatch(fold(text)))


@lru_cache(maxsize=10_000)
def _words(name: str) -> list[str]:
    """The words of a name, without accents, dots, quotes or titles.

    `1.1` stays different from `11`, and `C++` from `C`.
    """
    letters = unicodedata.normalize("NFKD", re.sub("['`\u2018\u2019\u00b4]", "", name.casefold()))
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    words = re.findall(r"[^\W\d_]+|\d+|[+#*]", plain)
    return [word for word in words if word not in _TITLES] or words


def _joined(words: list[str]) -> str:
    return "".join(f"<{word}>" if word.isdigit() else word for word in words)


def _abbreviates(short: list[str], long: list[str]) -> bool:
    """Whether one name is short for the other, as A. Ames and Ames are for Ann Ames."""
    rest = iter(long)
    return all(
        any(word == each or (len(word) == 1 and each.startswith(word)) for each in rest)
        for word in short
    )


class Spellings:
    def __init__(self, names: Iterable[str] = (), are_people: bool = True) -> None:
        self._are_people = are_people
        self._by_key: dict[str, list[str]] = {}
        for name in names:
            self.add(name)

    def _keys(self, words: list[str]) -> list[str]:
        """The keys of a name: for the whole of it, and, starting with a space, for each word."""
        if not self._are_people or any(word.isdigit() for word in words):
            return [_joined(words)]
        return [_joined(words), _joined(sorted(words)), *(f" {w}" for w in words if len(w) > 2)]

    def add(self, name: str) -> None:
        for key in dict.fromkeys(self._keys(_words(name))):
            self._by_key.setdefault(key, []).append(name)

    def alike(self, name: str) -> list[str]:
        words, found = _words(name), []
        for key in self._keys(words):
            for other in self._by_key.get(key, [])[:_MOST_COMPARED] if key else ():
                theirs = _words(other)
                is_short = _abbreviates(words, theirs) or _abbreviates(theirs, words)
                titles = set(re.findall(r"\b(mr|ms|mrs|miss)\b", f"{name} {other}".casefold()))
                is_couple = "mr" in titles and len(titles) > 1
                if (is_short or not key.startswith(" ")) and not is_couple:
                    found.append(other)
        return list(dict.fromkeys(found))


def _typos_of(name: str, others: list[str]) -> list[str]:
    """The others that differ from the name by a typing error. Group A and Group B do not."""
    words = _words(name)

    def marks(own: list[str]) -> list[str]:
        return [w for w in own if w.isdigit() or len(w) < 3 or re.fullmatch("[ivx]+", w)]

    return [
        other
        for other in others
        if marks(theirs := _words(other)) == marks(words)
        and SequenceMatcher(None, "".join(words), "".join(theirs)).ratio() >= 0.85
    ]


def settle_spellings(
    uses: dict[str, list[Cell]], names: Names, is_roster: bool, notes: Notes
) -> dict[str, str]:
    """The name that each text means, or "" for nobody.

    `names` holds those of the sheet that lists them, and gains the others. A roster is such a
    sheet that gives no limits, and so exists only to list everyone.
    """
    kind, registered = names.kind, list(names.courses)
    spellings = Spellings(registered, are_people=kind == "teacher")
    meant = {text: name for text in uses if (name := names.find(text))}
    unlisted = [text for text in uses if text not in meant]
    is_roster &= len(meant) >= 3 * len(unlisted)
    if len(unlisted) * len(registered) > 20_000:
        registered = []
    for text in unlisted:
        answer = notes.answers.get(kind, text)
        if answer is None and not names.find(text):
            others = spellings.alike(text) or _typos_of(text, registered)
            answer = _ask(text, uses[text], others, kind, is_roster, notes)
        if answer is not None and not answer:
            meant[text] = ""
        elif name := names.find(answer or text):
            meant[text] = name
        else:
            meant[text] = names.add(answer or text)
            spellings.add(meant[text])
    return meant


def _ask(
    text: str, cells: list[Cell], others: list[str], kind: str, is_roster: bool, notes: Notes
) -> str:
    labels = {other: f"The same as {quoted(other)}" for other in others[:8]}
    labels[text] = f"A {kind} of that name"
    if others:
        asked = f"is the {kind} {quoted(text)} the same as {listed(list(map(quoted, others)), 3)}?"
    elif kind == "teacher" and len(cells) > 1 and _PERHAPS_NOBODY.fullmatch(fold(text)):
        asked = f"is {quoted(text)} one teacher, whose courses must not clash?"
        labels = {"": "Nobody in particular", **labels}
    elif is_roster:
        asked = f"the {kind} {quoted(text)} is not on the sheet that lists the others. Who is it?"
        labels[""] = "Nobody"
    else:
        return text
    return notes.ask((kind, text), cells[0].says(asked), labels, is_open=True)
