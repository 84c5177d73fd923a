"""For moving a meeting by hand: what each place would cost, and the moves that make room for it."""

import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ctt.core.task import make_task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.evaluation import PlaceEvaluator, PlaceTotals
from ctt.search.meetings.options import first_untaken
from ctt.search.meetings.state import no_places
from ctt_validator import Instance
from ctt_validator.meetings import Meeting
from ctt_validator.model import Course, Room

_OFFERS = 3
_MOST_MOVES = 10
_FIRST_ROOMS, _LATER_ROOMS = 8, 2  # that are tried for the user's meeting, and for each other
_PLACES = 12  # that are followed up for a meeting that makes way
_SHARE = 0.3  # of the time that is left, for each further move


class PlaceCost(NamedTuple):
    """What it would do to put a meeting in one place, compared with the week as it is."""

    room: int
    is_possible: bool
    mends: bool = False  # fewer hard rules break there, or it is an unplaced meeting's best
    cost: float = 0


class _Chain(NamedTuple):
    """Some moves, and the week's totals after them."""

    hard: int
    cost: int
    moves: tuple[tuple[int, int, int], ...]  # each meeting, with its start and room

    @property
    def meetings(self) -> frozenset[int]:
        return frozenset(meeting for meeting, _, _ in self.moves)


class Suggester:
    """Callers know a meeting by its position in the list that they last showed.

    A place is possible if it breaks no more hard rules than the week does already, whether with
    the meeting where it is or without it.
    """

    def __init__(self, instance: Instance) -> None:
        task = make_task(instance, None)
        self._instance, self._formulation = instance, task.formulation
        self._evaluator = PlaceEvaluator(task)
        self._meetings: Sequence[Meeting] = ()
        self._numbers: list[int] = []  # the engine's, for each position
        self._pinned: set[int] = set()

    def show(self, meetings: Sequence[Meeting], pinned: Collection[int]) -> None:
        """Set the week: all of the instance's meetings.

        One without a place has the period NOWHERE.
        """
        if meetings != self._meetings:
            places, numbers = no_places(len(meetings)), dict[int, Meeting]()
            for meeting in meetings:
                number = first_untaken(self._evaluator.numbering, meeting, numbers)
                assert number is not None
                numbers[number] = meeting
                if meeting.period != NOWHERE:
                    places[number] = meeting.period, meeting.room
            self._evaluator.put_all(places)
            self._meetings, self._numbers = list(meetings), list(numbers)
        self._pinned = {self._numbers[position] for position in pinned}

    def by_start(self, position: int, room: int | None = None) -> list[PlaceCost]:
        """The cost of each start, in `room` or else in the best room for that start.

        Of equally good rooms, the meeting keeps its own.
        """
        number, own = self._numbers[position], self._meetings[position].room
        totals = self._evaluator.totals_at(number, self._open(number, room=room))
        order = np.lexsort((totals.rooms != own, totals.cost, totals.hard, totals.starts))
        starts, firsts = np.unique(totals.starts[order], return_index=True)
        found = dict(
            zip(starts.tolist(), self._compared(number, totals, order[firsts]), strict=True)
        )
        if room is None:
            suitable = self._evaluator.suitable_rooms(number).tolist()
            has_own = self._meetings[position].period != NOWHERE or not suitable
            room = own if has_own else suitable[0]
        return [found.get(start, PlaceCost(room, False)) for start in range(self._instance.periods)]

    def by_room(self, position: int) -> list[PlaceCost]:
        """The cost of its own room and of each room that suits it, at its present start."""
        number, meeting = self._numbers[position], self._meetings[position]
        totals = self._evaluator.totals_at(number, self._open(number, start=meeting.period))
        found = self._compared(number, totals, np.arange(len(totals.rooms)))
        by_room = {each.room: each for each in found}
        rooms = sorted({meeting.room, *self._evaluator.suitable_rooms(number).tolist()})
        return [by_room.get(room, PlaceCost(room, False)) for room in rooms]

    def _open(self, number: int, start: int | None = None, room: int | None = None) -> Array:
        is_open = self._evaluator.open_places(number)
        if start is not None:
            is_open[np.arange(len(is_open)) != start] = False
        if room is not None:
            is_open[:, np.arange(is_open.shape[1]) != room] = False
        return is_open

    def _compared(self, number: int, totals: PlaceTotals, rows: Array) -> list[PlaceCost]:
        evaluator, (allowed, _) = self._evaluator, self._allowance(number)
        start, room = evaluator.place_of(number)
        hard, cost = totals.hard[rows], totals.cost[rows] - evaluator.cost
        if start == NOWHERE:
            cost -= min(cost[hard <= allowed], default=0)
            mends = cost == 0
        else:
            mends = (hard < evaluator.hard) | (not evaluator.open_places(number)[start, room])
        columns = totals.rooms[rows], hard <= allowed, mends, cost
        return [
            PlaceCost(room, is_possible, mends, self._formulation.in_costs(change))
            for room, is_possible, mends, change in zip(
                *(each.tolist() for each in columns), strict=True
            )
        ]

    def _allowance(self, number: int) -> tuple[int, dict[int, int]]:
        """The most hard violations that a possible place may have, and which checks have them."""
        now = self._evaluator.hard, self._evaluator.broken()
        with self._after(((number, NOWHERE, NOWHERE),)):
            without = self._evaluator.hard, self._evaluator.broken()
        return min(now, without, key=lambda each: each[0])

    @contextmanager
    def _after(self, moves: tuple[tuple[int, int, int], ...]) -> Iterator[None]:
        """Make these moves for the length of the block."""
        before = [(number, *self._evaluator.place_of(number)) for number, _, _ in moves]
        try:
            for move in moves:
                self._evaluator.put(*move)
            yield
        finally:
            for move in reversed(before):
                self._evaluator.put(*move)

    def one_move_away(self, position: int, room: int | None, seconds: float) -> list[int]:
        """The impossible starts that one other move would allow. It looks for `seconds` at most."""
        deadline, number = time.perf_counter() + seconds, self._numbers[position]
        (allowed, tolerated), starts = self._allowance(number), []
        for start in range(self._instance.periods):
            chains = self._first_chains(number, start, room)[:_LATER_ROOMS]
            if chains and chains[0].hard > allowed and time.perf_counter() < deadline:
                longer = (self._continuations(chain, tolerated, deadline) for chain in chains)
                if any(chain.hard <= allowed for each in longer for chain in each):
                    starts.append(start)
        return starts

    def _first_chains(self, number: int, start: int, room: int | None) -> list[_Chain]:
        totals = self._evaluator.totals_at(number, self._open(number, start, room))
        return list(self._longer((), number, totals, _FIRST_ROOMS))

    def offers(
        self, position: int, start: int, room: int | None, seconds: float
    ) -> list[dict[int, Meeting]] | None:
        """Up to three small sets of moves that put the meeting there. Its own move comes first.

        Returns None if no moves of unpinned meetings can. This is a search of ejection chains: each
        further move takes a meeting out of a rule that the chain has broken. The most promising
        chains are followed first.
        """
        deadline, number = time.perf_counter() + seconds, self._numbers[position]
        allowed, tolerated = self._allowance(number)
        chains = self._first_chains(number, start, room)
        has_all_rooms = len(chains) < _FIRST_ROOMS
        found: list[_Chain] = []
        for length in range(1, _MOST_MOVES + 2):
            found += [chain for chain in chains if chain.hard <= allowed]
            is_enough = found and (len(_best(found)) == _OFFERS or length > len(found[0].moves))
            if is_enough or length > _MOST_MOVES or time.perf_counter() > deadline:
                break
            until = time.perf_counter() + _SHARE * (deadline - time.perf_counter())
            longer: dict[frozenset[tuple[int, int, int]], _Chain] = {}
            for chain in sorted(chain for chain in chains if chain.hard > allowed):
                for each in self._continuations(chain, tolerated, deadline):
                    longer[frozenset(each.moves)] = each
                if longer and time.perf_counter() > until:
                    break
            chains = list(longer.values())
            if length == 1 and not (chains or found) and has_all_rooms:
                return None if time.perf_counter() < deadline and not tolerated else []
        return [self._as_moves(chain) for chain in _best(found)]

    def _continuations(
        self,
        chain: _Chain,
        tolerated: dict[int, int],
        deadline: float,
    ) -> list[_Chain]:
        """Extend the chain by one move, out of the broken check with fewest movable meetings."""
        evaluator, fixed, longer = self._evaluator, self._pinned | chain.meetings, list[_Chain]()
        vacated = {number: evaluator.place_of(number) for number in chain.meetings}
        with self._after(chain.moves):
            checks = [c for c, count in evaluator.broken().items() if count > tolerated.get(c, 0)]
            choices = (
                [m for m in evaluator.violators(check) if m not in fixed] for check in checks
            )
            for number in min(choices, key=len, default=[]):
                is_open = evaluator.open_places(number)
                # To take the place of an equal meeting that has left it would move neither.
                for twin in chain.meetings.intersection(evaluator.numbering.twins[number]):
                    if vacated[twin][0] != NOWHERE:
                        is_open[vacated[twin]] = False
                is_open[evaluator.place_of(number)] = False
                totals = evaluator.totals_at(number, is_open)
                longer += self._longer(chain.moves, number, totals, _LATER_ROOMS)
                if time.perf_counter() > deadline:
                    break
        return longer

    def _longer(
        self, moves: tuple[tuple[int, int, int], ...], number: int, totals: PlaceTotals, rooms: int
    ) -> Iterator[_Chain]:
        """Extend the moves by each of the meeting's best places, with at most `rooms` a start."""
        own, starts = self._evaluator.place_of(number)[1], list[int]()
        for row in np.lexsort((totals.rooms != own, totals.cost, totals.hard)).tolist():
            start, room, hard, cost = (int(column[row]) for column in totals)
            if starts.count(start) < rooms:
                starts.append(start)
                yield _Chain(hard, cost, (*moves, (number, start, room)))
            if len(starts) == _PLACES:
                return

    def _as_moves(self, chain: _Chain) -> dict[int, Meeting]:
        moves = {}
        for number, start, room in chain.moves:
            position = self._numbers.index(number)
            moves[position] = self._meetings[position]._replace(period=start, room=room)
        return moves


def _best(chains: list[_Chain]) -> list[_Chain]:
    """The shortest and cheapest chains. Each has other meetings or times than those before it."""
    best: dict[frozenset[tuple[int, int]], _Chain] = {}
    for chain in sorted(chains, key=lambda each: (len(each.moves), each.hard, each.cost)):
        if not any(other.meetings < chain.meetings for other in best.values()):
            best.setdefault(frozenset(move[:2] for move in chain.moves), chain)
        if len(best) == _OFFERS:
            break
    return list(best.values())


def load_suggestions() -> None:
    """Compile the kernels, or read them from the cache."""
    Suggester(Instance("one lecture", 1, 1, (Course("c", "t", 1, 1, 1),), (Room("r", 1),), ()))
