"""A timetable as two arrays, and the ways to and from it."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ctt.core.task import Placement, meetings_in, timetable_from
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
    meetings = (each for given in timetables for each in meetings_in(instance, given))
    return assign_meetings(instance, meetings)


def assign_meetings(instance: Instance, meetings: Iterable[Meeting]) -> Assignment:
    """Fill each course's meetings in order, passing over what is closed, taken or too many."""
    assignment = unassigned(instance.lectures)
    firsts = accumulate((d for course in instance.courses for d in course.meetings), initial=0)
    vacant = [[(d, next(firsts)) for d in course.meetings] for course in instance.courses]
    taken = [set(course.closed_periods) for course in instance.courses]
    for meeting in meetings:
        own = vacant[meeting.course]
        position = next((k for k, (d, _) in enumerate(own) if d == meeting.duration), None)
        if position is not None and taken[meeting.course].isdisjoint(meeting.periods):
            taken[meeting.course].update(meeting.periods)
            first = own.pop(position)[1]
            assignment.period[first : first + meeting.duration] = meeting.periods
            assignment.room[first : first + meeting.duration] = meeting.room
    return assignment


def meetings_of(instance: Instance, assignment: Assignment) -> list[Meeting]:
    """All of the instance's, in order. One without a place has the period NOWHERE."""
    periods, rooms = assignment.period.tolist(), assignment.room.tolist()
    meetings, first = [], 0
    for index, course in enumerate(instance.courses):
        for duration in course.meetings:
            meetings.append(Meeting(index, periods[first], rooms[first], duration))
            first += duration
    return meetings


def timetable_of(instance: Instance, assignment: Assignment) -> Timetable:
    courses = np.repeat(np.arange(len(instance.courses)), [c.lectures for c in instance.courses])
    placements = zip(
        courses.tolist(), assignment.period.tolist(), assignment.room.tolist(), strict=True
    )
    return timetable_from(instance, (each for each in placements if each[1] != NOWHERE))
