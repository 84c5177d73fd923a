"""Leave out the fewest meetings, then move the fewest, whatever the soft costs.

Annealing by ejections mostly reaches both numbers within moments. CP-SAT then proves them, or
finds lower ones. Whatever is still open after that gets longer annealing.
"""

from functools import cache

import numpy as np

from ctt.core.clock import Clock
from ctt.core.task import Moves, Task, meetings_in
from ctt.exact.fewest import MoveProver, least_left_out, left_out_by_parts
from ctt.exact.infeasibility import decide
from ctt.exact.shortages import disjoint, find_shortages
from ctt.search.jit import announcing_compilation
from ctt.solvers import tiny_task
from ctt.solvers.ejecting import EFFORT, Ejector

_LONG_EFFORT, _GROWTH = 10 * EFFORT, 1.5
# The shares of the budget at which the steps of placing end at the latest.
_FIRST_ROUND, _FIRST_TRY, _PARTS_PROOF, _SECOND_TRY = 0.04, 0.08, 0.25, 0.35
_WHOLE_PROOF, _PLACING, _ANY_TIMETABLE = 0.48, 0.6, 0.9
# Shares of what is then left: for the fewest moves if they are what is asked, and otherwise.
_FEWEST_SHARE, _FEW_SHARE = 0.7, 0.15
_TURNS = 4  # that CP-SAT and annealing take at the moves
_NEAR = 2  # moves far beyond this multiple of their bound call for annealing, not for a proof


@cache
def load_fitting() -> None:
    """Compile the kernels, or read them from the cache."""
    with announcing_compilation("repair"):
        ejector = Ejector(tiny_task(general=True), Clock(2000, None), np.random.default_rng(0))
        ejector.construct(until=0.5)
        ejector.anneal(until=1.0)


class Fitting:
    def __init__(self, task: Task, clock: Clock, rng: np.random.Generator) -> None:
        self.task, self.search, self._clock = task, Ejector(task, clock, rng), clock
        self.shortages = list(find_shortages(task.instance, task.formulation))
        self.left_out_bound = 0
        self.moved_bound = 0  # for timetables that leave out no more than the best
        self.reason: str | None = None  # why no timetable exists; sought unless one may be partial
        self._separate = disjoint(task.instance, self.shortages)
        self._proved(sum(each.meetings(task.instance) for each in self._separate))

    def place(self) -> None:
        """Leave out the fewest meetings; or none, if the task is not partial.

        What keeps close to the start is tried before what does not.
        """
        task, search, clock = self.task, self.search, self._clock
        if task.start:
            search.anneal(search.after(EFFORT, _FIRST_ROUND))
            search.anneal_parts(search.after(_LONG_EFFORT / 2, _FIRST_TRY))
        else:
            self._try_harder(_LONG_EFFORT / 2, _FIRST_TRY)
        if self._lacks_places and task.partial:
            self._proved(
                left_out_by_parts(task, search.waiting, self._separate, clock, _PARTS_PROOF)
            )
        if task.start and task.partial:
            search.anneal_parts(search.after(_LONG_EFFORT, (clock.progress + _SECOND_TRY) / 2))
        self._try_harder(_LONG_EFFORT, _SECOND_TRY if task.partial else 2 * _FIRST_TRY)
        if self._lacks_places:
            self._prove_left_out() if task.partial else self._decide()
        # As long as a whole timetable may exist, it is worth more than a cheap one.
        effort, end = 2.0 * _LONG_EFFORT, _PLACING if self.left_out_bound else _ANY_TIMETABLE
        while self._lacks_places and clock.progress < end:
            self._try_harder(effort := effort * _GROWTH, end)
        if search.best.missing and task.partial:  # for the choice of what to leave out
            search.anneal(search.after(EFFORT, clock.progress + _FIRST_ROUND))

    def reduce_moves(self) -> None:
        moves, search, clock = self.task.moves or Moves(), self.search, self._clock
        is_beyond = moves.most is not None and search.best.moved > moves.most
        span = (_FEWEST_SHARE if moves.fewest or is_beyond else _FEW_SHARE) * (1 - clock.progress)
        first_end, end = clock.progress + span / 5, clock.progress + span
        search.hopeless, effort = search.best.missing, EFFORT
        while (moved := search.best.moved) and clock.progress < first_end:
            search.anneal(search.after(effort := 2 * effort, first_end))
            if search.best.moved == moved:
                break
        if self.task.moves is None:
            return
        prover = MoveProver(
            self.task, search.best.missing, lambda some: search.complete(some).moved, clock
        )
        for turn in range(_TURNS):
            until = clock.progress + (end - clock.progress) / (_TURNS - turn)
            if turn == 0 or (turn % 2 == 0 and self._is_near):
                self.moved_bound = prover.prove(search.best.moved, until)
                continue
            if not self._is_near:
                search.begin_anew(until)
            while search.best.moved > prover.bound and clock.progress < until:
                search.anneal(search.after(effort := effort + EFFORT, until))
                search.anneal_parts(search.after(effort, until), prover.bound)

    @property
    def _lacks_places(self) -> bool:
        return self.search.best.missing > self.left_out_bound and not self.reason

    @property
    def _is_near(self) -> bool:
        return self.search.best.moved <= _NEAR * self.moved_bound + 10

    def _proved(self, left_out: int) -> None:
        self.left_out_bound = self.search.hopeless = max(self.left_out_bound, left_out)

    def _try_harder(self, effort: float, until: float) -> None:
        if self._lacks_places:
            self.search.construct(self.search.after(effort, (self._clock.progress + until) / 2))
        if self._lacks_places:
            self.search.place_more(self.search.after(effort / 2, until))

    def _decide(self) -> None:
        verdict = decide(self.task, self._clock, _PLACING, self.search.stubborn)
        self.reason = verdict.reason
        if verdict.lectures is not None:
            self.search.complete(meetings_in(self.task.instance, verdict.lectures))

    def _prove_left_out(self) -> None:
        search, waiting = self.search, set(self.search.waiting)
        suspects = sorted(search.stubborn, key=lambda course: course not in waiting)
        self._proved(
            least_left_out(
                self.task,
                suspects,
                search.best.missing,
                lambda some: search.complete(some).missing,
                self._clock,
                _WHOLE_PROOF,
            )
        )
        while (
            search.limit is not None and self._lacks_places and self._places_one_more(search.limit)
        ):
            pass

    def _places_one_more(self, most_moves: int) -> bool:
        """Or proves that to do so would take too many moves, or runs out of time."""
        search, missing, beyond = self.search, self.search.best.missing, most_moves + 1
        prover = MoveProver(
            self.task,
            missing - 1,
            lambda some: beyond * (search.complete(some).missing == missing),
            self._clock,
        )
        if prover.prove(beyond, _PLACING) == beyond:
            self._proved(missing)
        return search.best.missing < missing
