"""The paper's table: batches beside each other and beside published results."""

import math
from collections import Counter
from statistics import fmean
from typing import NamedTuple

from scipy.stats import rankdata

from ctt.catalog.reference import BEST_KNOWN, SECOND_HAND, Reference, reference_for
from ctt.experiments.execution.rows import Row, feasible_costs, score
from ctt.experiments.tracking.records import LoggedBatch
from ctt.report.tables import Cell, Fine, Table, mean_of
from ctt.tuning.rank_sum import rank_sum_p
from ctt_validator.errors import counted

_SIGNIFICANCE = 0.05
_SECOND_HAND = (BEST_KNOWN, "Kiefer2017")
_SETTINGS = ("family", "formulation", "solver", "tuning", "budget.iterations", "budget.seconds")

Runs = list[list[Row]]  # a batch's, for each line of the table


class _Column(NamedTuple):
    heading: str
    cells: list[Cell]
    ranks: list[float | None] | None = None  # what it is ranked by, if it is a method's mean


def compare(batches: list[LoggedBatch]) -> Table:
    examples = {_problem(row): row for batch in batches for row in batch.rows}
    lines = sorted(examples.values(), key=lambda row: (row.formulation, row.instance))
    labels, runs = _labels(batches), [_runs(batch, lines) for batch in batches]
    notes = [_legend(label, batch) for label, batch in zip(labels, batches, strict=True)]
    notes.append("Best and mean are of feasible runs alone.")
    columns = _own_columns(labels[0], runs[0])
    for label, own in zip(labels[1:], runs[1:], strict=True):
        tests = _tests(own, runs[0])
        columns += [*_own_columns(label, own), _Column(f"{label} p", [p for p, _ in tests])]
        notes.append(_verdict(label, labels[0], tests))
    columns += _published_columns([reference_for(*_problem(row)) for row in lines])
    ranks, ranked_on = _mean_ranks(columns)
    if ranks:
        notes.append(f"Mean rank: by mean cost, on {counted(ranked_on, 'instance')}; 1 is best.")
    if any("second-hand" in column.heading for column in columns[3:]):
        notes.append(SECOND_HAND)
    rows: list[list[Cell]] = [
        [name, *(column.cells[line] for column in columns)]
        for line, name in enumerate(_names(lines))
    ]
    if len(lines) > 1:
        rows.append(["mean", *(mean_of(column.cells) for column in columns)])
    if ranks:
        rows.append(["mean rank", *(ranks.get(column.heading) for column in columns)])
    return Table(["instance", *(column.heading for column in columns)], rows, notes)


def _problem(row: Row) -> tuple[str, str]:
    """Runs compare if they had the same content and rules, whatever their files were called."""
    return row.instance_sha256, row.formulation


def _runs(batch: LoggedBatch, lines: list[Row]) -> Runs:
    grouped: dict[tuple[str, str], list[Row]] = {_problem(line): [] for line in lines}
    for row in batch.rows:
        grouped[_problem(row)].append(row)
    return list(grouped.values())


def _names(lines: list[Row]) -> list[str]:
    mixed = len({row.formulation for row in lines}) > 1
    names = [f"{row.instance} {row.formulation}" if mixed else row.instance for row in lines]
    return _made_distinct(names, [row.instance_sha256 for row in lines])


def _labels(batches: list[LoggedBatch]) -> list[str]:
    """Each batch is called by the settings in which it differs."""
    overrides = {key for b in batches for key in b.params if key.startswith("solver.parameters.")}
    keys = [*_SETTINGS, *sorted(overrides)]
    keys = [key for key in keys if len({b.params.get(key) for b in batches}) > 1] or ["solver"]
    labels = [" ".join(_settings(batch, keys)) or "default" for batch in batches]
    return _made_distinct(labels, [batch.run_id for batch in batches])


def _settings(batch: LoggedBatch, keys: list[str]) -> list[str]:
    """`solver=paper` speaks for itself as `paper`; a number needs its name."""
    return [
        f"{key.rpartition('.')[2]}={batch.params[key]}" if "." in key else batch.params[key]
        for key in keys
        if key in batch.params
    ]


def _made_distinct(names: list[str], codes: list[str]) -> list[str]:
    uses = Counter(names)
    pairs = zip(names, codes, strict=True)
    return [f"{name} {code[:8]}" if uses[name] > 1 else name for name, code in pairs]


def _legend(label: str, batch: LoggedBatch) -> str:
    settings = ", ".join(_settings(batch, list(_SETTINGS)))
    ending = "" if batch.is_finished else "; unfinished"
    jobs = counted(len(batch.rows), "job")
    return f"{label}: batch {batch.run_id[:8]}, {jobs} ({settings}){ending}."


def _own_columns(label: str, runs: Runs) -> list[_Column]:
    costs = list(map(feasible_costs, runs))
    means = [fmean(own) if own else None for own in costs]
    rates = [
        100 * len(own) / len(rows) if rows else None for own, rows in zip(costs, runs, strict=True)
    ]
    ranks = [math.inf if rate == 0 else mean for mean, rate in zip(means, rates, strict=True)]
    return [
        _Column(f"{label} best", [min(own, default=None) for own in costs]),
        _Column(f"{label} mean", list(means), ranks),
        _Column(f"{label} feasible %", list(rates)),
    ]


def _tests(runs: Runs, baseline: Runs) -> list[tuple[Fine | None, bool]]:
    """For each line the p-value, and whether `runs` rank ahead."""
    tests: list[tuple[Fine | None, bool]] = []
    for own, other in zip(runs, baseline, strict=True):
        if not (own and other):
            tests.append((None, False))
            continue
        ours, theirs = list(map(score, own)), list(map(score, other))
        ranks = rankdata(ours + theirs)
        tests.append((Fine(rank_sum_p(ours, theirs)), ranks[: len(ours)].mean() < ranks.mean()))
    return tests


def _verdict(label: str, baseline: str, tests: list[tuple[Fine | None, bool]]) -> str:
    made = [(p, is_ahead) for p, is_ahead in tests if p is not None]
    if not made:
        return f"{label} and {baseline} have no instance in common."
    ahead = Counter(is_ahead for p, is_ahead in made if p < _SIGNIFICANCE)
    return (
        f"p: Wilcoxon's rank-sum test against {baseline}, infeasible runs ranking last. At "
        f"{_SIGNIFICANCE:.0%}, {label} is better on {ahead[True]} and worse on {ahead[False]} "
        f"of {counted(len(made), 'instance')}."
    )


def _published_columns(references: list[Reference]) -> list[_Column]:
    columns = []
    for method in dict.fromkeys(method for each in references for method in each.means):
        means = [each.means.get(method) for each in references]
        columns.append(_Column(_credited(method), list(means), means))
    for kind in dict.fromkeys(each.kind for each in references if each.lowest is not None):
        lowest: list[Cell] = [each.lowest if each.kind == kind else None for each in references]
        columns.append(_Column(_credited(kind), lowest))
    return columns


def _credited(heading: str) -> str:
    return f"{heading} (second-hand)" if heading in _SECOND_HAND else heading


def _mean_ranks(columns: list[_Column]) -> tuple[dict[str, Cell], int]:
    """Of the methods that ran on most instances, over those that all of them ran on."""
    methods = {
        column.heading: column.ranks
        for column in columns
        if column.ranks and 2 * column.ranks.count(None) < len(column.ranks)
    }
    shared = [line for line in zip(*methods.values(), strict=True) if None not in line]
    if len(methods) < 2 or not shared:
        return {}, 0
    means = rankdata(shared, axis=1).mean(axis=0)
    return dict(zip(methods, map(Fine, means), strict=True)), len(shared)
