"""The values that one parameter may take, as users write them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ctt.core.program import Value
from ctt_validator import InputError

_FORMS = (
    "[least, most], which real, integer, log, linear or `times NAME` may follow, "
    "or a list of choices"
)


@dataclass(frozen=True)
class Interval:
    least: float
    most: float
    is_integer: bool = False
    is_log: bool = False
    times: str | None = None  # the feature or parameter of which a value is a multiple

    def value(self, share: float) -> Any:
        """The value this far along. Each whole number has a stretch of its own."""
        least, most = self._ends
        value = least * (most / least) ** share if self.is_log else least + (most - least) * share
        # Four figures are easier to read, but too few for a narrow range.
        rounded = float(f"{value:.4g}")
        if self.is_integer or abs(rounded - value) <= (most - least) / 1000:
            value = round(value) if self.is_integer else rounded
        value = min(max(value, self.least), self.most)
        return [value, self.times] if self.times else value

    def share(self, value: Any) -> float:
        """How far along a value is; the middle if that depends on the instance."""
        least, most = self._ends
        if least == most or (self.times and not isinstance(value, list)):
            return 0.5
        number: float = min(max(value[0] if self.times else value, least), most)
        if self.is_log:
            return math.log(number / least) / math.log(most / least)
        return (number - least) / (most - least)

    def holds(self, value: Any) -> bool:
        if isinstance(value, list) != bool(self.times) or (self.times and value[1] != self.times):
            return False
        number = value[0] if self.times else value
        is_within = is_number(number) and self.least <= number <= self.most
        return is_within and not (self.is_integer and number % 1)

    def __str__(self) -> str:
        kind = "whole numbers from " if self.is_integer else ""
        times = f" times {self.times}" if self.times else ""
        return (
            f"{kind}{self.least:g} to {self.most:g}{times}{', logarithmic' if self.is_log else ''}"
        )

    @property
    def _ends(self) -> tuple[float, float]:
        margin = 0.5 if self.is_integer else 0
        return self.least - margin, self.most + margin


@dataclass(frozen=True)
class Choices:
    options: Sequence[Any]

    def index(self, share: float) -> int:
        return min(int(share * len(self.options)), len(self.options) - 1)

    def value(self, share: float) -> Any:
        return self.options[self.index(share)]

    def holds(self, value: Any) -> bool:
        return value in self.options

    def __str__(self) -> str:
        return " or ".join(map(str, self.options))

    def share(self, value: Value) -> float:
        index = self.options.index(value) if value in self.options else 0
        return (index + 0.5) / len(self.options)


Range = Interval | Choices


def parse_range(name: str, written: Any, default: Value) -> Range:
    try:
        return _parse(written, default)
    except InputError as error:
        raise InputError(f"the range of {name} must {error.cause}, not {written}") from None


def is_number(value: object) -> bool:
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def is_value(value: object) -> bool:
    return is_number(value) or isinstance(value, str | bool)


def _parse(written: Any, default: Value) -> Range:
    if not (isinstance(written, list) and written and all(map(is_value, written))):
        raise InputError(f"be {_FORMS}")
    numbers = sum(map(is_number, written))
    if len(written) > 1 and written[-1] == "choices":
        return Choices(written[:-1])
    if numbers == 0 or numbers == len(written) > 2:
        return Choices(written)
    if numbers != 2 or not all(map(is_number, written[:2])):
        raise InputError(f"be {_FORMS}, which ends in `choices` if it mixes numbers and words")
    if not is_number(default):
        raise InputError(f"be a list of choices, as its default is {default!r}")
    return _interval(written[0], written[1], [str(word) for word in written[2:]], default)


def _interval(least: float, most: float, words: list[str], default: Value) -> Interval:
    """Temperatures and weights act by ratio, so a range above 0 is logarithmic by default."""
    times = [word.removeprefix("times ") for word in words if word.startswith("times ")]
    kinds = [word for word in words if word in ("real", "integer")]
    scales = [word for word in words if word in ("log", "linear")]
    if sum(map(bool, (times, kinds, scales))) != len(words):
        raise InputError(f"be {_FORMS}")
    if not -1e15 <= least <= most <= 1e15:
        raise InputError("be [least, most] in that order, within 1e15 of 0")
    is_whole = all(isinstance(number, int) for number in (least, most, default)) and not times
    is_integer = kinds == ["integer"] if kinds else is_whole
    is_log = scales == ["log"] if scales else least > 0
    if is_log and least <= 0:
        raise InputError("start above 0 to be logarithmic")
    if is_integer and (times or least % 1 or most % 1):
        raise InputError("have whole ends, and no `times`, to be integer")
    kind = int if is_integer else float
    return Interval(kind(least), kind(most), is_integer, is_log, times[0] if times else None)
