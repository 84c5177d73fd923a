"""How long jobs will take, roughly."""

from dataclasses import replace
from datetime import timedelta

from ctt.catalog.locate import InstanceFile
from ctt.core.parameters import tuned_solver
from ctt.core.settings import Settings
from ctt.experiments.config.executor import ExecutorConfig
from ctt.experiments.execution.calibration import known_limit
from ctt.experiments.execution.jobs import Job
from ctt_validator import InputError

OVERHEAD = 0.1  # seconds a job, outside its search
# An iteration's nanoseconds: a fixed part, and a part for each curriculum that a course is in.
_NANOSECONDS = {"paper": (15, 20), "staged": (160, 1)}
_DEPARTMENT_NANOSECONDS = 550, 0
_USUAL_CURRICULA = 5
_LEAVING_SECONDS = 60  # before a Slurm worker's wall time: for it to start, and to leave in order


def rough_seconds(settings: Settings, file: InstanceFile | None = None) -> float:
    if program := settings.program:  # its iterations could take any time
        return (settings.budget.seconds or 1.0) if program.runs else 0.0
    curricula: float = _USUAL_CURRICULA
    if file and file.instance.courses:
        curricula = file.memberships / len(file.instance.courses)
    fixed, each = _NANOSECONDS[tuned_solver(settings.solver)]
    budget = settings.budget
    if file and file.instance.is_department:
        fixed, each = _DEPARTMENT_NANOSECONDS
    return budget.seconds or (budget.iterations or 0) * (fixed + each * curricula) / 1e9


def job_seconds(settings: Settings, file: InstanceFile | None = None) -> float:
    limit = known_limit() if settings.budget.per_machine else None
    return rough_seconds(_at_limit(settings, limit), file) + OVERHEAD


def batch_seconds(jobs: list[Job], workers: int) -> float:
    limit = known_limit()
    return sum(
        rough_seconds(_at_limit(job.settings, limit), job.file) + OVERHEAD
        for job in jobs[::workers]
    )


def worker_seconds(executor: ExecutorConfig) -> int:
    """How long a Slurm worker takes jobs."""
    return executor.wall_seconds - min(_LEAVING_SECONDS, executor.wall_seconds // 4)


def check_wall_time(executor: ExecutorConfig, jobs: list[Job]) -> None:
    if executor.name != "slurm":
        return
    timed = {job.settings.budget: job.settings for job in jobs if job.settings.budget.seconds}
    longest = max(map(job_seconds, timed.values()), default=0)
    if longest >= worker_seconds(executor):
        raise InputError(
            f"a job takes {longest:.0f} s, but with executor.time={executor.time} a worker has "
            "only "
            f"{worker_seconds(executor)} s for jobs; raise executor.time"
        )


def _at_limit(settings: Settings, limit: int | None) -> Settings:
    """Only for what is shown: `rough_seconds` also sizes trials, which no machine may change."""
    if settings.budget.per_machine and limit:
        return replace(settings, budget=replace(settings.budget, seconds=limit))
    return settings


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e13))))
