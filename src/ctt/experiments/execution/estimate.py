"""How long jobs will take, roughly."""

from dataclasses import replace
from datetime import timedelta

from ctt.catalog.locate import InstanceFile
from ctt.core.parameters import tuned_solver
from ctt.core.settings import Settings
from ctt.experiments.execution.calibration import known_limit
from ctt.experiments.execution.jobs import Job

OVERHEAD = 0.1  # seconds a job, outside its search
# An iteration's nanoseconds: a fixed part, and a part for each curriculum that a course is in.
_NANOSECONDS = {"paper": (15, 20), "staged": (160, 1)}
_USUAL_CURRICULA = 5


def rough_seconds(settings: Settings, file: InstanceFile | None = None) -> float:
    if program := settings.program:  # its iterations could take any time
        return (settings.budget.seconds or 1.0) * program.runs
    curricula: float = _USUAL_CURRICULA
    if file and file.instance.courses:
        curricula = file.memberships / len(file.instance.courses)
    fixed, each = _NANOSECONDS[tuned_solver(settings.solver)]
    budget = settings.budget
    return budget.seconds or (budget.iterations or 0) * (fixed + each * curricula) / 1e9


def batch_seconds(jobs: list[Job], workers: int) -> float:
    limit = known_limit()
    return sum(
        rough_seconds(_at_limit(job.settings, limit), job.file) + OVERHEAD
        for job in jobs[::workers]
    )


def _at_limit(settings: Settings, limit: int | None) -> Settings:
    """Only for what is shown: `rough_seconds` also sizes trials, which no machine may change."""
    if settings.budget.per_machine and limit:
        return replace(settings, budget=replace(settings.budget, seconds=limit))
    return settings


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e13))))
