"""The rules that follow a teacher or curriculum from site to site, or from room to room."""

from ctt.search.bits import trailing_zeros
from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem, Record, listed
from ctt.search.meetings.rules.entry import SET, breach, rule
from ctt.search.meetings.state import State

_SITES, _ROOMS = range(2)


@rule("Travel time", SET, is_daily=True, reads_rooms=True)
def travel_time(problem: Problem, state: State, check: Record) -> int:
    return _travels(problem, state, check, _SITES, check.day, problem.long_pauses)[1]


@rule("TravelDistance", SET, is_daily=True, reads_rooms=True)
def travel_distance(problem: Problem, state: State, check: Record) -> int:
    return _travels(problem, state, check, _SITES, check.day, 0)[1]


@rule("Max site changes a day", SET, is_daily=True, reads_rooms=True)
def max_site_changes_a_day(problem: Problem, state: State, check: Record) -> int:
    return breach(check, _travels(problem, state, check, _SITES, check.day, 0)[0] - check.limit)


@rule("Max site changes a week", SET, reads_rooms=True)
def max_site_changes_a_week(problem: Problem, state: State, check: Record) -> int:
    return breach(check, _changes_a_week(problem, state, check, _SITES) - check.limit)


@rule("Room change time", SET, is_daily=True, reads_rooms=True)
def room_change_time(problem: Problem, state: State, check: Record) -> int:
    return _travels(problem, state, check, _ROOMS, check.day, problem.long_pauses)[1]


@rule("Max room changes a day", SET, is_daily=True, reads_rooms=True)
def max_room_changes_a_day(problem: Problem, state: State, check: Record) -> int:
    return breach(check, _travels(problem, state, check, _ROOMS, check.day, 0)[0] - check.limit)


@rule("Max room changes a week", SET, reads_rooms=True)
def max_room_changes_a_week(problem: Problem, state: State, check: Record) -> int:
    return breach(check, _changes_a_week(problem, state, check, _ROOMS) - check.limit)


@inline
def _changes_a_week(problem: Problem, state: State, check: Record, between: int) -> int:
    changes = 0
    for day in range(state.days.shape[1]):
        changes += _travels(problem, state, check, between, day, 0)[0]
    return changes


@inline
def _travels(
    problem: Problem, state: State, check: Record, between: int, day: int, long_pauses: int
) -> tuple[int, int]:
    """Count a day's changes of site or room within When, and the timeslots too few for them.

    A change needs `check.limit` free timeslots, unless it spans one of the `long_pauses`.
    """
    somewhere, first, when = 0, day * problem.timeslots, problem.masks[check.when, day]
    for meeting in listed(problem, check.members):
        start, room = state.places[meeting].start - first, state.places[meeting].room
        if 0 <= start < problem.timeslots and room != problem.no_room:
            own = room + 1 if between == _ROOMS else problem.sites[room]
            for timeslot in range(start, start + problem.meetings[meeting].duration):
                if own and when >> timeslot & 1:
                    state.tally[timeslot] = own
                    somewhere |= 1 << timeslot
    changes = lack = place = earlier = 0
    while somewhere:
        later = trailing_zeros(somewhere)
        if place and state.tally[later] != place:
            changes += 1
            if ((1 << later) - (1 << earlier)) & long_pauses == 0:
                lack += breach(check, check.limit - (later - earlier - 1))
        place, earlier, state.tally[later] = state.tally[later], later, 0
        somewhere &= somewhere - 1
    return changes, lack
