"""Read text however it was saved, and write files atomically."""

import codecs
import os
import re
import shutil
import unicodedata
import uuid
from dataclasses import dataclass
from pathlib import Path

from ctt_validator.errors import InputError, located
from ctt_validator.limits import FILE_BYTES

StrPath = str | os.PathLike[str]

FORMATS_READ = (
    "ctt reads .ectt, .ctt and XML instances, and a department as a workbook (.xlsx, .xls, .ods), "
    "CSV files or a .fet file; `ctt template` writes an example"
)
_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,40})""")
_REPLACEMENTS = {  # in this order
    **dict.fromkeys(["\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"], "\n"),
    **dict.fromkeys("\ufeff\u200b\u2060\u200e\u200f\x1a", ""),  # invisible
    "\xa0": " ",
}


@dataclass(frozen=True)
class Source:
    """A file's text, with `\\n` line ends and composed accents."""

    path: str
    text: str
    warnings: tuple[str, ...] = ()


def read_source(path: StrPath) -> Source:
    return decode(read_bytes(path), os.fspath(path))


def decode(data: bytes, name: str) -> Source:
    warnings = []
    try:
        text = data.decode(_marked_encoding(data) or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding := _marked_encoding(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"not valid {encoding}, as the file claims to be", name, line
            ) from error
        text = data.decode("cp1252", errors="replace")
        warnings.append(located("not UTF-8, so read as Windows-1252; check accented names", name))
    if "\0" in text:
        raise InputError("not a text file", name)
    return Source(name, normalise(text), tuple(warnings))


def read_bytes(path: StrPath) -> bytes:
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            data = file.read(FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}", name) from error
    if len(data) > FILE_BYTES:
        raise InputError(f"the file exceeds the limit of {FILE_BYTES >> 20} MB", name)
    return data


def normalise(text: str) -> str:
    for old, new in _REPLACEMENTS.items():
        text = text.replace(old, new)
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4 > 4 * min(even, odd):  # UTF-16 with no mark
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    # A declaration that can be read as ASCII is wrong if it claims a wide encoding.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Readers see the old file or the whole new one, never a part."""
    data = content.encode() if isinstance(content, str) else content
    if Path(path).exists() and not Path(path).is_file():  # such as /dev/stdout: not replaceable
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        if draft.exists():
            draft.unlink()
