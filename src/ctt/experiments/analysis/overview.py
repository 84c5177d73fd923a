"""What `ctt compare` shows by default: the batches in order, and then their costs by instance."""

from collections import Counter
from string import ascii_uppercase

from ctt.catalog.reference import BELLIO, BEST_KNOWN, SECOND_HAND
from ctt.experiments.analysis.cells import column_mean, mean_cell
from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.instance_tests import tallies, tests
from ctt.experiments.analysis.ranking import (
    ITC_RANK,
    MEAN_RANK,
    itc_ranks,
    mean_ranks,
    order_of,
    standing,
    verdict,
)
from ctt.experiments.execution.compliance import CRASHED, OVERTIME, SEVERAL_CORES
from ctt.experiments.execution.rows import Row, feasible_costs
from ctt.report.tables import Cell, Fine, Rank, Table

_LONGEST_HEADING, _LONGEST_NAME = 16, 36  # characters


def overview(contest: Contest) -> tuple[list[Table], list[str]]:
    """Two tables, and the notes that a reader of them needs."""
    order = order_of(contest)
    names = dict(enumerate(contest.labels))
    headings = names
    if max(map(len, contest.labels)) > _LONGEST_HEADING:
        headings = {batch: _letters(place) for place, batch in enumerate(order)}
        names = {batch: f"{headings[batch]}: {_shortened(names[batch])}" for batch in order}
    tables = [_standings(contest, order, names), _by_instance(contest, order, headings)]
    return tables, _notes(contest)


def _standings(contest: Contest, order: list[int], names: dict[int, str]) -> Table:
    means, itc = mean_ranks(contest), itc_ranks(contest)
    has_cores = any(SEVERAL_CORES in job for own in contest.breaches for job in own)
    rows: list[list[Cell]] = []
    for batch in order:
        runs = [row for own in contest.runs[batch] for row in own]
        counts = Counter(breach for job in contest.breaches[batch] for breach in job)
        rows.append(
            [
                names[batch],
                Rank(means[batch]) if means else None,
                Rank(itc[batch]) if itc else None,
                f"{len(feasible_costs(runs))}/{len(runs)}",
                _overall(contest.runs[batch]),
                counts[OVERTIME],
                counts[SEVERAL_CORES] if has_cores else None,
                counts[CRASHED],
            ]
        )
    first = [row for row, batch in enumerate(order) if means and means[batch] == min(means)]
    headings = ["batch", "mean rank", "ITC rank", "feasible", "mean cost", "ran over"]
    bold = {(row, column) for row in first for column in (0, 1)}
    return Table([*headings, SEVERAL_CORES, CRASHED], rows, bold=bold)


def _by_instance(contest: Contest, order: list[int], headings: dict[int, str]) -> Table:
    p_values = [p for p, _ in tests(contest, 1)] if len(order) == 2 else [None] * len(contest.names)
    rows: list[list[Cell]] = []
    bold = set()
    for line, (name, reference) in enumerate(zip(contest.names, contest.references, strict=True)):
        runs = [contest.runs[batch][line] for batch in order]
        published: Cell = reference.paper_mean
        if published is not None and (rate := reference.paper_rate or 100) < 100:
            published = f"{published:.1f} ({rate:.0f}%)"
        rows.append(
            [_shortened(name), *map(_mean, runs), p_values[line], published, reference.lowest]
        )
        standings = {column: standing(own) for column, own in enumerate(runs, 1) if own}
        if len(standings) > 1 and (best := min(standings.values()))[0] < 1:
            bold |= {(line, column) for column, own in standings.items() if own == best}
    titles = ["instance", *(headings[batch] for batch in order), "p", BELLIO, "reference"]
    return Table(titles, rows, bold=bold)


def _mean(runs: list[Row]) -> Cell:
    costs = feasible_costs(runs)
    mean = mean_cell(costs)
    if len(costs) == len(runs):
        return mean
    share = f"({len(costs)}/{len(runs)})"
    if mean is None:
        return f"none {share}"
    return f"{mean:.{mean.decimals if isinstance(mean, Fine) else 1}f} {share}"


def _overall(runs: list[list[Row]]) -> float | None:
    """The mean over instances, or None if any lacks a cost: to skip one would reward failure."""
    return column_mean([mean_cell(feasible_costs(own)) for own in runs])


def _notes(contest: Contest) -> list[str]:
    notes = ["A cost is the mean of the feasible runs; (3/5) says that 3 of 5 runs were feasible."]
    if mean_ranks(contest):
        notes += [MEAN_RANK, ITC_RANK]
    if any(each.paper_mean is not None for each in contest.references):
        notes.append(
            f"{BELLIO}: their published mean (2016), and its share of feasible runs if that is "
            "below 100%."
        )
    kinds = dict.fromkeys(each.kind for each in contest.references if each.lowest is not None)
    if kinds:
        notes.append(f"Reference: the {', or else the '.join(sorted(kinds)).rstrip('.')}.")
    if BEST_KNOWN in kinds:
        notes.append(SECOND_HAND)
    notes += [*contest.cautions(), *tallies(contest)]
    return [*notes, verdict(contest) if len(contest.labels) > 1 else contest.compliance()]


def _letters(place: int) -> str:
    rest, last = divmod(place, len(ascii_uppercase))
    return (_letters(rest - 1) if rest else "") + ascii_uppercase[last]


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2 - 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}...{name[-half:]}"
