"""Find a place for every meeting, and move few, whatever the cost."""

from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.jit import Array
from ctt.search.meetings import manners
from ctt.search.meetings.blame import obstacles, stubborn_courses
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.seeker import Seeker
from ctt.search.meetings.state import WORST
from ctt.search.meetings.team import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Aim
from ctt_validator.meetings import Meeting

EFFORT = 1_000  # iterations for each meeting, of a short round
_LEAVING_OUT = Factors(hard=6.7, missing=5.0)
_EVICTING_RATE = 0.2
_COLDEST = 0.12  # in moves
_PLATEAUS, _SHORTEST_PLATEAU = 40, 1000
_COMPLETION_SHARE = 0.01


class _Round(NamedTuple):
    """In moves."""

    temperature: float  # the first
    price: float  # of a broken hard rule or a missing meeting, at first
    rise: float
    begins_anew: bool = False  # at the start, and not at the best so far


_GENTLE, _WARM = _Round(0.3, 1.2, 0.1, begins_anew=True), _Round(0.4, 1.5, 0.2, begins_anew=True)
_ROUNDS = (_GENTLE, _Round(0.4, 1.0, 0.02), _Round(0.5, 4, 0.05), _WARM, _Round(0.25, 0.7, 0.05))


class Placer:
    """Keeps the best of all its rounds: the fewest meetings missing, then the fewest moved."""

    def __init__(self, engine: Engine) -> None:
        task = engine.task
        self.hopeless = 0  # so many meetings are taken to have no place
        self.least_moves = 0  # and so many to have to move
        # A partial timetable can keep to any limit on moves, by leaving more out.
        self.limit = task.moves.most if task.moves and task.partial else None
        self._engine, self._clock = engine, engine.clock
        self._start = engine.places_of(task.start_meetings)
        self._rounds = cycle(_ROUNDS)
        self._has_sought = False
        self._best = engine.assess(self._start, self._aim)

    @property
    def missing(self) -> int:
        """The meetings without a place, and the moves beyond the limit."""
        return self._best.rank[0]

    @property
    def moved(self) -> int:
        """Up to the limit."""
        return self._best.rank[1]

    @property
    def best(self) -> Found:
        """With moved meetings left out, as far as the limit demands."""
        places = self._best.places.copy()
        is_free = self._engine.has_moved(places) & ~self._engine.built.problem.meetings["is_pinned"]
        if surplus := self.missing - self._best.missing:
            places[np.flatnonzero(is_free)[:surplus]] = NOWHERE, NOWHERE
            return self._engine.assess(places, self._aim)
        return self._best

    @property
    def waiting(self) -> list[int]:
        """The course of each meeting that has no place."""
        return list(self._engine.courses[self._best.places["start"] == NOWHERE].tolist())

    @property
    def moved_courses(self) -> list[int]:
        return list(self._engine.courses[self._engine.has_moved(self._best.places)].tolist())

    @property
    def stubborn(self) -> list[int]:
        """All courses, the hardest to place first."""
        engine = self._engine
        return stubborn_courses(engine.task.instance, engine.built, self._seeker.team.leader)

    @property
    def obstacles(self) -> tuple[str, ...]:
        engine = self._engine
        return obstacles(engine.task.instance, engine.built, self._seeker.team.leader)

    def place(self, until: float) -> None:
        """With no regard for moves at first, since placing may take many."""
        self._has_sought = True
        if found := self._seeker.seek(self._any_moves, self._placing_end(until)):
            self._offer_placed(found, until)

    def leave_out(self, until: float) -> None:
        """The same, but meetings may give up their place."""
        places = self._seeker.team.leader.places if self._has_sought else self._best.places
        team = self._engine.team(places, self._any_moves, self._clock.lanes or 1)
        manner = manners.placing(self._engine.parameters)._replace(
            evicting_rate=_EVICTING_RATE, hard_rise=1.0, missing_rise=0.1, fall=0.05
        )
        team.run(_LEAVING_OUT, manner, self._placing_end(until))
        self._offer_placed(team.best_or_salvaged(), until)

    def anneal(self, until: float) -> None:
        """The next round in turn."""
        heat = next(self._rounds)
        is_anew = heat.begins_anew and self._engine.task.start is not None
        self._offer(self._cool(self._start if is_anew else self._best.places, heat, until))

    def anneal_part(self, courses: set[int], until: float) -> None:
        """Begin anew with these courses, while the others stay as they are in the best."""
        is_free = np.isin(self._engine.courses, list(courses))
        places = np.where(is_free, self._start, self._best.places)
        end = min(until, self._clock.after(2 * EFFORT * (is_free.sum() + 20)))
        heat = _WARM if self._engine.rng.integers(2) else _GENTLE
        self._offer(self._cool(places, heat, end, ~is_free))

    def complete(self, meetings: list[Meeting]) -> "Placer":
        """Try to make a better timetable of these."""
        until = self._engine.after(EFFORT / 2, self._clock.progress + _COMPLETION_SHARE)
        self._offer(self._cool(self._engine.places_of(meetings), _GENTLE, until))
        return self

    @property
    def _aim(self) -> Aim:
        most = UNLIMITED if self.limit is None else self.limit
        return Aim(most, 0, 1, self.hopeless, self.least_moves)

    @property
    def _any_moves(self) -> Aim:
        return Aim(UNLIMITED, 0, 0, self.hopeless, WORST)

    @cached_property
    def _seeker(self) -> Seeker:
        return Seeker(self._engine, self._best.places, self._any_moves)

    def _placing_end(self, until: float) -> float:
        return (self._clock.progress + until) / 2 if self._engine.task.start else until

    def _offer_placed(self, found: Found, until: float) -> None:
        if self._engine.task.start:
            self._offer(self._cool(found.places, _WARM, self._engine.after(2 * EFFORT, until)))
        else:
            self._offer(self._engine.assess(found.places, self._aim))

    def _cool(
        self, places: Array, heat: _Round, until: float, is_fixed: Array | bool = False
    ) -> Found:
        engine, clock = self._engine, self._clock
        team = engine.team(
            places, self._aim._replace(enough_price=self._enough_moves), is_fixed=is_fixed
        )
        manner = manners.placing(engine.parameters)._replace(
            hard_rate=0.6,
            moved_rate=0.9,
            chain_rate=0.5,
            longest_chain=4,
            keeping_rate=0.5,
            snug_rate=0.1,
            room_rate=0.2,
            evicting_rate=_EVICTING_RATE if engine.task.partial else 0.0,
            hard_rise=heat.rise,
            missing_rise=heat.rise,
            fall=0.05,
            growth=0.2,
        )
        steps = min(_PLATEAUS, 2 + clock.expected_until(until) / _SHORTEST_PLATEAU)
        for plateau in plateaus_of(
            Schedule(heat.temperature, _COLDEST, max(2, steps)), clock, until
        ):
            if team.is_done:
                break
            toll = 1 / plateau.temperature
            factors = Factors(heat.price * toll, 0.0, toll, (heat.price + 1) * toll)
            team.run(factors, manner, plateau.until)
        return team.best_or_salvaged()

    @property
    def _enough_moves(self) -> int:
        """None are, while the choice of what to leave out may still be bettered."""
        return -1 if self.hopeless and not self.least_moves else self.least_moves

    def _offer(self, found: Found) -> None:
        self._best = min(found, self._best, key=lambda each: each.rank)
