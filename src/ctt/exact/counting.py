"""Prove by counting that some cost cannot be avoided."""

from collections import Counter
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctt.core.seating import levels_of, seating_of
from ctt.exact.attendees import DayRules
from ctt.exact.parts import Part, whole
from ctt_validator import Course, Instance
from ctt_validator.formulations import Formulation


def counting_bound(instance: Instance, formulation: Formulation) -> int:
    week = week_bound(instance, formulation, whole(instance, formulation))
    return week + _capacity_bound(instance, formulation)


def week_bound(instance: Instance, formulation: Formulation, part: Part) -> int:
    """The least that each course and attendee would pay, rooms aside, with the week to itself."""
    own = [instance.courses[index] for index in part.courses]
    short = sum(max(0, course.min_days - most_days(instance, course)) for course in own)
    cost = formulation.weight("MinWorkingDays") * short
    for each, copies in part.attendees.items():
        lectures = min(sum(instance.courses[c].lectures for c in each.courses), instance.periods)
        cost += copies * _least_week_costs(each.rules, instance.days, instance.timeslots)[lectures]
    return cost


def most_days(instance: Instance, course: Course) -> int:
    closed = Counter(period // instance.timeslots for period in course.closed_periods)
    closed_days = sum(count == instance.timeslots for count in closed.values())
    return min(len(course.meetings), instance.days - closed_days)


@cache
def _least_week_costs(rules: DayRules, days: int, timeslots: int) -> list[int]:
    """The cheapest week for each number of lectures. A day's lectures are best in one block."""
    least, most = rules.min_daily, rules.max_daily
    day = [
        (rules.isolated if load == 1 else 0)
        + rules.load * (least - load if load < least else max(0, load - most))
        for load in range(1, timeslots + 1)
    ]
    week = np.array([0] + [2**40] * days * timeslots)
    for _ in range(days):
        before = week.copy()
        for load, cost in enumerate(day, start=1):
            week[load:] = np.minimum(week[load:], before[:-load] + cost)
    return [int(cost) for cost in week]


def _capacity_bound(instance: Instance, formulation: Formulation) -> int:
    """The room penalties if all periods could pool their rooms."""
    levels = levels_of(seating_of(instance, formulation))
    lectures, at_once = seated_lectures(instance)
    by_reach = np.bincount(levels.reach, at_once, minlength=len(levels.width) + 1)
    reaching = at_once.sum() - np.cumsum(by_reach)[:-1].astype(np.int64)
    overflow = np.maximum(0, reaching - levels.rooms * instance.periods)
    return int(lectures @ levels.floor + overflow @ levels.width)


def seated_lectures(instance: Instance) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each course, the lectures that need a room; and those of them in the first week."""
    lectures = np.array([c.lectures if c.needs_room else 0 for c in instance.courses], np.int64)
    first_week = next(iter(instance.weeks.values()))
    return lectures, np.where([k in first_week for k in range(len(lectures))], lectures, 0)
