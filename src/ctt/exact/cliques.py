"""Find courses that all clash with each other and have more lectures than periods."""

from collections.abc import Iterator

from ctt_validator import Instance

_MOST_STEPS = 200_000


def overfull_clique(instance: Instance) -> list[int] | None:
    """A search by branch and bound, cut short on large instances: None proves nothing."""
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
        others = list(_members(candidates))
        steps += 1 + len(others)
        if lectures + sum(courses[other].lectures for other in others) > periods.bit_count():
            for other in others:
                candidates ^= 1 << other
                if courses[other].lectures:
                    grown = [*clique, other], periods | is_open[other], candidates & rivals[other]
                    stack.append(grown)
    return None


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
