"""The HTML pages logged with a batch."""

from collections.abc import Callable, Iterator
from itertools import groupby

from ctt.catalog.reference import reference_for
from ctt.experiments.analysis.plots import Panel, plots_page
from ctt.experiments.batch.summary import closing_table
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.rows import Row, feasible_costs, score
from ctt.report.page import timetable_page
from ctt_validator.files import Source
from ctt_validator.formats.timetable import parse_timetable

_CURVES = 5  # for an instance: those of its best runs

Runs = list[tuple[Job, Row]]
Recall = Callable[[Job], JobResult]


def best_first(runs: Runs) -> list[Runs]:
    """The runs of each instance, as the pages take them."""
    ordered = sorted(runs, key=lambda run: (run[1].instance, score(run[1])))
    return [list(own) for _, own in groupby(ordered, lambda run: run[1].instance)]


def best_timetable_pages(instances: list[Runs], recall: Recall) -> Iterator[tuple[Job, str]]:
    for (job, _), *_ in instances:
        if text := recall(job).artifacts.get("timetable.sol"):
            timetable = parse_timetable(Source("", text), job.file.instance)
            yield job, timetable_page(job.file.instance, timetable, job.settings.formulation)


def report_page(title: str, instances: list[Runs], recall: Recall) -> str:
    panels = []
    for own in instances:
        best = own[0][1]
        panels.append(
            Panel(
                name=best.instance,
                runs=len(own),
                costs=feasible_costs(row for _, row in own),
                paper=reference_for(best.instance_sha256, best.formulation),
                curves=[recall(job).curve for job, _ in own[:_CURVES]],
            )
        )
    return plots_page(title, closing_table([row for own in instances for _, row in own]), panels)
