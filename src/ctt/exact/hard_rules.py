"""The hard rules without rooms as a CP-SAT model. If it has no solution, neither has the task."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from ctt.core.task import Task, starts_of

Periods = dict[int, IntVar]  # whether something meets, for each period in which it might


class HardRules:
    """Periods for the lectures of some courses."""

    def __init__(self, task: Task, courses: Iterable[int]) -> None:
        self.instance = task.instance
        self.formulation = task.formulation
        self.model = CpModel()
        self.meets: dict[int, Periods] = {}
        # daily[course][day][k] holds if the course has more than k lectures that day. Most
        # proofs argue about days, and are far shorter with these literals to argue in.
        self.daily: dict[int, dict[int, list[IntVar]]] = {}
        for course in courses:
            if self.instance.courses[course].lectures:
                self._add_course(course)
        for course, period, _ in task.pins:
            if course in self.meets:
                self.model.add(self.meets[course][period] == 1)
        self._add_conflicts()
        self._seated = [course for course in self.meets if self.instance.courses[course].needs_room]
        self._limit(self._seated, len(self.instance.rooms))
        if "RoomConstraints" in self.formulation.hard:
            self._add_suitable_rooms()

    def by_period(self, courses: Iterable[int]) -> dict[int, list[IntVar]]:
        literals: dict[int, list[IntVar]] = {}
        for course in courses:
            for period, literal in self.meets.get(course, {}).items():
                literals.setdefault(period, []).append(literal)
        return literals

    def by_day(self, meets: Periods) -> dict[int, Periods]:
        days: dict[int, Periods] = {}
        for period in sorted(meets):
            days.setdefault(period // self.instance.timeslots, {})[period] = meets[period]
        return days

    def solution(self, solver: CpSolver) -> list[tuple[int, int]]:
        """The course and period of each lecture."""
        return [
            (course, period)
            for course, meets in self.meets.items()
            for period, literal in meets.items()
            if solver.boolean_value(literal)
        ]

    def _add_course(self, index: int) -> None:
        course, model = self.instance.courses[index], self.model
        periods = [p for p in range(self.instance.periods) if p not in course.closed_periods]
        self.meets[index] = {period: model.new_bool_var("") for period in periods}
        self.daily[index] = {
            day: self._count(list(today.values()), course.lectures)
            for day, today in self.by_day(self.meets[index]).items()
        }
        counts = [literal for count in self.daily[index].values() for literal in count]
        model.add(LinearExpr.sum(list(self.meets[index].values())) == course.lectures)
        model.add(LinearExpr.sum(counts) == course.lectures)
        if max(course.durations, default=1) > 1:
            self._add_meetings(index)

    def _add_meetings(self, course: int) -> None:
        covering: dict[int, list[IntVar]] = {period: [] for period in self.meets[course]}
        for duration, count in Counter(self.instance.courses[course].durations).items():
            starts = {
                s: self.model.new_bool_var("") for s in starts_of(self.instance, course, duration)
            }
            self.model.add(LinearExpr.sum(list(starts.values())) == count)
            for start, literal in starts.items():
                for period in range(start, start + duration):
                    covering[period].append(literal)
        for period, literals in covering.items():
            self.model.add_exactly_one(~self.meets[course][period], *literals)

    def _count(self, literals: list[IntVar], most: int) -> list[IntVar]:
        """How many of `literals` hold, in unary."""
        more_than = [self.model.new_bool_var("") for _ in literals[:most]]
        self.model.add(LinearExpr.sum(literals) == LinearExpr.sum(more_than))
        self.model.add_bool_or(~more_than[0], *literals)
        for fewer, more in pairwise(more_than):
            self.model.add_implication(more, fewer)
        for literal in literals:
            self.model.add_implication(literal, more_than[0])
        return more_than

    def _add_conflicts(self) -> None:
        groups = (
            tuple(c for c in group if c in self.meets) for group in self.instance.conflict_groups
        )
        for group in dict.fromkeys(groups):
            for literals in self.by_period(group).values():
                if len(literals) > 1:
                    self.model.add_at_most_one(literals)

    def _limit(self, courses: Iterable[int], rooms: int) -> None:
        for of_a_week in self.instance.by_week(tuple(courses)):
            for literals in self.by_period(of_a_week).values():
                if len(literals) > rooms:
                    self.model.add(LinearExpr.sum(literals) <= rooms)

    def _add_suitable_rooms(self) -> None:
        """Courses that are confined to one course's suitable rooms cannot outnumber them."""
        unsuitable = {
            course: self.instance.courses[course].unsuitable_rooms for course in self._seated
        }
        for rooms in dict.fromkeys(unsuitable.values()):
            if rooms:
                confined = [course for course in self._seated if unsuitable[course] >= rooms]
                self._limit(confined, len(self.instance.rooms) - len(rooms))
