"""The rules that read when a teacher or curriculum is busy, on one day or over the week."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import leading_zeros, popcount, trailing_zeros
from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem, Record, listed, timeslot_of
from ctt.search.meetings.rules.entry import DAY, SET, WEEK, Day, breach, rule
from ctt.search.meetings.state import State, member


@inline
def resource_day(problem: Problem, state: State, check: Record, day: int) -> Day:
    closed, when = problem.masks[check.closed, day], problem.masks[check.when, day]
    return Day(state.days[check.resource, day].busy, closed, when, problem.long_pauses)


@rule("Max gaps a day", DAY)
def max_gaps_a_day(day: Day, check: Record) -> int:
    return breach(check, _gaps(day) - check.limit)


@rule("Max daily", DAY)
def max_daily(day: Day, check: Record) -> int:
    return breach(check, popcount(day.busy & day.when) - check.limit)


@rule("Min daily", DAY)
def min_daily(day: Day, check: Record) -> int:
    """As a hard rule it may guide the search towards emptying a short day.

    It does so only for someone who has too few lectures to fill every day.
    """
    load = popcount(day.busy)
    if check.is_hard and check.mean_load < check.limit:
        return min(load, check.limit - load)
    return breach(check, check.limit - load)


@rule("StudentLoad", DAY)
def student_load(day: Day, check: Record) -> int:
    load = popcount(day.busy)
    return check.limit - load if load < check.limit else load - check.upper_limit


@rule("IsolatedLectures", DAY)
def isolated_lectures(day: Day, _: Record) -> int:
    return popcount(day.busy & ~(day.busy << 1 | day.busy >> 1))


@rule("Max in a row", DAY)
def max_in_a_row(day: Day, check: Record) -> int:
    beyond = day.busy  # in the end, the timeslots that have `limit` more of their run before them
    for _ in range(min(check.limit, popcount(day.busy))):
        beyond &= (beyond & ~day.long_pauses) << 1
    return popcount(beyond & ~((beyond & ~day.long_pauses) << 1) if check.counts_once else beyond)


@rule("Max span", DAY)
def max_span(day: Day, check: Record) -> int:
    return breach(check, _span(day.busy) - check.limit)


@rule("Max start delay", DAY)
def max_start_delay(day: Day, check: Record) -> int:
    return breach(check, _delay(day) - check.limit)


@rule("Free time", DAY)
def free_time(day: Day, check: Record) -> int:
    least, firsts = NOWHERE, day.when
    while firsts and check.limit < 63:
        span = ((1 << check.limit) - 1) << trailing_zeros(firsts)
        if span & day.when == span and (least == NOWHERE or popcount(span & day.busy) < least):
            least = popcount(span & day.busy)
        firsts &= firsts - 1
    return breach(check, least)


@rule("Max gaps a week", WEEK)
def max_gaps_a_week(problem: Problem, state: State, check: Record) -> int:
    gaps = 0
    for day in range(state.days.shape[1]):
        gaps += _gaps(resource_day(problem, state, check, day))
    return breach(check, gaps - check.limit)


@rule("Max span but once", WEEK)
def max_span_but_once(_: Problem, state: State, check: Record) -> int:
    excess = 0
    for day in range(state.days.shape[1]):
        excess += max(0, _span(state.days[check.resource, day].busy) - check.limit)
    return breach(check, excess - 1)


@rule("Min rest", WEEK)
def min_rest(problem: Problem, state: State, check: Record) -> int:
    lack = 0
    for day in range(1, state.days.shape[1]):
        lack += _lack_of_rest(problem, state, check, day - 1, day)
    return lack


@rule("Min rest between weeks", WEEK)
def min_rest_between_weeks(problem: Problem, state: State, check: Record) -> int:
    return _lack_of_rest(problem, state, check, state.days.shape[1] - 1, 0)


@rule("Max days", WEEK)
def max_days(problem: Problem, state: State, check: Record) -> int:
    """As a hard rule, each day too many counts the lectures of the lightest day."""
    days, lightest = 0, problem.timeslots
    for day in range(state.days.shape[1]):
        load = popcount(state.days[check.resource, day].busy & problem.masks[check.when, day])
        if load:
            days, lightest = days + 1, min(lightest, load)
    return (days - check.limit) * lightest if check.is_hard else breach(check, days - check.limit)


@rule("Min days", SET)
def min_days(problem: Problem, state: State, check: Record) -> int:
    days = 0
    for day in range(state.days.shape[1]):
        days += state.days[check.resource, day].busy & problem.masks[check.when, day] != 0
    if days >= check.limit or lacks_a_member(problem, state, check):
        return 0
    return breach(check, check.limit - days)


@rule("Max late starts", WEEK)
def max_late_starts(problem: Problem, state: State, check: Record) -> int:
    late = 0
    for day in range(state.days.shape[1]):
        late += _delay(resource_day(problem, state, check, day)) > 0
    return breach(check, late - check.limit)


@rule("Last of the day", WEEK)
def last_of_the_day(problem: Problem, state: State, check: Record) -> int:
    meeting = member(problem, state, problem.lists[check.members.first])
    start = state.places[meeting].start
    if start == NOWHERE:
        return 0
    end = timeslot_of(problem, start) + problem.meetings[meeting].duration
    return breach(check, popcount(state.days[check.resource, problem.day[start]].busy >> end))


@inline
def lacks_a_member(problem: Problem, state: State, check: Record) -> bool:
    lacks = False
    for entry in listed(problem, check.members):
        lacks |= state.places[member(problem, state, entry)].start == NOWHERE
    return lacks


@inline
def _gaps(day: Day) -> int:
    if day.busy == 0:
        return 0
    inside = (1 << _end(day.busy)) - (day.busy & -day.busy)
    return popcount(inside & ~(day.busy | day.closed))


@inline
def _end(busy: int) -> int:
    return 64 - leading_zeros(busy)


@inline
def _span(busy: int) -> int:
    return _end(busy) - trailing_zeros(busy) if busy else 0


@inline
def _delay(day: Day) -> int:
    return popcount(((day.busy & -day.busy) - 1) & ~day.closed) if day.busy else 0


@inline
def _lack_of_rest(problem: Problem, state: State, check: Record, day: int, next_day: int) -> int:
    evening, morning = (
        state.days[check.resource, day].busy,
        state.days[check.resource, next_day].busy,
    )
    if evening == 0 or morning == 0:
        return 0
    return breach(
        check, check.limit - (problem.timeslots - _end(evening) + trailing_zeros(morning))
    )
