"""Plots across batches, for a paper."""

import io
import math
from collections.abc import Callable
from statistics import fmean
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.ranking import SIGNIFICANCE, critical_difference, instance_ranks
from ctt.experiments.execution.rows import feasible_costs
from ctt.experiments.tracking.records import LoggedJob
from ctt_validator.errors import InputError, counted

Timeline = list[tuple[float, float]]  # seconds, and the best cost from then on
Recall = Callable[[str], Timeline]  # by a job's run ID

_STYLE: Any = {"text.parse_math": False, "font.size": 8, "pdf.fonttype": 42, "savefig.dpi": 200}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "osD^v<>PX"
_WIDTH = 7.0  # inches: two columns of a journal


def picture(contest: Contest, plot: str, kind: str, recall: Recall) -> bytes:
    with matplotlib.rc_context(_STYLE):
        if plot == "ranks":
            figure = _ranks(contest)
        else:
            figure = _costs(contest) if plot == "costs" else _times(contest, recall)
        figure.savefig(buffer := io.BytesIO(), format=kind, bbox_inches="tight")
    return buffer.getvalue()


def _costs(contest: Contest) -> Figure:
    figure, panels = _grid(contest, most_columns=7)
    for line, panel in enumerate(panels):
        for batch, runs in enumerate(own[line] for own in contest.runs):
            if costs := feasible_costs(runs):
                panel.plot([batch] * len(costs), costs, linestyle="", alpha=0.6, **_look(batch))
                panel.hlines(fmean(costs), batch - 0.35, batch + 0.35, _look(batch)["color"])
            if len(costs) < len(runs):
                place: Any = {"transform": panel.get_xaxis_transform(), "ha": "center", "va": "top"}
                tally = f"{len(costs)}/{len(runs)}"
                panel.text(batch, -0.02, tally, color=_look(batch)["color"], size=6, **place)
        if (lowest := contest.references[line].lowest) is not None:
            panel.axhline(lowest, color="grey", linestyle=":", linewidth=1)
        panel.set(xticks=[], xlim=(-0.6, len(contest.labels) - 0.4))
        if panel.lines:
            panel.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
        else:
            panel.set_yticks([])
    figure.supylabel("cost", size=8)
    key = "A mark a feasible run, a bar their mean; n/m: only n of m runs were feasible."
    has_reference = any(each.lowest is not None for each in contest.references)
    figure.supxlabel(key + " Dotted: the reference cost." * has_reference, size=7)
    return figure


def _times(contest: Contest, recall: Recall) -> Figure:
    figure, panels = _grid(contest, most_columns=4)
    for line, panel in enumerate(panels):
        for batch, jobs in enumerate(own[line] for own in contest.jobs):
            if points := _median_timeline(jobs, recall):
                panel.step(*zip(*points, strict=True), where="post", markevery=[-1], **_look(batch))
        panel.set_yscale("symlog", linthresh=1, subs=range(2, 10))
        panel.set_xlim(left=0)
        if panel.lines:
            _label_costs(panel)
        else:
            panel.set(xticks=[], yticks=[], xlabel="mostly infeasible")
    figure.supylabel("best cost so far, median of the runs", size=8)
    figure.supxlabel("seconds", size=8)
    return figure


def _label_costs(panel: Axes) -> None:
    """A logarithmic axis has no tick of its own within a narrow range."""
    costs = np.concatenate([np.asarray(line.get_ydata()) for line in panel.lines])
    ticks = np.unique(np.round(np.geomspace(costs.min() + 1, costs.max() + 1, 4) - 1))
    panel.set_yticks(ticks, [f"{tick:,.0f}" for tick in ticks])
    panel.minorticks_off()


def _median_timeline(jobs: list[LoggedJob], recall: Recall) -> Timeline:
    """From when most runs are feasible. A job that logged no timeline has its end alone."""
    timelines = [
        recall(job.run_id) or [(job.row.seconds, cost) for cost in feasible_costs([job.row])]
        for job in jobs
    ]
    times = {time for each in timelines for time, _ in each} | {job.row.seconds for job in jobs}

    def median_at(now: float) -> float:
        costs = [min((c for t, c in each if t <= now), default=math.inf) for each in timelines]
        return float(np.median(costs))

    return [(time, cost) for time in sorted(times) if (cost := median_at(time)) < math.inf]


def _ranks(contest: Contest) -> Figure:
    """Two batches differ significantly if their bars do not overlap."""
    if len(contest.labels) < 2 or not contest.shared:
        raise InputError("a plot of ranks needs two batches or more, with an instance in common")
    ranks = instance_ranks(contest.shared)
    means, gap = ranks.mean(axis=0), critical_difference(*ranks.shape)
    order = np.argsort(means, kind="stable").tolist()
    figure = Figure((0.7 * _WIDTH, 1 + 0.3 * len(order)), layout="constrained")
    panel = figure.add_subplot()
    for place, batch in enumerate(order):
        panel.errorbar(means[batch], place, xerr=gap / 2, capsize=3, **_look(batch))
    panel.set_yticks(range(len(order)), [f"{contest.labels[b]} ({means[b]:.2f})" for b in order])
    panel.set(xticks=range(1, len(order) + 1), ylim=(len(order) - 0.5, -0.5))
    panel.set_xlabel(
        f"mean rank on {counted(len(ranks), 'instance')}; 1 is best\nEach bar spans the critical "
        f"difference, {gap:.2f} (Nemenyi, {SIGNIFICANCE:.0%}): those that do not overlap differ."
    )
    return figure


def _grid(contest: Contest, most_columns: int) -> tuple[Figure, list[Axes]]:
    """A panel an instance, each with its own scale, under one legend."""
    rows = math.ceil(len(contest.names) / most_columns)
    columns = math.ceil(len(contest.names) / rows)
    figure = Figure((_WIDTH, 0.8 + 1.5 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, columns, 1 + line) for line in range(len(contest.names))]
    for panel, name in zip(panels, contest.names, strict=True):
        panel.set_title(name if len(name) < 24 else f"…{name[-22:]}", size=7)
    handles = [Line2D([], [], **_look(batch)) for batch in range(len(contest.labels))]
    figure.legend(handles, contest.labels, loc="outside upper center", ncols=4, frameon=False)
    return figure, panels


def _look(batch: int) -> dict[str, Any]:
    colour, marker = _COLOURS[batch % len(_COLOURS)], _MARKERS[batch % len(_MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 3.5}
