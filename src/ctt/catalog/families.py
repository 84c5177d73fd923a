"""The catalogued instances. The public ones are listed by hash and never shipped."""

import csv
import hashlib
from dataclasses import dataclass
from functools import cache

from ctt.core.paths import DATA
from ctt_validator.errors import choose

DEMO = "demo"


@dataclass(frozen=True)
class Entry:
    family: str
    instance: str
    upstream_path: str = ""
    sha256: str = ""

    @property
    def relative_path(self) -> str:
        return f"{self.family}/{self.instance}.ectt"


@cache
def entries() -> tuple[Entry, ...]:
    with (DATA / "instances" / "sources.csv").open(encoding="utf-8") as file:
        public = [Entry(**row) for row in csv.DictReader(file)]
    demo = [Entry(DEMO, path.stem) for path in sorted((DATA / "instances" / DEMO).glob("*.ectt"))]
    return (*public, *demo)


def family_names() -> list[str]:
    return list(dict.fromkeys(entry.family for entry in entries()))


def family(name: str) -> list[Entry]:
    chosen = choose("family", name, family_names())
    return [entry for entry in entries() if entry.family == chosen]


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
