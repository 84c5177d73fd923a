"""Published results. They are for reports: no solver sees them."""

import csv
from dataclasses import dataclass
from functools import cache

from ctt.catalog.families import entries
from ctt.core.paths import DATA

BELLIO = "Bellio et al."  # heads their figures, since `paper` is a solver of ours
BEST_KNOWN = "best known"
LOWEST_PUBLISHED = "lowest published in Bellio et al."
SECOND_HAND = (
    "Best-known costs and Kiefer2017 are second-hand: Table 13 of Ceschia, Di Gaspero and Schaerf "
    "(2023), with comp05 and comp12 from a report of OptHub in October 2026."
)


@dataclass(frozen=True)
class Reference:
    means: dict[str, float]  # by method
    lowest: int | None
    kind: str  # what `lowest` is: BEST_KNOWN or LOWEST_PUBLISHED
    rates: dict[str, float]  # the percentage of runs that were feasible, where it is published

    @property
    def paper_mean(self) -> float | None:
        return self.means.get(self._paper_method)

    @property
    def paper_rate(self) -> float | None:
        return self.rates.get(self._paper_method)

    @property
    def _paper_method(self) -> str:
        """Ad hoc tuning where the paper used it (Erlangen), otherwise feature-based."""
        return "Bellio2016-adhoc" if "Bellio2016-adhoc" in self.means else "Bellio2016-FBT"


def reference_for(sha256: str, formulation: str) -> Reference:
    """By content, so that a user's own comp01.ectt is not taken for the public one."""
    name = next((entry.instance for entry in entries() if entry.sha256 == sha256), "")
    published = rows("published").get((name, formulation), [])
    means = {row["method"]: float(row["mean"]) for row in published if row["mean"]}
    rated = (row for row in published if row["feasible_percent"])
    rates = {row["method"]: float(row["feasible_percent"]) for row in rated}
    for row in rows("best_known").get((name, formulation), []):
        return Reference(means, int(row["best"]), BEST_KNOWN, rates)
    lowest = min((int(row["best"]) for row in published if row["best"]), default=None)
    return Reference(means, lowest, LOWEST_PUBLISHED, rates)


@cache
def rows(table: str) -> dict[tuple[str, str], list[dict[str, str]]]:
    """A table's rows for each instance and formulation."""
    grouped: dict[tuple[str, str], list[dict[str, str]]] = {}
    with (DATA / "instances" / "reference" / f"{table}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            grouped.setdefault((row["instance"], row["formulation"]), []).append(row)
    return grouped
