"""A batch as one self-contained page: a box plot and cost curves for each instance."""

import math
from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files
from statistics import quantiles
from string import Template
from typing import NamedTuple

from ctt.catalog.reference import Reference

_LEFT, _RIGHT = 64, 300  # of a plot's area, in a picture 360 wide: room for labels of nine digits
_TOP, _BOTTOM = 10, 128  # of the curves' area


class Panel(NamedTuple):
    name: str
    runs: int
    costs: list[int]  # of the feasible runs
    paper: Reference
    curves: Sequence[Sequence[tuple[int, int]]]  # iterations and cost, the best run's first


def plots_page(title: str, table: str, panels: list[Panel]) -> str:
    template = Template((files(__package__) / "plots.html").read_text(encoding="utf-8"))
    sections = "\n".join(map(_section, panels))
    return template.substitute(title=escape(title), table=escape(table), sections=sections)


def _section(panel: Panel) -> str:
    box = _box_plot(panel.costs, panel.paper) if panel.costs else ""
    curves = [curve for curve in panel.curves if curve]
    return (
        f"<section><h2>{escape(panel.name)}</h2>"
        f"<p>{len(panel.costs)} of {panel.runs} feasible</p>"
        f"{box}{_curve_plot(curves) if curves else ''}</section>"
    )


def _box_plot(costs: list[int], paper: Reference) -> str:
    paper_mean, rate = paper.paper_mean, paper.paper_rate
    low, high = min(costs), max(costs)
    first, median, third = quantiles(costs, method="inclusive") if len(costs) > 1 else costs * 3
    shown = [low, high] if paper_mean is None else [low, high, paper_mean]
    x = _scale(min(shown), max(shown), _LEFT, _RIGHT)
    summary = f"best {low}, quartiles {first:g}, {median:g} and {third:g}, worst {high}"
    marks = [
        f'<path d="M{x(low)} 26v16m0 -8H{x(high)}m0 -8v16"/>',
        f'<path class="box" d="M{x(first)} 22H{x(third)}v24H{x(first)}z"/>',
        f'<path class="best" d="M{x(median)} 22v24"/>',
        _label(x(low), 60, str(low), "end" if low < high else "middle"),
        _label(x(high), 60, str(high), "start") if low < high else "",
    ]
    if paper_mean is not None:
        marks.append(f'<path class="paper" d="M{x(paper_mean)} 16v34"/>')
        text = f"paper {paper_mean:g}" + (f" ({rate:.0f}% feasible)" if rate else "")
        anchor = "start" if x(paper_mean) < (_LEFT + _RIGHT) / 2 else "end"
        marks.append(_label(x(paper_mean), 12, text, anchor))
    return _picture(66, f"Box plot of costs: {summary}", marks)


def _curve_plot(curves: list[Sequence[tuple[int, int]]]) -> str:
    iterations, costs = zip(*(point for curve in curves for point in curve), strict=True)
    x = _scale(0, max(iterations), _LEFT, _RIGHT)
    y = _scale(math.log1p(min(costs)), math.log1p(max(costs)), _BOTTOM, _TOP)
    marks = [f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}"/>']
    for rank, curve in reversed(list(enumerate(curves))):
        points = " ".join(f"{x(step)},{y(math.log1p(cost))}" for step, cost in curve)
        marks.append(f'<polyline class="{"other" if rank else "best"}" points="{points}"/>')
    middle = round(math.sqrt((1 + min(costs)) * (1 + max(costs)))) - 1
    for cost in sorted({min(costs), middle, max(costs)}):
        marks.append(_label(_LEFT - 4, y(math.log1p(cost)) + 4, str(cost), "end"))
    marks.append(_label(_RIGHT, _BOTTOM + 14, f"{max(iterations):,} iterations", "end"))
    return _picture(_BOTTOM + 20, "Cost during the search, on a logarithmic scale", marks)


def _scale(low: float, high: float, start: int, end: int) -> Callable[[float], float]:
    def place(value: float) -> float:
        share = (value - low) / (high - low) if high > low else 0.5
        return round(start + share * (end - start), 1)

    return place


def _label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'


def _picture(height: int, title: str, marks: list[str]) -> str:
    return (
        f'<svg viewBox="0 0 360 {height}" role="img"><title>{title}</title>{"".join(marks)}</svg>'
    )
