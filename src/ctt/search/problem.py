"""An instance and a formulation as the read-only arrays that kernels work on."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ctt.core.seating import membership, seating_of
from ctt.core.task import Task
from ctt.search.assignment import NOWHERE, Assignment, assignment_of
from ctt.search.jit import Array
from ctt.search.rosters import Rosters, build_rosters
from ctt.search.weights import Weights, tabulate_day_costs, weights_of
from ctt_validator import Instance


class Problem(NamedTuple):
    weights: Weights
    timeslots: int
    day: Array  # [period]
    timeslot: Array  # [period]
    course: Array  # [lecture]; a course's lectures are consecutive
    first_lecture: Array  # [course], and the number of lectures at the end
    pins: Assignment
    pinned: Array  # [lecture]
    min_days: Array  # [course]
    day_weight: Array  # [course]: the cost of a missing working day, which stage 1 varies
    wants_doubles: Array  # [course]
    is_open: Array  # [course, period]
    open_periods: Array  # [course, :open_count[course]]
    open_count: Array  # [course]
    # The curricula of a course are curricula[first_curriculum[course]:first_curriculum[course+1]].
    first_curriculum: Array
    curricula: Array
    first_member: Array  # likewise for the courses of a curriculum
    members: Array
    copies: Array  # [curriculum]; curricula with the same courses are merged
    curriculum_count: Array  # [course], copies included
    rosters: Rosters
    day_costs: Array  # [set of timeslots]; empty if a day has too many to tabulate
    # The courses that clash with a course, as the non-empty words of a bit set.
    rival_words: Array  # [course, k]: which word
    rival_bits: Array  # [course, k]: its bits, padded with zeros
    seats: Array  # these three are the fields of Seating
    room_penalty: Array
    forbidden: Array
    site: Array  # [room], numbered from 1


def build_problem(task: Task) -> Problem:
    instance, formulation = task.instance, task.formulation
    pins = assignment_of(instance, task.pins)
    courses = instance.courses
    weights = weights_of(instance, formulation)
    lectures = np.array([course.lectures for course in courses], np.int64)
    is_open = ~membership([course.closed_periods for course in courses], instance.periods)
    seating = seating_of(instance, formulation)
    taught = [
        tuple(course for course in sorted(curriculum.courses) if courses[course].lectures)
        for curriculum in instance.curricula
    ]
    copies = Counter(taught)
    first_member, members = _ragged(list(copies))
    first_curriculum, curricula = _ragged(_transposed(list(copies), len(courses)))
    rival_words, rival_bits = _rivals(instance)
    day, timeslot = np.divmod(np.arange(instance.periods, dtype=np.int32), instance.timeslots)
    return Problem(
        weights=weights,
        timeslots=instance.timeslots,
        day=day,
        timeslot=timeslot,
        course=np.repeat(np.arange(len(courses), dtype=np.int32), lectures),
        first_lecture=np.cumsum([0, *lectures]).astype(np.int32),
        pins=pins,
        pinned=pins.period != NOWHERE,
        min_days=np.array([course.min_days for course in courses], np.int32),
        day_weight=np.full(len(courses), weights.working_days, np.int64),
        wants_doubles=np.array([course.double_lectures for course in courses], bool),
        is_open=is_open,
        open_periods=np.argsort(~is_open, axis=1, kind="stable").astype(np.int32),
        open_count=is_open.sum(axis=1).astype(np.int32),
        first_curriculum=first_curriculum,
        curricula=curricula,
        first_member=first_member,
        members=members,
        copies=np.array(list(copies.values()), np.int32),
        curriculum_count=np.array(
            [len(own) for own in _transposed(taught, len(courses))], np.int64
        ),
        rosters=build_rosters(
            list(copies),
            list(copies.values()),
            len(courses),
            instance.days,
            instance.timeslots,
        ),
        day_costs=tabulate_day_costs(weights, instance.timeslots),
        rival_words=rival_words,
        rival_bits=rival_bits,
        seats=seating.seats,
        room_penalty=seating.penalty,
        forbidden=seating.forbidden,
        site=np.unique([room.site for room in instance.rooms], return_inverse=True)[1] + 1,
    )


def _ragged(rows: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """Where each row starts, and all rows end to end."""
    first = np.cumsum([0, *map(len, rows)]).astype(np.int32)
    return first, np.array([item for row in rows for item in row], np.int32)


def _transposed(rows: Sequence[Sequence[int]], columns: int) -> list[list[int]]:
    transposed: list[list[int]] = [[] for _ in range(columns)]
    for index, row in enumerate(rows):
        for column in row:
            transposed[column].append(index)
    return transposed


def _rivals(instance: Instance) -> tuple[Array, Array]:
    rivals = instance.rivals
    words = len(rivals) // 64 + 1
    packed = b"".join(bits.to_bytes(8 * words, "little") for bits in rivals)
    dense = np.frombuffer(packed, "<i8").reshape(-1, words)
    width = np.count_nonzero(dense, axis=1).max(initial=0)
    kept = np.argsort(dense == 0, axis=1, kind="stable")[:, :width]
    return kept.astype(np.int32, order="C"), np.take_along_axis(dense, kept, axis=1)
