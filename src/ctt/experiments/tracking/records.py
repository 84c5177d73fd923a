"""A job as MLflow holds it, and as a row of results.csv or of a DataFrame."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, fields
from functools import cache
from typing import Any, NamedTuple

from ctt.core.parameters import SOLVERS, parameters_for
from ctt.experiments.execution import compliance
from ctt.experiments.execution.rows import FAILED, Row, plain_cost, score
from ctt.experiments.tracking.store import Run

OWN_PARAMETER = "parameter."  # before the names of a user's solver, which could be any of ours
SETUP = "ctt.setup"  # a tag that batches share if one could go on as the other


class LoggedJob(NamedTuple):
    row: Row
    params: dict[str, str]
    run_id: str = ""

    @property
    def breaches(self) -> list[str]:
        return compliance.breaches(self.row, typed(self.params.get("budget.seconds")))

    @property
    def as_in_a_competition(self) -> "LoggedJob":
        return self._replace(row=compliance.disqualified(self.row)) if self.breaches else self

    @property
    def score(self) -> float:
        return score(self.as_in_a_competition.row)

    @property
    def name(self) -> str:
        """What is wrong with it comes first, as MLflow cuts a long name short."""
        row, tuning = self.row, self.params.get("tuning", "none")
        solver = row.solver if tuning == "none" else f"{row.solver} {tuning}"
        marks = self.breaches
        if row.status == FAILED:
            marks = marks or [FAILED]
        elif not row.feasible:
            marks = ["infeasible", *marks]
        name = f"{solver}, {row.instance[-80:]} seed {row.seed}"
        return f"{', '.join(marks)}: {name}" if marks else name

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


def whole_jobs(runs: Iterable[Run]) -> list[Run]:
    """A job's run gets its status last of all."""
    statuses = ("FINISHED", "FAILED")
    return [run for run in runs if run.info.status in statuses and "ctt.status" in run.data.tags]


def logged_job(run: Run) -> LoggedJob:
    params, metrics, tags = run.data.params, run.data.metrics, run.data.tags

    def figure(name: str) -> Any:
        return plain_cost(metrics[name]) if name in metrics else None

    row = Row(
        instance=params["instance"],
        formulation=params["formulation"],
        solver=params["solver"],
        seed=int(params["seed"]),
        status=tags["ctt.status"],
        feasible=bool(metrics["feasible"]),
        cost=figure("cost"),
        violations=figure("violations"),
        lower_bound=figure("lower_bound"),
        optimal=bool(metrics["optimal"]),
        iterations=int(metrics["iterations"]),
        seconds=metrics["seconds"],
        instance_sha256=params["instance_sha256"],
        note=tags.get("ctt.note", ""),
        fault=tags.get("ctt.fault", ""),
        cpu_seconds=metrics.get("cpu_seconds"),
    )
    row = compliance.marked(row, typed(params.get("budget.seconds")))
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
