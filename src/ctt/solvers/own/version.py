"""Which version of a user's solver a job runs: hashes of its command and of its files."""

import ast
import glob
import hashlib
import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from ctt.core.program import Program, Version

COMMAND = "its command"  # stands among the names of the files
_CLASS_PATH_OPTIONS = ("-cp", "-classpath", "--class-path")
_LIBRARY_SUFFIXES = (".py", ".so", ".pyd", ".dll", ".class", ".jar")
_CODE_SUFFIXES = (*_LIBRARY_SUFFIXES, ".r", ".jl", ".sh", ".js", ".rb", ".pl", ".lp", ".mzn")
_INSTALLED = ("site-packages", "dist-packages")
_DIGITS = 12


def read_version(program: Program, written: list[str], label: str, outputs: set[Path]) -> Version:
    """Hash the solver's command and files.

    `written` is the command or function as the user wrote it, so to move its folder is no change.
    """
    named = _module_files(program) if program.function else _command_files(program)
    files: dict[str, tuple[str, ...]] = {}
    for name, paths in named:
        kept = tuple(sorted(str(p) for p in paths if p.suffix != ".log" and p not in outputs))
        if kept and kept not in files.values():
            files[kept[0] if name in files else name] = kept
    hashes = {name: _hash_of(paths) for name, paths in files.items()}
    return Version(label, {COMMAND: _digest(json.dumps(written).encode()), **hashes}, files)


def edited(version: Version) -> list[str]:
    """The files that are no longer what they were."""
    return [name for name, own in version.files.items() if _hash_of(own) != version.hashes[name]]


def is_code(version: Version, name: str) -> bool:
    """Whether the file is code. Any other file may be one that the solver itself writes."""
    path = Path(version.files[name][0])
    return path.suffix.lower() in _CODE_SUFFIXES or os.access(path, os.X_OK) or not path.exists()


def last_edit(version: Version) -> float:
    return max((os.path.getmtime(p) for paths in version.files.values() for p in paths), default=0)


def version_params(version: Version | None) -> dict[str, str]:
    """The version in the form in which it is logged and stored."""
    if version is None:
        return {}
    params = {
        "solver.sha256": _digest(json.dumps(sorted(version.hashes.values())).encode()),
        "solver.files": json.dumps(dict(list(version.hashes.items())[:40])),  # MLflow has a limit
    }
    return params | ({"solver.version": version.label} if version.label else {})


def version_change(old: Mapping[str, str], new: Mapping[str, str]) -> str | None:
    """How two logged versions differ, in words. None if they do not, or if one is unknown."""
    if "solver.sha256" not in old or "solver.sha256" not in new:
        return None
    changes = []
    labels = [each.get("solver.version", "none") for each in (old, new)]
    if labels[0] != labels[1]:
        changes.append(f"version {labels[0]} became {labels[1]}")
    if old["solver.sha256"] != new["solver.sha256"]:
        before, after = _logged_files(old), _logged_files(new)
        names = [name for name in before | after if before.get(name) != after.get(name)]
        hashes = f"hash {old['solver.sha256'][:8]} became {new['solver.sha256'][:8]}"
        changes.append(f"{' and '.join(names) or 'a file'} changed, so {hashes}")
    return "; ".join(changes) or None


def _logged_files(params: Mapping[str, str]) -> dict[str, str]:
    with suppress(KeyError, ValueError, TypeError):
        return dict(json.loads(params["solver.files"]))
    return {}


def _command_files(program: Program) -> Iterator[tuple[str, list[Path]]]:
    """The files that a command names, and those that they import.

    A job runs in an empty folder, so only an absolute path can name a file of the user's.
    """
    words = [word.replace("{{", "{").replace("}}", "}") for word in program.command]
    if found := shutil.which(words[0]):
        words[0] = found
    for before, word in zip(["", *words], words, strict=False):
        if before in _CLASS_PATH_OPTIONS:
            for entry in filter(os.path.isabs, word.split(os.pathsep)):
                matches = glob.glob(glob.escape(entry).replace("[*]", "*"))
                yield Path(entry).name, [p for each in matches for p in _libraries(Path(each))]
        elif before == "-m" and "python" in words[0]:
            for folder in filter(os.path.isabs, sys.path):
                yield from _imported([word], Path(folder))
        else:
            parts = [word, word.partition("=")[2], *re.split(rf"""[\s=,;'"{os.pathsep}]+""", word)]
            for path in (Path(p) for p in parts if os.path.isabs(p) and os.path.isfile(p)):
                yield path.name, [path]
                yield from _imported(_imports(path), path.parent)


def _module_files(program: Program) -> Iterator[tuple[str, list[Path]]]:
    module = program.function.partition(":")[0]
    if program.module_folder:
        yield from _imported([module], Path(program.module_folder))


def _imported(modules: Iterable[str], folder: Path) -> Iterator[tuple[str, list[Path]]]:
    """These modules and packages of the folder, and those beside them that they import."""
    waiting, seen = list(modules), set()
    while waiting:
        name = waiting.pop().partition(".")[0]
        if name in seen or not name.isidentifier():
            continue
        seen.add(name)
        for found in sorted([*folder.glob(name), *folder.glob(f"{name}.*")]):
            is_module = found.is_dir() or found.suffix in (".py", ".so", ".pyd")
            paths = _libraries(found) if is_module else []
            yield found.name, paths
            if folder.name not in _INSTALLED:  # or it would lead through all that is installed
                waiting += [module for path in paths for module in _imports(path)]


def _libraries(path: Path) -> list[Path]:
    paths = path.rglob("*") if path.is_dir() else [path]
    return [each for each in paths if each.suffix in _LIBRARY_SUFFIXES and each.is_file()]


def _imports(path: Path) -> Iterator[str]:
    """The modules that a Python file imports. It is only parsed, so no code of the user's runs."""
    if path.suffix != ".py":
        return
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module


def _hash_of(paths: tuple[str, ...]) -> str:
    hashes = []
    for path in paths:
        try:
            status = os.stat(path)
            hashes.append(_file_hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
        except OSError:
            hashes.append("unreadable")
    return hashes[0] if len(hashes) == 1 else _digest(" ".join(hashes).encode())


@cache
def _file_hash(path: str, *_state: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGITS]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGITS]
