"""Curricula as bit sets, so that one instruction looks at 64 of them.

`attending[word, slot]` holds the curricula with a lecture in a period. Slots are the periods with
two empty ones around each day, so that a period's neighbours need no test for the day's ends.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ctt.search.bits import popcount
from ctt.search.jit import Array, inline

_MARGIN = 2
_EMPTY_SLOT = 0


class Rosters(NamedTuple):
    slot: Array  # [period]
    curriculum: Array  # [bit]; each copy of a curriculum has its own
    # The curricula of a course, as the non-empty words of a bit set in a ragged array.
    first: Array
    word: Array
    bits: Array


def build_rosters(
    members: Sequence[Sequence[int]], copies: Sequence[int], courses: int, days: int, timeslots: int
) -> Rosters:
    """Curricula are sorted by their most popular courses, which so take few words."""
    popularity = Counter(course for own in members for course in own)
    rank = {course: place for place, (course, _) in enumerate(popularity.most_common())}
    order = sorted(range(len(members)), key=lambda k: sorted(rank[c] for c in members[k]))
    curricula = [curriculum for curriculum in order for _ in range(copies[curriculum])]
    words = [Counter[int]() for _ in range(courses)]
    for bit, curriculum in enumerate(curricula):
        for course in members[curriculum]:
            words[course][bit // 64] += 1 << bit % 64
    periods = np.arange(days * timeslots, dtype=np.int32)
    return Rosters(
        slot=periods + _MARGIN * (1 + periods // timeslots),
        curriculum=np.array(curricula, np.int32),
        first=np.cumsum([0, *map(len, words)]).astype(np.int32),
        word=np.array([word for own in words for word in own], np.int32),
        bits=np.array([bits for own in words for bits in own.values()], np.uint64).view(np.int64),
    )


def nobody_attending(rosters: Rosters) -> Array:
    return np.zeros((len(rosters.curriculum) // 64 + 1, rosters.slot[-1] + 1 + _MARGIN), np.int64)


@inline
def words_of(rosters: Rosters, course: int) -> range:
    """Positions in `rosters.word` and `rosters.bits`."""
    return range(rosters.first[course], rosters.first[course + 1])


@inline
def flip_attendance(rosters: Rosters, attending: Array, course: int, period: int) -> None:
    for position in words_of(rosters, course):
        attending[rosters.word[position], rosters.slot[period]] ^= rosters.bits[position]


@inline
def isolated_in(attending: Array, word: int, slot: int) -> int:
    return attending[word, slot] & ~attending[word, slot - 1] & ~attending[word, slot + 1]


@inline
def count_isolated(rosters: Rosters, attending: Array) -> int:
    count = 0
    for word in range(attending.shape[0]):
        for period in range(len(rosters.slot)):
            count += popcount(isolated_in(attending, word, rosters.slot[period]))
    return count


@inline
def isolated_delta(
    rosters: Rosters, attending: Array, course: int, source: int, target: int
) -> int:
    """For moving a lecture. In a curriculum with one at `target`, the two trade places."""
    old, new, delta = rosters.slot[source], rosters.slot[target], 0
    for position in words_of(rosters, course):
        word = rosters.word[position]
        moving = rosters.bits[position] & ~attending[word, new]
        delta += _isolated_by(attending, word, moving, new, old)
        delta -= _isolated_by(attending, word, moving, old, _EMPTY_SLOT)
    return delta


@inline
def _isolated_by(attending: Array, word: int, curricula: int, slot: int, vacated: int) -> int:
    """What a lecture in `slot` adds: itself if it is alone, less neighbours that it alone joins."""
    before = curricula & attending[word, _unless(slot - 1, vacated)]
    after = curricula & attending[word, _unless(slot + 1, vacated)]
    return (
        popcount(curricula & ~before & ~after)
        - popcount(before & ~attending[word, _unless(slot - 2, vacated)])
        - popcount(after & ~attending[word, _unless(slot + 2, vacated)])
    )


@inline
def _unless(slot: int, vacated: int) -> int:
    return _EMPTY_SLOT if slot == vacated else slot
