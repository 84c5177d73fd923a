"""The configurations that tuning may try, as points of the unit cube."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ctt.core.program import Value
from ctt.tuning.configuration import Configuration
from ctt.tuning.ranges import Choices, Interval, Range

Point: TypeAlias = Sequence[float]  # how far along each range

_PRIMES = (2, 3, 5, 7, 11, 13, 17)


@dataclass(frozen=True)
class Space:
    """Ranges by parameter, or else a list of configurations, which counts as one range."""

    defaults: Mapping[str, Value]
    ranges: Mapping[str, Range] = field(default_factory=dict)
    listed: Sequence[Configuration] = ()
    pinned: Mapping[str, Value] = field(default_factory=dict)  # these hold in all

    @property
    def axes(self) -> list[Range]:
        return [Choices(self.listed)] if self.listed else list(self.ranges.values())

    def first(self, size: int) -> dict[str, Configuration]:
        """The whole list from 1 on, or the defaults and a Hammersley point set."""
        if self.listed:
            return {str(n): self._pin(own) for n, own in enumerate(self.listed, 1)}
        distinct = [self._pin({name: self.defaults[name] for name in self.ranges})]
        for configuration in map(self.configuration, hammersley(size - 1, len(self.ranges))):
            if configuration not in distinct:
                distinct.append(configuration)
        return {str(number): own for number, own in enumerate(distinct)}

    def samples(self, size: int) -> list[Configuration]:
        """The first configurations, and enough others to show every choice."""
        most = max(len(axis.options) if isinstance(axis, Choices) else 1 for axis in self.axes)
        others = ([(index + 0.5) / most] * len(self.axes) for index in range(most))
        return [*self.first(size).values(), *map(self.configuration, others)]

    def configuration(self, point: Point) -> Configuration:
        if self.listed:
            return self._pin(Choices(self.listed).value(point[0]))
        shares = zip(self.ranges.items(), point, strict=True)
        return self._pin({name: axis.value(share) for (name, axis), share in shares})

    def point(self, configuration: Configuration) -> Point:
        """The nearest to a configuration of a space of ranges."""
        return [axis.share(configuration[name]) for name, axis in self.ranges.items()]

    def near(self, point: Point, spread: float, rng: random.Random) -> Point:
        """Numbers move by a normal step, folded back at the ends. A choice may be drawn anew."""
        return [
            abs((rng.gauss(share, spread) + 1) % 2 - 1)
            if isinstance(axis, Interval)
            else (rng.random() if rng.random() < 2 * spread else share)
            for axis, share in zip(self.axes, point, strict=True)
        ]

    def _pin(self, values: Configuration) -> Configuration:
        """Pinned values come first, where the multiples of them find them."""
        return {**self.pinned, **values, **self.pinned}


def hammersley(size: int, dimensions: int) -> list[Point]:
    """Points 1 to `size`: an even first coordinate, then a radical inverse for each prime.

    A prime above `size` would cover only part of its range, so shuffled coordinates stand in.
    """
    indices = range(1, size + 1)
    columns = [even := [(index - 0.5) / size for index in indices]]
    columns += [[_radical_inverse(i, base) for i in indices] for base in _PRIMES if base <= size]
    columns += [random.Random(n).sample(even, size) for n in range(len(columns), dimensions)]
    return list(zip(*columns[:dimensions], strict=True))


def _radical_inverse(number: int, base: int) -> float:
    """The digits of the number, mirrored at the point."""
    rest, digit = divmod(number, base)
    return (digit + _radical_inverse(rest, base)) / base if number else 0.0
