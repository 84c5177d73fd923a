"""The ten instance features of Bellio et al. (2016), under the paper's names, and two more."""

from bisect import bisect_left
from collections import Counter
from math import comb
from typing import NamedTuple

from ctt_validator import Instance

# The paper leaves out periods, and courses and rooms because they follow the lectures.
PREDICTORS = ("Le", "Cu", "RO", "Co", "Av", "RS", "DL")
_SAVING = 6  # in a curriculum: a lecture and its two neighbours stop being isolated, at 2 each


class Features(NamedTuple):
    C: int  # courses
    Le: int  # lectures
    R: int  # rooms
    Pe: int  # periods
    Cu: int  # curricula
    RO: float  # room occupation: lectures per room and period, %
    Co: float  # conflicts: pairs of lectures that cannot share a period, %
    Av: float  # availability: periods open to a lecture, %
    RS: float  # room suitability: rooms with enough seats for a lecture, %
    DL: float  # daily lectures of a curriculum
    MC: int  # the most curricula that one course is in
    St: float  # stake: about the most that moving one lecture can save


def features_of(instance: Instance) -> Features:
    courses, lectures, periods = instance.courses, instance.lectures, instance.periods
    seats = sorted(room.seats for room in instance.rooms)
    open_periods = sum(c.lectures * (periods - len(c.closed_periods)) for c in courses)
    large_rooms = sum(c.lectures * (len(seats) - bisect_left(seats, c.students)) for c in courses)
    attended = sum(courses[c].lectures for group in instance.curricula for c in group.courses)
    memberships = Counter(c for group in instance.curricula for c in group.courses)
    most_curricula = max(memberships.values(), default=0)
    class_size = _ratio(sum(c.lectures * c.students for c in courses), lectures)
    return Features(
        C=len(courses),
        Le=lectures,
        R=len(seats),
        Pe=periods,
        Cu=len(instance.curricula),
        RO=_ratio(100 * lectures, len(seats) * periods),
        Co=_ratio(100 * _conflicting_pairs(instance), comb(lectures, 2)),
        Av=_ratio(100 * open_periods, lectures * periods),
        RS=_ratio(100 * large_rooms, lectures * len(seats)),
        DL=_ratio(attended, len(instance.curricula) * instance.days),
        MC=most_curricula,
        St=_SAVING * most_curricula + class_size,
    )


def _conflicting_pairs(instance: Instance) -> int:
    """Sets of lectures are bit masks, so that a huge curriculum costs no more than a small one."""
    own, first = [], 0
    for course in instance.courses:
        own.append(((1 << course.lectures) - 1) << first)
        first += course.lectures
    rivals = own.copy()
    for group in instance.conflict_groups:
        members = sum(own[member] for member in set(group))
        for member in group:
            rivals[member] |= members
    counts = (mask.bit_count() - 1 for mask in rivals)
    return sum(c.lectures * n for c, n in zip(instance.courses, counts, strict=True)) // 2


def _ratio(part: int, whole: int) -> float:
    return part / whole if whole else 0.0
