"""The program with periods, which counts the rooms' capacity too."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import islice, product

from ctt.core.clock import Clock
from ctt.core.seating import levels_of, seating_of
from ctt.core.task import Task
from ctt.exact.cliques import as_bits, maximal_cliques, members
from ctt.exact.pairs.linear import LinearProgram, among
from ctt.exact.pairs.neighbours import Neighbours
from ctt.exact.pairs.odd_sets import add_odd_sets

_CLIQUES_A_COURSE = 6  # the most that are listed, as there can be exponentially many


class PeriodPairs:
    def __init__(self, task: Task, neighbours: Neighbours) -> None:
        self._neighbours, self._instance = neighbours, task.instance
        self._program = program = LinearProgram()
        self._periods = range(self._instance.periods)
        self._meets = {
            (course, period): program.variable()
            for course, period in product(neighbours.taught, self._periods)
            if period not in self._instance.courses[course].closed_periods
        }
        self._followed = {  # the course meets in the period, and the other in the next
            (course, other, period): program.variable()
            for course, period in self._meets
            for other in (course, *members(neighbours.others[course]))
            if (period + 1) % self._instance.timeslots and (other, period + 1) in self._meets
            if other != course or self._instance.courses[course].lectures > 1
        }
        self._isolated: dict[tuple[int, tuple[int, ...]], list[int]] = defaultdict(list)
        self._add_conflicts()
        self._add_rooms(task)
        for course in neighbours.taught:
            self._add_days(course)
            self._add_isolation(course)
        self._add_odd_sets()

    def bound(self, clock: Clock, until: float) -> int:
        return self._program.solve(clock, until)

    def _lectures(self, courses: Iterable[int], periods: Iterable[int]) -> list[int]:
        return among(self._meets, product(courses, periods))

    def _add_conflicts(self) -> None:
        taught, rivals = self._neighbours.taught, self._neighbours.rivals
        cliques = islice(maximal_cliques(rivals, as_bits(taught)), _CLIQUES_A_COURSE * len(taught))
        for clique in map(list, map(members, cliques)):
            for period in self._periods:
                if len(lectures := self._lectures(clique, [period])) > 1:
                    self._program.at_most(lectures, most=1)

    def _add_rooms(self, task: Task) -> None:
        program, taught, rooms = self._program, self._neighbours.taught, len(self._instance.rooms)
        levels = levels_of(seating_of(self._instance, task.formulation))
        for course in taught:
            program.constant += int(levels.floor[course]) * self._instance.courses[course].lectures
        for period in self._periods:
            program.at_most(self._lectures(taught, [period]), most=rooms)
            for level, width in enumerate(levels.width.tolist()):
                large = self._lectures((c for c in taught if levels.reach[c] > level), [period])
                program.at_most(large, [program.variable(width, rooms)], int(levels.rooms[level]))

    def _add_days(self, index: int) -> None:
        """On a day that it works, its lectures and any other course's form at least one run.

        A run has one pair of neighbours fewer than it has lectures.
        """
        program, course, slots = (
            self._program,
            self._instance.courses[index],
            self._instance.timeslots,
        )
        program.exactly(self._lectures([index], self._periods), course.lectures)
        works = [program.variable() for _ in range(self._instance.days)]
        wanted = max(1, course.min_days)
        short = program.variable(self._neighbours.weight("MinWorkingDays"), wanted - 1)
        program.at_most([], [*works, short], -wanted)
        others = index, *members(self._neighbours.others[index])
        for day, other in product(range(len(works)), others):
            both, periods = {index, other}, self._periods[day * slots : (day + 1) * slots]
            pairs = among(self._followed, product(both, both, periods))
            program.at_most([works[day], *pairs], self._lectures(both, periods))

    def _add_isolation(self, course: int) -> None:
        neighbours, program = self._neighbours, self._program
        found = maximal_cliques(neighbours.rivals, neighbours.others[course])
        most = 1 + _CLIQUES_A_COURSE * neighbours.others[course].bit_count()
        cliques = [(course, *members(clique)) for clique in islice(found, most)]
        weight = neighbours.weight("IsolatedLectures")
        for period in self._periods:
            if meets := self._lectures([course], [period]):
                sides = (
                    side for clique in cliques for side in self._beside(course, period, clique)
                )
                for side in filter(None, dict.fromkeys(map(tuple, sides))):
                    program.at_most(side, meets)
                for curriculum in neighbours.curricula[course]:
                    before, after = self._beside(course, period, curriculum)
                    isolated = program.variable(weight * neighbours.copies[curriculum])
                    program.at_most(meets, [isolated, *before, *after])
                    self._isolated[course, curriculum].append(isolated)

    def _add_odd_sets(self) -> None:
        lectures = [course.lectures for course in self._instance.courses]

        @cache
        def adjacent(course: int, other: int) -> int:
            orders = sorted({(course, other), (other, course)})
            keys = ((*order, period) for order in orders for period in self._periods)
            return self._total(among(self._followed, keys), lectures[course] + lectures[other] - 1)

        for curriculum in self._neighbours.copies:
            isolated = {
                c: self._total(self._isolated[c, curriculum], lectures[c]) for c in curriculum
            }
            add_odd_sets(self._program, lectures, adjacent, isolated, with_subsets=True)

    def _total(self, variables: list[int], most: int) -> int:
        total = self._program.variable(most=most)
        self._program.at_most([total], variables)
        return total

    def _beside(self, course: int, period: int, others: tuple[int, ...]) -> list[list[int]]:
        before = among(self._followed, ((other, course, period - 1) for other in others))
        return [before, among(self._followed, ((course, other, period) for other in others))]
