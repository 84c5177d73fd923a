"""A timetable as two arrays, and the ways to and from it."""

from collections.abc import Iterable
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ctt.core.task import Placement, timetable_from
from ctt.search.jit import Array
from ctt_validator import Instance, Timetable
from ctt_validator.meetings import Meeting

NOWHERE = -1  # the period or room of a lecture that has none; also an empty place


class Assignment(NamedTuple):
    """Each lecture's period and room, or NOWHERE. A course's lectures are consecutive."""

    period: Array
    room: Array

    def copy(self) -> "Assignment":
        return Assignment(self.period.copy(), self.room.copy())


def unassigned(lectures: int) -> Assignment:
    return Assignment(*(np.full(lectures, NOWHERE, np.int16) for _ in Assignment._fields))


def assignment_of(instance: Instance, *timetables: Iterable[Placement]) -> Assignment:
    """Fill each course's lectures in order, passing over what is closed, taken or too many."""
    assignment = unassigned(instance.lectures)
    firsts = list(accumulate((course.lectures for course in instance.courses), initial=0))
    vacant = firsts[:-1]
    taken = [set(course.closed_periods) for course in instance.courses]
    for course, period, room in chain(*timetables):
        if vacant[course] < firsts[course + 1] and period not in taken[course]:
            taken[course].add(period)
            assignment.period[vacant[course]], assignment.room[vacant[course]] = period, room
            vacant[course] += 1
    return assignment


def meetings_of(instance: Instance, assignment: Assignment) -> list[Meeting]:
    """The lectures that have a place, each as a meeting."""
    courses = np.repeat(np.arange(len(instance.courses)), [c.lectures for c in instance.courses])
    places = zip(
        courses.tolist(), assignment.period.tolist(), assignment.room.tolist(), strict=True
    )
    return [
        Meeting(course, period, room, 1) for course, period, room in places if period != NOWHERE
    ]


def timetable_of(instance: Instance, assignment: Assignment) -> Timetable:
    return timetable_from(instance, meetings_of(instance, assignment))
