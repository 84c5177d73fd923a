"""Lower the cost of a department's timetable.

A *strict* walk stays feasible. A *lax* walk has cheap hard rules, and breaks some most of the time.
If clashes are the only hard rules, it is best to be lax in the middle of a round. Other hard rules
leave a strict walk few moves, so with them a round is lax throughout. It is also colder, because
feasibility is then hard to regain.
"""

import math
from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.meetings import strategies
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.parallel import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Objective


class _Plan(NamedTuple):
    hottest: float  # times the mean penalty
    coldest: float  # times the small penalty
    lax_from: float  # how far the cooling has gone, from 0 to 1
    lax_until: float
    soft_rise: float  # times the parameter of that name


_CLASHES_ONLY = _Plan(0.8, 0.35, lax_from=0.25, lax_until=0.85, soft_rise=3.0)
_CONSTRAINED = _Plan(0.55, 0.16, lax_from=0.0, lax_until=math.inf, soft_rise=1.0)
_WARM_START = 0.4  # of the hottest temperature, for the first round from a user's timetable
_PILOT_EFFORT, _PILOT_SHARE = 2_000, 0.05
_GROWTH = 6  # of the length, from round to round
_PLATEAUS, _FEWEST_PLATEAUS, _SHORTEST_PLATEAU = 200, 10, 5_000
_SETTLING = 0.92  # the depth from which weighted rules go back to costing their weights
_MOST_LAX_PRICE = 8.0  # of a broken hard rule, in temperatures; more if penalties are larger
_QUENCH = 0.4  # a further factor on the last temperature, where a round ends strictly
_STRICTER = 10  # a factor on a strict walk's price, since one clash can save several penalties
_PRICE_RISE, _PRICE_FALL = 1.1, 1.2  # factors on a lax walk's price of hard rules


class Improver:
    """Keeps the best timetable of all its rounds. Meetings that are left out at first stay out."""

    def __init__(self, engine: Engine, best: Found, goal: int) -> None:
        self.best = best
        self.goal = goal  # a cost at which to stop, because no timetable is cheaper
        self._engine, self._clock = engine, engine.clock
        is_constrained = engine.built.problem.checks["is_hard"].any()
        self._plan = _CONSTRAINED if is_constrained else _CLASHES_ONLY

    @property
    def is_done(self) -> bool:
        return self.best.cost <= self.goal or self._clock.progress >= 1

    def pilot(self) -> None:
        """Run a short round, which is all that an easy term needs."""
        until = self._engine.after(_PILOT_EFFORT, self._clock.progress + _PILOT_SHARE)
        self._round(until, _WARM_START if self._engine.task.start else 1.0)

    def finish(self) -> None:
        """Run ever longer rounds, so that a user who stops early has a good timetable too."""
        begun, shares = self._clock.progress, [1 - self._clock.progress]
        shortest = self._engine.after(_GROWTH * _PILOT_EFFORT) - begun
        while shares[0] / _GROWTH > shortest:
            shares.insert(0, shares[0] / _GROWTH)
        for share in shares[:-1]:
            self._round(begun + share)
        self._round(1.0)

    def _round(self, until: float, heat: float = 1.0) -> None:
        """Cool once from the best timetable. `heat` scales the first temperature.

        While the walk is lax, the price of hard rules is kept just high enough for it to be
        feasible now and then.
        """
        if self.is_done:
            return
        engine, clock, parameters = self._engine, self._clock, self._engine.parameters
        objective = Objective(UNLIMITED, 1, 0, self.best.missing, self.goal - engine.built.floor)
        is_missing = self.best.places["start"] == NOWHERE
        walks = engine.walks(self.best.places, objective, engine.lanes(until), is_missing)
        plan = self._plan
        hard = least = parameters.improving_price
        for temperature, end, depth in plateaus_of(self._schedule(until, heat), clock, until):
            is_lax = plan.lax_from <= depth < plan.lax_until
            if depth > plan.lax_until:  # as the prices fall, the walk would otherwise get warmer
                temperature *= _QUENCH ** ((depth - plan.lax_until) / (1 - plan.lax_until))
            most = max(least, _MOST_LAX_PRICE, engine.penalties.mean / temperature)
            soft_rise = plan.soft_rise * parameters.soft_rise if depth < _SETTLING else 0.0
            strategy = strategies.improving(parameters, is_lax)._replace(soft_rise=soft_rise)
            walks.run(Factors(hard if is_lax else _STRICTER * most, 1 / temperature), strategy, end)
            clock.note(temperature / engine.task.formulation.scale, walks.cost)
            self.best = min(self.best, walks.best or self.best, key=lambda each: each.cost)
            clock.found(self.best.missing, self.best.cost)
            if walks.is_done:
                return
            if is_lax:
                hard = max(least, hard / _PRICE_FALL) if walks.was_feasible else hard * _PRICE_RISE
                hard = min(most, hard)

    def _schedule(self, until: float, heat: float) -> Schedule:
        penalties, parameters = self._engine.penalties, self._engine.parameters
        end = self._plan.coldest * parameters.end_factor * penalties.small
        start = max(end, heat * self._plan.hottest * parameters.start_factor * penalties.mean)
        plateaus = self._clock.expected_until(until) / _SHORTEST_PLATEAU
        return Schedule(start, end, min(_PLATEAUS, max(_FEWEST_PLATEAUS, plateaus)))
