"""A batch as one self-contained page: a box plot and cost curves for each instance."""

import base64
import io
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ctt.catalog.reference import BELLIO, Reference
from ctt.experiments.analysis.drawing import STYLE, cost_axis, look, plain_ticks


class Panel(NamedTuple):
    name: str
    runs: int
    costs: list[float]  # of the feasible runs
    published: Reference
    curves: Sequence[Sequence[tuple[float, float]]]  # iterations and cost, the best run's first
    is_timed: bool = False  # the curves hold seconds instead, and the best cost so far


def plots_page(title: str, table: str, panels: list[Panel]) -> str:
    template = Template((files(__package__) / "plots.html").read_text(encoding="utf-8"))
    with matplotlib.rc_context({**STYLE, "svg.fonttype": "none"}):
        sections = "\n".join(map(_section, panels))
    return template.substitute(title=escape(title), table=escape(table), sections=sections)


def panel_figure(panel: Panel) -> Figure:
    """Its margins are fixed, as finding them would take longer than drawing."""
    figure = Figure((3.6, 2.7))
    if panel.costs:
        _draw_box(figure.add_axes((0.24, 0.8, 0.68, 0.12)), panel)
    if any(panel.curves):
        _draw_curves(figure.add_axes((0.24, 0.14, 0.68, 0.48)), panel)
    return figure


def _section(panel: Panel) -> str:
    picture = ""
    if panel.costs or any(panel.curves):
        panel_figure(panel).savefig(buffer := io.BytesIO(), format="svg")
        source = f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
        picture = f'<img alt="{_description(panel)}" src="{source}">'
    return (
        f"<section><h2>{escape(panel.name)}</h2>"
        f"<p>{len(panel.costs)} of {panel.runs} feasible</p>{picture}</section>"
    )


def _description(panel: Panel) -> str:
    if not panel.costs:
        return "Cost during the search"
    figures = np.percentile(panel.costs, [0, 25, 50, 75, 100])
    best, first, median, third, worst = (f"{figure:.10g}" for figure in figures)
    return f"Box plot of costs: best {best}, quartiles {first}, {median} and {third}, worst {worst}"


def _draw_box(axes: Axes, panel: Panel) -> None:
    best, first, median, third, worst = np.percentile(panel.costs, [0, 25, 50, 75, 100])
    axes.plot([best, worst], [0, 0], color="grey", marker="|", linewidth=1, zorder=0)
    axes.barh(0, third - first, 0.7, first, color="#dbe8f8", edgecolor="grey")
    axes.vlines(median, -0.35, 0.35, look(0)["color"], linewidth=2)
    if (mean := panel.published.paper_mean) is not None:
        label, rate = f"dashed: {BELLIO}, {mean:,.1f}", panel.published.paper_rate
        axes.axvline(mean, color=look(1)["color"], linestyle="--", linewidth=1)
        axes.set_title(f"{label} ({rate:.0f}% feasible)" if rate else label, size=7, pad=3)
    axes.use_sticky_edges = False
    axes.set(yticks=[], ylim=(-0.6, 0.6))
    axes.set_ylabel("final cost", rotation=0, ha="right", va="center")
    is_whole = not any(cost % 1 for cost in panel.costs)
    axes.xaxis.set_major_locator(MaxNLocator(3, integer=is_whole, min_n_ticks=1))
    plain_ticks(axes.xaxis)


def _draw_curves(axes: Axes, panel: Panel) -> None:
    for place, curve in reversed(list(enumerate(panel.curves))):
        if curve:
            axes.plot(
                *zip(*curve, strict=True),
                color="#a9bfd9" if place else look(0)["color"],
                linewidth=1,
                drawstyle="steps-post" if panel.is_timed else "default",
                marker=".",
                markevery=[-1],
            )
    cost_axis(axes)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(3))
    plain_ticks(axes.xaxis)
    axes.set_xlabel("seconds" if panel.is_timed else "iterations")
    axes.set_ylabel("best cost so far" if panel.is_timed else "cost")
