"""Anneal the cost while a toll on moved meetings holds their number near an aim."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.core.task import Moves
from ctt.search.assignment import Assignment
from ctt.search.cooling import Schedule, cool
from ctt.search.extras import MOST_MOVES, PRICE, SCALE, TOLL, UNLIMITED
from ctt.search.problem import Problem
from ctt.search.record import COST
from ctt.search.staged.full_moves import walk_full
from ctt.search.staged.full_state import FullState, new_full_state
from ctt.search.staged.temperatures import temperatures_of

_HEATS = (1.0, 0.3, 3.0, 0.1)  # of the rounds in turn, in the usual start temperature
_PLATEAUS = 200
_SWAP_RATE = 0.2
_FIRST_TOLL, _TOLL_STEP = 6.0, 1.12  # in temperatures; and its change from plateau to plateau
_LEAST_TOLL, _MOST_TOLL = 0.02, 1e7  # the least is on top of the price, against idle moves
_TIDYING_SHARE = 0.06
# Iterations for each move aimed at: of the first round, and without gain before giving up.
_FIRST_EFFORT, _PATIENCE = 15_000, 150_000
_GROWTH = 1.4


class Offer(NamedTuple):
    """A feasible timetable."""

    moved: int
    cost: int
    assignment: Assignment

    def rank(self, moves: Moves) -> tuple[bool, int, int]:
        is_beyond = moves.most is not None and self.moved > moves.most
        return is_beyond, self.cost + moves.price * self.moved, self.moved


class TollSearch:
    def __init__(
        self,
        problem: Problem,
        parameters: StagedParameters,
        goal: int,
        clock: Clock,
        rng: np.random.Generator,
    ) -> None:
        """No timetable costs less than `goal`."""
        assert problem.extras
        self._problem, self._tariff = problem, problem.extras.tariff
        self._parameters, self._goal, self._clock, self._rng = parameters, goal, clock, rng
        self._temperatures = temperatures_of(problem, parameters)

    def offer(self, assignment: Assignment) -> Offer:
        state = self._state(assignment)
        return Offer(int(state.rooms.moved[0]), int(state.record.now[COST]), assignment)

    def improve(self, best: Offer, moves: Moves, until: float, patience: float = 1.0) -> Offer:
        """Ever longer rounds from the best so far, for as long as they gain."""
        clock, most = self._clock, UNLIMITED if moves.most is None else moves.most
        if most == 0:
            return best
        scale = len(self._problem.course) + 1  # so that of equals the one with fewer moves wins
        self._tariff[[PRICE, SCALE, MOST_MOVES]] = scale * moves.price + 1, scale, most
        tidying = until - _TIDYING_SHARE * (until - clock.progress)
        rounds, began = 0, clock.iterations
        gained = began
        while clock.progress < tidying and best.cost > self._goal:
            aim = min(most, 2 * best.moved + 4 if moves.price else scale)
            enough = max(patience * _PATIENCE * (aim + 4), gained - began)
            if clock.iterations - gained > enough:
                break
            effort = _FIRST_EFFORT * (aim + 4) * _GROWTH**rounds
            effort = min(effort, clock.expected_until(tidying))
            if rounds < 2:  # a small budget still tries several temperatures
                effort = min(effort, clock.expected_until(tidying) / 3)
            heat = _HEATS[rounds % len(_HEATS)] * self._temperatures.start
            schedule = Schedule(heat, min(heat / 2, self._temperatures.frozen), _PLATEAUS)
            end = min(tidying, clock.after(max(effort, _PLATEAUS)))
            found = self._anneal(best, schedule, moves.price, aim, end)
            if found.rank(moves) < best.rank(moves):
                best, gained = found, clock.iterations
            rounds += 1
        cold = Schedule(_LEAST_TOLL / 8, _LEAST_TOLL / 16, 2)
        end = min(until, clock.after(_FIRST_EFFORT * best.moved))
        return self._anneal(best, cold, moves.price, most, end)

    def _state(self, assignment: Assignment) -> FullState:
        started = self._clock.seconds
        state = new_full_state(self._problem, assignment, -1, self._rng, self._parameters)
        self._clock.reserve(2 * (self._clock.seconds - started))
        return state

    def _anneal(
        self, start: Offer, schedule: Schedule, price: int, aim: int, until: float
    ) -> Offer:
        state, toll = self._state(start.assignment), _FIRST_TOLL * schedule.start
        for plateau in cool(schedule, state.record, self._clock, until):
            toll = self._tariff[TOLL] = min(_MOST_TOLL, max(toll, price + _LEAST_TOLL))
            walk = partial(walk_full, self._problem, state, _SWAP_RATE, plateau.temperature)
            self._clock.run(walk, plateau.until)
            toll *= _TOLL_STEP if state.rooms.moved[0] > aim else 1 / _TOLL_STEP
        return self.offer(state.record.assignment)
