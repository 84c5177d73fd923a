"""A job is one run of a solver on an instance. This is all that a worker needs to import."""

import hashlib
import json
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.execution.versions import versions
from ctt.parameters import tuned_solver
from ctt.result import Result
from ctt.settings import Settings
from ctt.task import make_task
from ctt_validator import Instance
from ctt_validator.formats.timetable import format_sol

_CURVE_POINTS = 60
# An iteration's nanoseconds: a fixed part, and a part for each curriculum that a course is in.
_ROUGH_NANOSECONDS = {"paper": (15, 20), "staged": (150, 35)}
_USUAL_CURRICULA = 5
_VIOLATION = 1e9  # more than any cost
FAILED = "failed"
WORKER_DIED = "its worker process died, perhaps for lack of memory"


@dataclass(frozen=True)
class Job:
    file: InstanceFile
    settings: Settings

    @cached_property
    def key(self) -> str:
        """The same for the same work, in any process. Journals and tags store it."""
        return digest([self.file.name, self.file.sha256, asdict(self.settings)])


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]


def rough_seconds(settings: Settings, instance: Instance | None = None) -> float:
    curricula: float = _USUAL_CURRICULA
    if instance and instance.courses:
        curricula = sum(len(each.courses) for each in instance.curricula) / len(instance.courses)
    fixed, each = _ROUGH_NANOSECONDS[tuned_solver(settings.solver)]
    budget = settings.budget
    return budget.seconds or (budget.iterations or 0) * (fixed + each * curricula) / 1e9


@dataclass(frozen=True)
class Row:
    """A job's line in results.csv."""

    instance: str
    formulation: str
    solver: str
    seed: int
    status: str  # that of the Result, or FAILED
    feasible: bool = False
    cost: int | None = None
    violations: int | None = None
    lower_bound: int | None = None
    optimal: bool = False
    iterations: int = 0
    seconds: float = 0.0
    instance_sha256: str = ""
    note: str = ""  # why it failed or has no timetable


def feasible_costs(rows: Iterable[Row]) -> list[int]:
    """An infeasible run's cost compares with no other, so no statistic includes it."""
    return [row.cost for row in rows if row.feasible and row.cost is not None]


def score(row: Row) -> float:
    """Lower is better: feasible by cost, then infeasible by violations, then failed."""
    if row.violations is None or row.cost is None:
        return _VIOLATION**2
    return _VIOLATION * row.violations + row.cost


def by_instance(rows: Iterable[Row]) -> dict[str, list[Row]]:
    grouped: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: (row.instance, row.seed)):
        grouped.setdefault(row.instance, []).append(row)
    return grouped


@dataclass(frozen=True)
class JobResult:
    """Plain data, to cross between processes and to wait on disk."""

    row: Row
    parameters: dict[str, Any] = field(default_factory=dict)
    components: dict[str, int] = field(default_factory=dict)
    curve: list[tuple[int, int]] = field(default_factory=list)  # iterations and cost
    artifacts: dict[str, str] = field(default_factory=dict)
    ended: float = field(default_factory=time.time)


def compile_solvers(jobs: Iterable[Job]) -> None:
    """Do it once before workers start, and they only read the cache."""
    from ctt.solvers import load_solver

    for solver in {job.settings.solver for job in jobs}:
        load_solver(solver)


def run_job(job: Job) -> JobResult:
    from ctt.solving import run_solver

    return _job_result(
        job, run_solver(make_task(job.file.instance, job.settings.formulation), job.settings)
    )


def failure(job: Job, cause: str | BaseException) -> JobResult:
    if not isinstance(cause, str):
        cause = f"{type(cause).__name__}: {cause}"
    return JobResult(replace(_row(job, FAILED), note=cause), artifacts={"error.txt": cause})


def _row(job: Job, status: str) -> Row:
    settings, file = job.settings, job.file
    return Row(
        file.name,
        settings.formulation,
        settings.solver,
        settings.seed,
        status,
        instance_sha256=file.sha256,
    )


def _job_result(job: Job, result: Result) -> JobResult:
    row = replace(
        _row(job, result.status),
        feasible=result.feasible,
        cost=result.cost,
        violations=result.violations,
        lower_bound=result.lower_bound,
        optimal=result.optimal,
        iterations=result.iterations,
        seconds=round(result.seconds, 4),
        note="; ".join(result.reasons),
    )
    thinned = result.curve[:: -(len(result.curve) // _CURVE_POINTS + 1)][::-1]
    return JobResult(
        row=row,
        parameters={"iteration_budget": result.iteration_budget, **versions()},
        components=result.components,
        curve=[(sample.iterations, sample.cost) for sample in thinned],
        artifacts={
            "timetable.sol": format_sol(result.timetable),
            "report.txt": "\n".join([*result.reasons, str(result.report)]) + "\n",
        },
    )
