"""Courses of which no two can meet at once. A set of courses is the bits of a number."""

from collections.abc import Iterable, Iterator, Sequence

from ctt_validator import Instance

_MOST_STEPS = 200_000


def overfull_clique(instance: Instance) -> list[int] | None:
    """One with more lectures than periods. The search is cut short, so None proves nothing."""
    courses = instance.courses
    rivals = instance.rivals
    whole_week = (1 << instance.periods) - 1
    is_open = [whole_week - sum(1 << p for p in course.closed_periods) for course in courses]
    stack: list[tuple[list[int], int, int]] = [([], 0, (1 << len(courses)) - 1)]
    steps = 0
    while stack and steps < _MOST_STEPS:
        clique, periods, candidates = stack.pop()
        lectures = sum(courses[course].lectures for course in clique)
        if lectures > periods.bit_count():
            return clique
        others = list(members(candidates))
        steps += 1 + len(others)
        if lectures + sum(courses[other].lectures for other in others) > periods.bit_count():
            for other in others:
                candidates ^= 1 << other
                if courses[other].lectures:
                    grown = [*clique, other], periods | is_open[other], candidates & rivals[other]
                    stack.append(grown)
    return None


def members(courses: int) -> Iterator[int]:
    while courses:
        lowest = courses & -courses
        yield lowest.bit_length() - 1
        courses ^= lowest


def as_bits(courses: Iterable[int]) -> int:
    return sum(1 << course for course in set(courses))


def companions(groups: Iterable[tuple[int, ...]], courses: int) -> list[int]:
    """For each course, the others that are in a group with it."""
    found = [0] * courses
    for group in groups:
        bits = as_bits(group)
        for course in group:
            found[course] |= bits ^ 1 << course
    return found


def maximal_cliques(
    rivals: Sequence[int], among: int, taken: int = 0, seen: int = 0
) -> Iterator[int]:
    """Bron and Kerbosch's method, with a pivot."""
    if not (among or seen):
        yield taken
        return
    pivot = max(members(among | seen), key=lambda course: (rivals[course] & among).bit_count())
    for course in members(among & ~rivals[pivot]):
        own = rivals[course]
        yield from maximal_cliques(rivals, among & own, taken | 1 << course, seen & own)
        among, seen = among ^ 1 << course, seen | 1 << course


def greedy_clique(rivals: Sequence[int], order: Iterable[int]) -> int:
    taken, possible = 0, -1
    for course in order:
        if possible >> course & 1:
            taken, possible = taken | 1 << course, possible & rivals[course]
    return taken
