"""The paper's table: batches beside each other and beside published results."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.stats import rankdata

from ctt.catalog.reference import BEST_KNOWN, SECOND_HAND, Reference
from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.ranking import SIGNIFICANCE, competition_ranks, ranked, verdict
from ctt.experiments.execution.rows import Row, feasible_costs, score
from ctt.report.tables import Cell, Fine, Rank, Table, mean_of
from ctt.tuning.rank_tests import rank_sum_p
from ctt_validator.errors import choose, counted

_SECOND_HAND = (BEST_KNOWN, "Kiefer2017")
_LEAST_REPEATS = 4  # with three against three, no p-value is below 5%
_FIGURES: dict[str, Callable[[list[Row], list[int]], Cell]] = {  # of runs, and their feasible costs
    "best": lambda _, costs: min(costs, default=None),
    "mean": lambda _, costs: fmean(costs) if costs else None,
    "deviation": lambda _, costs: stdev(costs) if len(costs) > 1 else None,
    "feasible": lambda runs, costs: 100 * len(costs) / len(runs),
    "seconds": lambda runs, _: fmean(run.seconds for run in runs),
    "cpu": lambda runs, _: mean_of([run.cpu_seconds for run in runs]),
}
COLUMNS = (*_FIGURES, "p", "published", "reference")
USUAL_COLUMNS = ("best", "mean", "feasible", "p", "published", "reference")

Runs = list[list[Row]]  # a batch's, for each line of the table


class _Column(NamedTuple):
    group: str
    heading: str
    kind: str  # those of kind best vie with each other, and so do those of kind mean
    cells: list[Cell]
    rates: Sequence[float] = ()  # of feasibility, for the kinds that vie


def compare(contest: Contest, wanted: Sequence[str] = USUAL_COLUMNS) -> Table:
    kinds = list(dict.fromkeys(choose("column", name, COLUMNS) for name in wanted))
    columns = [*_own_columns(contest, kinds), *_published_columns(contest.references, kinds)]
    rows: list[list[Cell]] = [
        [name, *(column.cells[line] for column in columns)]
        for line, name in enumerate(contest.names)
    ]
    bold = {(line, 1 + each) for line in range(len(rows)) for each in _winners(columns, line)}
    notes = [*contest.notes(), "Best and mean are of feasible runs alone."]
    if "p" in kinds:
        notes += (_tally(contest, batch) for batch in range(1, len(contest.labels)))
    if any("second-hand" in column.heading for column in columns):
        notes.append(SECOND_HAND)
    if len(rows) > 1:
        rows.append(["mean", *(mean_of(column.cells) for column in columns)])
    for name, ranks, note in _rankings(contest, columns):
        bold |= {(len(rows), 1 + each) for each in ranks if ranks[each] == min(ranks.values())}
        rows.append([name, *(Rank(ranks[i]) if i in ranks else None for i in range(len(columns)))])
        notes.append(note)
    if len(contest.labels) > 1:
        notes.append(verdict(contest.labels, contest.shared))
    headings, groups = [c.heading for c in columns], [c.group for c in columns]
    closing_rows = len(rows) - len(contest.names)
    return Table(["instance", *headings], rows, notes, ["", *groups], bold, closing_rows)


def _own_columns(contest: Contest, kinds: list[str]) -> Iterator[_Column]:
    for label, runs in zip(contest.labels, contest.runs, strict=True):
        rates = [100 * len(feasible_costs(own)) / len(own) if own else math.nan for own in runs]
        for kind in kinds:
            heading = f"{label} {kind}" + " %" * (kind == "feasible")
            if kind in _FIGURES:
                cells = [_FIGURES[kind](own, feasible_costs(own)) if own else None for own in runs]
                yield _Column(label, heading, kind, cells, rates)
            elif kind == "p" and runs is not contest.runs[0]:
                yield _Column(label, heading, kind, [p for p, _ in _tests(runs, contest.runs[0])])


def _tests(runs: Runs, baseline: Runs) -> Iterator[tuple[Fine | None, bool]]:
    """For each line the p-value, and whether `runs` rank ahead."""
    for own, other in zip(runs, baseline, strict=True):
        if not (own and other):
            yield None, False
            continue
        ours, theirs = list(map(score, own)), list(map(score, other))
        ranks = rankdata(ours + theirs)
        yield Fine(rank_sum_p(ours, theirs)), ranks[: len(ours)].mean() < ranks.mean()


def _tally(contest: Contest, batch: int) -> str:
    label, baseline = contest.labels[batch], contest.labels[0]
    tests = _tests(contest.runs[batch], contest.runs[0])
    made = [(p, is_ahead) for p, is_ahead in tests if p is not None]
    if not made:
        return f"{label} and {baseline} have no instance in common."
    ahead = Counter(is_ahead for p, is_ahead in made if p < SIGNIFICANCE)
    are_few = max(map(len, [*contest.runs[batch], *contest.runs[0]])) < _LEAST_REPEATS
    return (
        f"p: Wilcoxon's rank-sum test against {baseline}, infeasible runs ranking last. At "
        f"{SIGNIFICANCE:.0%}, {label} is better on {ahead[True]} and worse on {ahead[False]} "
        f"of {counted(len(made), 'instance')}."
    ) + f" It takes {_LEAST_REPEATS} repeats to show any difference." * are_few


def _published_columns(references: list[Reference], kinds: list[str]) -> Iterator[_Column]:
    methods = dict.fromkeys(method for each in references for method in [*each.means, *each.rates])
    for method in methods if "published" in kinds else ():
        name = _credited(method)
        means: list[Cell] = [each.means.get(method) for each in references]
        rates = [e.rates.get(method, 100 if method in e.means else math.nan) for e in references]
        if any(rate < 100 for rate in rates):
            yield _Column(name, name, "mean", means, rates)
            known: list[Cell] = [each.rates.get(method) for each in references]
            yield _Column(name, f"{name} feasible %", "feasible", known)
        else:
            yield _Column("published means", name, "mean", means, rates)
    lowest_kinds = dict.fromkeys(each.kind for each in references if each.lowest is not None)
    for kind in lowest_kinds if "reference" in kinds else ():
        lowest: list[Cell] = [each.lowest if each.kind == kind else None for each in references]
        yield _Column("", _credited(kind), "reference", lowest)


def _credited(heading: str) -> str:
    return f"{heading} (second-hand)" if heading in _SECOND_HAND else heading


def _standing(column: _Column, line: int) -> tuple[float, float] | None:
    """Lower is better. A mean is of feasible runs alone, so their share comes first."""
    rate, cost = column.rates[line], column.cells[line]
    if math.isnan(rate):
        return None
    return -rate * (column.kind == "mean"), cost if isinstance(cost, int | float) else math.inf


def _winners(columns: list[_Column], line: int) -> Iterator[int]:
    for kind in "best", "mean":
        rivals = {i: _standing(each, line) for i, each in enumerate(columns) if each.kind == kind}
        best = min(filter(None, rivals.values()), default=(0, math.inf))
        if len(rivals) > 1 and best[1] < math.inf:
            yield from (index for index, standing in rivals.items() if standing == best)


def _rankings(
    contest: Contest, columns: list[_Column]
) -> Iterator[tuple[str, dict[int, float], str]]:
    """A name, the ranks by column, and a note."""
    methods = {
        index: [_standing(column, line) for line in range(len(column.cells))]
        for index, column in enumerate(columns)
        if column.kind == "mean"
    }
    methods = {index: own for index, own in methods.items() if 2 * own.count(None) < len(own)}
    shared = [line for line in zip(*methods.values(), strict=True) if None not in line]
    if len(methods) > 1 and shared:
        note = (
            "Mean rank: by feasibility rate and then mean cost, "
            f"on {counted(len(shared), 'instance')}; 1 is best."
        )
        yield "mean rank", dict(zip(methods, ranked(shared).mean(axis=0), strict=True)), note
    means_last = sorted(enumerate(columns), key=lambda item: (item[1].kind == "mean", -item[0]))
    places = {column.group: index for index, column in means_last if column.kind in _FIGURES}
    if len(contest.labels) > 1 and contest.shared and places.keys() >= set(contest.labels):
        own = (places[label] for label in contest.labels)
        note = (
            "ITC-2007 rank: the mean of the batches' ranks in each trial, by violations and then "
            f"cost, on {counted(len(contest.shared), 'instance')}."
        )
        yield "ITC-2007 rank", dict(zip(own, competition_ranks(contest.shared), strict=True)), note
