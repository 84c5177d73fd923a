"""Benchmark runs in a CSV file, and beside it our cheapest timetable of each instance."""

import csv
from pathlib import Path
from typing import NamedTuple

import ctt
from ctt.core.parameters import SOLVERS
from ctt_validator.files import write_atomically
from ctt_validator.spreadsheet import spreadsheet

RUNS = Path(__file__).parent / "runs.csv"  # those behind docs/results.md


class Spec(NamedTuple):
    solver: str
    tuning: str  # empty for another program
    formulation: str
    time_limit: float  # one of the two limits is 0
    iteration_limit: int
    instance: str
    seed: int


class Run(NamedTuple):
    feasible: bool
    cost: int | None
    lower_bound: int | None
    iterations: int | None
    seconds: float

    @property
    def optimal(self) -> bool:
        return self.feasible and self.cost == self.lower_bound


class Ledger:
    def __init__(self, path: Path) -> None:
        self._path = path
        lines = path.read_text(encoding="utf-8").splitlines()[1:] if path.exists() else []
        self.runs: dict[Spec, Run] = dict(map(_parsed, csv.reader(lines)))

    def add(self, spec: Spec, run: Run) -> None:
        self.runs[spec._replace(time_limit=float(spec.time_limit))] = run
        rows = [(*spec, *run) for spec, run in sorted(self.runs.items())]
        write_atomically(self._path, spreadsheet([(*Spec._fields, *Run._fields), *rows]))

    def lowest_costs(self) -> dict[tuple[str, str], int]:
        """Of our own solvers, by formulation and instance: what the kept timetables cost."""
        lowest: dict[tuple[str, str], int] = {}
        for spec, run in self.runs.items():
            if spec.solver in SOLVERS and run.feasible and run.cost is not None:
                key = spec.formulation, spec.instance
                lowest[key] = min(run.cost, lowest.get(key, run.cost))
        return lowest

    def timetable_path(self, formulation: str, instance: str) -> Path:
        return self._path.parent / "timetables" / formulation / f"{Path(instance).name}.sol"

    def keep_if_best(self, spec: Spec, instance: ctt.Instance, timetable: ctt.Timetable) -> None:
        path = self.timetable_path(spec.formulation, spec.instance)
        kept = [ctt.read_timetable(path, instance)] if path.exists() else []
        reports = {t: ctt.validate(instance, t, spec.formulation) for t in [*kept, timetable]}
        best = min(reports, key=lambda t: (reports[t].violations, reports[t].cost))
        if reports[best].feasible:
            ctt.write_timetable(path, best)


def _parsed(cells: list[str]) -> tuple[Spec, Run]:
    solver, tuning, formulation, time_limit, iteration_limit, instance, seed, *outcome = (
        cell.removeprefix("'") for cell in cells
    )
    limits = float(time_limit), int(iteration_limit)
    feasible, *counts, seconds = outcome
    cost, bound, iterations = (int(count) if count else None for count in counts)
    return (
        Spec(solver, tuning, formulation, *limits, instance, int(seed)),
        Run(feasible == "True", cost, bound, iterations, float(seconds)),
    )
