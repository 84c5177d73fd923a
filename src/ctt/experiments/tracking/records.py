"""A job as MLflow holds it, and as a row of results.csv or of a DataFrame."""

from contextlib import suppress
from dataclasses import asdict, fields
from functools import cache
from typing import Any, NamedTuple

from ctt.core.parameters import SOLVERS, parameters_for
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.store import Run

OWN_PARAMETER = "parameter."  # before the names of a user's solver, which could be any of ours


class LoggedJob(NamedTuple):
    row: Row
    params: dict[str, str]
    run_id: str = ""

    @property
    def parameters(self) -> dict[str, Any]:
        """The solver's."""
        names = _parameter_names(self.row.solver)
        return {
            name.removeprefix(OWN_PARAMETER): typed(value)
            for name, value in sorted(self.params.items())
            if name in names or name.startswith(OWN_PARAMETER)
        }


class LoggedBatch(NamedTuple):
    run_id: str
    params: dict[str, str]
    is_finished: bool
    jobs: list[LoggedJob]
    name: str = ""
    is_named_by_user: bool = False

    @property
    def rows(self) -> list[Row]:
        return [job.row for job in self.jobs]


def logged_job(run: Run) -> LoggedJob:
    params, metrics, tags = run.data.params, run.data.metrics, run.data.tags

    def count(name: str) -> int | None:
        return int(metrics[name]) if name in metrics else None

    row = Row(
        instance=params["instance"],
        formulation=params["formulation"],
        solver=params["solver"],
        seed=int(params["seed"]),
        status=tags["ctt.status"],
        feasible=bool(metrics["feasible"]),
        cost=count("cost"),
        violations=count("violations"),
        lower_bound=count("lower_bound"),
        optimal=bool(metrics["optimal"]),
        iterations=int(metrics["iterations"]),
        seconds=metrics["seconds"],
        instance_sha256=params["instance_sha256"],
        note=tags.get("ctt.note", ""),
        fault=tags.get("ctt.fault", ""),
        cpu_seconds=metrics.get("cpu_seconds"),
    )
    return LoggedJob(row, params, run.info.run_id)


def records(batch: LoggedBatch) -> list[dict[str, Any]]:
    """A row a job, by instance and seed."""
    jobs = sorted(batch.jobs, key=lambda job: (job.row.instance, job.row.seed))
    return [_record(job, batch) for job in jobs]


def typed(text: str | None) -> Any:
    """A logged parameter as the number or truth value that it was."""
    if text is None or text in ("True", "False"):
        return text and text == "True"
    for kind in int, float:
        with suppress(ValueError):
            if str(kind(text)) == text:
                return kind(text)
    return text


def _record(job: LoggedJob, batch: LoggedBatch) -> dict[str, Any]:
    params = job.params
    return {
        **asdict(job.row),
        "tuning": params.get("tuning"),
        "configuration": params.get("configuration"),
        "budget": batch.params.get("budget"),
        **{name: typed(params.get(name)) for name in ("budget.iterations", "budget.seconds")},
        "batch": batch.name,
        "batch_id": batch.run_id,
        "run_id": job.run_id,
        **{OWN_PARAMETER + name: value for name, value in job.parameters.items()},
        **{name: typed(params[name]) for name in sorted(params) if name.startswith("feature.")},
    }


@cache
def _parameter_names(solver: str) -> set[str]:
    return {each.name for each in fields(parameters_for(solver))} if solver in SOLVERS else set()
