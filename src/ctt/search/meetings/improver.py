"""Lower the cost of a department's timetable.

A strict walk stays feasible, and a lax one breaks hard rules most of the time. Where only clashes
can break them, a round that is lax in its middle does best. Other hard rules hold a strict walk
fast, so there the round is lax throughout, and colder, since feasibility is hard to win back.
"""

import math
from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.meetings import manners
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.team import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Aim


class _Plan(NamedTuple):
    hottest: float  # times the mean penalty
    coldest: float  # times a small one
    lax_from: float  # depths in the schedule
    lax_until: float
    soft_rise: float  # times the parameter


_CLASHES_ONLY = _Plan(0.8, 0.35, lax_from=0.25, lax_until=0.85, soft_rise=3.0)
_CONSTRAINED = _Plan(0.55, 0.16, lax_from=0.0, lax_until=math.inf, soft_rise=1.0)
_POLISHING = 0.4  # of the hottest temperature, for the first round from a user's timetable
_PILOT_EFFORT, _PILOT_SHARE = 2_000, 0.05
_GROWTH = 6  # from round to round
_PLATEAUS, _FEWEST_PLATEAUS, _SHORTEST_PLATEAU = 200, 10, 5_000
_SETTLING = 0.92  # the depth from which weighted rules go back to costing their weights
_MOST_LAX_PRICE = 8.0  # of a broken hard rule, in temperatures; more if penalties are larger
_QUENCH = 0.4  # a further factor on the last temperature, where a round ends strictly
_STRICTER = 10  # since a clash can hide several penalties
_DEARER, _CHEAPER = 1.1, 1.2


class Improver:
    """Keeps the best of all its rounds. The meetings that it lacks at first stay out."""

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
        """A lax walk's hard rules are as cheap as still lets it meet them all now and then."""
        if self.is_done:
            return
        engine, clock, parameters = self._engine, self._clock, self._engine.parameters
        aim = Aim(UNLIMITED, 1, 0, self.best.missing, self.goal - engine.built.floor)
        is_missing = self.best.places["start"] == NOWHERE
        team = engine.team(self.best.places, aim, engine.lanes(until), is_missing)
        plan = self._plan
        hard = least = parameters.improving_price
        for temperature, end, depth in plateaus_of(self._schedule(until, heat), clock, until):
            is_lax = plan.lax_from <= depth < plan.lax_until
            if depth > plan.lax_until:  # as the prices fall, the walk would otherwise get warmer
                temperature *= _QUENCH ** ((depth - plan.lax_until) / (1 - plan.lax_until))
            most = max(least, _MOST_LAX_PRICE, engine.penalties.mean / temperature)
            soft_rise = plan.soft_rise * parameters.soft_rise if depth < _SETTLING else 0.0
            manner = manners.improving(parameters, is_lax)._replace(soft_rise=soft_rise)
            team.run(Factors(hard if is_lax else _STRICTER * most, 1 / temperature), manner, end)
            clock.note(temperature / engine.task.formulation.scale, team.cost)
            self.best = min(self.best, team.best or self.best, key=lambda each: each.cost)
            clock.found(self.best.missing, self.best.cost)
            if team.is_done:
                return
            if is_lax:
                hard = max(least, hard / _CHEAPER) if team.was_feasible else hard * _DEARER
                hard = min(most, hard)

    def _schedule(self, until: float, heat: float) -> Schedule:
        penalties, parameters = self._engine.penalties, self._engine.parameters
        end = self._plan.coldest * parameters.end_factor * penalties.small
        start = max(end, heat * self._plan.hottest * parameters.start_factor * penalties.mean)
        plateaus = self._clock.expected_until(until) / _SHORTEST_PLATEAU
        return Schedule(start, end, min(_PLATEAUS, max(_FEWEST_PLATEAUS, plateaus)))
