"""Several walks as one step of a clock, on as many threads as it has."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Lock
from typing import TypeVar

Step = Callable[[int], int]  # does so many iterations, or fewer to end a run; returns their number
Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Walks go in pieces, so that no thread waits long for the last; but every turn needs the GIL.
_MOST_TURNS = 24


class Crew:
    """Deals iterations out in turn, so each walk's count depends on the total alone.

    A walk that has reached its goal idles: stopping the others then would depend on timing.
    """

    def __init__(self, walks: Sequence[Step], threads: int) -> None:
        self.done = [0] * len(walks)
        self._walks, self._threads = walks, threads
        self._locks = [Lock() for _ in walks]

    def __call__(self, iterations: int) -> int:
        walks = len(self.done)
        each, extra = divmod(sum(self.done) + iterations, walks)
        due = [each + (index < extra) for index in range(walks)]
        pieces = max(1, _MOST_TURNS // walks) if 1 < self._threads < walks else 1

        def advance(turn: int) -> None:
            piece, index = divmod(turn, walks)
            with self._locks[index]:
                more = (due[index] - self.done[index]) // (pieces - piece)
                self._walks[index](more)
                self.done[index] += more

        side_by_side(advance, range(pieces * walks), self._threads)
        return iterations


def side_by_side(
    function: Callable[[Item], Answer], items: Sequence[Item], threads: int
) -> list[Answer]:
    if min(threads, len(items)) < 2:
        return list(map(function, items))
    return list(_pool(threads, os.getpid()).map(function, items))


@cache
def _pool(threads: int, _process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, so it needs its own pool."""
    return ThreadPoolExecutor(threads)
