"""Conditional parameters, and forbidden combinations of values. Both are plain data."""

import operator
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeAlias

from ctt_validator.errors import InputError, choose, unknown

# By parameter: its value, a list of values, or bounds such as {above: 2}. All must hold.
Condition: TypeAlias = dict[str, Any]

_BOUNDS = {
    "above": operator.gt,
    "below": operator.lt,
    "at_least": operator.ge,
    "at_most": operator.le,
}
_FORM = "map parameters to values, such as {move: [swap, chain]} or {depth: {above: 2}}"


@dataclass(frozen=True)
class Constraints:
    conditions: dict[str, Condition] = field(default_factory=dict)  # by the parameter that needs it
    forbidden: list[Condition] = field(default_factory=list)

    def check(self, defaults: Mapping[str, Any]) -> None:
        for name, condition in self.conditions.items():
            if name not in defaults:
                raise InputError(f"a condition for the {unknown('parameter', str(name), defaults)}")
            _check(f"the condition of {name}", condition, defaults)
        for condition in self.forbidden:
            _check("a forbidden combination", condition, defaults)
        try:
            self._in_order()
        except CycleError as error:
            circle = " needs ".join(error.args[1][::-1])
            raise InputError(f"the conditions form a circle: {circle}") from None

    @property
    def all(self) -> list[Condition]:
        return [*self.conditions.values(), *self.forbidden]

    def active(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values, less the parameters whose condition fails or rests on an inactive one."""
        kept = dict(values)
        for name in self._in_order():
            if name in self.conditions and not _holds(self.conditions[name], kept):
                kept.pop(name, None)
        return kept

    def broken(self, values: Mapping[str, Any]) -> str | None:
        """The first forbidden combination among these values, in words."""
        active = self.active(values)
        for condition in self.forbidden:
            if _holds(condition, active):
                return " with ".join(f"{name}={active[name]}" for name in tested_by(condition))
        return None

    def _in_order(self) -> list[str]:
        needs = {name: tested_by(condition) for name, condition in self.conditions.items()}
        return list(TopologicalSorter(needs).static_order())


def tested_by(condition: Condition) -> list[str]:
    """The parameters that a condition names, including those that serve as bounds."""
    bounds = (b for test in condition.values() if isinstance(test, dict) for b in test.values())
    return list(dict.fromkeys([*condition, *(each for each in bounds if isinstance(each, str))]))


def named_values(condition: Condition) -> Iterator[tuple[str, Any]]:
    for name, test in condition.items():
        if not isinstance(test, dict):
            yield from ((name, value) for value in _listed(test))


def _listed(test: Any) -> list[Any]:
    return test if isinstance(test, list) else [test]


def _holds(condition: Condition, values: Mapping[str, Any]) -> bool:
    return all(name in values for name in tested_by(condition)) and all(
        _passes(values[name], test, values) for name, test in condition.items()
    )


def _passes(value: Any, test: Any, values: Mapping[str, Any]) -> bool:
    if not isinstance(test, dict):
        return value in _listed(test)
    bounds = {word: values[b] if isinstance(b, str) else b for word, b in test.items()}
    are_numbers = all(isinstance(each, int | float) for each in (value, *bounds.values()))
    return are_numbers and all(_BOUNDS[word](value, bound) for word, bound in bounds.items())


def _check(what: str, condition: object, names: Collection[str]) -> None:
    if not (isinstance(condition, dict) and condition and all(map(_is_test, condition.values()))):
        raise InputError(f"{what} must {_FORM}, not {condition!r}")
    for name in tested_by(condition):
        if name not in names:
            raise InputError(f"{what} names the {unknown('parameter', str(name), names)}")
    for word in (word for test in condition.values() if isinstance(test, dict) for word in test):
        if word not in _BOUNDS:
            raise InputError(f"{what}: write {choose('bound', word, _BOUNDS)} in lower case")


def _is_test(test: object) -> bool:
    parts = list(test.values()) if isinstance(test, dict) else _listed(test)
    return bool(parts) and all(isinstance(part, int | float | str) for part in parts)
