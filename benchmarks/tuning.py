"""Hold the feature-based tuning of solver=paper to its targets.

ctt run +experiment=tuning_paper && ctt run +experiment=tuning_paper_full
python -m benchmarks.tuning mlruns
"""

import sys

from scipy import stats

import ctt
from benchmarks.targets import PUBLIC
from ctt.report.tables import format_table

SHORT, FULL = 3e7, 3e8
HIGHEST_MEANS = {"comp": 81.9, "erlangen": 8600}  # at the full budget


def standings(jobs):
    """By instance: the share of infeasible runs, and then the mean cost of the others."""
    return {
        instance: (1 - own.feasible.mean(), own.cost[own.feasible].mean())
        if own.feasible.any()
        else (1, 0)
        for instance, own in jobs.groupby("instance_sha256")
    }


def wins_and_losses(jobs):
    ours, theirs = (standings(jobs[jobs.tuning == mode]) for mode in ("fbt", "frace"))
    pairs = [(ours[instance], theirs[instance]) for instance in ours.keys() & theirs.keys()]
    return sum(a < b for a, b in pairs), sum(a > b for a, b in pairs), len(pairs)


def judged(jobs):
    """Each target that has jobs: its name, what was measured, and whether that meets it."""
    wins, losses, count = wins_and_losses(jobs[jobs["budget.iterations"] == SHORT])
    if count:
        p = stats.binomtest(wins, wins + losses).pvalue if wins + losses else 1
        measured = f"better on {wins} of {count}, worse on {losses}; sign test p = {p:.2g}"
        yield "twice as often better than frace", measured, wins >= 2 * losses and p < 0.05
    full = jobs[(jobs["budget.iterations"] == FULL) & (jobs.tuning == "fbt")]
    for family, most in HIGHEST_MEANS.items():
        wanted = {sha256 for sha256, entry in PUBLIC.items() if entry.family == family}
        own = full[full.instance_sha256.isin(wanted)]
        if set(own.instance_sha256) == wanted:
            mean = own.groupby("instance_sha256").cost.mean().mean()
            measured = f"{own.feasible.sum()} of {len(own)} feasible, mean {mean:.1f}"
            yield (
                f"{family} feasible, at most {most}",
                measured,
                own.feasible.all() and mean <= most,
            )


def main(folder="mlruns"):
    jobs = ctt.load_results(folder)
    jobs = jobs[(jobs.solver == "paper") & (jobs.formulation == "UD2")]
    lines = [[*line, "met" if is_met else "MISSED"] for *line, is_met in judged(jobs)]
    print(format_table(["target", "measured", ""], lines))
    return int(not lines or any(line[-1] == "MISSED" for line in lines))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
