"""Leave out the fewest meetings, then move the fewest, whatever the soft costs.

The engine mostly reaches both numbers within moments. CP-SAT then proves them, or finds lower ones.
It is imported only then, since it takes longer to load than most terms take to place. If a number
is still not proved after that, the engine anneals for longer.
"""

from functools import cached_property

from ctt.core.task import Moves, meetings_in
from ctt.exact.shortages import Shortage, disjoint, find_shortages
from ctt.exact.surroundings import surroundings
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.placer import EFFORT, Placer
from ctt_validator.errors import titled
from ctt_validator.formulations import constraints_in

_LONG_EFFORT, _GROWTH = 10 * EFFORT, 1.5
# The shares of the budget at which the steps of placing end at the latest.
_FIRST_ROUND, _FIRST_TRY, _PARTS_PROOF, _SECOND_TRY = 0.04, 0.08, 0.25, 0.35
_WHOLE_PROOF, _PLACING, _ANY_TIMETABLE, _ANY_PART = 0.48, 0.6, 0.9, 0.95
_RELAXED_PROOF_SHARE = 0.05  # the share for a proof whose model lacks some of the hard rules
# Shares of what is then left: for the fewest moves if they are what is asked, and otherwise.
_FEWEST_SHARE, _FEW_SHARE = 0.7, 0.15
_TURNS = 4  # that CP-SAT and annealing take in all to lower the moves
_NEAR = 2  # moves far beyond this multiple of their bound call for annealing, not for a proof


class Placement:
    def __init__(self, engine: Engine, proves: bool = True) -> None:
        self.task, self.search = engine.task, Placer(engine)
        self.left_out_bound = 0
        self.moved_bound = 0  # for timetables that leave out no more than the best
        self.reason: str | None = None  # why no timetable exists; sought unless one may be partial
        self._engine, self._clock = engine, engine.clock
        self._proves = proves or self.task.partial or bool(self.task.moves)
        if self.task.partial:
            self._proved(
                sum(each.meetings(self.task.instance) for each in self._disjoint_shortages)
            )
        elif self._unplaceable:
            self.reason = self._unplaceable[0].text

    @cached_property
    def shortages(self) -> list[Shortage]:
        return [*find_shortages(self.task.instance, self.task.formulation), *self._unplaceable]

    def seek_timetable_or_proof(self) -> None:
        """Spend part of the budget on finding a timetable, or a proof that there is none.

        Searches that stay close to the task's start are tried first.
        """
        task, search, clock, after = self.task, self.search, self._clock, self._engine.after
        if task.start:
            if self._lacks_places:
                search.anneal(after(EFFORT, _FIRST_ROUND))
            self._anneal_parts(after(_LONG_EFFORT / 2, _FIRST_TRY))
        else:
            self._try_harder(_LONG_EFFORT / 2, _FIRST_TRY)
        if self._lacks_places and task.partial:
            self._prove_parts()
        if task.start and task.partial:
            self._anneal_parts(after(_LONG_EFFORT, (clock.progress + _SECOND_TRY) / 2))
        self._try_harder(_LONG_EFFORT, _SECOND_TRY if task.partial else 2 * _FIRST_TRY)
        if self._lacks_places and task.partial:
            self._prove_left_out()
        elif self._lacks_places and self._proves:
            self._decide()

    def place(self) -> None:
        """Place all meetings if there is a timetable, and otherwise as many as possible."""
        task, search, clock, after = self.task, self.search, self._clock, self._engine.after
        self.seek_timetable_or_proof()
        # As long as a whole timetable may exist, it is worth more than a cheap one.
        effort, end = 2.0 * _LONG_EFFORT, _PLACING if self.left_out_bound else _ANY_TIMETABLE
        while self._lacks_places and clock.progress < end:
            self._try_harder(effort := effort * _GROWTH, end)
        if search.missing and task.partial:  # for the choice of what to leave out
            search.anneal(after(EFFORT, clock.progress + _FIRST_ROUND))
        elif search.missing:
            search.leave_out(after(EFFORT if self.reason else _LONG_EFFORT, _ANY_PART))

    def reduce_moves(self) -> None:
        """Lower the number of moves.

        If the user counts moves, CP-SAT takes turns with annealing.
        """
        moves, search, clock = self.task.moves or Moves(), self.search, self._clock
        is_beyond = moves.most is not None and search.moved > moves.most
        span = (_FEWEST_SHARE if moves.fewest or is_beyond else _FEW_SHARE) * (1 - clock.progress)
        first_end, end = clock.progress + span / 5, clock.progress + span
        search.least_missing, effort = search.missing, EFFORT
        while (moved := search.moved) and clock.progress < first_end:
            search.anneal(self._engine.after(effort := 2 * effort, first_end))
            if search.moved == moved:
                break
        if self.task.moves is None:
            return
        from ctt.exact.fewest import MoveProver

        prover = MoveProver(
            self.task, search.missing, lambda some: search.complete(some).moved, clock
        )
        for turn in range(_TURNS):
            until = clock.progress + (end - clock.progress) / (_TURNS - turn)
            if turn == 0 or (turn % 2 == 0 and self._is_near):
                self.moved_bound = search.least_moves = prover.prove(search.moved, until)
                continue
            while search.moved > prover.bound and clock.progress < until:
                search.anneal(self._engine.after(effort := effort + EFFORT, until))
                self._anneal_parts(self._engine.after(effort, until), prover.bound)

    @cached_property
    def _unplaceable(self) -> list[Shortage]:
        """The courses whose own hard rules leave a meeting no start, or no room."""
        options, found = self._engine.built.options, []
        has_none = ~(options.can_start.any(axis=1) & options.can_use.any(axis=1))
        for index in dict.fromkeys(self._engine.courses[has_none].tolist()):
            course = self.task.instance.courses[index]
            own = constraints_in(self.task.instance, self.task.formulation)
            rows = [
                each.row
                for each in own
                if each.weight is None and each.rule.startswith("Preferred")
                if any(meeting.course == index for item in each.items for meeting in item)
            ]
            rows = list(filter(None, [course.row, *rows]))
            text = f"{titled('Course', course.name)} has no time and room that its rules allow"
            text += ", given the pins" if self.task.pins else ""
            found.append(Shortage(f"{text}. See {', '.join(rows)}" if rows else text, [index], 1))
        return found

    @cached_property
    def _disjoint_shortages(self) -> list[Shortage]:
        return disjoint(self.task.instance, self.shortages)

    @property
    def _lacks_places(self) -> bool:
        return self.search.missing > self.left_out_bound and not self.reason

    @property
    def _is_near(self) -> bool:
        return self.search.moved <= _NEAR * self.moved_bound + 10

    def _proved(self, left_out: int) -> None:
        self.left_out_bound = self.search.least_missing = max(self.left_out_bound, left_out)

    def _proof_end(self, until: float) -> float:
        """When a proof must stop.

        CP-SAT's model lacks the stated constraints, so it gets little time if any of them is hard.
        """
        stated = constraints_in(self.task.instance, self.task.formulation)
        if any(each.weight is None for each in stated):
            return min(until, self._clock.progress + _RELAXED_PROOF_SHARE)
        return until

    def _try_harder(self, effort: float, until: float) -> None:
        search, after = self.search, self._engine.after
        if self._lacks_places and not self.left_out_bound:
            middle = (self._clock.progress + until) / 2 if self.task.partial else until
            search.place(after(effort, middle))
        if self._lacks_places and self.task.partial:
            search.leave_out(after(effort / 2, until))

    def _anneal_parts(self, until: float, least_moves: int | None = None) -> None:
        """Anneal the surroundings of one course after another, so that local gains add up.

        The course is one that lacks a place or, if `least_moves` is given, one that has moved.
        """
        search, rng = self.search, self._engine.rng
        while self._clock.progress < until:
            if least_moves is None and search.missing > search.least_missing:
                courses = search.missing_courses or search.moved_courses
            elif least_moves is not None and search.moved > least_moves:
                courses = search.moved_courses
            else:
                return
            near = surroundings(self.task.instance, int(rng.choice(courses)))
            search.anneal_part(near[rng.integers(3)], until)

    def _decide(self) -> None:
        from ctt.exact.infeasibility import decide

        verdict = decide(
            self.task,
            self._clock,
            self._proof_end(_PLACING),
            self.search.hardest_first,
            _ANY_TIMETABLE,
        )
        self.reason = verdict.reason
        if verdict.lectures is not None:
            self.search.complete(meetings_in(self.task.instance, verdict.lectures))

    def _prove_parts(self) -> None:
        from ctt.exact.fewest import left_out_by_parts

        until, waiting = self._proof_end(_PARTS_PROOF), self.search.missing_courses
        self._proved(
            left_out_by_parts(self.task, waiting, self._disjoint_shortages, self._clock, until)
        )

    def _prove_left_out(self) -> None:
        from ctt.exact.fewest import least_left_out

        search, waiting = self.search, set(self.search.missing_courses)
        suspects = sorted(search.hardest_first, key=lambda course: course not in waiting)
        self._proved(
            least_left_out(
                self.task,
                suspects,
                search.missing,
                lambda some: search.complete(some).missing,
                self._clock,
                self._proof_end(_WHOLE_PROOF),
            )
        )
        while (
            search.limit is not None and self._lacks_places and self._places_one_more(search.limit)
        ):
            pass

    def _places_one_more(self, most_moves: int) -> bool:
        """Try to place one more meeting within the limit on moves, or prove that it cannot be."""
        from ctt.exact.fewest import MoveProver

        search, missing, beyond = self.search, self.search.missing, most_moves + 1
        prover = MoveProver(
            self.task,
            missing - 1,
            lambda some: beyond if search.complete(some).missing == missing else 0,
            self._clock,
        )
        if prover.prove(beyond, _PLACING) == beyond:
            self._proved(missing)
        return search.missing < missing
