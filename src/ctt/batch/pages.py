"""The HTML pages logged with a batch."""

from collections.abc import Callable, Iterator

from ctt.batch.summary import closing_table
from ctt.catalog.reference import reference_for
from ctt.execution.jobs import Job, JobResult, Row, feasible_costs, score
from ctt.report.page import timetable_page
from ctt.report.plots import Panel, plots_page
from ctt_validator.files import Source
from ctt_validator.formats.timetable import parse_timetable

_CURVES = 5  # for an instance: those of its best runs

Runs = list[tuple[Job, Row]]
Recall = Callable[[Job], JobResult]


def best_timetable_pages(runs: Runs, recall: Recall) -> Iterator[tuple[Job, str]]:
    for (job, _), *_ in _best_first(runs):
        if text := recall(job).artifacts.get("timetable.sol"):
            timetable = parse_timetable(Source("", text), job.file.instance)
            yield job, timetable_page(job.file.instance, timetable, job.settings.formulation)


def report_page(title: str, runs: Runs, recall: Recall) -> str:
    panels = []
    for own in _best_first(runs):
        best = own[0][1]
        panels.append(
            Panel(
                name=best.instance,
                runs=len(own),
                costs=feasible_costs(row for _, row in own),
                paper_mean=reference_for(best.instance_sha256, best.formulation).paper_mean,
                curves=[recall(job).curve for job, _ in own[:_CURVES]],
            )
        )
    return plots_page(title, closing_table([row for _, row in runs]), panels)


def _best_first(runs: Runs) -> list[Runs]:
    """The runs of each instance."""
    grouped: dict[str, Runs] = {}
    for job, row in sorted(runs, key=lambda run: (run[1].instance, score(run[1]))):
        grouped.setdefault(row.instance, []).append((job, row))
    return list(grouped.values())
