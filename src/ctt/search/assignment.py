"""A timetable as two arrays, and the ways to and from it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ctt.core.task import Placement, timetable_from
from ctt.search.jit import Array
from ctt_validator import Instance, Timetable

NOWHERE = -1  # the period or room of a lecture that has none; also an empty place


class Assignment(NamedTuple):
    """Each lecture's period and room, or NOWHERE. A course's lectures are consecutive."""

    period: Array
    room: Array

    def copy(self) -> "Assignment":
        return Assignment(self.period.copy(), self.room.copy())


def unassigned(lectures: int) -> Assignment:
    return Assignment(*(np.full(lectures, NOWHERE, np.int16) for _ in Assignment._fields))


def assignment_of(instance: Instance, placements: Iterable[Placement]) -> Assignment:
    """Fill each course's lectures in order, passing over what is closed, taken or too many."""
    assignment = unassigned(instance.lectures)
    first = np.cumsum([0, *(course.lectures for course in instance.courses)])
    used: list[set[int]] = [set() for _ in instance.courses]
    for course, period, room in placements:
        lecture = first[course] + len(used[course])
        is_free = (
            period not in used[course] and period not in instance.courses[course].closed_periods
        )
        if is_free and lecture < first[course + 1]:
            used[course].add(period)
            assignment.period[lecture], assignment.room[lecture] = period, room
    return assignment


def timetable_of(instance: Instance, assignment: Assignment) -> Timetable:
    courses = np.repeat(np.arange(len(instance.courses)), [c.lectures for c in instance.courses])
    placements = zip(
        courses.tolist(), assignment.period.tolist(), assignment.room.tolist(), strict=True
    )
    return timetable_from(instance, (each for each in placements if each[1] != NOWHERE))
