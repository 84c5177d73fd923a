"""Search for any timetable that breaks no hard rule.

Some terms are solved only by one long walk whose prices keep growing. Others are solved within
moments or never, depending on the random start, so they need many restarts. The long walk and the
restarts therefore take turns.
"""

from dataclasses import replace

from ctt.core.parameters import StagedParameters
from ctt.search.jit import Array
from ctt.search.meetings import strategies
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.parallel import Factors, Found, ParallelWalks
from ctt.search.meetings.walk import Objective

_FIRST_EFFORT, _GROWTH = 1_000, 1.15  # of the short walks
_LONG_TURN = 2  # the long walk's turn, as a multiple of a short walk


class FeasibilitySearch:
    def __init__(self, engine: Engine, start: Array, objective: Objective) -> None:
        self._engine, self._start = engine, start
        self._effort = float(_FIRST_EFFORT)
        # The long walk, whose prices tell what stands in the way.
        self.walks = self._new_walks(objective)

    def run(self, objective: Objective, until: float) -> Found | None:
        """The best timetable found by the progress `until`, or None if all broke a hard rule."""
        engine, self.walks.objective, best = self._engine, objective, None
        while engine.clock.progress < until:
            self._advance(
                self.walks, engine.parameters, engine.after(_LONG_TURN * self._effort, until)
            )
            best = self.walks.best
            if self.walks.is_done or engine.clock.progress >= until:
                break
            short = self._new_walks(objective)
            self._advance(short, self._varied(), engine.after(self._effort, until))
            if short.is_done:
                return short.best
            self._effort *= _GROWTH
        return best

    def _new_walks(self, objective: Objective) -> ParallelWalks:
        return self._engine.walks(self._start, objective, self._engine.clock.lanes or 1)

    def _advance(self, walks: ParallelWalks, parameters: StagedParameters, until: float) -> None:
        factors = Factors(hard=parameters.placing_price, missing=2 * parameters.placing_price)
        walks.run(factors, strategies.placing(parameters), until)

    def _varied(self) -> StagedParameters:
        """Random parameters for a restart: warmer, and with prices that fall sooner."""
        own, draw = self._engine.parameters, self._engine.rng.uniform
        return replace(
            own,
            placing_price=own.placing_price * draw(0.45, 1),
            price_rise=own.price_rise * 10 ** draw(-0.6, 0.6),
            price_fall=min(1.0, own.price_fall * draw(2, 15)),
            chain_length=own.chain_length * draw(1, 2),
        )
