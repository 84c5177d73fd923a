"""The rules that read the places of many meetings."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import popcount
from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem, Record, listed, timeslot_of
from ctt.search.meetings.rules.days import lacks_a_member
from ctt.search.meetings.rules.entry import IN_STEP, SET, Place, breach, rule
from ctt.search.meetings.rules.links import follows
from ctt.search.meetings.state import State, day_of, member


@inline
def place_of(problem: Problem, state: State, entry: int) -> Place:
    """The place of one of a check's members. Its day is NOWHERE if it has no place."""
    meeting = member(problem, state, entry)
    start, room = state.places[meeting].start, state.places[meeting].room
    if start == NOWHERE:
        return Place(NOWHERE, 0, 0, NOWHERE)
    timeslot = timeslot_of(problem, start)
    end = timeslot + problem.meetings[meeting].duration
    return Place(
        problem.day[start] + 0, timeslot, end, NOWHERE if room == problem.no_room else room
    )


@rule("MinWorkingDays", SET)
def min_working_days(problem: Problem, state: State, check: Record) -> int:
    """As a hard rule it holds while the course lacks a meeting, so that one may be left out."""
    days, is_whole = 0, True
    for meeting in listed(problem, check.members):
        day = day_of(problem, state.places[meeting])
        if day == NOWHERE:
            is_whole = False
        else:
            days |= 1 << day
    return 0 if check.is_hard and not is_whole else check.limit - popcount(days)


@rule("DoubleLectures", SET, is_daily=True, reads_rooms=True)
def double_lectures(problem: Problem, state: State, check: Record) -> int:
    lectures = singles = 0
    for meeting in listed(problem, check.members):
        own = place_of(problem, state, meeting)
        if own.day == check.day:
            is_paired = own.end - own.start > 1
            for each in listed(problem, check.members):
                other = place_of(problem, state, each)
                is_paired |= other.room == own.room and _touch(own, other)
            lectures, singles = lectures + own.end - own.start, singles + (not is_paired)
    return singles if lectures > 1 else 0


@rule("Max a day", SET, is_daily=True)
def max_a_day(problem: Problem, state: State, check: Record) -> int:
    meetings = 0
    for entry in listed(problem, check.members):
        meetings += day_of(problem, state.places[member(problem, state, entry)]) == check.day
    return breach(check, meetings - check.limit)


@rule("Max at once", SET, is_daily=True)
def max_at_once(problem: Problem, state: State, check: Record) -> int:
    _tally_at_once(problem, state, check, check.day)
    count = 0
    for timeslot in range(problem.timeslots):
        count += breach(check, state.tally[timeslot] - check.limit)
        state.tally[timeslot] = 0
    return count


@rule("Min at once", SET)
def min_at_once(problem: Problem, state: State, check: Record) -> int:
    if lacks_a_member(problem, state, check):
        return 0
    count = 0
    for day in range(state.days.shape[1]):
        _tally_at_once(problem, state, check, day)
        for timeslot in range(problem.timeslots):
            if state.tally[timeslot]:
                count += breach(check, check.limit - state.tally[timeslot])
                state.tally[timeslot] = 0
    return count


@rule("Max timeslots", SET)
def max_timeslots(problem: Problem, state: State, check: Record) -> int:
    return breach(check, _timeslots_used(problem, state, check) - check.limit)


@rule("Min timeslots", SET)
def min_timeslots(problem: Problem, state: State, check: Record) -> int:
    if lacks_a_member(problem, state, check):
        return 0
    return breach(check, check.limit - _timeslots_used(problem, state, check))


@rule("Max rooms", SET, shares_rooms=True)
def max_rooms(problem: Problem, state: State, check: Record) -> int:
    """As a hard rule, each room too many counts the meetings in the least used room."""
    for entry in listed(problem, check.members):
        room = state.places[member(problem, state, entry)].room
        if 0 <= room < problem.no_room:
            state.tally[room] += 1
    rooms, fewest = 0, len(problem.meetings)
    for entry in listed(problem, check.members):
        room = state.places[member(problem, state, entry)].room
        if room != NOWHERE and state.tally[room]:
            rooms, fewest = rooms + 1, min(fewest, state.tally[room])
            state.tally[room] = 0
    return (rooms - check.limit) * fewest if check.is_hard else breach(check, rooms - check.limit)


@rule("Not in rooms", SET, reads_rooms=True)
def not_in_rooms(problem: Problem, state: State, check: Record) -> int:
    """The check's limit is a row of the table, which marks the rooms."""
    day, start, end, room = place_of(problem, state, problem.lists[check.members.first])
    if room == NOWHERE or problem.room_costs[check.limit, room] == 0:
        return 0
    return breach(check, popcount(((1 << end) - (1 << start)) & problem.masks[check.when, day]))


@rule("In one block", SET, follows=IN_STEP)
def in_one_block(problem: Problem, state: State, check: Record) -> int:
    if lacks_a_member(problem, state, check):
        return 0
    members, splits = listed(problem, check.members), 0
    for position in range(len(members)):
        own = place_of(problem, state, members[position])
        following, is_last = own, True
        for other_position in range(len(members)):
            other = place_of(problem, state, members[other_position])
            is_later = (_order(other), other_position) > (_order(own), position)
            if is_later and (is_last or _order(other) < _order(following)):
                following, is_last = other, False
        breaks = problem.masks[check.closed, own.day]
        splits += not (is_last or follows(own, following, breaks, problem.long_pauses))
    return breach(check, splits)


@inline
def _tally_at_once(problem: Problem, state: State, check: Record, day: int) -> None:
    """Count the members in each of the day's timeslots within When. The caller clears the tally."""
    for entry in listed(problem, check.members):
        own_day, start, end, _ = place_of(problem, state, entry)
        for timeslot in range(start, end if own_day == day else start):
            state.tally[timeslot] += problem.masks[check.when, day] >> timeslot & 1


@inline
def _timeslots_used(problem: Problem, state: State, check: Record) -> int:
    """The number of timeslots within When that any member uses."""
    for entry in listed(problem, check.members):
        day, start, end, _ = place_of(problem, state, entry)
        if day != NOWHERE:
            state.tally[day] |= (1 << end) - (1 << start)
    used = 0
    for day in range(state.days.shape[1]):
        used += popcount(state.tally[day] & problem.masks[check.when, day])
        state.tally[day] = 0
    return used


@inline
def _touch(one: Place, other: Place) -> bool:
    return one.day == other.day and (one.end == other.start or other.end == one.start)


@inline
def _order(place: Place) -> int:
    return (place.day << 12) + (place.start << 6) + place.end
