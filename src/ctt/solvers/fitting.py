"""Leave out the fewest meetings, then move the fewest, whatever the soft costs.

Annealing by ejections mostly reaches both numbers within moments. CP-SAT then proves them, or
finds lower ones. Whatever is still open after that gets longer annealing.
"""

from dataclasses import replace
from functools import cache, partial
from itertools import count

import numpy as np

from ctt.core.clock import Clock
from ctt.core.task import Moves, Task, meetings_in
from ctt.exact.fewest import least_left_out, least_moves
from ctt.exact.infeasibility import decide
from ctt.exact.shortages import find_shortages, left_out_by_count
from ctt.search.assignment import NOWHERE, Assignment, assign_meetings, assignment_of, meetings_of
from ctt.search.extras import UNLIMITED
from ctt.search.jit import announcing_compilation
from ctt.search.problem import build_problem
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.ejection import Fit, Heat, eject
from ctt.solvers import tiny_task
from ctt_validator.meetings import Meeting

_HEATS = (Heat(0.3, 3, 10), Heat(0.5, 4, 16), Heat(0.3, 8, 30), Heat(0.8, 8, 30))
_PLACING_HEAT = Heat(0.25, 1, 1)
# Iterations for each meeting: of a first cooling, and of a first construction.
_EFFORT, _CONSTRUCTION_EFFORT = 1_000, 10_000
_GROWTH = 1.5
# Shares of the budget at which steps end at the latest.
_FIRST_TRY, _PLACING_PROOF, _PLACING, _ANY_TIMETABLE = 0.15, 0.35, 0.5, 0.9
# Shares of what is then left: for the fewest moves if they are what is asked, and otherwise.
_FEWEST_SHARE, _FEW_SHARE = 0.7, 0.15


@cache
def load_fitting() -> None:
    """Compile the kernels, or read them from the cache."""
    with announcing_compilation("repair"):
        fitting = Fitting(tiny_task(general=True), Clock(2000, None), np.random.default_rng(0))
        fitting.construct(until=1.0)


class Fitting:
    def __init__(self, task: Task, clock: Clock, rng: np.random.Generator) -> None:
        self.task = task
        self.shortages = list(find_shortages(task.instance, task.formulation))
        self.left_out_bound = left_out_by_count(task.instance, self.shortages)
        self.moved_bound = 0  # for timetables that leave out no more than the best
        self.reason: str | None = None  # why no timetable exists; sought unless one may be partial
        self.stubborn = list(range(len(task.instance.courses)))  # the hardest to place first
        self._clock, self._rng = clock, rng
        self._problem = build_problem(replace(task, moves=task.moves or Moves()))
        self._pinned = meetings_in(task.instance, task.pins)
        # A partial timetable can keep to any limit on moves, by leaving more out.
        self._limit = task.moves.most if task.moves and task.partial else None
        self._rounds = count()
        start = assignment_of(task.instance, task.pins, task.start or ())
        self.best = self._eject(start, _HEATS[0], until=0)

    @property
    def meetings(self) -> list[Meeting]:
        """All of them. Those left out have the period NOWHERE."""
        meetings, old = (
            meetings_of(self.task.instance, self.best.assignment),
            set(self.task.start or ()),
        )
        surplus = self.best.missing - sum(each.period == NOWHERE for each in meetings)
        for index, each in enumerate(meetings):
            stays = old.issuperset(each.lectures) or each in self._pinned
            if surplus and each.period != NOWHERE and not stays:
                meetings[index], surplus = each._replace(period=NOWHERE), surplus - 1
        return meetings

    def place(self) -> None:
        """Leave out the fewest meetings; or none, if the task is not partial."""
        clock = self._clock
        if self.task.start:
            self._anneal(self.best.assignment, _EFFORT, _FIRST_TRY / 3)
        if self._lacks_places:
            self.construct(min(_FIRST_TRY, self._after(_CONSTRUCTION_EFFORT)))
        if self._lacks_places and self.task.partial:
            self._place_more(min(_FIRST_TRY * 1.3, self._after(_CONSTRUCTION_EFFORT)))
            self._prove_left_out()
        elif self._lacks_places:
            verdict = decide(self.task, clock, until=_PLACING, suspects=self.stubborn)
            self.reason = verdict.reason
            if verdict.lectures is not None:
                self._complete(meetings_in(self.task.instance, verdict.lectures))
        effort = 2.0 * _CONSTRUCTION_EFFORT
        while self._lacks_places and clock.progress < (end := self._placing_ends):
            self.construct(min(end, self._after(effort / (1 + 3 * bool(self.left_out_bound)))))
            self._place_more(min(end, self._after(effort / (1 + 3 * (not self.left_out_bound)))))
            effort *= _GROWTH
        if self.best.missing and self.task.partial:  # for the choice of what to leave out
            self._anneal(self.best.assignment, _EFFORT, clock.progress + _FIRST_TRY / 3)

    def reduce_moves(self) -> None:
        moves, clock = self.task.moves or Moves(), self._clock
        is_beyond = moves.most is not None and self.best.moved > moves.most
        share = _FEWEST_SHARE if moves.fewest or is_beyond else _FEW_SHARE
        origin, span = clock.progress, share * (1 - clock.progress)
        for _ in range(2 * bool(self.best.moved)):
            self._anneal(self.best.assignment, _EFFORT, origin + span / 5)
        if self.task.moves is None:
            return

        def complete(meetings: list[Meeting]) -> int:
            return self._complete(meetings).moved

        missing, moved, until = self.best.missing, self.best.moved, origin + 0.7 * span
        self.moved_bound = least_moves(self.task, missing, moved, complete, clock, until)
        effort = float(_EFFORT)
        while self.best.moved > self.moved_bound and clock.progress < origin + span:
            self._anneal(self.best.assignment, effort := effort * _GROWTH, origin + span)

    def construct(self, until: float) -> None:
        state = new_construction(self._problem, self.best.assignment, self._rng)
        self._clock.run(partial(construct, self._problem, state), until)
        self.stubborn = np.argsort(-state.weight, kind="stable").tolist()
        self._offer(self._eject(state.record.assignment, _HEATS[0], until=0))

    @property
    def _lacks_places(self) -> bool:
        return self.best.missing > self.left_out_bound and not self.reason

    @property
    def _placing_ends(self) -> float:
        """As long as a whole timetable may exist, it is worth more than a cheap one."""
        return _PLACING if self.left_out_bound else _ANY_TIMETABLE

    def _prove_left_out(self) -> None:
        if not self._lacks_places:
            return
        task, clock = self.task, self._clock

        def complete(meetings: list[Meeting]) -> int:
            return self._complete(meetings).missing

        bound = least_left_out(
            task, self.stubborn, self.best.missing, complete, clock, _PLACING_PROOF
        )
        self.left_out_bound = max(self.left_out_bound, bound)
        while self._limit is not None and self._lacks_places:
            missing, beyond = self.best.missing, self._limit + 1

            def improve(
                meetings: list[Meeting], missing: int = missing, beyond: int = beyond
            ) -> int:
                return beyond * (self._complete(meetings).missing == missing)

            if least_moves(task, missing - 1, beyond, improve, clock, _PLACING) == beyond:
                self.left_out_bound = missing
            elif self.best.missing == missing:
                return

    def _place_more(self, until: float) -> None:
        """With no regard for moves at first, since placing may take many."""
        if self._lacks_places:
            clock, best = self._clock, self.best.assignment
            middle = until - (until - clock.progress) / 2 * bool(self.task.start)
            placed = eject(self._problem, best, _PLACING_HEAT, None, clock, middle, self._rng)
            self._offer(self._eject(placed.assignment, _HEATS[2], until))

    def _complete(self, meetings: list[Meeting]) -> Fit:
        start = assign_meetings(self.task.instance, [*self._pinned, *meetings])
        self._anneal(start, _EFFORT / 2, self._clock.progress + 0.02)
        return self.best

    def _anneal(self, start: Assignment, effort: float, until: float) -> None:
        heat = _HEATS[next(self._rounds) % len(_HEATS)] if self.task.start else _PLACING_HEAT
        self._offer(self._eject(start, heat, min(until, self._after(effort))))

    def _eject(self, start: Assignment, heat: Heat, until: float) -> Fit:
        most = UNLIMITED if self._limit is None else self._limit
        counted = None if self.task.start is None else most
        return eject(self._problem, start, heat, counted, self._clock, until, self._rng)

    def _after(self, effort: float) -> float:
        return self._clock.after(effort * (self.task.meetings + 20))

    def _offer(self, fit: Fit) -> None:
        self.best = min(fit, self.best, key=lambda each: each.rank)
