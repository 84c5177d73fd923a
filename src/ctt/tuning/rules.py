"""Rules that choose a configuration: a small decision tree, as plain lists."""

from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

from ctt.tuning.configuration import INPUTS, Inputs
from ctt.tuning.ranges import is_number

# A leaf names a configuration. A branch is [input, threshold, rules up to it, rules above it].
Rules: TypeAlias = str | list[Any]


def follow(rules: Rules, inputs: Inputs) -> str:
    while isinstance(rules, list):
        name, threshold, below, above = rules
        rules = below if inputs[name] <= threshold else above
    return rules


def leaves(rules: Rules, *conditions: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each leaf's configuration, and the conditions that lead to it."""
    if isinstance(rules, str):
        yield rules, conditions
        return
    name, threshold, below, above = rules
    yield from leaves(below, *conditions, f"{name} <= {threshold:g}")
    yield from leaves(above, *conditions, f"{name} > {threshold:g}")


def are_rules(value: object, configurations: Collection[str]) -> bool:
    match value:
        case [str(name), threshold, below, above] if name in INPUTS and is_number(threshold):
            return are_rules(below, configurations) and are_rules(above, configurations)
    return isinstance(value, str) and value in configurations
