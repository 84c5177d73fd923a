"""FET's XML as a tree whose elements know their place. No DTD is read, and no entity expanded."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from ctt_validator.errors import InputError, quoted
from ctt_validator.files import decode
from ctt_validator.formats.builder import number

TERM, ACTIVITY_LIST = "fet", "Activities_Timetable"  # the roots of a .fet file and of a timetable
DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>'
_MOST_ELEMENTS, _MOST_DEPTH = 2_000_000, 20
_DECLARED = re.compile(r"\A\ufeff?(\s*)<\?xml[^>]*>")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<([A-Za-z_]\w*)", re.DOTALL)
_PROLOGUE_BYTES = 2**16
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_RENAMED = {  # what earlier versions wrote, and what version 7 does
    "FET": TERM,
    "Teacher_Name": "Teacher",
    "Students_Name": "Students",
    "Subject_Name": "Subject",
    "Number_Of_Students": "Number_of_Students",
    "Adjacent_If_Broken": "Consecutive_If_Same_Day",
    "Subject_Tags_List": "Activity_Tags_List",
    **dict.fromkeys(["Activity_Tag_Name", "Subject_Tag", "Subject_Tag_Name"], "Activity_Tag"),
    **dict.fromkeys(["Preferred_Day", "Preferred_Starting_Day", "Selected_Day"], "Day"),
    **dict.fromkeys(["Preferred_Hour", "Preferred_Starting_Hour", "Selected_Hour"], "Hour"),
}


@dataclass(slots=True)
class Element:
    tag: str
    path: str
    line: int
    text: str = ""  # exactly as written, because FET tells "A" from "A "
    children: list["Element"] = field(default_factory=list)
    end: int = 0  # where its closing tag starts in `Document.content`

    def fault(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def within(self, tag: str) -> list["Element"]:
        """The entries of a list such as Rooms_List."""
        return [entry for child in self.all(tag) for entry in child.children]

    def find(self, tag: str) -> "Element | None":
        return next((child for child in reversed(self.children) if child.tag == tag), None)

    def one(self, tag: str) -> "Element":
        if (child := self.find(tag)) is None:
            raise self.fault(f"<{self.tag}> lacks <{tag}>")
        return child

    def text_of(self, tag: str) -> str:
        return child.text if (child := self.find(tag)) else ""

    def number(self, least: int = 0, most: int = 2**31 - 1) -> int:
        try:
            return number(self.text.strip(), f"<{self.tag}>", least, most)
        except InputError as error:
            raise self.fault(error.cause) from None

    def flag(self, tag: str, default: bool) -> bool:
        if (child := self.find(tag)) is None:
            return default
        if (truth := _TRUTHS.get(child.text.strip().lower())) is None:
            raise child.fault(f"<{tag}> must be true or false, not {quoted(child.text)}")
        return truth


@dataclass(frozen=True)
class Document:
    root: Element
    version: str
    content: bytes  # in UTF-8, and declared so
    warnings: tuple[str, ...]


def is_fet(data: bytes) -> bool:
    """Whether it starts like one of FET's files, in any encoding."""
    start = data[:_PROLOGUE_BYTES].replace(b"\0", b"").decode("ascii", errors="ignore")
    root = next((match[1] for match in _FIRST_TAG.finditer(start) if match[1]), "")
    return start.lstrip().startswith("<") and _RENAMED.get(root, root) in (TERM, ACTIVITY_LIST)


def parse(data: bytes, path: str) -> Document:
    text, warnings = _text(data, path)
    body = _DECLARED.sub(r"\1", text).removeprefix("\ufeff")
    content = DECLARATION + body.encode(errors="replace")
    builder = _TreeBuilder(path)
    try:
        builder.parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        if expat.ErrorString(error.code) == expat.errors.XML_ERROR_NO_ELEMENTS:
            cause = "the file ends too early; it may have been cut short"
        raise InputError(cause, path, error.lineno) from None
    return Document(builder.open[0].children[0], builder.version, content, warnings)


def _text(data: bytes, path: str) -> tuple[str, tuple[str, ...]]:
    """UTF-8, which FET writes, is kept letter for letter, so that names go back as they came."""
    try:
        if b"\0" not in data:
            return data.decode(), ()
    except UnicodeDecodeError:
        pass
    source = decode(data, path)
    return source.text, source.warnings


class _TreeBuilder:
    def __init__(self, path: str) -> None:
        self.open, self.version = [Element("", path, 1)], ""
        self._path, self._elements = path, 0
        self._texts: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.SkippedEntityHandler = self._entity
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._texts.append

    def _fault(self, cause: str) -> InputError:
        return InputError(cause, self._path, self.parser.CurrentLineNumber)

    def _doctype(self, _name: str, _system: object, _public: object, has_subset: bool) -> None:
        if has_subset:
            raise self._fault("a DOCTYPE with its own declarations or entities is not allowed")

    def _entity(self, name: str, _is_parameter: bool) -> None:
        raise self._fault(f"entities such as {quoted(f'&{name};')} are not allowed")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._elements += 1
        if self._elements > _MOST_ELEMENTS:
            raise self._fault(f"the file exceeds the limit of {_MOST_ELEMENTS:,} elements")
        if len(self.open) > _MOST_DEPTH:
            raise self._fault(f"elements are nested more than {_MOST_DEPTH} deep")
        if len(self.open) == 1:
            self.version = attributes.get("version", "")
        element = Element(_RENAMED.get(tag, tag), self._path, self.parser.CurrentLineNumber)
        self.open[-1].children.append(element)
        self.open.append(element)
        self._texts.clear()

    def _end(self, _tag: str) -> None:
        element = self.open.pop()
        element.end = self.parser.CurrentByteIndex
        if not element.children:
            element.text = "".join(self._texts)
