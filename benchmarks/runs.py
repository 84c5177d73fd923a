"""Make benchmark runs and keep them in a CSV file, so that an interrupted benchmark resumes."""

import csv
import os
import re
import shlex
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from joblib import Parallel, delayed

import ctt
from ctt.catalog.locate import InstanceFile
from ctt.parameters import SOLVERS
from ctt.solvers import load_solver
from ctt_validator.files import write_atomically
from ctt_validator.formats.ectt_writer import format_ectt
from ctt_validator.formats.timetable import spreadsheet

_GRACE_SECONDS = 30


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
        self.runs: dict[Spec, Run] = {}
        lines = path.read_text(encoding="utf-8").splitlines()[1:] if path.exists() else []
        for cells in csv.reader(lines):
            solver, tuning, formulation, time_limit, iteration_limit, instance, seed, *outcome = (
                cell.removeprefix("'") for cell in cells
            )
            limits = float(time_limit), int(iteration_limit)
            feasible, *counts, seconds = outcome
            cost, bound, iterations = (int(count) if count else None for count in counts)
            spec = Spec(solver, tuning, formulation, *limits, instance, int(seed))
            self.runs[spec] = Run(feasible == "True", cost, bound, iterations, float(seconds))

    def complete(
        self, specs: list[Spec], files: list[InstanceFile], commands: dict[str, str], jobs: int
    ) -> dict[Spec, Run]:
        """These runs, after making those that are still missing."""
        missing = [spec for spec in specs if spec not in self.runs]
        for solver in {spec.solver for spec in missing} & set(SOLVERS):
            load_solver(solver)
        by_name = {file.name: file for file in files}
        calls = (
            delayed(_run)(spec, by_name[spec.instance], commands.get(spec.solver))
            for spec in missing
        )
        for spec, run, timetable in Parallel(jobs, return_as="generator_unordered", batch_size=1)(
            calls
        ):
            self.runs[spec] = run
            if timetable and run.feasible:
                self._keep_if_best(spec, by_name[spec.instance], timetable)
            rows = [(*spec, *run) for spec, run in sorted(self.runs.items())]
            write_atomically(self._path, spreadsheet([(*Spec._fields, *Run._fields), *rows]))
            print(f"{spec.solver} {spec.instance} seed {spec.seed}: {run}", flush=True)
        return {spec: self.runs[spec] for spec in specs}

    def _keep_if_best(self, spec: Spec, file: InstanceFile, timetable: ctt.Timetable) -> None:
        """Our cheapest timetable of each instance lies beside the ledger, for anyone to check."""
        path = self._path.parent / "timetables" / spec.formulation / f"{Path(file.name).name}.sol"
        kept = [ctt.read_timetable(path, file.instance)] if path.exists() else []
        reports = {t: ctt.validate(file.instance, t, spec.formulation) for t in [*kept, timetable]}
        ctt.write_timetable(
            path, min(reports, key=lambda t: (reports[t].violations, reports[t].cost))
        )


def _run(
    spec: Spec, file: InstanceFile, command: str | None
) -> tuple[Spec, Run, ctt.Timetable | None]:
    if command:
        return spec, _run_command(spec, file, command), None
    result = ctt.solve(
        file.instance,
        formulation=spec.formulation,
        solver=spec.solver,
        tuning=spec.tuning,
        seconds=spec.time_limit or None,
        iterations=spec.iteration_limit or None,
        seed=spec.seed,
    )
    run = Run(
        result.feasible,
        result.cost,
        result.lower_bound,
        result.iterations,
        round(result.seconds, 2),
    )
    return spec, run, result.timetable


def _run_command(spec: Spec, file: InstanceFile, template: str) -> Run:
    """Run another solver, without a shell, and score what it wrote with our validator."""
    with tempfile.TemporaryDirectory() as folder:
        output, plain = Path(folder, "timetable.sol"), Path(folder, "instance.ctt")
        plain.write_text(format_ectt(replace(file.instance, daily_lectures=None)), encoding="utf-8")
        values = {
            "instance": file.path.resolve(),
            "ctt": plain,
            "output": output,
            "seconds": f"{spec.time_limit:g}",
            "seed": spec.seed,
            "formulation": spec.formulation,
        }
        words = [
            re.sub(r"{(\w+)}", lambda key: str(values.get(key[1], key[0])), word)
            for word in shlex.split(template)
        ]
        started = time.perf_counter()
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, start_new_session=True) as process:
            try:
                process.wait(spec.time_limit + _GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                print(f"{spec.solver} overran its time on {spec.instance} and was stopped")
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        seconds = round(time.perf_counter() - started, 2)
        try:
            report = ctt.validate(
                file.instance, ctt.read_timetable(output, file.instance), spec.formulation
            )
        except ctt.InputError as error:
            print(f"{spec.solver} left no timetable for {spec.instance}: {error.cause}")
            return Run(False, None, None, None, seconds)
    return Run(report.feasible, report.cost, None, None, seconds)
