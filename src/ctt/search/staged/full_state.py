"""Stage 2: a timetable with rooms, and the bookkeeping that lets a move be taken back."""

from typing import NamedTuple

import numpy as np

from ctt.core.parameters import StagedParameters
from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.jit import Array, inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import new_generator
from ctt.search.record import COST, VIOLATIONS, Record, new_record, remember_if_best
from ctt.search.rooms import Rooms, empty_rooms, occupy, vacate
from ctt.search.staged.chains import Steps, new_steps
from ctt.search.week import Week, clash_free_cost, empty_week, place

HARD_WEIGHT = 2**32  # above any cost of a move, so that no move adds a violation


class FullState(NamedTuple):
    week: Week
    rooms: Rooms
    record: Record
    random: Array
    steps: Steps
    old_room: Array  # [step]


def new_full_state(
    problem: Problem,
    assignment: Assignment,
    goal: int,
    rng: np.random.Generator,
    parameters: StagedParameters,
) -> FullState:
    steps = new_steps(parameters.chain_length)
    state = FullState(
        week=empty_week(problem),
        rooms=empty_rooms(problem),
        record=new_record(len(problem.course), goal),
        random=new_generator(rng),
        steps=steps,
        old_room=np.zeros_like(steps.lecture),
    )
    _load(problem, state, assignment)
    return state


@kernel
def _load(problem: Problem, state: FullState, assignment: Assignment) -> None:
    score = state.record.now
    for lecture in range(len(problem.course)):
        period = assignment.period[lecture]
        if period == NOWHERE:
            score[VIOLATIONS] += 1
        else:
            place(problem, state.week, lecture, period)
            occupy(problem, state.rooms, score, lecture, period, assignment.room[lecture])
    score[COST] += clash_free_cost(problem, state.week)
    remember_if_best(state.record, state.week.period, state.rooms.room)


@inline
def weighted(state: FullState) -> int:
    now = state.record.now
    return HARD_WEIGHT * now[VIOLATIONS] + now[COST]


@inline
def room_penalty(problem: Problem, course: int, room: int) -> int:
    return problem.room_penalty[course, room] + HARD_WEIGHT * problem.forbidden[course, room]


@inline
def leave_rooms(problem: Problem, state: FullState, first: int, last: int) -> None:
    for step in range(first, last):
        lecture = state.steps.lecture[step]
        state.old_room[step] = state.rooms.room[lecture]
        vacate(problem, state.rooms, state.record.now, lecture, state.steps.source[step])


@inline
def enter_room(problem: Problem, state: FullState, step: int, room: int) -> None:
    occupy(
        problem,
        state.rooms,
        state.record.now,
        state.steps.lecture[step],
        state.steps.target[step],
        room,
    )


@inline
def return_to_rooms(problem: Problem, state: FullState, count: int) -> None:
    """Undo `leave_rooms`."""
    steps, score = state.steps, state.record.now
    for step in range(count):
        occupy(
            problem,
            state.rooms,
            score,
            steps.lecture[step],
            steps.source[step],
            state.old_room[step],
        )


@inline
def keep_rooms_within(
    problem: Problem, state: FullState, count: int, before: int, limit: float
) -> bool:
    """Keep the rooms entered if they add at most `limit` to `before`; else go back to the old."""
    if weighted(state) - before <= limit:
        return True
    for step in range(count):
        lecture, period = state.steps.lecture[step], state.steps.target[step]
        vacate(problem, state.rooms, state.record.now, lecture, period)
    return_to_rooms(problem, state, count)
    return False
