"""Rank batches across instances, and test whether the order is more than chance."""

import math
from functools import cache
from itertools import combinations, count
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ctt.experiments.analysis.contest import Contest
from ctt.experiments.execution import rows
from ctt.experiments.execution.rows import Row, score
from ctt.experiments.tracking.ranks import competition_ranks, ranked
from ctt.tuning.rank_tests import signed_rank
from ctt_validator.errors import counted

SIGNIFICANCE = 0.05
MEAN_RANK = (
    "Mean rank: on each instance that all ran, batches rank by their share of feasible runs, then "
    "by mean cost, or by violations if no run is feasible; 1 is best."
)
ITC_RANK = "ITC rank: as in ITC-2007, each seed is ranked alone, by violations and then cost."
_MOST_PERMUTATIONS = 50_000

Line = list[list[Row]]  # each batch's trials on one instance, in the order of their seeds


def standing(runs: list[Row]) -> tuple[float, float]:
    return rows.standing(list(map(score, runs)))


def mean_ranks(contest: Contest) -> list[float]:
    """Of each batch. Empty without two batches that have an instance in common."""
    lines = contest.shared if len(contest.labels) > 1 else []
    return list(instance_ranks(lines).mean(axis=0)) if lines else []


def itc_ranks(contest: Contest) -> list[float]:
    lines = contest.shared if len(contest.labels) > 1 else []
    scores = [[list(map(score, runs)) for runs in line] for line in lines]
    return competition_ranks(scores) if scores else []


def order_of(contest: Contest) -> list[int]:
    """The batches, best first."""
    means = mean_ranks(contest) or [0] * len(contest.labels)
    return sorted(range(len(means)), key=means.__getitem__)


def leader(contest: Contest) -> str:
    if not (means := mean_ranks(contest)):
        return ""
    first = [label for label, mean in zip(contest.labels, means, strict=True) if mean == min(means)]
    claim = (
        f"{first[0]} ranks first" if len(first) == 1 else f"{' and '.join(first)} share first place"
    )
    return f"{claim}, with a mean rank of {min(means):.2f}"


def instance_ranks(lines: list[Line]) -> NDArray[Any]:
    """A row an instance: the trials on one are no independent evidence about others."""
    return ranked([list(map(standing, line)) for line in lines])


def critical_difference(instances: int, batches: int) -> float:
    """Nemenyi's, between two mean ranks. It is corrected for all the pairs."""
    spread = stats.studentized_range.ppf(1 - SIGNIFICANCE, batches, np.inf)
    return float(spread * math.sqrt(batches * (batches + 1) / (12 * instances)))


def friedman_p(ranks: NDArray[Any]) -> float:
    instances, batches = ranks.shape
    if instances < 2 or not np.ptp(ranks.sum(axis=0)):
        return 1.0
    if math.factorial(batches) ** instances > _MOST_PERMUTATIONS:
        return float(stats.friedmanchisquare(*ranks.T).pvalue)

    def spread(*columns: NDArray[Any], axis: int) -> Any:
        return sum(column.sum(axis=axis) ** 2 for column in columns)

    every_way = {"permutation_type": "samples", "n_resamples": np.inf, "alternative": "greater"}
    return float(stats.permutation_test(ranks.T, spread, **every_way).pvalue)


def too_few(instances: int, batches: int) -> str | None:
    """Says so, if no outcome on this many instances could show one batch to beat another."""
    if instances >= (least := _least_instances(batches)):
        return None
    return (
        f"too few instances for any result to be significant: {batches} batches need {least}, "
        f"and these have {instances} in common"
    )


@cache
def _least_instances(batches: int) -> int:
    def suffice(instances: int) -> bool:
        if batches == 2:
            return signed_rank(range(1, instances + 1)).p < SIGNIFICANCE
        unanimous = np.tile(np.arange(1, batches + 1), (instances, 1))
        is_wide = critical_difference(instances, batches) < batches - 1
        return is_wide and friedman_p(unanimous) < SIGNIFICANCE

    return next(filter(suffice, count(2)))


def verdict(contest: Contest) -> str:
    if not contest.shared:
        return (
            f"Verdict: none, as no instance was run by all of these batches. {contest.compliance()}"
        )
    return (
        f"Verdict: {leader(contest)}. {_finding(contest.labels, contest.shared)}. "
        f"{contest.compliance()}"
    )


def _finding(labels: list[str], lines: list[Line]) -> str:
    if lack := too_few(len(lines), len(labels)):
        return f"There are {lack}"
    instances = counted(len(lines), "instance")
    if len(labels) == 2:
        differences = [_difference(*line) for line in lines]
        if (differing := np.count_nonzero(differences)) < (least := _least_instances(2)):
            return (
                f"They differ on {differing} of {instances}, too few instances for any result to "
                f"be significant: that takes {least}"
            )
        p, lead = signed_rank(differences)
        wins = [(0, 1) if lead < 0 else (1, 0)]
        test = f"Wilcoxon's signed-rank test on {instances}, {_p(p)}"
    else:
        ranks = instance_ranks(lines)
        p, means, gap = friedman_p(ranks), ranks.mean(axis=0), critical_difference(*ranks.shape)
        pairs = combinations(np.argsort(means, kind="stable").tolist(), 2)
        wins = [(a, b) for a, b in pairs if means[b] - means[a] > gap]
        test = f"Friedman's test on {instances}, {_p(p)}; Nemenyi's post-hoc test"
    if p >= SIGNIFICANCE:
        return f"There is no significant difference at {SIGNIFICANCE:.0%} ({test.split(';')[0]})"
    claims = [
        f"{labels[winner]} is better than {' and '.join(labels[b] for a, b in wins if a == winner)}"
        for winner in dict.fromkeys(a for a, _ in wins)
    ]
    finding = "; ".join(claims) or "the batches differ, but no pair does significantly"
    return f"At {SIGNIFICANCE:.0%}, {finding} ({test})"


def _difference(first: list[Row], second: list[Row]) -> float:
    """Relative, so that instances weigh alike. One in feasibility exceeds any in cost."""
    (failures, cost), (other_failures, other_cost) = standing(first), standing(second)
    if failures != other_failures:
        return failures - other_failures + math.copysign(1, failures - other_failures)
    return (cost - other_cost) / (cost + other_cost or 1)


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"
