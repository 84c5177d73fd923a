"""The program without periods: how often two courses are adjacent. Cliques come as cuts."""

from collections import defaultdict

from ctt.core.clock import Clock
from ctt.exact.cliques import greedy_clique, members
from ctt.exact.counting import most_days
from ctt.exact.pairs.linear import LinearProgram, among
from ctt.exact.pairs.neighbours import Neighbours
from ctt.exact.pairs.odd_sets import add_odd_sets

_ROUNDS = 5
_LEAST_VIOLATION = 0.02


class WeekPairs:
    def __init__(self, neighbours: Neighbours) -> None:
        self._neighbours, self._program = neighbours, LinearProgram()
        self._lectures = [course.lectures for course in neighbours.instance.courses]
        self._adjacent: dict[int, dict[int, int]] = {course: {} for course in neighbours.taught}
        for course in neighbours.taught:
            for other in members(neighbours.others[course] >> course << course):
                most = self._lectures[course] + self._lectures[other] - 1
                pairs = self._program.variable(most=most)
                self._adjacent[course][other] = self._adjacent[other][course] = pairs
        self._isolated: dict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
        self._own = {course: self._add_course(course) for course in neighbours.taught}
        for isolated in self._isolated.values():
            add_odd_sets(self._program, self._lectures, self._pair, isolated, with_subsets=False)
        self._cuts: set[tuple[int, int]] = set()
        for course, curricula in neighbours.curricula.items():
            for curriculum in curricula:
                self._limit(course, [*curriculum, *self._adjacent[course]])

    def bound(self, clock: Clock, until: float) -> int:
        """Solve, and cut off what the solution overdoes, round after round."""
        best = 0
        for rounds_left in range(_ROUNDS, 0, -1):
            if (progress := clock.progress) >= until:
                break
            best = max(
                best, self._program.solve(clock, progress + (until - progress) / rounds_left)
            )
            if rounds_left > 1:
                self._cut(self._program.values.tolist())
        return best

    def _add_course(self, index: int) -> int:
        """Returns the variable for pairs of its own lectures, each of which costs a working day."""
        neighbours, program, lectures = self._neighbours, self._program, self._lectures[index]
        course, own = neighbours.instance.courses[index], program.variable(most=lectures - 1)
        days = min(course.min_days, most_days(neighbours.instance, course))
        program.constant += neighbours.weight("MinWorkingDays") * (course.min_days - days)
        short = program.variable(neighbours.weight("MinWorkingDays"), days)
        program.at_most([own], [short], lectures - days)
        for curriculum in neighbours.curricula[index]:
            weight = neighbours.weight("IsolatedLectures") * neighbours.copies[curriculum]
            beside = [own, own, *among(self._adjacent[index], curriculum)]
            isolated = self._isolated[curriculum][index] = program.variable(weight, lectures)
            program.at_most([], [isolated, *beside], -lectures)
        return own

    def _pair(self, course: int, other: int) -> int:
        return self._own[course] if course == other else self._adjacent[course][other]

    def _cut(self, values: list[float]) -> None:
        for course, adjacent in self._adjacent.items():
            order = sorted(adjacent, key=lambda other: -values[adjacent[other]])
            for first in order:
                if values[adjacent[first]] > _LEAST_VIOLATION:
                    self._limit(course, [first, *order], values)

    def _limit(self, course: int, order: list[int], values: list[float] | None = None) -> None:
        """The two sides of its lectures, against a clique of its neighbours grown in this order."""
        clique = greedy_clique(self._neighbours.rivals, (each for each in order if each != course))
        own, sides = self._own[course], 2 * self._lectures[course]
        pairs = [own, own, *among(self._adjacent[course], members(clique))]
        is_kept = values and sum(values[each] for each in pairs) < sides + _LEAST_VIOLATION
        if not is_kept and (course, clique) not in self._cuts:
            self._cuts.add((course, clique))
            self._program.at_most(pairs, most=sides)
