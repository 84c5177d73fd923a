"""Published results. They are for reports: no solver sees them."""

import csv
from dataclasses import dataclass
from functools import cache

from ctt.catalog.families import entries
from ctt.core.paths import DATA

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

    @property
    def paper_mean(self) -> float | None:
        """Ad hoc tuning where the paper used it (Erlangen), otherwise feature-based."""
        return self.means.get("Bellio2016-adhoc", self.means.get("Bellio2016-FBT"))


def reference_for(sha256: str, formulation: str) -> Reference:
    """By content, so that a user's own comp01.ectt is not taken for the public one."""
    name = next((entry.instance for entry in entries() if entry.sha256 == sha256), "")
    published = rows("published").get((name, formulation), [])
    means = {row["method"]: float(row["mean"]) for row in published if row["mean"]}
    for row in rows("best_known").get((name, formulation), []):
        return Reference(means, int(row["best"]), BEST_KNOWN)
    lowest = min((int(row["best"]) for row in published if row["best"]), default=None)
    return Reference(means, lowest, LOWEST_PUBLISHED)


@cache
def rows(table: str) -> dict[tuple[str, str], list[dict[str, str]]]:
    """A table's rows for each instance and formulation."""
    grouped: dict[tuple[str, str], list[dict[str, str]]] = {}
    with (DATA / "instances" / "reference" / f"{table}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            grouped.setdefault((row["instance"], row["formulation"]), []).append(row)
    return grouped
