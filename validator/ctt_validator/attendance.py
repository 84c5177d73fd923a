"""Which courses can meet side by side: those of different weeks, and those of one basket."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Protocol

from ctt_validator.week import Weeks

Courses = tuple[int, ...]  # positions in Instance.courses


class _Course(Protocol):
    @property
    def weeks(self) -> Weeks: ...
    @property
    def basket(self) -> str: ...


def kinds_of_week(courses: Sequence[_Course]) -> dict[int, frozenset[int]]:
    """The first week of each kind that the term has, with the courses that meet in it.

    Weeks are of one kind if the same courses meet in them. No sheet says how long the term is, so
    it is taken to end with the last week that a course names. It goes on for two more weeks if no
    course names weeks, or if all that do name the same ones, starting with week 1.
    """
    lists = {course.weeks.listed for course in courses if course.weeks.listed}
    last = max(map(max, lists), default=0)
    if len(lists) < 2 and all(1 in weeks for weeks in lists):
        last += 2
    kinds: dict[frozenset[int], int] = {}
    for week in range(1, last + 1):
        kinds.setdefault(frozenset(k for k, c in enumerate(courses) if week in c.weeks), week)
    return {week: meeting for meeting, week in kinds.items() if meeting} or {1: frozenset()}


def choices(courses: Sequence[_Course], attended: Courses) -> list[Courses]:
    """Sets of courses that one student might attend. Each course of a basket is in at least one."""
    baskets = _baskets(courses, attended)
    if not baskets:
        return [attended]
    common = set(attended).difference(*baskets)
    return [
        tuple(sorted(common.union(basket[k % len(basket)] for basket in baskets)))
        for k in range(max(map(len, baskets)))
    ]


def exclusive_sets(courses: Sequence[_Course], attended: Courses) -> Iterator[Courses]:
    """Sets of courses that must not overlap. Any two such courses are together in some set."""
    chosen = choices(courses, attended)
    yield from chosen
    for first, second in combinations(_baskets(courses, attended), 2):
        for one, other in product(first, second):
            if not any(one in each and other in each for each in chosen):
                yield one, other


def _baskets(courses: Sequence[_Course], attended: Iterable[int]) -> list[list[int]]:
    baskets: dict[str, list[int]] = {}
    for course in attended:
        if name := courses[course].basket:
            baskets.setdefault(name, []).append(course)
    return [basket for basket in baskets.values() if len(basket) > 1]
