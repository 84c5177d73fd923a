"""Plots across batches, for a paper. Each fits an A4 page, and lists the batches best first."""

import io
import math
import textwrap
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.drawing import STYLE, cost_axis, look, plain_ticks
from ctt.experiments.analysis.ranking import (
    SIGNIFICANCE,
    critical_difference,
    leader,
    mean_ranks,
    order_of,
    too_few,
)
from ctt.experiments.execution.rows import feasible_costs
from ctt.experiments.tracking.records import LoggedJob
from ctt_validator.errors import InputError, counted

Timeline = list[tuple[float, float]]  # seconds, and the best cost from then on
Recall = Callable[[str], Timeline]  # by a job's run ID

_WIDTH, _HEIGHT = 6.5, 9.5  # inches: the text of an A4 page
_LINE = 0.135  # inches, of small type
_CHARACTERS = 110  # of small type, across the page


def picture(contest: Contest, plot: str, kind: str, recall: Recall) -> bytes:
    """A PDF takes as many pages as its instances need. Another format grows taller instead."""
    height = _HEIGHT if kind == "pdf" else math.inf
    buffer = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        if plot == "ranks":
            pages = [_ranks(contest)]
        else:
            pages = list(
                _costs(contest, height) if plot == "costs" else _times(contest, recall, height)
            )
        if kind == "pdf":
            with PdfPages(buffer) as document:
                for page in pages:
                    document.savefig(page)
        else:
            pages[0].savefig(buffer, format=kind)
    return buffer.getvalue()


def _costs(contest: Contest, height: float) -> Iterator[Figure]:
    """A row for each batch, so that its name never meets another's."""
    order, names = order_of(contest), _ranked_names(contest)
    key = (
        "A mark is a feasible run, and a bar is their mean. A figure such as 3/5 says that only "
        "3 of 5 runs were feasible."
    )
    if any(each.lowest is not None for each in contest.references):
        key += " The dotted line is the best-known or lowest published cost."
    columns = min(3 if max(map(len, names)) < 30 else 2, len(contest.names))
    size = 0.5 + 1.1 * _LINE * len(order)
    for figure, panels in _pages(contest, columns, size, height, key):
        for place, (line, panel) in enumerate(panels):
            _draw_costs(panel, contest, line, order)
            panel.set_yticks(
                range(len(order)), names if place % columns == 0 else [""] * len(order)
            )
            if place + columns >= len(panels):
                panel.set_xlabel("cost (lower is better)")
        yield figure


def _draw_costs(panel: Axes, contest: Contest, line: int, order: list[int]) -> None:
    for row, batch in enumerate(order):
        runs, style = contest.runs[batch][line], look(batch)
        if costs := feasible_costs(runs):
            panel.plot(costs, [row] * len(costs), linestyle="", alpha=0.6, **style)
            panel.vlines(fmean(costs), row - 0.4, row + 0.4, style["color"])
        if len(costs) < len(runs):
            beside: Any = {"transform": panel.get_yaxis_transform(), "va": "center", "size": 6}
            panel.text(1.02, row, f"{len(costs)}/{len(runs)}", color=style["color"], **beside)
    if (lowest := contest.references[line].lowest) is not None:
        panel.axvline(lowest, color="grey", linestyle=":", linewidth=1)
    panel.set_ylim(len(order) - 0.4, -0.6)
    panel.margins(x=0.1)
    if panel.lines:
        is_whole = not any(cost % 1 for own in contest.runs for cost in feasible_costs(own[line]))
        panel.xaxis.set_major_locator(MaxNLocator(3, integer=is_whole, min_n_ticks=1))
        plain_ticks(panel.xaxis)
    else:
        panel.set_xticks([])


def _times(contest: Contest, recall: Recall, height: float) -> Iterator[Figure]:
    order, names = order_of(contest), _ranked_names(contest)
    key = (
        "A curve is the median of a batch's feasible runs, on a logarithmic scale, and a mark is "
        "its end. It is dashed if some runs were not feasible; above the panel, a figure such as "
        "3/5 beside the batch's mark says that only 3 of 5 were."
    )
    columns = min(3 if len(contest.names) > 4 else 2, len(contest.names))
    across = max(1, min(3, _CHARACTERS // (12 + max(map(len, names)))))
    legend = 1.3 * _LINE * math.ceil(len(order) / across)
    for figure, panels in _pages(contest, columns, 1.9, height, key, legend):
        for place, (line, panel) in enumerate(panels):
            _draw_times(panel, contest, line, order, recall)
            panel.set_xlabel("seconds")
            if place % columns == 0:
                panel.set_ylabel("best cost so far")
        handles = [Line2D([], [], **look(batch)) for batch in order]
        panels_area = figure.subfigs[1]
        panels_area.legend(handles, names, loc="outside upper center", ncols=across, frameon=False)
        yield figure


def _draw_times(panel: Axes, contest: Contest, line: int, order: list[int], recall: Recall) -> None:
    shares, marks = [], []
    for batch in order:
        jobs = contest.jobs[batch][line]
        feasible = [job for job in jobs if job.row.feasible]
        if points := _median_timeline(feasible, recall):
            style = {**look(batch), "linestyle": "-" if feasible == jobs else "--", "linewidth": 1}
            panel.step(*zip(*points, strict=True), where="post", markevery=[-1], **style)
        if len(feasible) < len(jobs):
            shares.append(f"{len(feasible)}/{len(jobs)}")
            marks.append(Line2D([], [], linestyle="", **look(batch)))
    longest = max(job.row.seconds for own in contest.jobs for job in own[line])
    panel.set_xlim(0, 1.05 * longest or 1)
    panel.xaxis.set_major_locator(MaxNLocator(4))
    plain_ticks(panel.xaxis)
    if panel.lines:
        cost_axis(panel)
    else:
        panel.set_yticks([])
        panel.text(0.5, 0.5, "no feasible run", transform=panel.transAxes, ha="center")
    if shares:
        tight: Any = {
            "handlelength": 0.8,
            "handletextpad": 0.2,
            "columnspacing": 0.6,
            "borderpad": 0,
        }
        place: Any = {
            "loc": "lower center",
            "bbox_to_anchor": (0.5, 0.97),
            "ncols": 4,
            "fontsize": 6,
        }
        panel.legend(marks, shares, frameon=False, labelspacing=0.1, **tight, **place)
        panel.set_title(panel.get_title(), pad=6 + 7 * math.ceil(len(shares) / 4))


def _median_timeline(jobs: list[LoggedJob], recall: Recall) -> Timeline:
    """From when most of them have a timetable. A job that logged no timeline has its end alone."""
    timelines = [
        recall(job.run_id) or [(job.row.seconds, cost) for cost in feasible_costs([job.row])]
        for job in jobs
    ]
    times = sorted({t for each in timelines for t, _ in each} | {job.row.seconds for job in jobs})
    if not times:
        return []
    costs = []
    for timeline in timelines:
        seconds, own = zip(*timeline, strict=True)
        best = np.minimum.accumulate([math.inf, *own])
        costs.append(best[np.searchsorted(seconds, times, side="right")])
    medians = np.median(costs, axis=0).tolist()
    return [(time, cost) for time, cost in zip(times, medians, strict=True) if cost < math.inf]


def _ranks(contest: Contest) -> Figure:
    """Two batches differ significantly if their bars do not overlap."""
    if not (means := mean_ranks(contest)):
        raise InputError("a plot of ranks needs two batches or more, with an instance in common")
    order, instances = order_of(contest), len(contest.shared)
    gap = critical_difference(instances, len(order))
    key = (
        f"Each bar spans the critical difference, {gap:.2f} (Nemenyi's test at "
        f"{SIGNIFICANCE:.0%}), "
        "so two batches differ significantly if their bars do not overlap."
    )
    if lack := too_few(instances, len(order)):
        key += f" There are {lack}."
    figure = _framed(contest, key, 0.6 + min(0.28, 7 / len(order)) * len(order))
    panel = figure.subfigs[1].add_subplot()
    for place, batch in enumerate(order):
        panel.errorbar(means[batch], place, xerr=gap / 2, capsize=3, **look(batch))
    panel.set_yticks(range(len(order)), _ranked_names(contest))
    panel.set_ylim(len(order) - 0.5, -0.5)
    panel.set_xticks(range(1, len(order) + 1, 1 + len(order) // 20))
    panel.set_xlabel(f"mean rank on {counted(instances, 'instance')} (1 is best)")
    return figure


def _pages(
    contest: Contest, columns: int, size: float, height: float, key: str, extra: float = 0
) -> Iterator[tuple[Figure, list[tuple[int, Axes]]]]:
    """A panel for each instance, `size` inches high and with a scale of its own."""
    room = height - extra - sum(map(_height_of, _texts(contest, key)))
    most = columns * max(1, int(min(room / size, len(contest.names))))
    for first in range(0, len(contest.names), most):
        lines = range(first, min(first + most, len(contest.names)))
        rows = math.ceil(len(lines) / columns)
        figure = _framed(contest, key, extra + rows * size)
        panels = [figure.subfigs[1].add_subplot(rows, columns, 1 + k) for k in range(len(lines))]
        for panel, line in zip(panels, lines, strict=True):
            name = contest.names[line]
            panel.set_title(name if len(name) < 22 else f"…{name[-20:]}")
        yield figure, list(zip(lines, panels, strict=True))


def _framed(contest: Contest, key: str, height: float) -> Figure:
    """Three parts: who is first, room for the panels, and how to read them."""
    title, notes = _texts(contest, key)
    heights = [_height_of(title), height, _height_of(notes)]
    figure = Figure((_WIDTH, sum(heights)), layout="constrained")
    figure.subfigures(3, height_ratios=heights)
    above, _, below = figure.subfigs
    above.text(0.5, 0.5, title, ha="center", va="center", size=8, weight="bold")
    below.text(0.02, 0.95, notes, va="top", size=7)
    return figure


def _texts(contest: Contest, key: str) -> tuple[str, str]:
    notes = [key, contest.compliance(), *contest.warnings()]
    if mean_ranks(contest):
        notes[0] += " After each name stands its mean rank, by feasibility and then cost."
    title = leader(contest) or ", ".join(contest.labels)
    return textwrap.fill(title, 90), "\n".join(textwrap.fill(note, _CHARACTERS) for note in notes)


def _height_of(text: str) -> float:
    return 0.1 + _LINE * len(text.splitlines())


def _ranked_names(contest: Contest) -> list[str]:
    means = mean_ranks(contest)
    short = [name if len(name) < 40 else f"{name[:18]}…{name[-18:]}" for name in contest.labels]
    return [f"{short[b]} ({means[b]:.2f})" if means else short[b] for b in order_of(contest)]
