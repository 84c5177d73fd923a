"""A job is one run of a solver on an instance. This is all that a worker needs to import."""

import hashlib
import json
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import make_task
from ctt.experiments.execution.rows import FAILED, Row
from ctt.experiments.execution.versions import versions
from ctt_validator.caching import PickledAsSnapshot
from ctt_validator.formats.timetable import format_sol

_CURVE_POINTS = 60
WORKER_DIED = "its worker process died, perhaps for lack of memory"


@dataclass(frozen=True)
class Job(PickledAsSnapshot):
    file: InstanceFile
    settings: Settings

    @cached_property
    def key(self) -> str:
        """The same for the same work, in any process. Journals and tags store it."""
        return digest([self.file.name, self.file.sha256, asdict(self.settings)])


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]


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
    from ctt.solvers.solving import run_solver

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
