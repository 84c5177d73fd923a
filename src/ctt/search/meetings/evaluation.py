"""Evaluate each place that one meeting could take, in a timetable that is being edited by hand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ctt.core.task import Task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, announcing_compilation, kernel
from ctt.search.meetings.building import build
from ctt.search.meetings.problem import HARD, NOTHING, SOFT, Problem
from ctt.search.meetings.rooms import IMPOSSIBLE
from ctt.search.meetings.state import State, empty_state, no_places
from ctt.search.meetings.trial import add_step, begin, keep, make_steps, undo
from ctt.search.meetings.walk import Objective, load

_NO_OBJECTIVE = Objective(0, 0, 0, 0, 0)


@kernel
def try_places(
    problem: Problem, state: State, meeting: int, places: Array, totals: Array, is_kept: bool
) -> None:
    """For each start and room, add to its row of `totals` what the move does to each tier."""
    for row in range(len(places)):
        begin(state)
        add_step(state, meeting, places[row, 0], places[row, 1])
        make_steps(problem, state, IMPOSSIBLE)
        for change in state.changes[: state.counters[0].changes]:
            totals[row, state.scores[change.check].tier] += (
                change.by * problem.weights[change.check]
            )
        if is_kept:
            keep(problem, state)
        else:
            undo(state)


class PlaceTotals(NamedTuple):
    """The timetable's totals if a meeting took each of some places."""

    starts: Array
    rooms: Array
    hard: Array
    cost: Array  # in weights, without the floor, which is the same for all places


class PlaceEvaluator:
    """Holds one timetable, in which meetings have the engine's numbers.

    A meeting may be put anywhere, even at a time or in a room that is closed to it.
    """

    def __init__(self, task: Task) -> None:
        built = build(task)
        self.numbering, self._options = built.numbering, built.options
        self._problem = built.problem._replace(
            room_costs=np.maximum(0, built.problem.room_costs),
            room_closed=np.zeros_like(built.problem.room_closed),
        )
        self._state = empty_state(self._problem, built.tiers, np.random.default_rng(0))
        with announcing_compilation("solver for the editor"):
            self.put_all(no_places(len(self.numbering)))
            self._try(0, np.zeros((0, 2)), False)

    @property
    def hard(self) -> int:
        return int(self._state.totals[HARD])

    @property
    def cost(self) -> int:
        return int(self._state.totals[SOFT])

    def place_of(self, meeting: int) -> tuple[int, int]:
        start, room = self._state.places[meeting].tolist()
        return start, room

    def put_all(self, places: Array) -> None:
        load(self._problem, self._state, _NO_OBJECTIVE, places)

    def put(self, meeting: int, start: int, room: int) -> None:
        self._try(meeting, np.array([[start, room]]), True)

    def suitable_rooms(self, meeting: int) -> Array:
        return np.flatnonzero(self._options.can_use[meeting])

    def open_places(self, meeting: int) -> Array:
        """For each start and room, whether the meeting could be there if it were alone."""
        options = self._options
        is_open = np.outer(options.can_start[meeting], options.can_use[meeting])
        for later in range(self.numbering.durations[meeting]):
            is_open[: len(is_open) - later] &= ~options.is_room_closed[:, later:].T
        return is_open

    def totals_at(self, meeting: int, among: Array) -> PlaceTotals:
        """Evaluate the places that `among` marks. It has a flag for each start and room."""
        places = np.argwhere(among)
        totals = self._try(meeting, places, False) + self._state.totals
        return PlaceTotals(places[:, 0], places[:, 1], totals[:, HARD], totals[:, SOFT])

    def broken(self) -> dict[int, int]:
        """The hard checks that are broken, each with its count."""
        checks = self._state.broken[HARD, : self._state.sizes[HARD]]
        return dict(zip(checks.tolist(), self._state.scores["count"][checks].tolist(), strict=True))

    def violators(self, check: int) -> Iterator[int]:
        """The placed meetings that a check is about. Those on the check's day come first."""
        problem, starts = self._problem, self._state.places["start"]
        if check >= len(problem.checks):
            yield from self._state.occupants.reshape(-1, 2)[check - len(problem.checks)].tolist()
            return
        (first, last), day = problem.checks[check]["members"], problem.checks[check]["day"]
        members = set(self.numbering.possible_members(problem.lists[first:last].tolist()))
        placed = sorted(each for each in members if starts[each] != NOWHERE)
        yield from sorted(placed, key=lambda each: problem.day[starts[each]] != day)

    def _try(self, meeting: int, places: Array, is_kept: bool) -> Array:
        totals = np.zeros((len(places), NOTHING + 1), np.int64)
        places = np.ascontiguousarray(places, np.int64)
        try_places(self._problem, self._state, meeting, places, totals, is_kept)
        return totals
