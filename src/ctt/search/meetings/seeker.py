"""Seek any timetable that breaks no hard rule.

Some terms yield only to one long walk whose prices keep growing. Others are solved within moments
or never, by the luck of the start, and yield to many short walks. So the two take turns.
"""

from dataclasses import replace

from ctt.core.parameters import StagedParameters
from ctt.search.jit import Array
from ctt.search.meetings import manners
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.team import Factors, Found, Team
from ctt.search.meetings.walk import Aim

_FIRST_EFFORT, _GROWTH = 1_000, 1.15  # of the short walks
_LONG_TURN = 2  # times the short one


class Seeker:
    def __init__(self, engine: Engine, start: Array, aim: Aim) -> None:
        self._engine, self._start = engine, start
        self._effort = float(_FIRST_EFFORT)
        self.team = self._new_team(aim)  # the long walk, whose prices tell what stands in the way

    def seek(self, aim: Aim, until: float) -> Found | None:
        engine, self.team.aim, best = self._engine, aim, None
        while engine.clock.progress < until:
            self._walk(self.team, engine.parameters, engine.after(_LONG_TURN * self._effort, until))
            best = self.team.best
            if self.team.is_done or engine.clock.progress >= until:
                break
            short = self._new_team(aim)
            self._walk(short, self._varied(), engine.after(self._effort, until))
            if short.is_done:
                return short.best
            self._effort *= _GROWTH
        return best

    def _new_team(self, aim: Aim) -> Team:
        return self._engine.team(self._start, aim, self._engine.clock.lanes or 1)

    def _walk(self, team: Team, parameters: StagedParameters, until: float) -> None:
        factors = Factors(hard=parameters.placing_price, missing=2 * parameters.placing_price)
        team.run(factors, manners.placing(parameters), until)

    def _varied(self) -> StagedParameters:
        """Warmer than the long walk, and with prices that fall sooner."""
        own, draw = self._engine.parameters, self._engine.rng.uniform
        return replace(
            own,
            placing_price=own.placing_price * draw(0.45, 1),
            price_rise=own.price_rise * 10 ** draw(-0.6, 0.6),
            price_fall=min(1.0, own.price_fall * draw(2, 15)),
            chain_length=own.chain_length * draw(1, 2),
        )
