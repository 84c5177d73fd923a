"""A complete timetable that respects availability but may hold conflicts and shared rooms."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.jit import Array, inline, kernel
from ctt.search.paper.clashes import Clashes, count_lecture, no_clashes, reprice
from ctt.search.problem import Problem
from ctt.search.random import new_generator
from ctt.search.record import COST, VIOLATIONS, Record, new_record, remember_if_best
from ctt.search.rooms import Rooms, empty_rooms, occupy
from ctt.search.week import Week, empty_week, place, working_days_total


class Vacancies(NamedTuple):
    """Where MoveLecture may go, each cell as `period << 16 | room`, in no order.

    These are the empty cells, or all cells if the lectures would fill them.
    """

    cells: Array
    size: Array  # [0]
    position: Array  # [period, room]: in `cells`, or NOWHERE


class State(NamedTuple):
    week: Week
    rooms: Rooms
    clashes: Clashes
    vacancies: Vacancies
    record: Record
    random: Array
    has_forbidden_rooms: bool


def random_state(problem: Problem, given: Assignment, goal: int, rng: np.random.Generator) -> State:
    """Keep the lectures that `given` places, and scatter the others."""
    periods, rooms = problem.is_open.shape[1], empty_rooms(problem)
    state = State(
        week=empty_week(problem, allows_clashes=True),
        rooms=rooms,
        clashes=no_clashes(problem),
        vacancies=Vacancies(
            cells=np.zeros(rooms.held.size, np.int32),
            size=np.zeros(1, np.int64),
            position=np.full((periods, len(problem.site)), NOWHERE, np.int32),
        ),
        record=new_record(len(problem.course), goal),
        random=new_generator(rng),
        has_forbidden_rooms=bool(problem.forbidden.any()),
    )
    _load(problem, state, _scatter(problem, given, rng))
    return state


def _scatter(problem: Problem, given: Assignment, rng: np.random.Generator) -> Assignment:
    period, room = given.copy()
    for course, is_open in enumerate(problem.is_open):
        own = period[problem.first_lecture[course] : problem.first_lecture[course + 1]]
        is_free = is_open.copy()
        is_free[own[own != NOWHERE]] = False
        free = np.flatnonzero(is_free)
        own[own == NOWHERE] = rng.choice(free, np.count_nonzero(own == NOWHERE), replace=False)
    room[room == NOWHERE] = rng.integers(len(problem.site), size=np.count_nonzero(room == NOWHERE))
    return Assignment(period, room)


@kernel
def _load(problem: Problem, state: State, assignment: Assignment) -> None:
    score = state.record.now
    for lecture in range(len(problem.course)):
        course, period = problem.course[lecture], assignment.period[lecture]
        score[VIOLATIONS] += state.clashes.against[period, course]
        count_lecture(problem, state.clashes, course, period, 1)
        place(problem, state.week, lecture, period)
        reprice(problem, state.week, state.clashes, course, problem.day[period])
        occupy(problem, state.rooms, score, lecture, period, assignment.room[lecture])
    score[COST] += working_days_total(problem, state.week)
    for costs in state.clashes.cost:
        for cost in costs:
            score[COST] += cost
    for period in range(state.rooms.held.shape[0]):
        for room in range(state.rooms.held.shape[1]):
            update_vacancy(state, period, room)
    remember_if_best(state.record, state.week.period, state.rooms.room)


@inline
def update_vacancy(state: State, period: int, room: int) -> None:
    cells, size, positions = state.vacancies
    position = positions[period, room]
    is_vacant = state.rooms.held[period, room] == 0 or len(state.rooms.room) >= len(cells)
    if is_vacant and position == NOWHERE:
        cells[size[0]] = period << 16 | room
        positions[period, room] = size[0]
        size[0] += 1
    elif not is_vacant and position != NOWHERE:
        size[0] -= 1
        last = cells[position] = cells[size[0]]
        positions[last >> 16, last & 0xFFFF] = position
        positions[period, room] = NOWHERE
