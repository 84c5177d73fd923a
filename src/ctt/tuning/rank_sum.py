"""Wilcoxon's rank-sum test, which both tuning and comparisons use."""

from collections.abc import Collection

from scipy import stats


def rank_sum_p(first: Collection[float], second: Collection[float]) -> float:
    """Two-sided. Samples that hold one value throughout do not differ."""
    if len({*first, *second}) == 1:
        return 1.0
    return float(stats.mannwhitneyu(first, second).pvalue)
