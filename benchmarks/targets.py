"""Measure the solvers' quality targets, and check every bound against the published costs.

    python -m benchmarks.targets [NAME...]

Runs already in the ledger are not made again; name a new --ledger to measure afresh.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.compare import table
from benchmarks.ledger import RUNS, Ledger, Run, Spec
from benchmarks.runs import complete
from ctt.catalog.locate import load_all, locate_all
from ctt.catalog.reference import rows
from ctt.core.budget import PAPER_ITERATIONS
from ctt.core.parameters import DEFAULT_TUNING
from ctt_validator.console import run_command

Runs = dict[Spec, Run]


class Goal(NamedTuple):
    what: str
    measure: Callable[[Runs], float]
    least: float = 0
    most: float = float("inf")


class Target(NamedTuple):
    solver: str
    families: str
    seconds: float  # 0 for the paper's iterations
    goals: list[Goal]
    formulation: str = "UD2"
    seeds: int = 1
    tuning: str = DEFAULT_TUNING


def mean_cost(least: float = 0, most: float = float("inf")) -> Goal:
    return Goal(
        "mean cost", lambda runs: fmean(run.cost or 0 for run in runs.values()), least, most
    )


def proofs(least: int) -> Goal:
    return Goal("proved optimal", lambda runs: sum(run.optimal for run in runs.values()), least)


def published(spec: Spec, method: str = "") -> list[float]:
    """Every published cost of a run's instance, or the bests of one method."""
    key = spec.instance, spec.formulation
    return [
        float(row[column])
        for row in rows("published").get(key, []) + rows("best_known").get(key, [])
        for column in (("best",) if method else ("best", "mean"))
        if row.get(column) and row.get("method", "").startswith(method)
    ]


def not_below_the_papers_best(runs: Runs) -> int:
    return sum((run.cost or 0) >= min(published(spec, "Bellio2016")) for spec, run in runs.items())


def bounds_above_a_published_cost(runs: Runs) -> int:
    return sum(
        any((run.lower_bound or 0) > cost for cost in published(spec)) for spec, run in runs.items()
    )


ALWAYS = [
    Goal("infeasible runs", lambda runs: sum(not run.feasible for run in runs.values()), most=0),
    Goal("bounds above a published cost", bounds_above_a_published_cost, most=0),
]
MEDIAN_SECONDS = Goal(
    "median seconds", lambda runs: median(r.seconds for r in runs.values()), most=17
)
NOT_BELOW_BEST = Goal("not below the paper's best", not_below_the_papers_best, most=0)
TARGETS = {
    "paper": Target(
        "paper", "comp", 0, [mean_cost(0.97 * 82.3, 1.03 * 82.3), MEDIAN_SECONDS], tuning="frace"
    ),
    "staged-15": Target("staged", "comp", 15, [mean_cost(most=69.0)], seeds=3),
    "staged-168": Target("staged", "comp", 168, [mean_cost(most=66.5)]),
    "staged-erlangen": Target("staged", "erlangen", 60, [mean_cost(most=6950), NOT_BELOW_BEST]),
    "staged-udine": Target("staged", "udine", 15, [mean_cost(most=20.2)]),
    "staged-dds": Target("staged", "dds", 15, [mean_cost(most=19.6)]),
    "staged-easyacademy": Target("staged", "easyacademy", 15, [mean_cost(most=7.1)]),
    "staged-ud3": Target("staged", "comp", 10, [mean_cost(most=0.95 * 29.9)], "UD3"),
    "staged-ud4": Target("staged", "comp", 10, [mean_cost(most=0.95 * 62.8)], "UD4"),
    "staged-ud5": Target("staged", "comp", 10, [mean_cost(most=0.95 * 159.7)], "UD5"),
    "hybrid-60": Target("hybrid", "comp", 60, [mean_cost(most=66.5), proofs(8)]),
    "hybrid-168": Target("hybrid", "comp", 168, [mean_cost(most=65.0), proofs(10)]),
    "hybrid-others": Target("hybrid", "udine dds easyacademy", 60, [proofs(22)]),
}


def measure(name: str, target: Target, ledger: Ledger, jobs: int) -> bool:
    files = load_all(locate_all(target.families.split()))
    limits = target.seconds, 0 if target.seconds else PAPER_ITERATIONS
    specs = [
        Spec(target.solver, target.tuning, target.formulation, *limits, file.name, seed)
        for seed in range(target.seeds)
        for file in files
    ]
    runs = complete(ledger, specs, files, jobs)
    print(f"\n== {name}\n{table(runs, files, target.formulation)}")
    met = []
    for goal in (*target.goals, *ALWAYS):
        value = goal.measure(runs)
        met.append(goal.least <= value <= goal.most)
        print(
            f"{'met' if met[-1] else 'MISSED'}: {name}, {goal.what} {value:.5g} "
            f"(from {goal.least:g} to {goal.most:g})"
        )
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(TARGETS)}"
    )
    parser.add_argument("--ledger", type=Path, default=RUNS)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    if unknown := set(options.names) - set(TARGETS):
        parser.error(f"unknown target {unknown.pop()}; choose from {', '.join(TARGETS)}")
    ledger = Ledger(options.ledger)
    met = [measure(name, TARGETS[name], ledger, options.jobs) for name in options.names or TARGETS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(run_command("targets", main))
