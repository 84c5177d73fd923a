"""Rewrite the cost tables of docs/results.md from runs.csv: python -m benchmarks.tables

Each stands below a line `<!-- table: NAME -->`, where NAME is a key of TABLES.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.ledger import RUNS, Ledger, Run
from ctt.catalog.families import Entry, entries, family
from ctt.catalog.reference import Reference, reference_for
from ctt.core.budget import PAPER_ITERATIONS
from ctt.experiments.execution.rows import feasible_costs
from ctt.report.tables import Cell, Table, as_markdown, column_means, mean_of
from ctt_validator.files import write_atomically

PAGE = Path(__file__).parent.parent / "docs" / "results.md"
FAMILIES = ("comp", "erlangen", "udine", "dds", "easyacademy")


class Series(NamedTuple):
    """The runs that differ only in instance and seed: the first fields of a Spec."""

    solver: str = "hybrid"
    tuning: str = "fbt"
    formulation: str = "UD2"
    time_limit: float = 0
    iteration_limit: int = 0

    def runs(self, ledger: Ledger, group: Sequence[Entry]) -> list[Run]:
        names = {entry.instance for entry in group}
        return [r for spec, r in ledger.runs.items() if spec[:5] == self and spec.instance in names]

    def cost(self, ledger: Ledger, group: Sequence[Entry]) -> int | float | None:
        """The mean, provided that every run is feasible. One run's cost stays a whole number."""
        runs = self.runs(ledger, group)
        costs = feasible_costs(runs)
        if not costs or len(costs) < len(runs):
            return None
        return fmean(costs) if len(costs) > 1 else costs[0]


FULL, SHORT, LONG, EQUAL = (Series(time_limit=seconds) for seconds in (168, 15, 450, 30))
STAGED = Series("staged", time_limit=15)
PAPER, PAPER_RACED = (
    Series("paper", tuning, iteration_limit=PAPER_ITERATIONS) for tuning in ("fbt", "frace")
)
PEERS = [EQUAL._replace(solver=name, tuning="") for name in ("cpsolver", "itc2007-cct")]


def families(ledger: Ledger) -> Table:
    rows: list[list[Cell]] = []
    for name in FAMILIES:
        group = family(name)
        full = FULL.runs(ledger, group)
        rows.append(
            [
                name,
                FULL.cost(ledger, group),
                _proved(full),
                round(fmean(run.seconds for run in full)),
                SHORT.cost(ledger, group),
                _proved(SHORT.runs(ledger, group)),
                STAGED.cost(ledger, group),
                mean_of([_reference(entry).paper_mean for entry in group]),
                mean_of([_reference(entry).lowest for entry in group]),
            ]
        )
    ours = ["168 s", "Proved", "Mean seconds", "15 s", "Proved", "staged, 15 s"]
    return Table(["Family", *ours, "Paper", "Lowest"], rows)


def comp(ledger: Ledger) -> Table:
    def row(entry: Entry) -> list[Cell]:
        reference = _reference(entry)
        twin = _reference(_entry("comp03")) if entry.instance == "comp15" else reference
        kiefer = 0.0 if entry.instance == "comp11" else twin.means["Kiefer2017"]
        return [*_own_cells(ledger, entry), reference.paper_mean, kiefer, reference.lowest]

    headings = ["168 s", "Bound", "15 s", "Paper", "Kiefer", "Best known"]
    return _with_mean(["Instance", *headings], list(map(row, family("comp"))))


def erlangen(ledger: Ledger) -> Table:
    rows = [
        [*_own_cells(ledger, entry), _reference(entry).paper_mean, _reference(entry).lowest]
        for entry in family("erlangen")
    ]
    return _with_mean(["Instance", "168 s", "Bound", "15 s", "Paper", "Its best of 31"], rows)


def formulations(ledger: Ledger) -> Table:
    group = family("comp")
    rows: list[list[Cell]] = []
    for name in ("UD3", "UD4", "UD5"):
        series = SHORT._replace(formulation=name)
        references = [_reference(entry, name) for entry in group]
        rows.append(
            [
                name,
                series.cost(ledger, group),
                _proved(series.runs(ledger, group)),
                mean_of([reference.paper_mean for reference in references]),
                mean_of([reference.lowest for reference in references]),
            ]
        )
    return Table(["Formulation", "15 s", "Proved", "Paper", "Lowest"], rows)


def paper(ledger: Ledger) -> Table:
    rows: list[list[Cell]] = []
    for series, method in ((PAPER_RACED, "Bellio2016-FRace"), (PAPER, "Bellio2016-FBT")):
        for name in FAMILIES:
            group = family(name)
            if runs := series.runs(ledger, group):
                rows.append(
                    [
                        f"{name}, {series.tuning}",
                        _feasible(runs),
                        series.cost(ledger, group),
                        mean_of([_reference(entry).means.get(method) for entry in group]),
                        median(run.seconds for run in runs),
                    ]
                )
    return Table(["Family, tuning", "Feasible", "Mean", "Published", "Median seconds"], rows)


def peers(ledger: Ledger) -> Table:
    rows: list[list[Cell]] = []
    for series in (EQUAL, *PEERS):
        rows.append([series.solver])
        for group in map(family, ("comp", "erlangen")):
            pairs = [(series.cost(ledger, [e]), EQUAL.cost(ledger, [e])) for e in group]
            equal = sum(own is not None and own == ours for own, ours in pairs)
            lower = sum(own is not None and (ours is None or own < ours) for own, ours in pairs)
            rows[-1] += [
                _feasible(series.runs(ledger, group)),
                series.cost(ledger, group),
                None if series == EQUAL else f"{lower} / {equal}",
            ]
    columns = ("feasible", "mean", "below / equal to ours")
    headings = [f"{name} {column}" for name in ("comp", "Erlangen") for column in columns]
    return Table(["Solver, 30 s", *headings], rows)


def longer(ledger: Ledger) -> Table:
    kept = ledger.lowest_costs()
    rows: list[list[Cell]] = [
        [
            entry.instance,
            LONG.cost(ledger, [entry]),
            kept["UD2", entry.instance],
            _reference(entry).lowest,
        ]
        for entry in entries()
        if LONG.runs(ledger, [entry])
    ]
    return Table(["Instance", "450 s", "Kept timetable", "Lowest"], rows)


TABLES: dict[str, Callable[[Ledger], Table]] = {
    table.__name__: table
    for table in (families, comp, erlangen, formulations, paper, peers, longer)
}


def with_tables(page: str, ledger: Ledger) -> str:
    def table(match: re.Match[str]) -> str:
        return f"{match[1]}{as_markdown(TABLES[match[2]](ledger)).rstrip()}\n"

    return re.sub(r"(<!-- table: (\w+) -->\n)(?:\|.*\n)*", table, page)


def _own_cells(ledger: Ledger, entry: Entry) -> list[Cell]:
    bound = max(run.lower_bound or 0 for run in FULL.runs(ledger, [entry]))
    return [entry.instance, FULL.cost(ledger, [entry]), bound, SHORT.cost(ledger, [entry])]


def _entry(name: str) -> Entry:
    return next(entry for entry in entries() if entry.instance == name)


def _reference(entry: Entry, formulation: str = "UD2") -> Reference:
    return reference_for(entry.sha256, formulation)


def _proved(runs: list[Run]) -> str:
    return f"{sum(run.optimal for run in runs)} of {len(runs)}"


def _feasible(runs: list[Run]) -> str:
    return f"{sum(run.feasible for run in runs)} of {len(runs)}"


def _with_mean(headings: list[str], rows: list[list[Cell]]) -> Table:
    return Table(headings, [*rows, ["Mean", *column_means(rows)]])


if __name__ == "__main__":
    write_atomically(PAGE, with_tables(PAGE.read_text(encoding="utf-8"), Ledger(RUNS)))
