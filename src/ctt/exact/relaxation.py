"""The problem without rooms as a CP-SAT model.

Every feasible timetable is a solution of the model, at no higher cost there. So a bound on the
model is a bound on the problem.
"""

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ctt.core.seating import levels_of, seating_of, wishes_of
from ctt.core.task import Task
from ctt.exact.attendees import Attendee
from ctt.exact.counting import most_days, seated_lectures
from ctt.exact.cpsat import any_of
from ctt.exact.hard_rules import HardRules, Periods
from ctt.exact.parts import Part, whole


class Relaxation(HardRules):
    """It lacks constraints, room stability, travel, rooms' wishes and a room's part in doubles."""

    def __init__(self, task: Task, part: Part | None = None) -> None:
        """Given a `part`, model its costs alone, and none of room capacity."""
        costs = part or whole(task.instance, task.formulation)
        super().__init__(task, costs.involved)
        self._terms: list[IntVar] = []
        self._weights: list[int] = []
        self._constant = 0
        if part is None:
            self._add_room_capacity()
        wishes, _ = wishes_of(self.instance, self.formulation)
        for course in costs.courses:
            self._add_working_days(course)
            self._add_double_lectures(course)
            for period, literal in self.meets.get(course, {}).items():
                if wishes[course, period]:
                    self._terms.append(literal)
                    self._weights.append(int(wishes[course, period]))
        for attendee, copies in costs.attendees.items():
            self._add_attendee(attendee, copies)
        self.model.minimize(LinearExpr.weighted_sum(self._terms, self._weights) + self._constant)

    def _penalty(self, weight: int, most: int = 1) -> IntVar:
        """A new variable, from 0 to `most`, that costs `weight` a unit."""
        self._terms.append(self.model.new_int_var(0, most, ""))
        self._weights.append(weight)
        return self._terms[-1]

    def _add_room_capacity(self) -> None:
        levels = levels_of(seating_of(self.instance, self.formulation))
        lectures, at_once = seated_lectures(self.instance)
        self._constant += int(levels.floor @ lectures)
        overflows, widths = [], []
        for level, rooms in enumerate(levels.rooms.tolist()):
            reaching = np.flatnonzero((levels.reach > level) & (at_once > 0))
            for literals in self.by_period(reaching.tolist()).values():
                if (most := min(len(literals), len(self.instance.rooms)) - rooms) > 0:
                    overflows.append(self.model.new_int_var(0, most, ""))
                    widths.append(int(levels.width[level]))
                    self.model.add(LinearExpr.sum(literals) <= rooms + overflows[-1])
        # One term in the objective, where thousands would bury the core-guided search.
        total = self._penalty(1, most=sum(widths) * len(self.instance.rooms))
        self.model.add(LinearExpr.weighted_sum(overflows, widths) <= total)

    def _add_working_days(self, index: int) -> None:
        course, weight = self.instance.courses[index], self.formulation.weight("MinWorkingDays")
        wanted = min(course.min_days, most_days(self.instance, course))
        self._constant += weight * (course.min_days - wanted)
        if not weight or wanted < 2:
            return
        works = LinearExpr.sum([at_least[0] for at_least in self.daily[index].values()])
        for days in range(2, wanted + 1):
            self.model.add(works >= days).only_enforce_if(~self._penalty(weight))

    def _add_double_lectures(self, index: int) -> None:
        course, weight = self.instance.courses[index], self.formulation.weight("DoubleLectures")
        if not (weight and course.double_lectures and course.lectures > 1):
            return
        for day, today in self.by_day(self.meets[index]).items():
            for several in self.daily[index][day][1:2]:
                for period, literal in today.items():
                    self.model.add_bool_or(
                        ~several, ~literal, self._penalty(weight), *_beside(today, period)
                    )

    def _add_attendee(self, attendee: Attendee, copies: int) -> None:
        courses, rules, breaks = attendee
        busy = {
            period: any_of(self.model, literals)
            for period, literals in self.by_period(courses).items()
        }
        for today in self.by_day(busy).values():
            if weight := copies * rules.isolated:
                for period, literal in today.items():
                    self.model.add_bool_or(~literal, self._penalty(weight), *_beside(today, period))
            if weight := copies * rules.windows:
                self._add_windows(today, weight, breaks)
            if weight := copies * rules.load:
                self._add_load(list(today.values()), weight, rules.min_daily, rules.max_daily)
        if weight := copies * rules.extra_days:
            works = [self.model.new_bool_var("") for _ in range(self.instance.days)]
            for period, literal in busy.items():
                self.model.add_implication(literal, works[period // self.instance.timeslots])
            extra = self._penalty(weight, most=self.instance.days)
            self.model.add(LinearExpr.sum(works) <= rules.max_days + extra)

    def _add_windows(self, today: Periods, weight: int, breaks: frozenset[int]) -> None:
        inner = [period for period in range(min(today) + 1, max(today)) if period not in breaks]
        earlier = self._seen(today, range(min(today), max(today) - 1))
        later = self._seen(today, range(max(today), min(today) + 1, -1))
        for period in inner:
            lecture = [today[period]] if period in today else []
            self.model.add_bool_or(
                ~earlier[period - 1], ~later[period + 1], self._penalty(weight), *lecture
            )

    def _seen(self, today: Periods, periods: range) -> Periods:
        """Literals that must hold from the first lecture on, going through `periods`."""
        seen = {period: self.model.new_bool_var("") for period in periods}
        for period in periods:
            for cause in (today.get(period), seen.get(period - periods.step)):
                if cause is not None:
                    self.model.add_implication(cause, seen[period])
        return seen

    def _add_load(self, today: list[IntVar], weight: int, least: int, most: int) -> None:
        load = LinearExpr.sum(today)
        # Below the minimum only that counts, even if it is (absurdly) above the maximum.
        for lectures in range(max(least, most), len(today)):
            self.model.add(load <= lectures).only_enforce_if(~self._penalty(weight))
        if least > 1:
            is_free = self.model.new_bool_var("")
            self.model.add(load == 0).only_enforce_if(is_free)
            for lectures in range(2, min(least, self.instance.timeslots) + 1):
                self.model.add(load >= lectures).only_enforce_if(~is_free, ~self._penalty(weight))


def _beside(today: Periods, period: int) -> list[IntVar]:
    return [today[other] for other in (period - 1, period + 1) if other in today]
