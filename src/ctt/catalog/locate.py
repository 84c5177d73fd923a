"""Turn what users call an instance into a file, and read it."""

import glob
import logging
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from ctt.catalog.families import Entry, entries, family, family_names, sha256
from ctt.core.paths import DATA
from ctt.department.files import is_department_folder, read_any_instance
from ctt.department.sheets.loading import WORKBOOK_SUFFIXES
from ctt_validator import InputError, Instance
from ctt_validator.caching import PickledAsSnapshot
from ctt_validator.errors import printable, unknown
from ctt_validator.files import read_bytes

_SUFFIXES = (".ectt", ".ctt", ".fet", ".xml")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class InstanceFile(PickledAsSnapshot):
    name: str
    path: Path
    sha256: str
    instance: Instance

    @cached_property
    def memberships(self) -> int:
        """Of courses in curricula. The more there are, the longer an iteration takes."""
        return sum(len(curriculum.courses) for curriculum in self.instance.curricula)


def load(path: Path, as_is: bool = False) -> InstanceFile:
    instance, seal = read_any_instance(path, as_is)
    if any(entry.sha256 == seal for entry in entries()):  # a public file is not the user's to mend
        instance = replace(instance, warnings=())
    for warning in instance.warnings:
        _log.warning("%s", warning)
    name = instance.name if instance.is_department else printable(path.stem)
    return InstanceFile(name, path, seal, instance)


def load_all(paths: Iterable[Path], as_is: bool = False) -> list[InstanceFile]:
    """Files that share a name go by their paths."""
    files = [load(path, as_is) for path in paths]
    uses = Counter(file.name for file in files)
    return [replace(file, name=str(file.path)) if uses[file.name] > 1 else file for file in files]


def locate(name: str | os.PathLike[str]) -> Path:
    """The file of a path or of a catalogued name."""
    text = os.fspath(name)
    path = Path(os.path.expanduser(text))
    if catalogued := catalogued_path(text):
        return catalogued
    if os.path.exists(path) or path.suffix or len(path.parts) > 1:
        return path
    raise InputError(
        f"no such file, and {unknown('instance', text, (e.instance for e in entries()))}"
    )


def catalogued_path(name: str) -> Path | None:
    """The file of a name such as comp07, unless a file here has that name."""
    entry = next((e for e in entries() if e.instance.casefold() == name.casefold()), None)
    return path_of(entry) if entry and not os.path.isfile(name) else None


def locate_all(names: list[str]) -> list[Path]:
    """Like `locate`, but a folder, a family or a glob stands for the instances in it."""
    paths: dict[Path, Path] = {}
    for path in (path for name in names for path in _named(name)):
        is_collection = os.path.isdir(path) and not is_department_folder(path)
        found = _instances_among(sorted(path.rglob("*"))) if is_collection else [path]
        if not found:
            raise InputError(
                "no .ectt, .ctt, .fet or .xml file and no department in this folder", str(path)
            )
        paths |= {file.resolve(): file for file in found}
    return list(paths.values())


def _instances_among(paths: list[Path]) -> list[Path]:
    """Workbooks count only if there is nothing else: beside instances they are mostly results."""
    visible = [path for path in paths if not path.name.startswith((".", "~$"))]
    found = [p for p in visible if p.suffix.lower() in _SUFFIXES or is_department_folder(p)]
    return found or [path for path in visible if path.suffix.lower() in WORKBOOK_SUFFIXES]


def _named(name: str) -> list[Path]:
    if name.casefold() in family_names() and not os.path.exists(name):
        return list(map(path_of, family(name)))
    if set(name) & set("*?[") and not os.path.exists(os.path.expanduser(name)):
        return _matching(name)
    return [locate(name)]


def _matching(pattern: str) -> list[Path]:
    """The instance files that a glob matches, or failing those the catalogued instances."""
    matches = sorted(map(Path, glob.glob(os.path.expanduser(pattern), recursive=True)))
    files = [path for path in matches if path.is_file() or is_department_folder(path)]
    if pattern.endswith("*"):  # it names no kind of file, so timetables and notes may match too
        files = _instances_among(matches)
    named = (e for e in entries() if fnmatchcase(e.instance.casefold(), pattern.casefold()))
    if found := files or list(map(path_of, named)):
        return found
    raise InputError(f"no instance file and no catalogued name matches {pattern!r}")


def path_of(entry: Entry) -> Path:
    """Look in $CTT_INSTANCES, the package's instances/ and the cache; then download."""
    for folder in filter(None, (os.environ.get("CTT_INSTANCES"), str(DATA / "instances"))):
        if (path := Path(folder, entry.relative_path)).is_file():
            return path
    from ctt.catalog.download import cached_path, download  # urllib is slow to import

    path = cached_path(entry)
    return path if path.is_file() and sha256(read_bytes(path)) == entry.sha256 else download(entry)
