"""The configurations that tuning may try, as points of the unit cube."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ctt.core.conditions import Constraints
from ctt.core.program import Value
from ctt.tuning.configuration import Configuration
from ctt.tuning.ranges import Choices, Interval, Range
from ctt_validator import InputError

Point: TypeAlias = Sequence[float]  # how far along each range

_PRIMES = (2, 3, 5, 7, 11, 13, 17)
_DRAWS = 2000  # for a point that is not forbidden


@dataclass(frozen=True)
class Space:
    """Ranges by parameter, or else a list of configurations, which counts as one range."""

    defaults: Mapping[str, Value]
    ranges: Mapping[str, Range] = field(default_factory=dict)
    listed: Sequence[Configuration] = ()
    pinned: Mapping[str, Value] = field(default_factory=dict)  # these hold in all
    constraints: Constraints = field(default_factory=Constraints)
    starts: Sequence[Configuration] = ()  # these enter the first race, beside the defaults

    @property
    def axes(self) -> list[Range]:
        return [Choices(self.listed)] if self.listed else list(self.ranges.values())

    def first(self, size: int) -> dict[str, Configuration]:
        """The whole list from 1 on; or the defaults, the starts and a Hammersley point set."""
        if self.listed:
            return {str(n): self._settled(own) for n, own in enumerate(self.listed, 1)}
        defaults = {name: self.defaults[name] for name in self.ranges}
        given = [self._settled(defaults | own) for own in ({}, *self.starts)]
        rng = random.Random(0)
        points = hammersley(max(0, size - len(given)), len(self.ranges))
        allowed = (point if self._allows(point) else self.anywhere(rng) for point in points)
        distinct: list[Configuration] = []
        for configuration in [*given, *map(self.configuration, allowed)]:
            if configuration not in distinct:
                distinct.append(configuration)
        return {str(number): own for number, own in enumerate(distinct)}

    def samples(self, size: int) -> list[Configuration]:
        """The first configurations, and enough others to show every choice."""
        most = max(len(axis.options) if isinstance(axis, Choices) else 1 for axis in self.axes)
        others = ([(index + 0.5) / most] * len(self.axes) for index in range(most))
        return [*self.first(size).values(), *map(self.configuration, filter(self._allows, others))]

    def configuration(self, point: Point) -> Configuration:
        if self.listed:
            return self._settled(Choices(self.listed).value(point[0]))
        shares = zip(self.ranges.items(), point, strict=True)
        return self._settled({name: axis.value(share) for (name, axis), share in shares})

    def point(self, configuration: Configuration, rng: random.Random | None = None) -> Point:
        """The nearest to a configuration of a space of ranges.

        A parameter that does not exist in it lies in the middle, or with `rng` anywhere.
        """
        return [
            axis.share(configuration[name])
            if name in configuration
            else (rng.random() if rng else 0.5)
            for name, axis in self.ranges.items()
        ]

    def anywhere(self, rng: random.Random) -> Point:
        if point := self._drawn(lambda: [rng.random() for _ in self.axes]):
            return point
        raise InputError("nearly every configuration in the ranges is forbidden; narrow them")

    def near(self, point: Point, spread: float, rng: random.Random) -> Point:
        """Numbers move by a normal step, folded back at the ends. A choice may be drawn anew."""

        def draw() -> Point:
            return [
                abs((rng.gauss(share, spread) + 1) % 2 - 1)
                if isinstance(axis, Interval)
                else (rng.random() if rng.random() < 2 * spread else share)
                for axis, share in zip(self.axes, point, strict=True)
            ]

        return self._drawn(draw) or self.anywhere(rng)

    def forbids(self, configuration: Configuration) -> str | None:
        return self.constraints.broken({**self.defaults, **configuration})

    def _allows(self, point: Point) -> bool:
        return not (self.constraints.forbidden and self.forbids(self.configuration(point)))

    def _drawn(self, draw: Callable[[], Point]) -> Point | None:
        return next(filter(self._allows, (draw() for _ in range(_DRAWS))), None)

    def _settled(self, values: Configuration) -> Configuration:
        """Only those that exist. Pinned values come first, where their multiples find them."""
        values = {**self.pinned, **values, **self.pinned}
        absent = self.defaults.keys() - self.constraints.active({**self.defaults, **values}).keys()
        return {name: value for name, value in values.items() if name not in absent}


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
