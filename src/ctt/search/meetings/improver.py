"""Lower the cost of a department's timetable."""

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.meetings import manners
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.team import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Aim

_PLATEAUS = 60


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
        self._round(self._engine.after(5000, self._clock.progress + 0.1))

    def finish(self) -> None:
        self._round(1.0)

    def _round(self, until: float) -> None:
        if self.is_done:
            return
        engine, clock, unit = self._engine, self._clock, self._engine.typical_cost
        aim = Aim(UNLIMITED, 1, 0, self.best.missing, self.goal - engine.built.floor)
        is_missing = self.best.places["start"] == NOWHERE
        team = engine.team(self.best.places, aim, clock.lanes or 1, is_missing)
        manner = manners.improving(engine.parameters)
        for plateau in plateaus_of(Schedule(0.6 * unit, 0.1 * unit, _PLATEAUS), clock, until):
            team.run(Factors(3.0, 1 / plateau.temperature), manner, plateau.until)
            clock.note(plateau.temperature, team.cost)
            self.best = min(self.best, team.best or self.best, key=lambda each: each.cost)
            clock.found(self.best.missing, self.best.cost)
            if team.is_done:
                return
