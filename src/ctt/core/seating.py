"""What rooms cost each course, and what they must cost a period whoever gets which room."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctt_validator import Instance
from ctt_validator.formulations import Formulation


class Seating(NamedTuple):
    seats: NDArray[Any]  # [room], times the weight of a missing one
    penalty: NDArray[Any]  # [course, room]: the cost of too few seats and of an unsuitable room
    forbidden: NDArray[Any]  # [course, room]: by a hard rule; all, if it needs no room


class Levels(NamedTuple):
    """Class and room sizes, cut into levels from the smallest up.

    A period pays the `floor` of each lecture and, at each level, its `width` for every lecture
    that reaches the level beyond the `rooms` that do. That equals the penalty of the best
    matching of lectures to rooms, and is a lower bound on it where some rooms are unsuitable.
    """

    floor: NDArray[Any]  # [course]: the penalty of its best room
    reach: NDArray[Any]  # [course]: it reaches the first so many levels
    width: NDArray[Any]  # [level]
    rooms: NDArray[Any]  # [level]


def seating_of(instance: Instance, formulation: Formulation) -> Seating:
    courses = instance.courses
    unsuitable = membership([course.unsuitable_rooms for course in courses], len(instance.rooms))
    kind: Any = np.int64 if instance.is_department else np.int32  # its weights may be large
    students = np.array([course.students for course in courses], kind)
    seats = np.array([room.seats for room in instance.rooms], kind)
    standing = np.maximum(0, students[:, None] - seats)
    forbidden = unsuitable & ("RoomConstraints" in formulation.hard)
    forbidden[[not course.may_have_room for course in courses]] = True
    if "RoomCapacity" in formulation.hard:
        forbidden |= standing > 0
    weight = formulation.weight("RoomCapacity")
    return Seating(
        seats=weight * seats,
        penalty=weight * standing + kind(formulation.weight("RoomConstraints")) * unsuitable,
        forbidden=forbidden,
    )


def wishes_of(instance: Instance, formulation: Formulation) -> tuple[NDArray[Any], NDArray[Any]]:
    """What wishes make a lecture cost, by [course, period] and by [period, room]."""
    by_course = np.zeros((len(instance.courses), instance.periods), np.int64)
    by_room = np.zeros((instance.periods, instance.no_room + 1), np.int64)
    factor = formulation.weight("Wishes") or (1 if "Wishes" in formulation.hard else 0)
    for wish in instance.absences:
        cost = (wish.weight or 0) * factor
        if cost and wish.room is not None:
            by_room[list(wish.periods), wish.room] += cost
        elif cost:
            by_course[np.ix_(list(wish.courses), list(wish.periods))] += cost
    return by_course, by_room


def levels_of(seating: Seating) -> Levels:
    seats, penalty, forbidden = seating
    allowed, far = ~forbidden, np.iinfo(penalty.dtype).max
    has_room = allowed.any(axis=1)
    floor = np.where(has_room, penalty.min(axis=1, where=allowed, initial=far), 0)
    # The largest size whose shortfall of seats is, in every room, within the penalty above floor.
    size = (penalty - floor[:, None] + seats).min(axis=1, where=allowed, initial=far)
    size[~has_room] = 0
    cuts = np.union1d(size, seats)
    rooms, courses = _count_above(seats, cuts[:-1]), _count_above(size, cuts[:-1])
    binding = courses > rooms
    return Levels(
        floor=floor,
        reach=np.searchsorted(cuts[:-1][binding], size),
        width=np.diff(cuts)[binding],
        rooms=rooms[binding],
    )


def _count_above(values: NDArray[Any], cuts: NDArray[Any]) -> NDArray[Any]:
    return len(values) - np.searchsorted(np.sort(values), cuts, side="right")


def membership(sets: Sequence[frozenset[int]], size: int) -> NDArray[Any]:
    """A row of flags for each set of numbers below `size`."""
    matrix = np.zeros((len(sets), size), bool)
    for row, members in zip(matrix, sets, strict=True):
        row[list(members)] = True
    return matrix
