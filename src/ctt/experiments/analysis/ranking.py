"""Rank batches across instances, and test whether the order is more than chance."""

import math
from collections.abc import Sequence
from itertools import combinations
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ctt.experiments.execution.rows import Row, feasible_costs, score
from ctt.tuning.rank_tests import signed_rank
from ctt_validator.errors import counted

SIGNIFICANCE = 0.05
_MOST_PERMUTATIONS = 50_000

Line = list[list[Row]]  # each batch's trials on one instance, in the order of their seeds


def competition_ranks(lines: list[Line]) -> list[float]:
    """As in ITC-2007: the mean of each batch's ranks, over all instances and trials."""
    trials = [list(map(score, trial)) for line in lines for trial in zip(*line, strict=False)]
    return list(stats.rankdata(trials, axis=1).mean(axis=0))


def instance_ranks(lines: list[Line]) -> NDArray[Any]:
    """A row an instance: the trials on one are no independent evidence about others."""
    return ranked([list(map(_standing, line)) for line in lines])


def ranked(standings: Sequence[Sequence[Any]]) -> NDArray[Any]:
    """Within each row, from 1 for the lowest. Equals share the mean of their ranks."""
    places = [[sorted(row).index(each) for each in row] for row in standings]
    return np.asarray(stats.rankdata(places, axis=1))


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


def verdict(labels: list[str], lines: list[Line]) -> str:
    if not lines:
        return "Verdict: none, as no instance was run by all of these batches."
    instances = counted(len(lines), "instance")
    if len(labels) == 2:
        p, lead = signed_rank([_difference(*line) for line in lines])
        wins = [(0, 1) if lead < 0 else (1, 0)]
        test = f"Wilcoxon's signed-rank test on {instances}, {_p(p)}"
    else:
        ranks = instance_ranks(lines)
        p, means, gap = friedman_p(ranks), ranks.mean(axis=0), critical_difference(*ranks.shape)
        pairs = combinations(np.argsort(means, kind="stable").tolist(), 2)
        wins = [(a, b) for a, b in pairs if means[b] - means[a] > gap]
        test = f"Friedman's test on {instances}, {_p(p)}; Nemenyi's post-hoc test"
    if p >= SIGNIFICANCE:
        return f"Verdict: no significant difference at {SIGNIFICANCE:.0%} ({test.split(';')[0]})."
    claims = [
        f"{labels[winner]} is better than {' and '.join(labels[b] for a, b in wins if a == winner)}"
        for winner in dict.fromkeys(a for a, _ in wins)
    ]
    finding = "; ".join(claims) or "the batches differ, but no pair does significantly"
    return f"Verdict: {finding}, at {SIGNIFICANCE:.0%} ({test})."


def _standing(runs: list[Row]) -> tuple[float, float]:
    """Lower is better: the share of infeasible runs, and then the mean cost of the others."""
    costs = feasible_costs(runs)
    return 1 - len(costs) / len(runs), fmean(costs or map(score, runs))


def _difference(first: list[Row], second: list[Row]) -> float:
    """Relative, so that instances weigh alike. One in feasibility exceeds any in cost."""
    (failures, cost), (other_failures, other_cost) = _standing(first), _standing(second)
    if failures != other_failures:
        return failures - other_failures + math.copysign(1, failures - other_failures)
    return (cost - other_cost) / (cost + other_cost or 1)


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"
