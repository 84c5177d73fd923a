"""This machine's ITC-2007 time limit: estimated, or from the competition's own program."""

import hashlib
import json
import logging
import platform
import re
import subprocess
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from filelock import FileLock

from ctt.core.budget import Budget
from ctt.core.paths import cache_folder
from ctt_validator import InputError
from ctt_validator.files import write_atomically

FORMAT_VERSION = 1
_ROUNDS = 7_780  # of the workload, in the time that the competition's program grants
_MEASURING_SECONDS = 10
_PROGRAM_SECONDS = 1200  # it takes a twelfth of the limit
_log = logging.getLogger(__name__)


def on_this_machine(budget: Budget) -> Budget:
    if not budget.per_machine:
        return budget
    return replace(budget, seconds=stored_limit(), per_machine=False)


@cache
def stored_limit() -> int:
    """Measured on first use. Workers that share the cache wait for one measurement."""
    path = _path()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            if seconds := known_limit():
                return seconds
            _log.info("Measuring the ITC-2007 time limit for this kind of processor (once, 10 s)")
            return remember(estimate())
    return estimate()


def known_limit() -> int | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(_path().read_bytes())
        if stored["format"] == FORMAT_VERSION and stored["seconds"] >= 1:
            return int(stored["seconds"])
    return None


def estimate() -> int:
    from ctt.experiments.execution.workload import seconds_a_round

    return max(1, round(_ROUNDS * seconds_a_round(_MEASURING_SECONDS)))


def ask_program(path: Path) -> int:
    """It reads its input from its own folder, and asks before it starts and before it ends."""
    try:
        said = subprocess.run(
            [path.resolve()],
            cwd=path.resolve().parent,
            input=b"y\n\n",
            capture_output=True,
            timeout=_PROGRAM_SECONDS,
        ).stdout.decode(errors="replace")
    except OSError as error:
        raise InputError(f"cannot run it: {error.strerror}", str(path)) from error
    except subprocess.TimeoutExpired as error:
        raise InputError(f"it gave no answer in {_PROGRAM_SECONDS} s", str(path)) from error
    if not (match := re.search(r"\b([1-9]\d{0,6}) seconds", said)):
        raise InputError(f"it granted no time, but ended with {said.strip()[-200:]!r}", str(path))
    return int(match[1])


def remember(seconds: int) -> int:
    entry = {"format": FORMAT_VERSION, "processor": processor(), "seconds": seconds}
    try:
        write_atomically(_path(), json.dumps(entry))
    except OSError:
        _log.warning("Cannot write to %s, so every batch measures; set CTT_CACHE", _path().parent)
    stored_limit.cache_clear()
    return seconds


@cache
def processor() -> str:
    """Clouds give different generations one name, so the model's numbers belong to it."""
    with suppress(OSError):
        first = Path("/proc/cpuinfo").read_text(errors="replace").partition("\n\n")[0]
        found = dict(re.findall(r"(?m)^(model name|cpu family|model|CPU part)\s*: (.*)", first))
        name = found.pop("model name", platform.machine())
        return ", ".join([name, *(f"{key} {value}" for key, value in found.items())])
    return platform.processor() or platform.machine()


def _path() -> Path:
    name = hashlib.sha256(processor().encode()).hexdigest()[:16]
    return cache_folder() / "limits" / f"{name}.json"
