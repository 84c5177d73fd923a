"""Find a place for every meeting and move as few as possible, whatever the soft cost."""

from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.jit import Array
from ctt.search.meetings import strategies
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.feasibility import FeasibilitySearch
from ctt.search.meetings.obstacles import courses_by_difficulty, obstacles
from ctt.search.meetings.parallel import Factors, Found
from ctt.search.meetings.state import WORST
from ctt.search.meetings.walk import UNLIMITED, Objective
from ctt_validator.meetings import Meeting

EFFORT = 1_000  # iterations for each meeting, of a short round
_LEAVING_OUT = Factors(hard=6.7, missing=5.0)
_EVICTING_RATE = 0.2
_COLDEST = 0.12  # the last temperature
_PLATEAUS, _SHORTEST_PLATEAU = 40, 1000
_COMPLETION_SHARE = 0.01


class _Round(NamedTuple):
    """The settings of a round of annealing. One moved meeting costs 1."""

    temperature: float  # the first
    price: float  # of a broken hard rule or a missing meeting, at first
    rise: float  # of that price
    begins_anew: bool = False  # from the task's start, and not from the best so far


_GENTLE, _WARM = _Round(0.3, 1.2, 0.1, begins_anew=True), _Round(0.4, 1.5, 0.2, begins_anew=True)
_ROUNDS = (_GENTLE, _Round(0.4, 1.0, 0.02), _Round(0.5, 4, 0.05), _WARM, _Round(0.25, 0.7, 0.05))


class Placer:
    """Keeps the best timetable of all its rounds: the fewest missing, then the fewest moved."""

    def __init__(self, engine: Engine) -> None:
        task = engine.task
        self.least_missing = 0  # a round may stop when no more meetings than this are missing
        self.least_moves = 0  # and no more than this have moved
        # A partial timetable can keep to any limit on moves, by leaving more out.
        self.limit = task.moves.most if task.moves and task.partial else None
        self._engine, self._clock = engine, engine.clock
        self._start = engine.places_of(task.start_meetings)
        self._rounds = cycle(_ROUNDS)
        self._has_searched = False
        self._best = engine.assess(self._start, self._objective)

    @property
    def missing(self) -> int:
        """The number of meetings without a place, plus the number of moves beyond the limit."""
        return self._best.rank[0]

    @property
    def moved(self) -> int:
        """The number of meetings that have moved, or the limit if that is lower."""
        return self._best.rank[1]

    @property
    def best(self) -> Found:
        """The best timetable. If too many meetings have moved, some of those are left out."""
        places = self._best.places.copy()
        is_free = self._engine.has_moved(places) & ~self._engine.built.problem.meetings["is_pinned"]
        if surplus := self.missing - self._best.missing:
            places[np.flatnonzero(is_free)[:surplus]] = NOWHERE, NOWHERE
            return self._engine.assess(places, self._objective)
        return self._best

    @property
    def missing_courses(self) -> list[int]:
        """The course of each meeting that has no place."""
        return list(self._engine.courses[self._best.places["start"] == NOWHERE].tolist())

    @property
    def moved_courses(self) -> list[int]:
        return list(self._engine.courses[self._engine.has_moved(self._best.places)].tolist())

    @property
    def hardest_first(self) -> list[int]:
        """All courses, the hardest to place first."""
        engine = self._engine
        return courses_by_difficulty(
            engine.task.instance, engine.built, self._feasibility.walks.leader
        )

    @property
    def obstacles(self) -> tuple[str, ...]:
        engine = self._engine
        return obstacles(engine.task.instance, engine.built, self._feasibility.walks.leader)

    def place(self, until: float) -> None:
        """Try to place every meeting. Moves count only afterwards, since placing may need many."""
        self._has_searched = True
        if found := self._feasibility.run(self._any_moves, self._placing_end(until)):
            self._keep_placed(found, until)

    def leave_out(self, until: float) -> None:
        """Like `place`, but a meeting may lose its place to make room for others."""
        places = self._feasibility.walks.leader.places if self._has_searched else self._best.places
        walks = self._engine.walks(places, self._any_moves, self._clock.lanes or 1)
        strategy = strategies.placing(self._engine.parameters)._replace(
            evicting_rate=_EVICTING_RATE, hard_rise=1.0, missing_rise=0.1, fall=0.05
        )
        walks.run(_LEAVING_OUT, strategy, self._placing_end(until))
        self._keep_placed(walks.best_or_partial(), until)

    def anneal(self, until: float) -> None:
        """Run the next of the kinds of round, which take turns."""
        round_ = next(self._rounds)
        is_anew = round_.begins_anew and self._engine.task.start is not None
        self._keep_if_better(
            self._cool(self._start if is_anew else self._best.places, round_, until)
        )

    def anneal_part(self, courses: set[int], until: float) -> None:
        """Anneal these courses again from the task's start. The others keep their best places."""
        is_free = np.isin(self._engine.courses, list(courses))
        places = np.where(is_free, self._start, self._best.places)
        end = min(until, self._clock.after(2 * EFFORT * (is_free.sum() + 20)))
        round_ = _WARM if self._engine.rng.integers(2) else _GENTLE
        self._keep_if_better(self._cool(places, round_, end, ~is_free))

    def complete(self, meetings: list[Meeting]) -> "Placer":
        """Anneal briefly from these meetings, and keep the result if it is the best so far."""
        until = self._engine.after(EFFORT / 2, self._clock.progress + _COMPLETION_SHARE)
        self._keep_if_better(self._cool(self._engine.places_of(meetings), _GENTLE, until))
        return self

    @property
    def _objective(self) -> Objective:
        most = UNLIMITED if self.limit is None else self.limit
        return Objective(most, 0, 1, self.least_missing, self.least_moves)

    @property
    def _any_moves(self) -> Objective:
        return Objective(UNLIMITED, 0, 0, self.least_missing, WORST)

    @cached_property
    def _feasibility(self) -> FeasibilitySearch:
        return FeasibilitySearch(self._engine, self._best.places, self._any_moves)

    def _placing_end(self, until: float) -> float:
        return (self._clock.progress + until) / 2 if self._engine.task.start else until

    def _keep_placed(self, found: Found, until: float) -> None:
        if self._engine.task.start:
            self._keep_if_better(
                self._cool(found.places, _WARM, self._engine.after(2 * EFFORT, until))
            )
        else:
            self._keep_if_better(self._engine.assess(found.places, self._objective))

    def _cool(
        self, places: Array, round_: _Round, until: float, is_fixed: Array | bool = False
    ) -> Found:
        engine, clock = self._engine, self._clock
        walks = engine.walks(
            places, self._objective._replace(enough_value=self._enough_moves), is_fixed=is_fixed
        )
        strategy = strategies.placing(engine.parameters)._replace(
            hard_rate=0.6,
            moved_rate=0.9,
            chain_rate=0.5,
            longest_chain=4,
            keeping_rate=0.5,
            adjacent_rate=0.1,
            room_rate=0.2,
            evicting_rate=_EVICTING_RATE if engine.task.partial else 0.0,
            hard_rise=round_.rise,
            missing_rise=round_.rise,
            fall=0.05,
            growth=0.2,
        )
        steps = min(_PLATEAUS, 2 + clock.expected_until(until) / _SHORTEST_PLATEAU)
        for plateau in plateaus_of(
            Schedule(round_.temperature, _COLDEST, max(2, steps)), clock, until
        ):
            if walks.is_done:
                break
            move_price = 1 / plateau.temperature
            factors = Factors(
                round_.price * move_price, 0.0, move_price, (round_.price + 1) * move_price
            )
            walks.run(factors, strategy, plateau.until)
        return walks.best_or_partial()

    @property
    def _enough_moves(self) -> int:
        """The number of moves at which a round may stop.

        It is -1, for never, while a better choice of meetings to leave out may exist.
        """
        return -1 if self.least_missing and not self.least_moves else self.least_moves

    def _keep_if_better(self, found: Found) -> None:
        self._best = min(found, self._best, key=lambda each: each.rank)
