"""Lectures keep each other company in pairs, so an odd number of them needs one more half."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from ctt.exact.pairs.linear import LinearProgram

_MOST_FOR_SUBSETS = 8  # courses of a curriculum
_SIZES = (1, 2, 3)


def add_odd_sets(
    program: LinearProgram,
    lectures: Sequence[int],
    adjacent: Callable[[int, int], int],
    isolated: Mapping[int, int],
    with_subsets: bool,
) -> None:
    """Each lecture of a set of courses is isolated or in a pair, which holds two of them at most.

    `isolated` has the variable of each course of one curriculum; `adjacent` gives that of two.
    """
    curriculum, size = list(isolated), len(isolated)
    sizes = {size}
    if with_subsets and size <= _MOST_FOR_SUBSETS:
        sizes |= {*_SIZES, size - 1}
    for courses in (some for k in sorted(sizes) if k > 0 for some in combinations(curriculum, k)):
        if (total := sum(lectures[course] for course in courses)) % 2:
            pairs = {adjacent(*sorted((one, other))) for one in courses for other in curriculum}
            program.at_most(
                [], [*sorted(pairs), *(isolated[c] for c in courses)], -(total + 1) // 2
            )
