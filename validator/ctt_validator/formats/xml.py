"""The XML instance format. No DTD is loaded and no entity is expanded."""

import re
from xml.parsers import expat

from ctt_validator.errors import InputError, quoted
from ctt_validator.files import Source, normalise
from ctt_validator.formats.builder import InstanceBuilder
from ctt_validator.model import Instance

_START = re.compile(r"\s*+(<\?xml|<!|<instance)", re.IGNORECASE)
# With a DTD that it has not read, expat drops such references from attributes without a word.
_ENTITY = re.compile(r"<!--.*?(?:-->|\Z)|&(?!amp;|lt;|gt;|quot;|apos;)([\w.:-]++);", re.DOTALL)
_SECTIONS = ("descriptor", "courses", "rooms", "curricula", "constraints")


def looks_like_xml(text: str) -> bool:
    return bool(_START.match(text))


def parse_xml(source: Source) -> Instance:
    text = source.text.lstrip()
    reader = _Reader(source, blank_lines=source.text.count("\n", 0, len(source.text) - len(text)))
    try:
        return reader.read(text)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        if expat.ErrorString(error.code) == expat.errors.XML_ERROR_NO_ELEMENTS:
            cause = "the file ends here; expected more, up to </instance>"
        raise InputError(cause, source.path, reader.line) from None
    except InputError as error:
        raise InputError(error.cause, source.path, reader.builder.line) from None


class _Attributes(dict[str, str]):
    def __missing__(self, name: str) -> str:
        raise InputError(f"this element lacks the attribute {name!r}")


class _Reader:
    def __init__(self, source: Source, blank_lines: int) -> None:
        self.builder = InstanceBuilder(source)
        self._blank_lines = blank_lines
        self._open: list[tuple[str, _Attributes]] = []
        self._members: list[int] = []
        self._sections: set[str] = set()
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def read(self, text: str) -> Instance:
        for match in _ENTITY.finditer(text if "&" in text else ""):
            if match[1]:
                self.builder.line = text.count("\n", 0, match.start()) + 1 + self._blank_lines
                raise InputError(f"entities such as {quoted(match[0])} are not allowed")
        self._parser.Parse(text.encode(errors="replace"), True)
        for section in ("courses", "rooms"):
            if section not in self._sections:
                raise InputError(f"the instance has no <{section}>")
        return self.builder.build()

    def _doctype(self, _name: str, _system: object, _public: object, has_subset: bool) -> None:
        if has_subset:
            self.builder.line = self.line
            raise InputError("a DOCTYPE with its own declarations or entities is not allowed")

    def _start(self, tag: str, raw: dict[str, str]) -> None:
        tag = tag.lower()
        values = _Attributes({key.lower(): normalise(text).strip() for key, text in raw.items()})
        parent, outer = self._open[-1] if self._open else ("", _Attributes())
        self._open.append((tag, values))
        builder = self.builder
        builder.line = self.line
        match parent, tag:
            case "", "instance":
                builder.name = " ".join(values.get("name", "").split())
            case "instance", _ if tag in _SECTIONS:
                self._sections.add(tag)
            case "descriptor", "days":
                builder.set_days(values["value"])
            case "descriptor", "periods_per_day":
                builder.set_timeslots(values["value"])
            case "descriptor", "daily_lectures":
                builder.set_daily_lectures(values["min"], values["max"])
            case "courses", "course":
                name, teacher, lectures = values["id"], values["teacher"], values["lectures"]
                double = values.get("double_lectures", "no")
                builder.add_course(
                    name, teacher, lectures, values["min_days"], values["students"], double
                )
            case "rooms", "room":
                builder.add_room(values["id"], values["size"], values.get("building", "0"))
            case "curricula", "curriculum":
                self._members = []
            case "curriculum", "course":
                self._members.append(builder.course(values["ref"]))
            case "constraints", "constraint":
                builder.course(values["course"])
            case "constraint", "timeslot":
                builder.close_period(outer["course"], values["day"], values["period"])
            case "constraint", "room":
                builder.forbid_room(outer["course"], values["ref"])
            case _:
                place = f"inside <{parent}>" if parent else "as the root; expected <instance>"
                raise InputError(f"unexpected element {quoted(tag)} {place}")

    def _end(self, _tag: str) -> None:
        tag, values = self._open.pop()
        if tag == "curriculum":
            self.builder.add_curriculum(values["id"], self._members)
