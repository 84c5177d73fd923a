"""Measure what `ctt run` adds to its jobs. Run it alone: python -m benchmarks.batches"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from ctt.report.tables import Cell, Fine, format_table

LONG_JOBS = ("instances=demo3", "solver=paper", "budget.iterations=1.2e8", "repeats=12")
TINY_JOBS = ("instances=demo1", "solver=paper", "budget.iterations=1000", "repeats=2000")


class Batch(NamedTuple):
    seconds: float  # of the whole command
    search_seconds: float
    megabytes: list[float]  # of the parent and its workers, at every tenth job


def measure(folder: Path, *overrides: str) -> Batch:
    command = [sys.executable, "-m", "ctt", "run", *overrides]
    started, megabytes = time.perf_counter(), []
    with psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        for number, line in enumerate(process.stdout):
            if number % 10 == 5 and line.startswith("["):
                family = [process, *process.children()]
                megabytes.append(sum(each.memory_info().rss for each in family) / 2**20)
    seconds = time.perf_counter() - started
    with max(folder.glob("mlruns/results/*/results.csv")).open() as file:
        return Batch(seconds, sum(float(row["seconds"]) for row in csv.DictReader(file)), megabytes)


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure(folder, *TINY_JOBS, "repeats=1")  # compiles, and makes the database
        one, two = (measure(folder, *LONG_JOBS, f"jobs={jobs}") for jobs in (1, 2))
        tiny = measure(folder, *TINY_JOBS, "jobs=2")
    speedup = one.seconds / two.seconds
    overhead = (tiny.seconds - tiny.search_seconds / 2) / 2000
    early, late = tiny.megabytes[20], tiny.megabytes[-2]
    rows: list[list[Cell]] = [
        ["12 long jobs, one at a time, s", one.seconds, None],
        ["two at a time, s", two.seconds, None],
        ["throughput of two against one", Fine(speedup), "at least 1.8"],
        ["overhead of each of 2,000 tiny jobs, s", Fine(overhead), "at most 0.1"],
        ["memory after 200 of them, MB", early, None],
        ["memory near the end, MB", late, "at most 5% more"],
    ]
    print(format_table(["what", "measured", "target"], rows))
    return int(speedup < 1.8 or overhead > 0.1 or late > 1.05 * early)


if __name__ == "__main__":
    raise SystemExit(main())
