"""Random forests as plain lists, so that storing needs no pickle and predicting no library."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, TypeAlias

from ctt.catalog.features import PREDICTORS

# A leaf is a probability. A branch is [predictor, threshold, tree up to it, tree above it].
Tree: TypeAlias = float | list[Any]
Forest: TypeAlias = list[Tree]


def most_promising(forests: Mapping[str, Forest], predictors: Sequence[float]) -> str:
    """The configuration most likely to be good; of equals, the first."""
    return max(forests, key=lambda name: probability(forests[name], predictors))


def probability(forest: Forest, predictors: Sequence[float]) -> float:
    return fmean(_leaf(tree, predictors) for tree in forest)


def _leaf(tree: Tree, predictors: Sequence[float]) -> float:
    while isinstance(tree, list):
        predictor, threshold, below, above = tree
        tree = below if predictors[predictor] <= threshold else above
    return tree


def is_tree(value: object) -> bool:
    match value:
        case [int(predictor), int() | float(), below, above]:
            return 0 <= predictor < len(PREDICTORS) and is_tree(below) and is_tree(above)
        case int() | float():
            return 0 <= value <= 1
    return False
