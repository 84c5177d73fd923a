"""Run the two stages, and share the budget between them.

A short pilot round comes first. It solves easy instances outright, and on the others it measures
how much real rooms add to the room-free cost, which decides how long and warm stage 2 must be.
"""

import math
from functools import partial

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.search.assignment import Assignment
from ctt.search.cooling import Schedule
from ctt.search.jit import Array
from ctt.search.problem import Problem
from ctt.search.record import VIOLATIONS, Solution, best_score, best_solution
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.focus import refocus
from ctt.search.staged.full_moves import walk_full
from ctt.search.staged.full_state import FullState, new_full_state
from ctt.search.staged.layers import Layers
from ctt.search.staged.matching import match_rooms
from ctt.search.staged.periods import PeriodState, load_periods, new_period_state, walk_periods
from ctt.search.staged.population import Population, Size
from ctt.search.staged.surcharges import Surcharges
from ctt.search.staged.temperatures import temperatures_of

_POLISH_SHARE = 0.15
_PILOT_SHARE, _MOST_PILOT_FACTOR = 0.06, 10
_PILOT_EFFORT = 15_000  # efforts are iterations a lecture
_PILOT_ROOM_SHARE = 0.3
_PERFECTING = ((5_000, 1), (20_000, 1), (20_000, 2), (60_000, 1.5))  # effort and heat of each try
_PERFECTING_SHARE = 0.08
_FEW_ROOM_FAULTS = 20  # a larger gap needs the main round
_MEMBER_EFFORT = 3_500  # n members need n * n times this
_MOST_MEMBERS, _MEMBERS_FOR_TWO_LANES = 32, 6
_LEAST_ROOM_SHARE, _MOST_ROOM_SHARE = 0.07, 0.65
_ROOM_SWAP_RATE = 0.25
_PERIOD_PLATEAUS, _FULL_PLATEAUS = 150, 50
_FEWEST_PLATEAUS, _SHORTEST_PLATEAU = 20, 20_000  # in iterations, as each has its overhead


class StagedSearch:
    """Keeps the best timetable of all its rounds, so once that is feasible it stays so."""

    def __init__(
        self,
        problem: Problem,
        parameters: StagedParameters,
        goal: int,
        clock: Clock,
        rng: np.random.Generator,
    ) -> None:
        self.goal = goal  # a cost at which to stop, because no timetable is cheaper
        self.best: Solution  # set by `construct`
        self.stubborn: list[int] = []  # the courses, the hardest to construct first
        self.room_gap = 0.0  # what rooms added in the pilot; infinite if it found none that suit
        self.temperatures = temperatures_of(problem, parameters)
        self._problem = problem
        self.parameters = parameters
        self._clock = clock
        self._rng = rng
        self._lectures = len(problem.course)
        self._pilot_periods: Solution | None = None

    @property
    def is_feasible(self) -> bool:
        return self.best.score.violations == 0

    @property
    def is_done(self) -> bool:
        return self.best.score <= (0, self.goal) or self._clock.progress >= 1

    @property
    def cost_without_rooms(self) -> float:
        """That of the pilot's periods; infinite if it found none that are feasible."""
        pilot = self._pilot_periods
        return math.inf if pilot is None or pilot.score.violations else pilot.score.cost

    @property
    def lacks_only_rooms(self) -> bool:
        """Whether the pilot's periods would reach the goal, given the right rooms."""
        return self.cost_without_rooms <= self.goal

    def construct(self, start: Assignment, until: float) -> None:
        """Begin anew with the lectures of `start` that fit, and find places for the others."""
        state = new_construction(self._problem, start, self._rng)
        insert = partial(construct, self._problem, state)
        self._clock.run(insert, (2 * self._clock.progress + until) / 3)
        if state.record.best[VIOLATIONS]:  # a long job, so learn what time its scoring will take
            self._full_state(self._problem, state.record.assignment, np.random.default_rng(0))
            self._clock.run(insert, until)
        scored = self._full_state(self._problem, state.record.assignment, self._rng)
        self.best = best_solution(scored.record)
        self.stubborn = np.argsort(-state.weight, kind="stable").tolist()
        self._clock.found(*self.best.score)

    def improve_only(self, free: Array, until: float) -> None:
        """Anneal the lectures marked `free` while the others stay put."""
        if not self.is_done and free.any():
            held = self._problem._replace(pinned=~free)
            self._anneal_full(self.best.assignment, self.temperatures.step / 2, until, held)

    def pilot(self, polish_first: bool = False) -> None:
        """With `polish_first`, look near the present timetable before melting it."""
        if polish_first and not self.is_done:
            until = self._clock.progress + _POLISH_SHARE * (1 - self._clock.progress)
            self._anneal_full(self.best.assignment, self.temperatures.end, until)
        if self.is_done:
            return
        effort = min(_PILOT_EFFORT * self._lectures, _PILOT_SHARE * self._clock.expected_iterations)
        effort *= min(_MOST_PILOT_FACTOR, self.parameters.pilot_factor)
        until = self._clock.after(effort * (1 - _PILOT_ROOM_SHARE))
        periods = self._anneal_periods(self.temperatures.end, until)
        until = self._clock.after(effort * _PILOT_ROOM_SHARE)
        full = self._add_rooms(periods.assignment.period, until)
        self._pilot_periods = periods
        unsuitable = full.score.violations > periods.score.violations
        self.room_gap = math.inf if unsuitable else max(0, full.score.cost - periods.score.cost)

    def finish(self) -> None:
        """Spend the rest of the budget."""
        if self._pilot_periods and self.lacks_only_rooms and self.room_gap <= _FEW_ROOM_FAULTS:
            self.perfect_rooms(self._pilot_periods.assignment.period)
        if self.is_done:
            return
        lanes = self._size(1.0).lanes
        if self.room_gap == math.inf:  # only a search with rooms can keep to the suitable ones
            self._anneal_full(self.best.assignment, self.temperatures.start, 1.0, lanes=lanes)
            return
        # The more that rooms add for each lecture, the sooner and warmer they must come in.
        heat = 2 * math.sqrt(self.room_gap / self._lectures) * self.parameters.room_factor
        heat = min(self.temperatures.start, max(self.temperatures.rooms, heat))
        room_share = 2 * (heat - self.temperatures.rooms)
        room_share = min(_MOST_ROOM_SHARE, max(_LEAST_ROOM_SHARE, room_share))
        room_share = min(1, room_share * self.parameters.room_share_factor)
        handover = 1 - room_share * (1 - self._clock.progress)
        periods = self._anneal_periods(max(self.temperatures.end, 0.6 * heat), handover)
        self._anneal_full(self._match_rooms(periods.assignment.period), heat, 1.0, lanes=lanes)

    def perfect_rooms(self, periods: Array) -> None:
        """Give periods that meet the goal ever longer tries at rooms that add nothing."""
        for effort, heat in _PERFECTING:
            if not self.is_done:
                most = _PERFECTING_SHARE * self._clock.expected_iterations
                until = self._clock.after(min(most, effort * self._lectures))
                self._add_rooms(periods, until, heat)

    def _add_rooms(self, periods: Array, until: float, heat: float = 1) -> Solution:
        """Stage 2 for periods that are good as they are."""
        return self._anneal_full(self._match_rooms(periods), heat * self.temperatures.rooms, until)

    def _full_state(
        self, problem: Problem, assignment: Assignment, rng: np.random.Generator
    ) -> FullState:
        started = self._clock.seconds
        state = new_full_state(problem, assignment, self.goal, rng, self.parameters)
        self._clock.reserve(self._clock.seconds - started)
        return state

    def _match_rooms(self, periods: Array) -> Assignment:
        return match_rooms(self._problem, periods, self._clock.is_overdue)

    def _anneal_full(
        self,
        assignment: Assignment,
        temperature: float,
        until: float,
        problem: Problem | None = None,
        lanes: int = 1,
    ) -> Solution:
        problem, clock = problem or self._problem, self._clock

        def walk(state: FullState, temperature: float, iterations: int) -> int:
            return walk_full(problem, state, _ROOM_SWAP_RATE, temperature, iterations)

        founder, lanes = self._full_state(problem, assignment, self._rng), clock.lanes or lanes
        population = Population(founder, Size(lanes, lanes), self._rng)
        end = min(self.temperatures.end, max(self.temperatures.frozen, temperature / 8))
        schedule = Schedule(temperature, end, self._plateaus(_FULL_PLATEAUS, until))
        population.cool(
            walk, schedule, clock, until, lambda *_: clock.found(*best_score(population.record))
        )
        solution = best_solution(population.record)
        self.best = min(self.best, solution, key=lambda solution: solution.score)
        return solution

    def _anneal_periods(self, end: float, until: float) -> Solution:
        """The best periods found, scored without the costs that need actual rooms.

        Their score is too high if they were found under a surcharge, and is never too low.
        """
        schedule = Schedule(self.temperatures.start, end, self._plateaus(_PERIOD_PLATEAUS, until))
        surcharges = Surcharges(self._problem, self.parameters.day_surcharge, schedule, self._rng)
        problem, rng = surcharges.problem, self._rng
        block_rate, margin = float(self.parameters.block_rate), self.temperatures.margin

        def walk(state: PeriodState, temperature: float, iterations: int) -> int:
            return walk_periods(problem, state, block_rate, margin, temperature, iterations)

        def between(states: list[PeriodState], temperature: float) -> None:
            layers.cool(states, temperature)
            surcharges.adapt(states, temperature)
            refocus(problem, [state.focus for state in states], rng, layers.absent)

        layers = Layers(problem, self.best.assignment.period, schedule, self._clock, rng)
        founder = new_period_state(problem, self.goal, rng, self.parameters)
        load_periods(problem, founder, self.best.assignment.period)
        population = Population(founder, self._size(until), rng)
        population.cool(walk, schedule, self._clock, until, between)
        return best_solution(population.record)

    def _plateaus(self, most: int, until: float) -> int:
        iterations = self._clock.expected_until(until)
        return int(min(most, max(_FEWEST_PLATEAUS, iterations / _SHORTEST_PLATEAU)))

    def _size(self, until: float) -> Size:
        """Under a budget in iterations it must not depend on the threads, so it allows for two."""
        clock = self._clock
        iterations = clock.expected_until(until) * (clock.lanes or 1)
        effort = max(0, iterations) / self._lectures
        members = min(_MOST_MEMBERS, math.sqrt(effort / _MEMBER_EFFORT))
        members *= min(_MOST_MEMBERS, self.parameters.member_factor)
        lanes = clock.lanes or (2 if members >= _MEMBERS_FOR_TWO_LANES else 1)
        return Size(lanes * max(1, int(members / lanes)), lanes)
