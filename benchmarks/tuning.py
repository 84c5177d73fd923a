"""Compare feature-based tuning with F-Race on the real families, which neither has seen.

    python -m benchmarks.tuning staged --iterations 15e6 --seeds 3

Where both choose the same configuration, the runs would be the same and are made once.
"""

import argparse
from pathlib import Path
from statistics import fmean

from scipy.stats import wilcoxon

from benchmarks.ledger import RUNS, Ledger, Run, Spec
from benchmarks.runs import complete
from ctt.catalog.locate import InstanceFile, load_all, locate_all
from ctt.core.budget import Budget
from ctt.core.settings import make_settings
from ctt.experiments.execution.rows import feasible_costs
from ctt.report.tables import Cell, Fine, format_table
from ctt.tuning.stored import load_tuning
from ctt_validator.console import run_command

GROUPS = {"comp": ["comp"], "others": ["udine", "dds", "easyacademy"], "erlangen": ["erlangen"]}
HEADINGS = (
    *("instances", "differing", "fbt feasible", "frace feasible"),
    *("fbt mean", "frace mean", "fbt better", "frace better", "p"),
)

Pair = tuple[list[Run], list[Run]]  # an instance's runs under fbt and under frace


def choose_alike(solver: str, file: InstanceFile) -> bool:
    settings = make_settings("UD2", solver, Budget(), 0)
    fbt, frace = (load_tuning(m, solver).apply(settings, file.instance) for m in ("fbt", "frace"))
    return fbt.parameters == frace.parameters


def summary(pairs: list[Pair]) -> list[Cell]:
    """Means and the signed-rank test are over instances on which both have a feasible run."""
    costs = [tuple(map(feasible_costs, pair)) for pair in pairs]
    means = [(fmean(fbt), fmean(frace)) for fbt, frace in costs if fbt and frace]
    gains = [(frace - fbt) / (frace + fbt) for fbt, frace in means if fbt != frace]
    total = sum(len(fbt) for fbt, _ in pairs)
    return [
        *(f"{sum(map(len, side))}/{total}" for side in zip(*costs, strict=True)),
        *([fmean(side) for side in zip(*means, strict=True)] or [None, None]),
        sum(gain > 0 for gain in gains),
        sum(gain < 0 for gain in gains),
        Fine(wilcoxon(gains).pvalue) if gains else None,
    ]


def measure(group: str, options: argparse.Namespace, ledger: Ledger) -> list[Cell]:
    files = load_all(locate_all(GROUPS[group]))

    def specs(mode: str, file: InstanceFile) -> list[Spec]:
        common = options.solver, mode, "UD2", 0, int(options.iterations), file.name
        return [Spec(*common, seed) for seed in range(options.seeds)]

    plans = [
        (
            specs("frace" if choose_alike(options.solver, file) else "fbt", file),
            specs("frace", file),
        )
        for file in files
    ]
    wanted = dict.fromkeys(spec for fbt, frace in plans for spec in fbt + frace)
    runs = complete(ledger, list(wanted), files, options.jobs)
    pairs = [([runs[s] for s in fbt], [runs[s] for s in frace]) for fbt, frace in plans]
    return [group, f"{sum(fbt != frace for fbt, frace in plans)}/{len(plans)}", *summary(pairs)]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("solver", choices=("paper", "staged"))
    parser.add_argument("--iterations", type=float, required=True)
    parser.add_argument("--seeds", type=int, default=3, help="how many, from 0")
    parser.add_argument("--groups", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--ledger", type=Path, default=RUNS)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    ledger = Ledger(options.ledger)
    print(format_table(HEADINGS, [measure(group, options, ledger) for group in options.groups]))
    return 0


if __name__ == "__main__":
    raise SystemExit(run_command("tuning", main))
