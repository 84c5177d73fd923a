"""Iterated racing within one budget, from which the number of races and their sizes follow.

The schedule follows irace (López-Ibáñez et al., 2016). Beyond that, a model of all trials so far
picks each newcomer from several drawn near the survivors, and newcomers qualify on two blocks.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice

import numpy as np
from scipy import stats
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from ctt.tuning import surrogate
from ctt.tuning.allowance import Allowance
from ctt.tuning.bench import SMALL_COST, Bench
from ctt.tuning.race import FIRST_TEST, Race, race

_SMALLEST_RACE = 6  # configurations, where the budget allows several races
_FIRST_SPREAD, _LAST_SPREAD = 0.3, 0.08  # of a range, around a survivor
_CANDIDATES = 8  # for each newcomer; with more, a choice that began badly is never tried again
_QUALIFYING, _QUALIFIED = 2, 0.25  # blocks, and the share of the newcomers that then race
_MOST_LOSS = 2.0  # in the logarithm of the score, so that a failure does not drown all else
_MOST_TO_MODEL = 600  # configurations

Evaluate = Callable[[int, list[str]], Sequence[float]]  # the scores on the block of that number


def races_for(trials: int, parameters: int) -> int:
    usual = 2 + int(math.log2(parameters))
    return max(1, min(usual, trials // (_SMALLEST_RACE * FIRST_TEST)))


def newcomers_for(trials: int, races_before: int) -> int:
    """Later races run longer, as their entrants are closer."""
    steps = FIRST_TEST + min(FIRST_TEST, races_before + 1)
    return max(1, int(trials / (_QUALIFYING + _QUALIFIED * steps)))


class BudgetedRacing:
    """A block is an instance and a seed. There is no end of them."""

    def __init__(self, bench: Bench, evaluate: Evaluate, allowance: Allowance, rng: random.Random):
        self._bench, self._evaluate, self._allowance, self._rng = bench, evaluate, allowance, rng
        self._scores: dict[int, dict[str, float]] = defaultdict(dict)  # by block
        self._seen = 0  # blocks, in the races that have ended
        self.races = 0

    def run(self, end: float = 1.0) -> Race:
        """Look for the best configuration in the space, until that share of the budget is spent."""
        space, allowance = self._bench.space, self._allowance
        for block in range(_QUALIFYING):  # these show how long a trial takes
            self._score(block, list(self._bench.configurations)[:1])
        races = races_for(allowance.trials_until(end), len(space.axes))
        elites = 2 + int(math.log2(len(space.axes)))
        survivors: list[str] = []
        remaining: list[int] = []
        for number in range(races):
            goal = allowance.spent + (end - allowance.spent) / (races - number)
            places = newcomers_for(allowance.trials_until(goal), number)
            if number:
                spread = _FIRST_SPREAD * (_LAST_SPREAD / _FIRST_SPREAD) ** (
                    (number - 1) / max(1, races - 2)
                )
                entrants = self._with_newcomers(survivors[:elites], places, spread)
            else:
                self._bench.configurations = space.first(max(2, places))
                entrants = list(self._bench.configurations)
            given = survivors[:elites] or list(space.first(1))
            if _QUALIFYING * len(entrants) <= allowance.trials_until(end):
                entrants = self._qualified(entrants, given)
            enough = 1 if number == races - 1 else min(elites, max(1, len(entrants) // 3))
            survivors, left = self.race(entrants, goal, enough)
            remaining += left
        return Race(survivors, remaining)

    def race(self, entrants: list[str], goal: float, enough: int = 1) -> Race:
        """One new block comes first, as those that the survivors won would favour them."""
        self.races += 1

        def affords(block: int, names: list[str]) -> bool:
            new = [name for name in names if name not in self._scores.get(block, {})]
            return len(new) <= self._allowance.trials_until(goal)

        found = race(entrants, self._blocks(), self._score, enough, affords)
        self._seen = len(self._scores)
        return found

    def _blocks(self) -> Iterator[int]:
        seen = self._seen
        return chain([seen], random.Random(seen).sample(range(seen), seen), count(seen + 1))

    def _qualified(self, entrants: list[str], given: list[str]) -> list[str]:
        """Those given, and the best of the others after a short look at them all."""
        others = [name for name in entrants if name not in given]
        if len(others) < _SMALLEST_RACE:
            return entrants
        for block in islice(self._blocks(), _QUALIFYING):
            self._score(block, entrants)
        losses = _losses(self._scores)
        return [
            *given,
            *sorted(others, key=losses.__getitem__)[: math.ceil(_QUALIFIED * len(others))],
        ]

    def _score(self, block: int, names: list[str]) -> Sequence[float]:
        scores = self._evaluate(block, names)
        self._scores[block].update(zip(names, scores, strict=True))
        return scores

    def _with_newcomers(self, elites: list[str], places: int, spread: float) -> list[str]:
        entrants = dict.fromkeys(elites)
        with threadpool_limits(1):  # threads gain little here, and stall on a busy machine
            for point in self._promising(elites, 2 * places, spread):
                if len(entrants) < len(elites) + places:
                    entrants[self._bench.name(point)] = None
        return list(entrants)

    def _promising(self, elites: list[str], draws: int, spread: float) -> Iterator[Sequence[float]]:
        """The better an elite ranked, the more are drawn near it."""
        space, configurations, rng = self._bench.space, self._bench.configurations, self._rng
        losses = dict(list(_losses(self._scores).items())[-_MOST_TO_MODEL:])
        known = surrogate.encoded(space, [space.point(configurations[name]) for name in losses])
        targets = stats.rankdata(list(losses.values()))
        model = surrogate.fit(known, np.arange(len(losses)), targets)
        for parent in rng.choices(elites, range(len(elites), 0, -1), k=draws):
            points = [
                space.near(space.point(configurations[parent], rng), spread, rng)
                for _ in range(_CANDIDATES)
            ]
            drawn = [space.configuration(point) for point in points]
            predicted = model(surrogate.encoded(space, list(map(space.point, drawn))))
            for index in np.argsort(predicted, kind="stable"):
                if drawn[index] not in configurations.values():
                    yield points[index]
                    break


def _losses(scores: dict[int, dict[str, float]]) -> dict[str, float]:
    """Each configuration's part in the logarithms of its scores, apart from each block's part."""
    names = sorted({name for own in scores.values() for name in own}, key=int)
    table = np.log(
        [[own.get(name, np.nan) + SMALL_COST for name in names] for own in scores.values()]
    )
    table = np.minimum(table - np.nanmin(table, axis=1, keepdims=True), _MOST_LOSS)
    losses = np.zeros(len(names))
    for _ in range(20):
        losses = np.nanmean(table - np.nanmean(table - losses, axis=1, keepdims=True), axis=0)
    return dict(zip(names, losses.tolist(), strict=True))
