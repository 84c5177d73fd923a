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
from ctt.exact.fewest import MoveProver, least_left_out, left_out_by_parts, surroundings
from ctt.exact.infeasibility import decide
from ctt.exact.shortages import disjoint, find_shortages
from ctt.search.assignment import NOWHERE, Assignment, assign_meetings, assignment_of, meetings_of
from ctt.search.extras import UNLIMITED
from ctt.search.jit import announcing_compilation
from ctt.search.problem import Problem, build_problem
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.ejection import Fit, Heat, eject
from ctt.solvers import tiny_task
from ctt_validator.meetings import Meeting

_GENTLE, _WARM = Heat(0.3, 2, 0.3), Heat(0.5, 4, 1)
# Each with whether it begins at the start, and not at the best so far.
_ROUNDS = (
    (_GENTLE, True),
    (Heat(0.5, 10, 0.05), False),
    (Heat(0.5, 30, 0.1), False),
    (_WARM, True),
    (Heat(0.3, 4, 0.1), False),
    (Heat(0.8, 30, 0.1), False),
)
_PLACING_HEAT = Heat(0.2, 1, 0.03)
# Iterations for each meeting: of a first cooling, of a part's, and of a first construction.
_EFFORT, _PART_EFFORT, _CONSTRUCTION_EFFORT = 1_000, 2_000, 10_000
_GROWTH = 1.5
_TURNS = 2  # that CP-SAT and annealing each take at the moves
_NEAR = 1.5  # CP-SAT yields its turn if the moves exceed its bound by much more than this factor
# Shares of the budget at which steps end at the latest.
_FIRST_TRY, _PARTS_PROOF, _PLACING_PROOF, _PLACING, _ANY_TIMETABLE = 0.12, 0.35, 0.45, 0.55, 0.9
# Shares of what is then left: for the fewest moves if they are what is asked, and otherwise.
_FEWEST_SHARE, _FEW_SHARE = 0.7, 0.15


@cache
def load_fitting() -> None:
    """Compile the kernels, or read them from the cache."""
    with announcing_compilation("repair"):
        fitting = Fitting(tiny_task(general=True), Clock(2000, None), np.random.default_rng(0))
        fitting.construct(until=0.5)
        fitting._anneal(_EFFORT, until=1.0)


class Fitting:
    def __init__(self, task: Task, clock: Clock, rng: np.random.Generator) -> None:
        self.task = task
        self.shortages = list(find_shortages(task.instance, task.formulation))
        self._separate = disjoint(task.instance, self.shortages)
        self.left_out_bound = sum(each.meetings(task.instance) for each in self._separate)
        self.moved_bound = 0  # for timetables that leave out no more than the best
        self.reason: str | None = None  # why no timetable exists; sought unless one may be partial
        self.stubborn = list(range(len(task.instance.courses)))  # the hardest to place first
        self._clock, self._rng = clock, rng
        self._problem = build_problem(replace(task, moves=task.moves or Moves()))
        self._pinned = meetings_in(task.instance, task.pins)
        # A partial timetable can keep to any limit on moves, by leaving more out.
        self._limit = task.moves.most if task.moves and task.partial else None
        self._rounds = count()
        self._start = assignment_of(task.instance, task.pins, task.start or ())
        self._hopeless = 0  # so many meetings are taken to have no place, beyond any bound
        self.best = self._eject(self._start, _GENTLE, until=0)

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
            self._anneal(_EFFORT, _FIRST_TRY / 3)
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
            self._anneal(_EFFORT, clock.progress + _FIRST_TRY / 3)

    def reduce_moves(self) -> None:
        moves, clock = self.task.moves or Moves(), self._clock
        is_beyond = moves.most is not None and self.best.moved > moves.most
        share = _FEWEST_SHARE if moves.fewest or is_beyond else _FEW_SHARE
        origin, span = clock.progress, share * (1 - clock.progress)
        self._hopeless = self.best.missing
        for effort in (1, 2, 4):  # for as long as that gains
            if moved := self.best.moved:
                self._anneal(effort * _EFFORT, origin + span / 5)
            if effort > 1 and self.best.moved == moved:
                break
        if self.task.moves is None:
            return
        prover = MoveProver(
            self.task, self.best.missing, lambda found: self._complete(found).moved, clock
        )
        for turn in range(1, 2 * _TURNS + 1):
            until = clock.progress + (origin + span - clock.progress) / (2 * _TURNS + 1 - turn)
            is_near = self.best.moved <= _NEAR * prover.bound + 10
            if turn == 1 or (turn % 2 and is_near):
                self.moved_bound = prover.prove(self.best.moved, until)
            else:
                while self.best.moved > prover.bound and clock.progress < until:
                    self._anneal_parts(min(until, self._after((effort := effort + 1) * _EFFORT)))
                    self._anneal(effort * _EFFORT, until)

    def construct(self, until: float) -> None:
        state = new_construction(self._problem, self.best.assignment, self._rng)
        self._clock.run(partial(construct, self._problem, state), until)
        self.stubborn = np.argsort(-state.weight, kind="stable").tolist()
        self._offer(self._eject(state.record.assignment, _GENTLE, until=0))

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

        courses = [
            each.course
            for each in meetings_of(task.instance, self.best.assignment)
            if each.period == NOWHERE
        ]
        self.left_out_bound = left_out_by_parts(task, courses, self._separate, clock, _PARTS_PROOF)
        if self._lacks_places:
            suspects = sorted(self.stubborn, key=lambda course: course not in courses)
            bound = least_left_out(
                task, suspects, self.best.missing, complete, clock, _PLACING_PROOF
            )
            self.left_out_bound = max(self.left_out_bound, bound)
        while self._limit is not None and self._lacks_places:
            missing, beyond = self.best.missing, self._limit + 1

            def improve(
                meetings: list[Meeting], missing: int = missing, beyond: int = beyond
            ) -> int:
                return beyond * (self._complete(meetings).missing == missing)

            if MoveProver(task, missing - 1, improve, clock).prove(beyond, _PLACING) == beyond:
                self.left_out_bound = missing
            elif self.best.missing == missing:
                return

    def _place_more(self, until: float) -> None:
        """With no regard for moves at first, since placing may take many."""
        if self._lacks_places:
            clock, best = self._clock, self.best.assignment
            middle = until - (until - clock.progress) / 2 * bool(self.task.start)
            placed = eject(self._problem, best, _PLACING_HEAT, None, 0, clock, middle, self._rng)
            self._offer(self._eject(placed.assignment, _WARM, until))

    def _complete(self, meetings: list[Meeting]) -> Fit:
        start = assign_meetings(self.task.instance, [*self._pinned, *meetings])
        self._offer(
            self._eject(start, _GENTLE, min(self._after(_EFFORT / 2), self._clock.progress + 0.01))
        )
        return self.best

    def _anneal(self, effort: float, until: float) -> None:
        """The next round in turn."""
        heat, begins_anew = _ROUNDS[next(self._rounds) % len(_ROUNDS)]
        if not self.task.start:
            heat, begins_anew = _PLACING_HEAT, False
        start = self._start if begins_anew else self.best.assignment
        self._offer(self._eject(start, heat, min(until, self._after(effort))))

    def _anneal_parts(self, until: float) -> None:
        """Begin anew around one moved meeting at a time, so that gains in many places add up."""
        problem, old, rng = self._problem, set(self.task.start or ()), self._rng
        while self.best.moved > self.moved_bound and self._clock.progress < until:
            period, room = self.best.assignment
            lectures = zip(problem.course.tolist(), period.tolist(), room.tolist(), strict=True)
            moved = [each[0] for each in lectures if each[1] != NOWHERE and each not in old]
            near = surroundings(self.task.instance, int(rng.choice(moved)))[rng.integers(3)]
            is_free = np.isin(problem.course, list(near)) & ~problem.pinned
            start = Assignment(*np.where(is_free, self._start, self.best.assignment))
            end = min(until, self._clock.after(_PART_EFFORT * (is_free.sum() + 20)))
            heat = _WARM if rng.integers(2) else _GENTLE
            held = problem._replace(pinned=~is_free & (period != NOWHERE))
            self._offer(self._eject(start, heat, end, held))

    def _eject(
        self, start: Assignment, heat: Heat, until: float, problem: Problem | None = None
    ) -> Fit:
        most = UNLIMITED if self._limit is None else self._limit
        counted = None if self.task.start is None else most
        hopeless = max(self._hopeless, self.left_out_bound)
        return eject(
            problem or self._problem, start, heat, counted, hopeless, self._clock, until, self._rng
        )

    def _after(self, effort: float) -> float:
        return self._clock.after(effort * (self.task.meetings + 20))

    def _offer(self, fit: Fit) -> None:
        self.best = min(fit, self.best, key=lambda each: each.rank)
