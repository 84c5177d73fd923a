"""Lower the cost of a department's timetable."""

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.meetings import manners
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.team import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Aim

_HOTTEST, _COLDEST = 0.7, 0.15  # times a mean penalty, and times a small one
_POLISHING = 0.4  # of the hottest temperature, for the first round from a user's timetable
_PILOT_EFFORT, _PILOT_SHARE = 2_000, 0.05
_GROWTH = 4  # from round to round
_PLATEAUS, _FEWEST_PLATEAUS, _SHORTEST_PLATEAU = 200, 10, 5_000
_SETTLING = 0.92  # the depth from which weighted rules cost their weight again
_STRICTER, _LAXER, _STRICTEST = 1.1, 1.2, 4


class Improver:
    """Keeps the best of all its rounds. The meetings that it lacks at first stay out."""

    def __init__(self, engine: Engine, best: Found, goal: int) -> None:
        self.best = best
        self.goal = goal  # a cost at which to stop, because no timetable is cheaper
        self._engine, self._clock = engine, engine.clock

    @property
    def is_done(self) -> bool:
        return self.best.cost <= self.goal or self._clock.progress >= 1

    def pilot(self) -> None:
        """A short round, which is all that an easy term needs."""
        until = self._engine.after(_PILOT_EFFORT, self._clock.progress + _PILOT_SHARE)
        self._round(until, _POLISHING if self._engine.task.start else 1.0)

    def finish(self) -> None:
        """Ever longer rounds, so that a user who stops early has a good timetable too."""
        begun, shares = self._clock.progress, [1 - self._clock.progress]
        shortest = self._engine.after(_GROWTH * _PILOT_EFFORT) - begun
        while shares[0] / _GROWTH > shortest:
            shares.insert(0, shares[0] / _GROWTH)
        for share in shares[:-1]:
            self._round(begun + share)
        self._round(1.0)

    def _round(self, until: float, heat: float = 1.0) -> None:
        """Hard rules are kept as cheap as still lets the walk meet them all now and then."""
        if self.is_done:
            return
        engine, clock, parameters = self._engine, self._clock, self._engine.parameters
        aim = Aim(UNLIMITED, 1, 0, self.best.missing, self.goal - engine.built.floor)
        is_missing = self.best.places["start"] == NOWHERE
        team = engine.team(self.best.places, aim, engine.lanes(until), is_missing)
        weighing, settling = manners.improving(parameters), manners.settling(parameters)
        hard = least = parameters.improving_price
        for plateau in plateaus_of(self._schedule(until, heat), clock, until):
            manner = weighing if plateau.depth < _SETTLING else settling
            team.run(Factors(hard, 1 / plateau.temperature), manner, plateau.until)
            clock.note(plateau.temperature / engine.task.formulation.scale, team.cost)
            self.best = min(self.best, team.best or self.best, key=lambda each: each.cost)
            clock.found(self.best.missing, self.best.cost)
            if team.is_done:
                return
            most = max(_STRICTEST * least, engine.penalties.mean / plateau.temperature)
            hard = max(least, hard / _LAXER) if team.was_feasible else min(most, hard * _STRICTER)

    def _schedule(self, until: float, heat: float) -> Schedule:
        penalties, parameters = self._engine.penalties, self._engine.parameters
        end = _COLDEST * parameters.end_factor * penalties.small
        start = max(end, heat * _HOTTEST * parameters.start_factor * penalties.mean)
        plateaus = self._clock.expected_until(until) / _SHORTEST_PLATEAU
        return Schedule(start, end, min(_PLATEAUS, max(_FEWEST_PLATEAUS, plateaus)))
