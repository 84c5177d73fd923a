"""The full table: chosen columns for each batch, beside each other and published results."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from ctt.catalog.reference import BEST_KNOWN, SECOND_HAND, Reference
from ctt.experiments.analysis.cells import column_mean, cost_cell, mean_cell
from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.instance_tests import tallies, tests
from ctt.experiments.analysis.ranking import (
    ITC_RANK,
    MEAN_RANK,
    itc_ranks,
    mean_ranks,
    standing,
    verdict,
)
from ctt.experiments.execution.compliance import BREACHES
from ctt.experiments.execution.rows import Row, feasible_costs
from ctt.experiments.tracking.ranks import ranked
from ctt.report.tables import Cell, Rank, Table, mean_of
from ctt_validator.errors import choose, counted

_SECOND_HAND = (BEST_KNOWN, "Kiefer2017")
_FIGURES: dict[str, Callable[[list[Row], list[float]], Cell]] = {  # of runs, and feasible costs
    "best": lambda _, costs: cost_cell(min(costs, default=None)),
    "mean": lambda _, costs: mean_cell(costs),
    "deviation": lambda _, costs: stdev(costs) if len(costs) > 1 else None,
    "feasible": lambda runs, costs: 100 * len(costs) / len(runs),
    "seconds": lambda runs, _: fmean(run.seconds for run in runs),
    "cpu": lambda runs, _: mean_of([run.cpu_seconds for run in runs]),
}
COLUMNS = (*_FIGURES, "p", "published", "reference")
USUAL_COLUMNS = ("best", "mean", "feasible", "p", "published", "reference")

Standing = tuple[float, float]  # as `standing` gives it


class _Column(NamedTuple):
    group: str
    heading: str
    kind: str  # those of kind best vie with each other, and so do those of kind mean
    cells: list[Cell]
    standings: Sequence[Standing | None] = ()  # for a column of means; None where it did not run


def compare(contest: Contest, wanted: Sequence[str] = USUAL_COLUMNS) -> Table:
    kinds = list(dict.fromkeys(choose("column", name, COLUMNS) for name in wanted))
    own = list(_own_columns(contest, kinds))
    columns = [*own, *_published_columns(contest.references, kinds)]
    rows: list[list[Cell]] = [
        [name, *(column.cells[line] for column in columns)]
        for line, name in enumerate(contest.names)
    ]
    bold = {(line, 1 + each) for line in range(len(rows)) for each in _winners(columns, line)}
    notes = [*contest.legends(), *contest.cautions(), "Best and mean are of feasible runs alone."]
    if "p" in kinds:
        notes += tallies(contest)
    if any("second-hand" in column.heading for column in columns):
        notes.append(SECOND_HAND)
    if len(rows) > 1:
        rows.append(["mean", *(column_mean(column.cells) for column in columns)])
    places = _places(contest, own)
    for name, counts in _breaches(contest, places):
        rows.append([name, *map(counts.get, range(len(columns)))])
    for name, ranks, note in _rankings(contest, columns, len(own), places):
        bold |= {(len(rows), 1 + each) for each in ranks if ranks[each] == min(ranks.values())}
        rows.append([name, *(Rank(ranks[i]) if i in ranks else None for i in range(len(columns)))])
        notes.append(note)
    notes.append(verdict(contest) if len(contest.labels) > 1 else contest.compliance())
    headings, groups = [c.heading for c in columns], [c.group for c in columns]
    closing_rows = len(rows) - len(contest.names)
    return Table(["instance", *headings], rows, notes, ["", *groups], bold, closing_rows)


def _own_columns(contest: Contest, kinds: list[str]) -> Iterator[_Column]:
    for batch, (label, runs) in enumerate(zip(contest.labels, contest.runs, strict=True)):
        standings = [standing(own) if own else None for own in runs]
        for kind in kinds:
            heading = f"{label} feasible %" if kind == "feasible" else f"{label} {kind}"
            if kind in _FIGURES:
                cells = [_FIGURES[kind](own, feasible_costs(own)) if own else None for own in runs]
                yield _Column(label, heading, kind, cells, standings)
            elif kind == "p" and batch:
                yield _Column(label, heading, kind, [p for p, _ in tests(contest, batch)])


def _published_columns(references: list[Reference], kinds: list[str]) -> Iterator[_Column]:
    methods = dict.fromkeys(method for each in references for method in [*each.means, *each.rates])
    for method in methods if "published" in kinds else ():
        name = _credited(method)
        means: list[Cell] = [each.means.get(method) for each in references]
        standings = [_published_standing(each, method) for each in references]
        if any(each and each[0] for each in standings):
            yield _Column(name, name, "mean", means, standings)
            known: list[Cell] = [each.rates.get(method) for each in references]
            yield _Column(name, f"{name} feasible %", "feasible", known)
        else:
            yield _Column("published means", name, "mean", means, standings)
    lowest_kinds = dict.fromkeys(each.kind for each in references if each.lowest is not None)
    for kind in lowest_kinds if "reference" in kinds else ():
        lowest: list[Cell] = [each.lowest if each.kind == kind else None for each in references]
        yield _Column("", _credited(kind), "reference", lowest)


def _published_standing(reference: Reference, method: str) -> Standing | None:
    """No violations are published, so a method without a feasible run ranks last."""
    if method not in reference.means and method not in reference.rates:
        return None
    return round(1 - reference.rates.get(method, 100) / 100, 9), reference.means.get(
        method, math.inf
    )


def _credited(heading: str) -> str:
    return f"{heading} (second-hand)" if heading in _SECOND_HAND else heading


def _winners(columns: list[_Column], line: int) -> Iterator[int]:
    for kind in "best", "mean":
        rivals = {index: each for index, each in enumerate(columns) if each.kind == kind}
        figures = {
            index: each.standings[line] if kind == "mean" else (0, each.cells[line])
            for index, each in rivals.items()
            if each.cells[line] is not None
        }
        if len(rivals) > 1:
            best = min(filter(None, figures.values()), default=None)
            yield from (index for index, figure in figures.items() if figure == best)


def _places(contest: Contest, own: list[_Column]) -> list[int]:
    """For each batch, the column that takes its closing figures: its means, or else its first."""
    means_last = sorted(enumerate(own), key=lambda item: (item[1].kind == "mean", -item[0]))
    places = {column.group: index for index, column in means_last if column.kind in _FIGURES}
    return [places[label] for label in contest.labels] if places else []


def _breaches(contest: Contest, places: list[int]) -> Iterator[tuple[str, dict[int, int]]]:
    for breach, words in BREACHES.items():
        counts = [sum(breach in job for job in own) for own in contest.breaches]
        if places and any(counts):
            yield f"jobs that {words}", dict(zip(places, counts, strict=True))


def _rankings(
    contest: Contest, columns: list[_Column], own_columns: int, places: list[int]
) -> Iterator[tuple[str, dict[int, float], str]]:
    """A name, the ranks by column, and a note."""
    means = mean_ranks(contest) if places else []
    if means:
        yield "mean rank", dict(zip(places, means, strict=True)), MEAN_RANK
    methods = {
        index: column.standings
        for index, column in enumerate(columns)
        if column.kind == "mean" and 2 * column.standings.count(None) < len(column.standings)
    }
    shared = [line for line in zip(*methods.values(), strict=True) if None not in line]
    if len(methods) > 1 and max(methods) >= own_columns and shared:
        name = "mean rank with published" if means else "mean rank"
        note = (
            f"{name.capitalize()}: by share of feasible runs and then mean cost, among batches "
            f"and published means, on {counted(len(shared), 'instance')}."
        )
        yield name, dict(zip(methods, ranked(shared).mean(axis=0), strict=True)), note
    if means:
        yield "ITC-2007 rank", dict(zip(places, itc_ranks(contest), strict=True)), ITC_RANK
