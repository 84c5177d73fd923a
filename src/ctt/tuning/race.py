"""F-Race (Birattari et al., 2010): drop each configuration once it is significantly worse."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ctt.tuning.rank_tests import signed_rank

CONFIDENCE = 0.95
FIRST_TEST = 5  # blocks; with fewer, Friedman's statistic is far from chi-squared

Block = TypeVar("Block")
Scores = NDArray[np.float64]  # a row a block and a column a configuration; lower is better


class Race(NamedTuple):
    survivors: list[str]  # the winner first
    remaining: list[int]  # how many were left after each block


def race(
    names: Sequence[str],
    blocks: Iterable[Block],
    evaluate: Callable[[Block, list[str]], Sequence[float]],
    enough: int = 1,
    affords: Callable[[Block, list[str]], bool] = lambda *_: True,
) -> Race:
    """Run those still alive on one block after another, until just `enough` are left."""
    alive, remaining = list(names), []
    scores = np.empty((0, len(alive)))
    for block in blocks:
        if len(alive) <= enough or not affords(block, alive):
            break
        scores = np.vstack([scores, evaluate(block, alive)])
        if len(scores) >= FIRST_TEST:
            kept = np.flatnonzero(~worse_than_the_best(scores))
            alive, scores = [alive[column] for column in kept], scores[:, kept]
        remaining.append(len(alive))
    if not remaining:
        return Race(alive, [])
    order = np.argsort(_behind(scores), kind="stable")  # ties go to the earlier
    return Race([alive[column] for column in order], remaining)


def _behind(scores: Scores) -> Scores:
    """How far each is from the best, by the statistic of the test that judges them."""
    if scores.shape[1] == 2:
        lead = signed_rank(scores[:, 0] - scores[:, 1]).lead
        return np.maximum([lead, -lead], 0)
    sums = stats.rankdata(scores, axis=1).sum(axis=0)
    return np.asarray(sums - sums.min())


def worse_than_the_best(scores: Scores) -> NDArray[np.bool_]:
    """Friedman's test and Conover's post-hoc test; for a last pair, Wilcoxon's signed ranks."""
    behind = _behind(scores)
    if not behind.any():
        return np.zeros(len(behind), bool)
    if len(behind) == 2:
        p, margin = signed_rank(scores[:, 0] - scores[:, 1]).p, 0.0
    else:
        p = stats.friedmanchisquare(*scores.T).pvalue
        margin = least_significant_difference(stats.rankdata(scores, axis=1))
    return np.asarray((behind > margin) & (p < 1 - CONFIDENCE))


def least_significant_difference(ranks: Scores) -> float:
    """Between two rank sums (Conover, Practical Nonparametric Statistics, section 5.8)."""
    blocks, columns = ranks.shape
    freedom = (blocks - 1) * (columns - 1)
    spread = blocks * (ranks**2).sum() - (ranks.sum(axis=0) ** 2).sum()
    return float(stats.t.ppf((1 + CONFIDENCE) / 2, freedom) * np.sqrt(2 * spread / freedom))
