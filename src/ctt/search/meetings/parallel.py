"""Independent walks that start from one timetable and run side by side, one for each lane."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.core.crew import Crew
from ctt.search.assignment import NOWHERE
from ctt.search.copying import copied
from ctt.search.jit import Array
from ctt.search.meetings.building import MISSING_WEIGHT, Built
from ctt.search.meetings.problem import HARD, MISSING, MOVED, SOFT
from ctt.search.meetings.state import WORST, State, empty_state
from ctt.search.meetings.walk import Objective, Strategy, load, walk
from ctt.search.random import new_generator

# Under a budget in iterations, the walks see only this often whether one has reached the objective.
# To stop the others at once would make the result depend on timing.
_SYNC_ITERATIONS = 200_000


class Found(NamedTuple):
    """A timetable that breaks no hard rule, though it may lack meetings."""

    rank: tuple[int, int, int]  # shortfall, value and tiebreak; see `Objective`
    missing: int
    moved: int
    cost: int
    places: Array


class Factors(NamedTuple):
    """What a price of 1 costs in each tier, as a multiple of the temperature."""

    hard: float
    soft: float = 0.0
    moved: float = 0.0
    missing: float = 0.0


class ParallelWalks:
    def __init__(
        self,
        built: Built,
        places: Array,
        objective: Objective,
        clock: Clock,
        rng: np.random.Generator,
        lanes: int = 1,
        is_fixed: Array | bool = False,
    ) -> None:
        self.objective = objective
        self._built, self._clock, self._rng = built, clock, rng
        self._began = 0  # the walks' iteration at the start of the last `run`
        first = empty_state(built.problem, built.tiers, rng)
        first.factors[[HARD, SOFT]] = WORST**0.5, 1.0  # for the rooms that are not given
        load(built.problem, first, objective, places)
        first.is_fixed[:] = is_fixed
        self.states = [first] if lanes == 1 else [self._child(first) for _ in range(lanes)]

    @property
    def best(self) -> Found | None:
        """The best timetable that any walk has seen, or None if all broke a hard rule."""
        state = min(self.states, key=_rank)
        return None if _rank(state)[0] == WORST else self._best_of(state)

    @property
    def is_done(self) -> bool:
        return any(
            shortfall <= self.objective.enough_shortfall and value <= self.objective.enough_value
            for shortfall, value, _ in map(_rank, self.states)
        )

    @property
    def leader(self) -> State:
        """The walk whose present timetable is the best."""
        return min(
            self.states,
            key=lambda state: state.totals[: MISSING + 1] @ state.factors[: MISSING + 1],
        )

    @property
    def was_feasible(self) -> bool:
        """Whether most walks broke no hard rule at some time during the last `run`."""
        visits = [state.counters[0]["last_feasible"] > self._began for state in self.states]
        return 2 * int(sum(visits)) > len(visits)

    @property
    def cost(self) -> int:
        return int(self.leader.totals[SOFT]) + self._built.floor

    def run(self, factors: Factors, strategy: Strategy, until: float) -> None:
        """Walk at one temperature, until that progress or until the objective is reached."""
        clock, problem, lanes = self._clock, self._built.problem, len(self.states)
        for state in self.states:
            state.factors[[HARD, SOFT, MOVED]] = factors.hard, factors.soft, factors.moved
            state.factors[MISSING] = factors.missing / MISSING_WEIGHT
            self._began = int(state.counters[0]["iteration"])
        steps = [partial(walk, problem, state, self.objective, strategy) for state in self.states]
        crew = Crew(steps, clock.threads)
        while clock.progress < until and not self.is_done:
            if lanes == 1:
                clock.run(steps[0], until)
            elif clock.lanes:
                clock.run(lambda more: 0 if self.is_done else crew(more), until, lanes)
            else:
                clock.run(crew, min(until, clock.after(_SYNC_ITERATIONS * lanes)), lanes)

    def best_or_partial(self) -> Found:
        best = self.best
        if best and self.is_done:
            return best
        return min(filter(None, [best, self.drop_violators()]), key=lambda each: each.rank)

    def drop_violators(self) -> Found:
        """Leave meetings out of the leader's timetable until it breaks no hard rule."""
        state, problem = copied(self.leader), self._built.problem
        state.counters["best_shortfall"] = WORST
        while True:
            places = state.places.copy()
            for violators in self._violators(state):
                if all(places["start"][violators] != NOWHERE):
                    unpinned = [
                        each for each in violators if not problem.meetings[each]["is_pinned"]
                    ]
                    timeslots = places["start"][unpinned or violators] % problem.timeslots
                    latest = (unpinned or violators)[timeslots.argmax()]  # which leaves no gap
                    places[latest] = NOWHERE, NOWHERE
            load(problem, state, self.objective, places)
            if not state.sizes[HARD]:
                return self._best_of(state)

    def _best_of(self, state: State) -> Found:
        counters = state.counters[0]
        missing, moved = int(counters["best_missing"]), int(counters["best_moved"])
        cost = int(counters["best_cost"]) + self._built.floor
        return Found(_rank(state), missing, moved, cost, state.best.copy())

    def _violators(self, state: State) -> Iterator[list[int]]:
        """For each broken hard check, the meetings in it that have a place."""
        problem, numbering = self._built.problem, self._built.numbering
        for check in state.broken[HARD, : state.sizes[HARD]].tolist():
            if check >= len(problem.checks):
                yield state.occupants.reshape(-1, 2)[check - len(problem.checks)].tolist()
                continue
            (first, last), day = problem.checks[check]["members"], problem.checks[check]["day"]
            members = numbering.possible_members(problem.lists[first:last].tolist())
            placed = [each for each in members if state.places[each]["start"] != NOWHERE]
            yield [m for m in placed if problem.day[state.places[m]["start"]] == day] or placed

    def _child(self, parent: State) -> State:
        state: State = copied(parent)
        state.random[:] = new_generator(self._rng)
        return state


def _rank(state: State) -> tuple[int, int, int]:
    counters = state.counters[0]
    return (
        int(counters["best_shortfall"]),
        int(counters["best_value"]),
        int(counters["best_tiebreak"]),
    )
