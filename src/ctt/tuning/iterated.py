"""Iterated racing (López-Ibáñez et al., 2016): newcomers are drawn near the survivors."""

import math
import random
from collections.abc import Callable, Sequence
from typing import TypeVar

from ctt.tuning.bench import Bench
from ctt.tuning.race import FIRST_TEST, Race, race

_FIRST_SPREAD, _SHRINKING = 0.25, 0.6  # of a range, and its factor from race to race
_DRAWS = 20  # for each free place, since a small space soon has nothing new

Block = TypeVar("Block")


def iterated_race(
    bench: Bench,
    blocks: list[Block],
    evaluate: Callable[[Block, list[str]], Sequence[float]],
    rounds: int,
    rng: random.Random,
) -> Race:
    """Start from the bench's configurations. The result is the last race, with every count."""
    entrants = list(bench.configurations)
    size, elites = len(entrants), math.ceil(len(entrants) / 4)
    remaining: list[int] = []
    seen = 0
    for number, length in enumerate(race_lengths(len(blocks), rounds)):
        if number:
            spread = _FIRST_SPREAD * _SHRINKING ** (number - 1)
            entrants = _with_newcomers(bench, entrants[:elites], size, spread, rng)
        # Blocks that are new come first, as those that the elites won would favour them.
        enough = 1 if number == rounds - 1 else elites
        entrants, left = race(entrants, blocks[seen:length] + blocks[:seen], evaluate, enough)
        remaining, seen = remaining + left, length
    return Race(entrants, remaining)


def race_lengths(blocks: int, rounds: int) -> list[int]:
    """Each race may take more of the blocks, and the last one all."""
    return [
        min(blocks, max(2 * FIRST_TEST, math.ceil(blocks * number / rounds)))
        for number in range(1, rounds + 1)
    ]


def _with_newcomers(
    bench: Bench, elites: list[str], size: int, spread: float, rng: random.Random
) -> list[str]:
    """The better an elite ranked, the more newcomers are drawn near it."""
    entrants = dict.fromkeys(elites)
    for parent in rng.choices(elites, range(len(elites), 0, -1), k=_DRAWS * size):
        if len(entrants) < size:
            point = bench.space.point(bench.configurations[parent], rng)
            entrants[bench.name(bench.space.near(point, spread, rng))] = None
    return list(entrants)
