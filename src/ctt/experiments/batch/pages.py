"""The HTML pages logged with a batch."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from ctt.catalog.reference import reference_for
from ctt.experiments.batch.summary import closing_table
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.rows import feasible_costs, score
from ctt.experiments.tracking.records import LoggedJob
from ctt.report.page import timetable_page
from ctt_validator.files import Source
from ctt_validator.formats.timetable import parse_timetable

_CURVES = 5  # for an instance: those of its best runs

Recall = Callable[[LoggedJob, str], Sequence[tuple[int, float]]]  # a job's metric, by its steps


def best_first(jobs: list[LoggedJob]) -> list[list[LoggedJob]]:
    """The jobs of each instance."""
    ordered = sorted(jobs, key=lambda job: (job.row.instance, score(job.row), job.row.seed))
    return [list(own) for _, own in groupby(ordered, lambda job: job.row.instance)]


def best_timetable_pages(
    logged: list[LoggedJob], jobs: list[Job], recall: Callable[[Job], JobResult]
) -> Iterator[tuple[Job, str]]:
    """For each instance whose best is among `jobs`. An extended batch has the others' already."""
    best = {(first.row.instance, first.row.seed) for first, *_ in best_first(logged)}
    for job in (job for job in jobs if (job.file.name, job.settings.seed) in best):
        if text := recall(job).artifacts.get("timetable.sol"):
            timetable = parse_timetable(Source("", text), job.file.instance)
            yield job, timetable_page(job.file.instance, timetable, job.settings.formulation)


def report_page(title: str, jobs: list[LoggedJob], recall: Recall) -> str:
    from ctt.experiments.analysis.plots import Panel, plots_page  # matplotlib loads slowly

    panels = []
    for own in best_first(jobs):
        best, shown = own[0].row, own[:_CURVES]
        curves: list[Sequence[tuple[float, float]]] = [recall(j, "search_cost") for j in shown]
        is_timed = not any(curves)  # a user's solver tells no iterations
        if is_timed:
            curves = [[(ms / 1000, cost) for ms, cost in recall(j, "best_cost")] for j in shown]
        costs = feasible_costs(job.row for job in own)
        published = reference_for(best.instance_sha256, best.formulation)
        panels.append(Panel(best.instance, len(own), costs, published, curves, is_timed))
    return plots_page(title, closing_table(jobs), panels)
