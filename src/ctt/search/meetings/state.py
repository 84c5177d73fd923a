"""What a walk changes: the timetable, each check's count and price, and the best timetable seen."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline
from ctt.search.meetings.problem import MISSING, NOTHING, Problem, Record
from ctt.search.random import new_generator

MOST_STEPS = 64
ANY_ROOM = -2  # as a step's room: the trial chooses one
WORST = 2**62

PLACE = np.dtype([("start", np.int32), ("room", np.int32)])  # both NOWHERE if it has none
STEP = np.dtype([(name, np.int32) for name in ("meeting", "source", "old_room", "target", "room")])
# One day of a resource, as bit sets of the timeslots with at least one meeting, and with two.
_DAY = np.dtype([(name, np.int64) for name in ("busy", "crowded", "trial")])
_SAVED_DAY = np.dtype([(name, np.int64) for name in ("resource", "day", "busy", "crowded")])
_SCORE = np.dtype(
    [
        ("count", np.int64),  # above the check's floor
        ("excused", np.int64),  # the part of its count that the walk has given up mending
        ("trial", np.int64),  # the number of the last trial that marked it
        ("price", np.float64),  # its weight, and more while it keeps being broken
        ("position", np.int32),  # in `State.broken`, or NOWHERE
        ("tier", np.int32),
    ]
)
_CHANGE = np.dtype([("check", np.int64), ("by", np.int64)])
_COUNTERS = np.dtype(
    [
        (name, np.int64)
        for name in (
            "iteration",
            "trial",
            "last_feasible",  # the last iteration that ended with no hard rule broken
            *("steps", "saved_days", "marked", "changes", "raised", "unsaved"),  # lengths of lists
            *(
                "best_shortfall",
                "best_value",
                "best_tiebreak",
                "best_cost",
                "best_moved",
                "best_missing",
            ),
        )
    ]
)


class State(NamedTuple):
    random: Array
    counters: Array  # [0]
    places: Array  # [meeting]
    is_fixed: Array  # [meeting]: it keeps its start
    days: Array  # [resource, day]
    occupants: Array  # [resource, period, 2]: up to two of its meetings, for an exclusive resource
    scores: Array  # [check]
    totals: Array  # [tier]: of counts times weights
    factors: Array  # [tier]: what a price of 1 costs, as a multiple of the temperature
    broken: Array  # [tier, :sizes[tier]]: the checks whose count is above what is excused
    sizes: Array
    raised: Array  # the checks whose price is above their weight
    # A trial: the move's steps, what it has changed so far, and the checks that it may change.
    steps: Array
    saved_days: Array
    changes: Array
    marked: Array
    tally: Array  # scratch space, which each function leaves all 0
    best: Array  # [meeting]: the places in the best timetable that breaks no hard rule
    unsaved: Array  # the meetings whose place may differ from that
    is_unsaved: Array


def empty_state(problem: Problem, tiers: Array, rng: np.random.Generator) -> State:
    """A state in which no meeting has a place and no check is counted. `tiers` is by check."""
    meetings, checks = len(problem.meetings), len(tiers)
    resources, days = problem.day_checks.shape
    scores = np.zeros(checks, _SCORE)
    scores["price"], scores["position"], scores["tier"] = problem.weights, NOWHERE, tiers
    counters = np.zeros(1, _COUNTERS)
    counters["best_shortfall"] = WORST
    own = problem.meetings
    breadth = own["resources"]["last"] - own["resources"]["first"] + problem.kinds_of_week
    lectures = int(np.sort(breadth * own["duration"])[-MOST_STEPS:].sum())
    return State(
        random=new_generator(rng),
        counters=counters,
        places=no_places(meetings),
        is_fixed=np.zeros(meetings, bool),
        days=np.zeros((resources, days), _DAY),
        occupants=np.full((resources, len(problem.day), 2), NOWHERE, np.int32),
        scores=scores,
        totals=np.zeros(NOTHING + 1, np.int64),
        factors=np.zeros(NOTHING + 1),
        broken=np.zeros((MISSING + 1, checks), np.int32),
        sizes=np.zeros(MISSING + 1, np.int64),
        raised=np.zeros(checks, np.int32),
        steps=np.zeros(MOST_STEPS, STEP),
        saved_days=np.zeros(2 * lectures, _SAVED_DAY),
        changes=np.zeros(len(problem.checks) + 2 * lectures, _CHANGE),
        marked=np.zeros(len(problem.checks), np.int32),
        tally=np.zeros(max(len(problem.day), problem.no_room + 1), np.int64),
        best=no_places(meetings),
        unsaved=np.zeros(meetings, np.int32),
        is_unsaved=np.zeros(meetings, bool),
    )


def no_places(meetings: int) -> Array:
    return np.full(meetings, np.array((NOWHERE, NOWHERE), PLACE))


@inline
def change_count(state: State, check: int, by: int) -> float:
    """Change a check's count, and return what the change costs at the current prices."""
    counters, score = state.counters[0], state.scores[check]
    change = state.changes[counters.changes]
    change.check, change.by = check, by
    counters.changes += 1
    score.count += by
    return by * score.price * state.factors[score.tier]


@inline
def cost_of(state: State, check: int) -> float:
    """What a check costs at the current prices, which is the most that a move can gain from it."""
    score = state.scores[check]
    return max(0, score.count) * score.price * state.factors[score.tier]


@inline
def list_if_broken(state: State, check: int) -> None:
    """Keep `State.broken` in step with the check's count."""
    score = state.scores[check]
    score.excused = max(0, min(score.excused, score.count))
    if score.count > score.excused and score.position == NOWHERE:
        score.position = state.sizes[score.tier]
        state.broken[score.tier, score.position] = check
        state.sizes[score.tier] += 1
    elif score.count <= score.excused and score.position != NOWHERE:
        state.sizes[score.tier] -= 1
        last = state.broken[score.tier, state.sizes[score.tier]]
        state.broken[score.tier, score.position] = last
        state.scores[last].position = score.position
        score.position = NOWHERE


@inline
def member(problem: Problem, state: State, entry: int) -> int:
    """The meeting that an entry of a check's members stands for at present.

    An entry of 0 or more is a meeting's number. A negative entry `~m` names a twin by its order in
    the week: if `m` has the second lowest number among its twins, the entry stands for whichever
    twin now starts second. Twins without a start come last.
    """
    if entry >= 0:
        return entry
    twins = problem.meetings[~entry].twins
    for meeting in range(twins.first, twins.last):
        rank = twins.first
        for other in range(twins.first, twins.last):
            rank += _order(state, other) < _order(state, meeting)
        if rank == ~entry:
            return meeting
    return ~entry


@inline
def _order(state: State, meeting: int) -> int:
    start = state.places[meeting].start
    return ((1 << 20 if start == NOWHERE else start) << 20) + meeting


@inline
def day_of(problem: Problem, place: Record) -> int:
    return NOWHERE if place.start == NOWHERE else problem.day[place.start]
