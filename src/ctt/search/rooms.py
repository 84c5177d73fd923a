"""Where lectures meet, and the costs that depend on that. These are exact even amid clashes."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.record import COST, VIOLATIONS
from ctt.search.week import curricula_of, same_day

_ANY_SITE = 0


class Rooms(NamedTuple):
    room: Array  # [lecture], or NOWHERE
    room_at: Array  # [course, period], or NOWHERE
    held: Array  # [period, room]: how many lectures
    occupant: Array  # [period, room]: the lecture there, provided that it is the only one
    uses: Array  # [course, room]: lectures
    seated: Array  # [course]: lectures that have a room
    daily: Array  # [course, day]: the same by day
    at_site: Array  # [curriculum, period, site]: lectures; site 0 counts them all
    relief: Array  # [course]: the most that moving a lecture saves, room penalties aside


def empty_rooms(problem: Problem) -> Rooms:
    (courses, periods), rooms = problem.is_open.shape, len(problem.site)
    sites = int(problem.site.max(initial=0))
    travelling = len(problem.copies) if problem.weights.travel and sites > 1 else 0
    relief = (
        problem.weights.stability
        + 3 * problem.weights.double * problem.wants_doubles
        + 2 * problem.weights.travel * problem.curriculum_count * (sites > 1)
    )
    return Rooms(
        room=np.full(len(problem.course), NOWHERE, np.int16),
        room_at=np.full((courses, periods), NOWHERE, np.int16),
        held=np.zeros((periods, rooms), np.int16),
        occupant=np.zeros((periods, rooms), np.int32),
        uses=np.zeros((courses, rooms), np.int16),
        seated=np.zeros(courses, np.int16),
        daily=np.zeros((courses, periods // problem.timeslots), np.int8),
        at_site=np.zeros((travelling, periods, sites + 1), np.int16),
        relief=relief.astype(np.int64),
    )


@inline
def occupy(
    problem: Problem, rooms: Rooms, score: Array, lecture: int, period: int, room: int
) -> None:
    course = problem.course[lecture]
    score[COST] += price(problem, rooms, course, period, room)
    score[VIOLATIONS] += _violations(problem, rooms, course, period, room)
    rooms.room[lecture] = rooms.room_at[course, period] = room
    rooms.occupant[period, room] = lecture
    _count(problem, rooms, course, period, room, 1)


@inline
def vacate(problem: Problem, rooms: Rooms, score: Array, lecture: int, period: int) -> None:
    course, room = problem.course[lecture], rooms.room[lecture]
    _count(problem, rooms, course, period, room, -1)
    rooms.room[lecture] = rooms.room_at[course, period] = NOWHERE
    score[VIOLATIONS] -= _violations(problem, rooms, course, period, room)
    score[COST] -= price(problem, rooms, course, period, room)


@inline
def _violations(problem: Problem, rooms: Rooms, course: int, period: int, room: int) -> int:
    return (rooms.held[period, room] > 0) + problem.forbidden[course, room]


@inline
def _count(
    problem: Problem, rooms: Rooms, course: int, period: int, room: int, change: int
) -> None:
    rooms.held[period, room] += change
    rooms.uses[course, room] += change
    rooms.seated[course] += change
    rooms.daily[course, problem.day[period]] += change
    if len(rooms.at_site):
        for position in curricula_of(problem, course):
            rooms.at_site[problem.curricula[position], period, problem.site[room]] += change
            rooms.at_site[problem.curricula[position], period, _ANY_SITE] += change


@inline
def room_relief(problem: Problem, rooms: Rooms, course: int, old: int, new: int) -> int:
    """`Rooms.relief` for one lecture that moves between known rooms: stability is then exact."""
    change = ((rooms.uses[course, new] == 0) - (rooms.uses[course, old] == 1)) * (old != new)
    return rooms.relief[course] - problem.weights.stability * (1 + change)


@inline
def price(problem: Problem, rooms: Rooms, course: int, period: int, room: int) -> int:
    """What one more lecture of `course` would cost in this period and room."""
    is_another_room = (rooms.uses[course, room] == 0) & (rooms.seated[course] > 0)
    cost: int = problem.room_penalty[course, room] + problem.weights.stability * is_another_room
    if problem.weights.double and problem.wants_doubles[course]:
        cost += problem.weights.double * _new_singles(problem, rooms, course, period, room)
    if len(rooms.at_site):
        cost += problem.weights.travel * _new_trips(problem, rooms, course, period, room)
    return cost


@inline
def _new_singles(problem: Problem, rooms: Rooms, course: int, period: int, room: int) -> int:
    """The change in lectures that count as unpaired. A day's only lecture does not count."""
    mates = unpaired_mates = 0
    for side in (-1, 1):
        if _meets(problem, rooms, course, period, side, room):
            mates += 1
            unpaired_mates += not _meets(problem, rooms, course, period, 2 * side, room)
    others = rooms.daily[course, problem.day[period]]
    if others < 2:
        return 2 * (others - mates)
    return (mates == 0) - unpaired_mates


@inline
def _meets(
    problem: Problem, rooms: Rooms, course: int, period: int, offset: int, room: int
) -> bool:
    return same_day(problem, period, offset) and rooms.room_at[course, period + offset] == room


@inline
def _new_trips(problem: Problem, rooms: Rooms, course: int, period: int, room: int) -> int:
    trips = 0
    for side in (-1, 1):
        if same_day(problem, period, side):
            for position in curricula_of(problem, course):
                curriculum = problem.curricula[position]
                everywhere = rooms.at_site[curriculum, period + side, _ANY_SITE]
                here = rooms.at_site[curriculum, period + side, problem.site[room]]
                trips += problem.copies[curriculum] * (everywhere - here)
    return trips
