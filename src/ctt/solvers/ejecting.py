"""Rounds of annealing by ejections, each from the start, the best so far, or part of both."""

from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np

from ctt.core.clock import Clock
from ctt.core.task import Moves, Task, meetings_in
from ctt.exact.fewest import surroundings
from ctt.search.assignment import NOWHERE, Assignment, assign_meetings, assignment_of, meetings_of
from ctt.search.extras import UNLIMITED
from ctt.search.problem import Problem, build_problem
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.ejection import Fit, Heat, eject
from ctt_validator.meetings import Meeting

_GENTLE, _WARM, _PLACING_HEAT = Heat(0.3, 2, 0.3), Heat(0.5, 4, 1), Heat(0.2, 1, 0.03)
# Each with whether it begins at the start, and not at the best so far.
_ROUNDS = (
    (_GENTLE, True),
    (Heat(0.5, 10, 0.05), False),
    (Heat(0.5, 30, 0.1), False),
    (_WARM, True),
    (Heat(0.3, 4, 0.1), False),
    (Heat(0.8, 30, 0.1), False),
)
EFFORT, _PART_EFFORT = 1_000, 2_000  # iterations for each meeting, of a first cooling
_COMPLETION_SHARE = 0.01


class Ejector:
    """Keeps the best of all its rounds: the fewest meetings missing, then the fewest moved."""

    def __init__(self, task: Task, clock: Clock, rng: np.random.Generator) -> None:
        self.hopeless = 0  # so many meetings are taken to have no place
        self.stubborn = list(range(len(task.instance.courses)))  # the hardest to place first
        # A partial timetable can keep to any limit on moves, by leaving more out.
        self.limit = task.moves.most if task.moves and task.partial else None
        self._task, self._clock, self._rng = task, clock, rng
        self._problem = build_problem(replace(task, moves=task.moves or Moves()))
        self._pinned, self._old = meetings_in(task.instance, task.pins), set(task.start or ())
        self._start = assignment_of(task.instance, task.pins, task.start or ())
        self._rounds = cycle(_ROUNDS if task.start else [(_PLACING_HEAT, False)])
        self.best = self._eject(self._start, _GENTLE, until=0)

    @property
    def meetings(self) -> list[Meeting]:
        """All of them. Those left out have the period NOWHERE."""
        meetings = meetings_of(self._task.instance, self.best.assignment)
        surplus = self.best.missing - len(self.waiting)
        for index, each in enumerate(meetings):
            stays = self._old.issuperset(each.lectures) or each in self._pinned
            if surplus and each.period != NOWHERE and not stays:
                meetings[index], surplus = each._replace(period=NOWHERE), surplus - 1
        return meetings

    @property
    def waiting(self) -> list[int]:
        """The course of each meeting that has no place."""
        assert self._problem.extras
        firsts = self._problem.extras.meetings
        return list(
            self._problem.course[firsts[self.best.assignment.period[firsts] == NOWHERE]].tolist()
        )

    def after(self, effort: float, until: float) -> float:
        """The progress after so many iterations a meeting, or `until` if that comes sooner."""
        return min(until, self._clock.after(effort * (self._task.meetings + 20)))

    def anneal(self, until: float) -> None:
        """The next round in turn."""
        heat, begins_anew = next(self._rounds)
        self._offer(self._eject(self._start if begins_anew else self.best.assignment, heat, until))

    def anneal_parts(self, until: float, least_moves: int | None = None) -> None:
        """Begin anew around one course at a time, so that gains in many places add up.

        It is one that lacks a place or, with `least_moves` to reach, one that has moved.
        """
        problem, rng = self._problem, self._rng
        while self._clock.progress < until:
            if least_moves is None and self.best.missing > self.hopeless:
                courses = self.waiting or self._moved()
            elif least_moves is not None and self.best.moved > least_moves:
                courses = self._moved()
            else:
                return
            near = surroundings(self._task.instance, int(rng.choice(courses)))[rng.integers(3)]
            is_free = np.isin(problem.course, list(near)) & ~problem.pinned
            start = Assignment(*np.where(is_free, self._start, self.best.assignment))
            end = min(until, self._clock.after(_PART_EFFORT * (is_free.sum() + 20)))
            heat = _WARM if rng.integers(2) else _GENTLE
            self._offer(self._eject(start, heat, end, problem._replace(pinned=~is_free)))

    def begin_anew(self, until: float) -> None:
        """Place the meetings part by part from the start, in case the best has strayed far."""
        best, self.best = self.best, self._eject(self._start, _GENTLE, self.after(EFFORT, until))
        self.anneal_parts(until)
        self._offer(best)

    def construct(self, until: float) -> None:
        state = new_construction(self._problem, self.best.assignment, self._rng)
        self._clock.run(partial(construct, self._problem, state), until)
        self.stubborn = np.argsort(-state.weight, kind="stable").tolist()
        self._offer(self._eject(state.record.assignment, _GENTLE, until=0))

    def place_more(self, until: float) -> None:
        """With no regard for moves at first, since placing may take many."""
        clock, best = self._clock, self.best.assignment
        middle = until - (until - clock.progress) / 2 * bool(self._task.start)
        placed = eject(self._problem, best, _PLACING_HEAT, None, 0, clock, middle, self._rng)
        self._offer(self._eject(placed.assignment, _WARM, until))

    def complete(self, meetings: list[Meeting]) -> Fit:
        """Try to make a better timetable of these. Returns the best so far."""
        start = assign_meetings(self._task.instance, [*self._pinned, *meetings])
        until = self.after(EFFORT / 2, self._clock.progress + _COMPLETION_SHARE)
        self._offer(self._eject(start, _GENTLE, until))
        return self.best

    def _moved(self) -> list[int]:
        period, room = self.best.assignment
        lectures = zip(self._problem.course.tolist(), period.tolist(), room.tolist(), strict=True)
        return [each[0] for each in lectures if each[1] != NOWHERE and each not in self._old]

    def _eject(
        self, start: Assignment, heat: Heat, until: float, problem: Problem | None = None
    ) -> Fit:
        most = UNLIMITED if self.limit is None else self.limit
        counted = None if self._task.start is None else most
        problem, clock = problem or self._problem, self._clock
        return eject(problem, start, heat, counted, self.hopeless, clock, until, self._rng)

    def _offer(self, fit: Fit) -> None:
        self.best = min(fit, self.best, key=lambda each: each.rank)
