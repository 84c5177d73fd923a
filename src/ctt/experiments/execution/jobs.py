"""A job is one run of a solver on an instance. This is all that a worker needs to import."""

import hashlib
import json
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from ctt.catalog.locate import InstanceFile
from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import make_task
from ctt.experiments.execution.calibration import on_this_machine, processor
from ctt.experiments.execution.compliance import marked
from ctt.experiments.execution.rows import FAILED, Row
from ctt.experiments.execution.versions import versions
from ctt.solvers.own.version import version_params
from ctt_validator.caching import PickledAsSnapshot
from ctt_validator.formats.timetable import format_timetable

_CURVE_POINTS = 60
_FIRST_NAMES = {
    *("iterations", "seconds", "calibrate"),
    *("start_temperature", "end_temperature", "accepted_ratio", "cooling_rate", "swap_rate"),
    *("hard_weight", "start_factor", "end_factor", "room_factor", "block_rate"),
}
Point = TypeVar("Point")
WORKER_DIED = "its worker process died, perhaps for lack of memory"


@dataclass(frozen=True)
class Job(PickledAsSnapshot):
    file: InstanceFile
    settings: Settings

    @cached_property
    def key(self) -> str:
        """The same for the same work, in any process. Journals and tags store it."""
        return digest([self.file.name, self.file.sha256, _identity(self.settings)])


def _identity(settings: Settings) -> dict[str, Any]:
    """What was added after the first release counts only if it is used, so old keys stay."""
    values = asdict(replace(settings, program=None))
    values["budget"] = {k: v for k, v in values["budget"].items() if v or k in _FIRST_NAMES}
    del values["program"]
    if program := settings.program:
        return {**values, "program": [program.command, program.function, program.timetable]}
    defaults = settings.with_parameters().parameters
    values["parameters"] = {
        k: v for k, v in settings.parameters.items() if v != defaults[k] or k in _FIRST_NAMES
    }
    return values


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]


@dataclass(frozen=True)
class JobResult:
    """Plain data, to cross between processes and to wait on disk."""

    row: Row
    parameters: dict[str, Any] = field(default_factory=dict)
    components: Mapping[str, float] = field(default_factory=dict)
    curve: Sequence[tuple[int, float]] = field(default_factory=list)  # iterations and cost
    artifacts: dict[str, str] = field(default_factory=dict)
    improvements: Sequence[tuple[float, float]] = field(
        default_factory=list
    )  # seconds and best cost
    ended: float = field(default_factory=time.time)


def prepare_machine(jobs: Iterable[Job]) -> None:
    """Compile and calibrate once before workers start, and they only read the cache."""
    from ctt.solvers.attempts import prepare

    for job in {(j.settings.solver, j.file.instance.is_department): j for j in jobs}.values():
        on_this_machine(job.settings.budget)
        prepare(job.file.instance, job.settings)


def run_job(job: Job) -> JobResult:
    from ctt.solvers.attempts import attempt

    budget = on_this_machine(job.settings.budget)
    task = make_task(job.file.instance, job.settings.formulation)
    result, seconds, cpu_seconds, faults, output = attempt(
        task, replace(job.settings, budget=budget)
    )
    note = "; ".join([*faults.values(), *(result.reasons if result else ())])
    ended = _job_result(job, result) if result else failure(job, note)
    ended.parameters.update({"budget.seconds": budget.seconds, "processor": processor()})
    if program := job.settings.program:
        ended.parameters.update(version_params(program.version))
    if output:
        ended.artifacts["output.txt"] = output
    if faults:
        ended.artifacts["error.txt"] = f"{note}\n\n{output}".strip()
    row = replace(
        ended.row,
        seconds=round(seconds, 4),
        cpu_seconds=cpu_seconds and round(cpu_seconds, 4),
        note=note,
        fault=next(iter(faults), ""),
    )
    return replace(ended, row=marked(row, budget.seconds))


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
    )
    pace = " ".join(map(str, result.pace)) or None
    return JobResult(
        row=row,
        parameters={"iteration_budget": result.iteration_budget, "pace": pace, **versions()},
        components=result.components,
        curve=[(sample.iterations, sample.cost) for sample in _thinned(result.curve)],
        improvements=_thinned(result.improvements),
        artifacts={
            "timetable.sol": format_timetable(result.timetable),
            "report.txt": "\n".join([*result.reasons, str(result.report)]) + "\n",
        },
    )


def _thinned(points: Sequence[Point]) -> list[Point]:
    """Evenly, with the first and the last."""
    step = len(points) // _CURVE_POINTS + 1
    return [*points[:-1:step], *points[-1:]]
