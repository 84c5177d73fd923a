"""The score of the current timetable, and the best timetable seen."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import Assignment, unassigned
from ctt.search.jit import Array, inline

VIOLATIONS, COST = 0, 1  # positions in a score
_WORST = 2**62


class Score(NamedTuple):
    """Ordered with the fewest violations first."""

    violations: int
    cost: int


class Solution(NamedTuple):
    score: Score
    assignment: Assignment


class Record(NamedTuple):
    now: Array
    best: Array
    assignment: Assignment  # the timetable that scored `best`
    cost_sum: Array  # [0]: the cost now, summed over iterations
    goal: int  # a feasible timetable of this cost ends the search


def new_record(lectures: int, goal: int) -> Record:
    now, best = np.zeros(2, np.int64), np.full(2, _WORST)
    return Record(now, best, unassigned(lectures), np.zeros(1), int(goal))


def absorb(record: Record, other: Record) -> None:
    """Take over the other's best timetable, if it is better."""
    if best_score(other) < best_score(record):
        record.best[:] = other.best
        for own, theirs in zip(record.assignment, other.assignment, strict=True):
            own[:] = theirs


def best_score(record: Record) -> Score:
    return Score(*record.best.tolist())


def best_solution(record: Record) -> Solution:
    return Solution(best_score(record), record.assignment.copy())


@inline
def remember_if_best(record: Record, period: Array, room: Array) -> None:
    best, violations, cost = record.best, record.now[VIOLATIONS], record.now[COST]
    if (violations, cost) < (best[VIOLATIONS], best[COST]):
        best[VIOLATIONS], best[COST] = violations, cost
        for lecture in range(len(period)):
            record.assignment.period[lecture] = period[lecture]
        for lecture in range(len(room)):
            record.assignment.room[lecture] = room[lecture]


@inline
def goal_reached(record: Record) -> bool:
    return record.best[COST] <= record.goal and record.best[VIOLATIONS] == 0
