"""When lectures meet, and the costs that depend on that alone."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.rosters import count_isolated, flip_attendance, isolated_delta, nobody_attending
from ctt.search.weights import clash_free_day_cost

CLOSED = -2


class Week(NamedTuple):
    period: Array  # [lecture], or NOWHERE
    lecture_at: Array  # [course, period]; NOWHERE if the course is free then, or CLOSED
    present: Array  # [period, word]: the bit set of courses that meet
    size: Array  # [period]: how many do
    daily: Array  # [course, day]: lectures
    days: Array  # [course]: days with a lecture
    attending: Array  # [word, slot]: the bit set of curricula that meet
    busy: Array  # [curriculum, day]: the bit set of timeslots with an odd number of lectures


def empty_week(problem: Problem, allows_clashes: bool = False) -> Week:
    """It has no `busy` where `attending` tells all that curricula pay, which is much quicker."""
    needs_days = allows_clashes or problem.weights.counts_whole_days
    courses, periods = problem.is_open.shape
    days = periods // problem.timeslots
    return Week(
        period=np.full(len(problem.course), NOWHERE, np.int16),
        lecture_at=np.where(problem.is_open, np.int32(NOWHERE), np.int32(CLOSED)),
        present=np.zeros((periods, courses // 64 + 1), np.int64),
        size=np.zeros(periods, np.int32),
        daily=np.zeros((courses, days), np.int8),
        days=np.zeros(courses, np.int8),
        attending=nobody_attending(problem.rosters),
        busy=np.zeros((len(problem.copies) if needs_days else 0, days), np.int64),
    )


@inline
def curricula_of(problem: Problem, course: int) -> range:
    """Positions in `problem.curricula`."""
    first = problem.first_curriculum
    return range(first[course], first[course + 1])


@inline
def same_day(problem: Problem, period: int, offset: int) -> bool:
    """Whether `period + offset` lies on the day of `period`."""
    return 0 <= problem.timeslot[period] + offset < problem.timeslots


@inline
def is_free(week: Week, course: int, period: int) -> bool:
    return week.lecture_at[course, period] == NOWHERE


@inline
def are_rivals(problem: Problem, course: int, other: int) -> bool:
    for k in range(problem.rival_words.shape[1]):
        if problem.rival_words[course, k] == other >> 6:
            return problem.rival_bits[course, k] >> (other & 63) & 1 == 1
    return False


@inline
def flip_presence(week: Week, course: int, period: int) -> None:
    week.present[period, course >> 6] ^= 1 << (course & 63)


@inline
def place(problem: Problem, week: Week, lecture: int, period: int) -> None:
    week.period[lecture] = period
    week.lecture_at[problem.course[lecture], period] = lecture
    _count(problem, week, problem.course[lecture], period, 1)


@inline
def unplace(problem: Problem, week: Week, lecture: int) -> None:
    period = week.period[lecture]
    week.period[lecture] = NOWHERE
    week.lecture_at[problem.course[lecture], period] = NOWHERE
    _count(problem, week, problem.course[lecture], period, -1)


@inline
def relocate(problem: Problem, week: Week, lecture: int, period: int) -> None:
    unplace(problem, week, lecture)
    place(problem, week, lecture, period)


@inline
def _count(problem: Problem, week: Week, course: int, period: int, change: int) -> None:
    day, bit = problem.day[period], 1 << problem.timeslot[period]
    flip_presence(week, course, period)
    week.size[period] += change
    count_daily(week, course, day, change)
    flip_attendance(problem.rosters, week.attending, course, period)
    if len(week.busy):
        for position in curricula_of(problem, course):
            week.busy[problem.curricula[position], day] ^= bit


@inline
def count_daily(week: Week, course: int, day: int, change: int) -> None:
    before = week.daily[course, day]
    week.daily[course, day] = before + change
    week.days[course] += (before == 0) - (before + change == 0)


@inline
def working_days_cost(problem: Problem, course: int, days: int) -> int:
    return problem.day_weight[course] * max(0, problem.min_days[course] - days)


@inline
def working_days_total(problem: Problem, week: Week) -> int:
    cost = 0
    for course in range(len(week.days)):
        cost += working_days_cost(problem, course, week.days[course])
    return cost


@inline
def working_days_delta(problem: Problem, week: Week, course: int, source: int, target: int) -> int:
    old_day, new_day, days = problem.day[source], problem.day[target], week.days[course]
    change = (week.daily[course, new_day] == 0) - (week.daily[course, old_day] == 1)
    after = days + change * (old_day != new_day)
    return working_days_cost(problem, course, after) - working_days_cost(problem, course, days)


@inline
def busy_cost(problem: Problem, busy: int) -> int:
    if len(problem.day_costs):
        return problem.day_costs[busy]
    return clash_free_day_cost(problem.weights, busy)


@inline
def curriculum_delta(
    problem: Problem, week: Week, curriculum: int, source: int, target: int
) -> int:
    """The cost of moving one of a clash-free curriculum's lectures.

    If the curriculum has a lecture at `target`, the two trade places and nothing changes.
    """
    old_day, old_bit = problem.day[source], 1 << problem.timeslot[source]
    new_day, new_bit = problem.day[target], 1 << problem.timeslot[target]
    left, entered = week.busy[curriculum, old_day], week.busy[curriculum, new_day]
    before_entering = left ^ old_bit if old_day == new_day else entered
    delta = (
        busy_cost(problem, left ^ old_bit)
        - busy_cost(problem, left)
        + busy_cost(problem, before_entering | new_bit)
        - busy_cost(problem, before_entering)
    )
    return delta * problem.copies[curriculum] * (entered & new_bit == 0)


@inline
def curricula_delta(problem: Problem, week: Week, course: int, source: int, target: int) -> int:
    if len(week.busy) == 0:
        delta = isolated_delta(problem.rosters, week.attending, course, source, target)
        return problem.weights.isolated * delta
    delta = 0
    for position in curricula_of(problem, course):
        delta += curriculum_delta(problem, week, problem.curricula[position], source, target)
    return delta


@inline
def clash_free_cost(problem: Problem, week: Week) -> int:
    cost = working_days_total(problem, week)
    if len(week.busy) == 0:
        cost += problem.weights.isolated * count_isolated(problem.rosters, week.attending)
    for curriculum in range(week.busy.shape[0]):
        for day in range(week.busy.shape[1]):
            cost += problem.copies[curriculum] * busy_cost(problem, week.busy[curriculum, day])
    return cost
