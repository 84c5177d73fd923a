"""Wilcoxon's two tests, two-sided, and exact even with ties.

With ties SciPy approximates however small the samples are, or else lists every permutation.
Doubled ranks are whole numbers, so here the ways to each sum are counted instead.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

_MOST_POOLED, _MOST_PAIRS = 80, 500  # beyond these, the normal approximation is as good


class SignedRank(NamedTuple):
    p: float
    lead: float  # the ranks of the positive differences, less those of the negative


def rank_sum_p(first: Collection[float], second: Collection[float]) -> float:
    pooled, size = [*first, *second], len(first)
    if len(set(pooled)) == 1:
        return 1.0
    if len(pooled) > _MOST_POOLED:
        return float(stats.mannwhitneyu(first, second).pvalue)
    ranks = _doubled_ranks(pooled)
    ways = np.zeros((size + 1, ranks.sum() + 1))  # to take so many ranks with such a sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return _two_sided(ways[size], ranks[:size].sum())


def signed_rank(differences: Collection[float]) -> SignedRank:
    """Differences of 0 are left out."""
    unequal = np.array([each for each in differences if each])
    ranks = _doubled_ranks(np.abs(unequal))
    lead = float(ranks @ np.sign(unequal)) / 2
    if len(unequal) > _MOST_PAIRS:
        return SignedRank(float(stats.wilcoxon(unequal).pvalue), lead)
    ways = np.zeros(ranks.sum() + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return SignedRank(_two_sided(ways, ranks[unequal > 0].sum()), lead)


def _doubled_ranks(values: Collection[float]) -> NDArray[Any]:
    return np.asarray(2 * stats.rankdata(values), int)


def _two_sided(ways: NDArray[Any], seen: int) -> float:
    return float(min(1, 2 * min(ways[: seen + 1].sum(), ways[seen:].sum()) / ways.sum()))
