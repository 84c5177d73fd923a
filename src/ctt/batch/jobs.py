"""A job is one run of a solver on an instance. This is all that a worker needs to import."""

from dataclasses import dataclass, field, replace
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.result import Result
from ctt.settings import Settings
from ctt.task import make_task
from ctt_validator.formats.timetable import format_sol

_CURVE_POINTS = 60
_ROUGH_RATES = {"paper": 15e6, "staged": 5e6, "hybrid": 5e6}  # iterations a second
FAILED = "failed"


@dataclass(frozen=True)
class Job:
    number: int
    file: InstanceFile
    settings: Settings

    @property
    def rough_seconds(self) -> float:
        budget = self.settings.budget
        return budget.seconds or (budget.iterations or 0) / _ROUGH_RATES[self.settings.solver]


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


@dataclass(frozen=True)
class JobResult:
    """Plain data, to cross between processes and to wait on disk."""

    row: Row
    parameters: dict[str, Any] = field(default_factory=dict)
    components: dict[str, int] = field(default_factory=dict)
    curve: list[tuple[int, int]] = field(default_factory=list)  # iterations and cost
    artifacts: dict[str, str] = field(default_factory=dict)


def run_job(job: Job) -> JobResult:
    from ctt.solving import run_solver

    return _job_result(
        job, run_solver(make_task(job.file.instance, job.settings.formulation), job.settings)
    )


def failure(job: Job, cause: str) -> JobResult:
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
        parameters={**result.parameters, "iteration_budget": result.iteration_budget},
        components=result.components,
        curve=[(sample.iterations, sample.cost) for sample in thinned],
        artifacts={
            "timetable.sol": format_sol(result.timetable),
            "report.txt": "\n".join([*result.reasons, str(result.report)]) + "\n",
        },
    )
