"""The versions that decide a seed's timetable."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version

from ctt.core.paths import PACKAGE

_SOLVING = ("search", "exact", "solvers", "core")


@cache
def versions() -> dict[str, str]:
    """`solver` is a hash of the solvers' source, which changes between version numbers too."""
    paths = sorted(path for part in _SOLVING for path in (PACKAGE / part).rglob("*.py"))
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    found = {name: version(name) for name in ("ctt", "numba", "numpy", "ortools")}
    found["python"] = platform.python_version()
    found["solver"] = hashlib.sha256(source.encode()).hexdigest()[:12]
    return {f"version.{name}": value for name, value in found.items()}
