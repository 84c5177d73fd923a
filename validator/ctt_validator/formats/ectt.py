"""The .ectt format, and the .ctt format that it extends."""

import re
from collections.abc import Callable, Iterator

from ctt_validator.errors import InputError, quoted
from ctt_validator.files import FORMATS_READ, Source
from ctt_validator.formats.builder import NUMBER, InstanceBuilder, number
from ctt_validator.formats.tokens import Lines, Tokens, numbered_lines
from ctt_validator.limits import FILE_BYTES, LIMITS, check_limit
from ctt_validator.model import Instance

_COMMON_KEYS = ("Courses:", "Rooms:", "Days:", "Periods_per_day:", "Curricula:")
_CTT_KEYS = (*_COMMON_KEYS, "Constraints:")
_ECTT_KEYS = (
    *_COMMON_KEYS,
    "Min_Max_Daily_Lectures:",
    "UnavailabilityConstraints:",
    "RoomConstraints:",
)
_KEYS = {key.lower(): key for key in (*_CTT_KEYS, *_ECTT_KEYS)}
_HEADINGS = {
    "COURSES:",
    "ROOMS:",
    "CURRICULA:",
    "UNAVAILABILITY_CONSTRAINTS:",
    "ROOM_CONSTRAINTS:",
    "END.",
}
_WORDS = "|".join(word[:-1] for word in ("name:", *_KEYS, *_HEADINGS))
_LOOSE_COLON = re.compile(rf"\s*+({_WORDS})\s*+:", re.IGNORECASE)
_NAME_LINE = re.compile(r"^[ \t]*+name[ \t]*+:", re.IGNORECASE | re.MULTILINE)
_CELL_SEPARATOR = re.compile(r"^days:([,;])[0-9]", re.IGNORECASE | re.MULTILINE)
_END_WITHOUT_DOT = re.compile(r"(?<!\S)END(?=[\s,;]*+\Z)", re.IGNORECASE)
_TOP = 100_000  # characters, within which the header must stand
_NAME_WORDS = 50


def parse_ectt(source: Source) -> Instance:
    text = source.text
    start = _NAME_LINE.search(text, 0, _TOP)  # anything above is a title
    if not start:
        cause = f"not an instance: no line starts with 'Name:'. {FORMATS_READ}"
        raise InputError(cause if text.strip() else "the file is empty", source.path, 1)
    if separator := _CELL_SEPARATOR.search(text, 0, _TOP):  # a spreadsheet saved it, a word a cell
        text = text.replace(separator[1], " ")
    if end := _END_WITHOUT_DOT.search(text, max(0, len(text) - _TOP)):
        text = text[: end.end()] + "."

    def lines() -> Lines:
        for line_number, line in numbered_lines(text, start.start()):
            key = _LOOSE_COLON.match(line) if ":" in line else None
            yield line_number, f"{key[1]}: {line[key.end() :]}" if key else line

    parser = _Parser(Tokens(lines), InstanceBuilder(source))
    try:
        return parser.parse()
    except InputError as error:
        raise InputError(error.cause, source.path, error.line or parser.tokens.line) from None


class _Parser:
    def __init__(self, tokens: Tokens, builder: InstanceBuilder) -> None:
        self.tokens = tokens
        self.builder = builder
        self.promised: dict[str, int] = {}

    def parse(self) -> Instance:
        builder = self.builder
        extended = self._header()
        course = ["course", "teacher", "lectures", "minimum days", "students"]
        room = ["room", "seats"]
        if extended:
            course.append("double lectures")
            room.append("site")
        self._table("COURSES:", "Courses:", course, builder.add_course)
        self._table("ROOMS:", "Rooms:", room, builder.add_room)
        for _ in self._rows("CURRICULA:", "Curricula:"):
            self._curriculum()
        self._table(
            "UNAVAILABILITY_CONSTRAINTS:",
            "UnavailabilityConstraints:" if extended else "Constraints:",
            ["course", "day", "timeslot"],
            builder.close_period,
        )
        if extended:
            fields = ["course", "room"]
            self._table("ROOM_CONSTRAINTS:", "RoomConstraints:", fields, builder.forbid_room)
        self._expect("END.")
        if self.tokens.next:
            builder.line = self.tokens.next_line
            builder.warn("the text after END. is ignored")
        return builder.build()

    def _header(self) -> bool:
        """Read the header, and tell whether it is that of an .ectt file."""
        tokens = self.tokens
        tokens.take("Name:")
        name: list[str] = []
        while (tokens.next_line == tokens.line or not name) and tokens.next.lower() not in _KEYS:
            name.append(tokens.take("the rest of the header"))
            if len(name) > _NAME_WORDS:
                raise InputError(f"the name is over {_NAME_WORDS} words long")
        self.builder.name = " ".join(name)
        seen = set()
        # Three keys come again as section headings, and the first to repeat ends the header.
        while (key := _KEYS.get(tokens.next.lower())) and key not in seen:
            seen.add(key)
            self._header_entry(key)
        if seen == set(_COMMON_KEYS):
            raise InputError(
                "expected Constraints: (.ctt) or Min_Max_Daily_Lectures: (.ectt) but found "
                + quoted(tokens.take("the rest of the header"))
            )
        extended = "Constraints:" not in seen
        for key in _ECTT_KEYS if extended else _CTT_KEYS:
            if key not in seen:
                self._expect(key)
        if not extended and seen != set(_CTT_KEYS):
            raise InputError("the header mixes the .ctt key 'Constraints:' with .ectt keys")
        return extended

    def _header_entry(self, key: str) -> None:
        self.tokens.take(key)
        value = self.tokens.take(f"a number after {key}")
        if key == "Days:":
            self.builder.set_days(value)
        elif key == "Periods_per_day:":
            self.builder.set_timeslots(value)
        elif key == "Min_Max_Daily_Lectures:":
            self.builder.set_daily_lectures(value, self.tokens.take("the daily maximum"))
        else:
            self.promised[key] = number(value, f"the header's '{key}'", most=FILE_BYTES)
            if (what := key[:-1].lower()) in LIMITS:
                check_limit(what, self.promised[key])

    def _expect(self, word: str) -> None:
        found = self.tokens.take(word)
        if found.upper() != word.upper():
            raise InputError(f"expected {word} but found {quoted(found)}")

    def _in_section(self) -> bool:
        return bool(self.tokens.next) and self.tokens.next.upper() not in _HEADINGS

    def _rows(self, heading: str, key: str) -> Iterator[None]:
        """Yield once before each row of a section, then check their number."""
        self._expect(heading)
        heading_line, section, promised = self.tokens.line, heading[:-1], self.promised[key]
        rows = 0
        while self._in_section():
            self.builder.line = self.tokens.next_line
            yield
            rows += 1
        if rows < promised and not self.tokens.next:
            raise InputError(
                f"the file ends here, after {rows} of the {promised} rows of {section}; "
                "expected the other rows and then END."
            )
        if rows != promised:
            cause = f"section {section} has {rows} rows, but the header says '{key} {promised}'"
            raise InputError(cause, line=heading_line)

    def _table(self, heading: str, key: str, fields: list[str], add: Callable[..., None]) -> None:
        for _ in self._rows(heading, key):
            try:
                add(*[self._field(field) for field in fields])
            except InputError as error:
                # A missing or extra field shifts all that follows, so it is the likelier cause.
                line = self.builder.line
                found = self.tokens.words_on(line)
                if found % len(fields) == 0 or not self.tokens.next:
                    raise
                cause = f"expected {len(fields)} fields ({', '.join(fields)}) but found {found}"
                raise InputError(cause, line=line) from error

    def _field(self, what: str) -> str:
        word = self.tokens.take(f"the field '{what}' and later END.")
        if word.upper() in _HEADINGS:
            raise InputError(f"expected the field '{what}' but found {word}")
        return word

    def _curriculum(self) -> None:
        tokens, line = self.tokens, self.builder.line
        follows_another = tokens.line == line
        name = self._field("curriculum")
        if follows_another and not NUMBER.fullmatch(tokens.next):
            raise InputError(
                f"unexpected {quoted(name)} after a curriculum's courses; names are single words"
            )
        size = number(self._field("number of courses"), "the number of courses")
        known = self.builder.course_index
        members: list[int] = []
        # A word is a member if two of three signs say so. That admits wrapped lines, and still
        # tells a misspelt course from a wrong count.
        while self._in_section():
            signs = len(members) < size, tokens.next_line == line, tokens.next in known
            if sum(signs) < 2:
                break
            members.append(self.builder.course(tokens.take("a course")))
        if len(members) != size and tokens.next:
            cause = f"curriculum {quoted(name)} announces {size} courses but lists {len(members)}"
            raise InputError(cause, line=line)
        self.builder.add_curriculum(name, members)
