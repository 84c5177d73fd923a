"""Measure start-up, compilation and memory. Run it alone: python -m benchmarks.overheads"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from ctt.catalog.generator import generate
from ctt.catalog.locate import locate
from ctt.report.tables import Cell, format_table
from ctt_validator.files import write_atomically
from ctt_validator.formats.ectt_writer import format_ectt

PATHS = {name: locate(name) for name in ("comp07", "erlangen2012_2", "UUMCAS_A131")}


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    result: dict[str, Any]


def measure(*arguments: object) -> Usage:
    command = [sys.executable, "-m", "ctt", *map(str, arguments), "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        result = json.loads(process.stdout.read() if process.stdout else "")
        usage = os.wait4(process.pid, 0)[2]
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024, result)


def limits(folder: Path) -> list[list[Cell]]:
    """What was measured, its value, and its limit."""
    quick = "solve", PATHS["comp07"], "--seconds", 0.3, "-o", folder / "comp07.sol"
    rows: list[list[Cell]] = []
    for solver in ("paper", "hybrid"):
        cold = measure("solve", "demo1", "--iterations", 1000, "--solver", solver)
        warm = [measure(*quick, "--solver", solver) for _ in range(5)]
        rows.append([f"first run of {solver}, s", cold.seconds, 60])
        rows.append(
            [
                f"{solver} outside the search, s",
                median(u.seconds - u.result["seconds"] for u in warm),
                2,
            ]
        )
    checks = [measure("validate", PATHS["comp07"], folder / "comp07.sol").seconds for _ in range(5)]
    rows.append(["validate, ms", 1000 * median(checks), 500])
    for solver, limit in (("paper", 500), ("staged", 500), ("hybrid", 1000)):
        usage = measure("solve", PATHS["erlangen2012_2"], "--seconds", 3, "--solver", solver)
        rows.append([f"{solver} on erlangen2012_2, MB", usage.megabytes, limit])
    return rows


def scaling(folder: Path) -> list[list[Cell]]:
    runs: list[tuple[str, object, int]] = [("uumcas", PATHS["UUMCAS_A131"], 2298)]
    for lectures in (400, 2000, 10_000):
        path = folder / f"{lectures}.ectt"
        write_atomically(path, format_ectt(generate(lectures, 70, seed=1)[0]))
        runs.append(("generated", path, lectures))
    rows: list[list[Cell]] = []
    for name, instance, lectures in runs:
        _, megabytes, result = measure("solve", instance, "--solver", "staged", "--seconds", 10)
        nanoseconds = 1e9 * result["seconds"] / result["iterations"]
        rows.append([name, lectures, result["status"], result["cost"], nanoseconds, megabytes])
    return rows


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CTT_CACHE"] = folder  # empty, so that the first runs compile
        rows = limits(Path(folder))
        print(format_table(["what", "measured", "limit"], rows), end="\n\n", flush=True)
        print(
            format_table(
                ["instance", "lectures", "status", "cost", "ns an iteration", "MB"],
                scaling(Path(folder)),
            )
        )
    return int(any(value > limit for _, value, limit in rows))


if __name__ == "__main__":
    raise SystemExit(main())
