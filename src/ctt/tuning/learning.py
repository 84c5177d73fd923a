"""The paper's learner: find each instance's good configurations, and learn to predict them."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import KFold

from ctt.catalog.features import PREDICTORS
from ctt.tuning.bench import Bench, Case
from ctt.tuning.forest import Forest, Tree, most_promising
from ctt.tuning.rank_tests import rank_sum_p

SIGNIFICANCE = 0.10
FALSE_DISCOVERY_RATE = 0.10
FOLDS = 10
_SMALLEST_LEAF = 5  # instances; purer leaves give probabilities that are mostly noise

Numbers = NDArray[np.float64]
Labels = NDArray[np.bool_]


class Model(NamedTuple):
    forests: dict[str, Forest]  # the configuration that is most often good comes first
    importances: dict[str, float]


class Accuracy(NamedTuple):
    """How often the configuration chosen for an unseen instance is a good one."""

    forests: float
    majority_rule: float


def learn(
    bench: Bench, cases: Sequence[Case], repeats: int, trees: int, seed: int
) -> tuple[dict[str, Forest], dict[str, Any]]:
    """Run every configuration on every case. Returns the forests, if any, and their report."""
    names = list(bench.configurations)
    outcomes = bench.outcomes(list(product(cases, names, range(repeats))))
    scores = np.reshape([each.score for each in outcomes], (len(cases), len(names), repeats))
    sensitive = [row for row, own in enumerate(scores) if is_sensitive(own)]
    report: dict[str, Any] = {"sensitive_instances": len(sensitive)}
    if len(sensitive) < 2:
        return {}, report
    good = np.array([good_configurations(scores[row]) for row in sensitive])
    predictors = np.array([[cases[row].inputs[name] for name in PREDICTORS] for row in sensitive])
    model = train(names, predictors, good, trees, seed)
    accuracy = cross_validate(names, predictors, good, trees, seed)
    return model.forests, report | {
        "good_shares": dict(zip(names, good.mean(axis=0).round(3).tolist(), strict=True)),
        "accuracy": accuracy.forests,
        "majority_accuracy": accuracy.majority_rule,
        "importances": model.importances,
    }


def is_sensitive(scores: Numbers) -> bool:
    """Whether the configuration matters. `scores` has a row of repeats for each."""
    return bool(np.ptp(scores) > 0 and stats.kruskal(*scores).pvalue < SIGNIFICANCE)


def good_configurations(scores: Numbers) -> Labels:
    """The one with the best median, and those that rank-sum tests cannot tell from it."""
    best = np.lexsort((scores.mean(axis=1), np.median(scores, axis=1)))[0]
    others = np.arange(len(scores)) != best
    p_values = [rank_sum_p(scores[best], repeats) for repeats in scores[others]]
    good = ~others
    good[others] = stats.false_discovery_control(p_values) > FALSE_DISCOVERY_RATE
    return np.asarray(good)


def train(names: list[str], predictors: Numbers, good: Labels, trees: int, seed: int) -> Model:
    """`predictors` and `good` have a row an instance; `good` has a column for each name."""
    forests: dict[str, Forest] = {}
    importances = np.zeros(len(PREDICTORS))
    for column in np.argsort(-good.sum(axis=0), kind="stable"):
        labels = good[:, column]
        if labels.all() or not labels.any():
            forests[names[column]] = [float(labels[0])]
            continue
        classifier = RandomForestClassifier(
            trees, min_samples_leaf=_SMALLEST_LEAF, random_state=seed
        ).fit(predictors, labels)
        forests[names[column]] = [_plain(tree.tree_) for tree in classifier.estimators_]
        importances += classifier.feature_importances_
    shares = importances / (importances.sum() or 1)
    return Model(forests, dict(zip(PREDICTORS, shares.round(3).tolist(), strict=True)))


def _plain(tree: Any, node: int = 0) -> Tree:
    if tree.children_left[node] < 0:
        return round(float(tree.value[node, 0, 1]), 3)
    below, above = _plain(tree, tree.children_left[node]), _plain(tree, tree.children_right[node])
    return [int(tree.feature[node]), round(float(tree.threshold[node]), 4), below, above]


def cross_validate(
    names: list[str], predictors: Numbers, good: Labels, trees: int, seed: int
) -> Accuracy:
    hits = []
    folds = KFold(min(FOLDS, len(good)), shuffle=True, random_state=seed)
    for seen, unseen in folds.split(good):
        forests = train(names, predictors[seen], good[seen], trees, seed).forests
        majority = next(iter(forests))
        for row in unseen:
            choices = most_promising(forests, predictors[row].tolist()), majority
            hits.append([good[row, names.index(name)] for name in choices])
    return Accuracy(*np.mean(hits, axis=0).round(3).tolist())
