"""The rules that a constraint can state about the days of teachers and curricula."""

from collections.abc import Callable
from itertools import pairwise

from ctt_validator.cases import PEOPLE, TRAVELLERS
from ctt_validator.rules.entry import Breaches, breach
from ctt_validator.rules.stated import View, stated

_MOST, _LEAST = "; the most allowed is {limit}", "; the least allowed is {limit}"


@stated("Max gaps a day", PEOPLE, "{who} has gaps of {found} {today}" + _MOST, limit="timeslot")
def max_gaps_a_day(view: View) -> Breaches:
    """At most so many empty timeslots between a day's meetings. Closed times are no gaps."""
    for day in view.days:
        gaps = _gaps(view, day)
        yield breach(gaps - view.limit, found=gaps, day=day)


@stated("Max gaps a week", PEOPLE, "{who} has gaps of {found} a week" + _MOST, limit="timeslot")
def max_gaps_a_week(view: View) -> Breaches:
    """At most so many empty timeslots between meetings, over all days."""
    gaps = sum(_gaps(view, day) for day in view.days)
    yield breach(gaps - view.limit, found=gaps)


@stated("Max daily", PEOPLE, "{who} is busy for {found} {today}" + _MOST, "timeslot", "optional")
def max_daily(view: View) -> Breaches:
    """At most so many busy timeslots a day. With When, only those times count."""
    for day, busy in view.days.items():
        load = sum(view.is_when(day, timeslot) for timeslot in busy)
        yield breach(load - view.limit, found=load, day=day)


@stated("Min daily", PEOPLE, "{who} is busy for only {found} {today}" + _LEAST, limit="timeslot")
def min_daily(view: View) -> Breaches:
    """At least so many busy timeslots on each day that has any."""
    for day, busy in view.days.items():
        yield breach(view.limit - len(busy), found=len(busy), day=day)


@stated("Max in a row", PEOPLE, "{who} has {found} in a row {today}" + _MOST, limit="timeslot")
def max_in_a_row(view: View) -> Breaches:
    """At most so many busy timeslots without a pause."""
    for day, busy in view.days.items():
        runs = [1]
        for earlier, later in pairwise(busy):
            if later == earlier + 1 and not view.has_pause(earlier, later):
                runs[-1] += 1
            else:
                runs.append(1)
        for run in runs:
            yield breach(run - view.limit, found=run, day=day)


@stated("Max span", PEOPLE, "{who} has a day of {found} {today}" + _MOST, limit="timeslot")
def max_span(view: View) -> Breaches:
    """At most so many timeslots from the start of a day's first meeting to the end of its last."""
    for day, busy in view.days.items():
        yield breach(_span(busy) - view.limit, found=_span(busy), day=day)


@stated(
    "Max span but once",
    PEOPLE,
    "{who} has days that exceed a span of {limit} by {found} in all; only one is allowed",
    limit="timeslot",
)
def max_span_but_once(view: View) -> Breaches:
    """Like Max span, but one day of the week may be one timeslot longer."""
    excess = sum(max(0, _span(busy) - view.limit) for busy in view.days.values())
    yield breach(excess - 1, found=excess)


@stated("Min rest", PEOPLE, "{who} rests for {found} after working {today}" + _LEAST, "timeslot")
def min_rest(view: View) -> Breaches:
    """At least so many free timeslots at the end of a day and the start of the next together."""
    for day in view.days:
        yield from _rest(view, day, day + 1)


@stated(
    "Min rest between weeks",
    PEOPLE,
    "{who} rests for {found} between one week and the next" + _LEAST,
    limit="timeslot",
)
def min_rest_between_weeks(view: View) -> Breaches:
    """Like Min rest, from the last day of the week to the first."""
    yield from _rest(view, view.schedule.instance.days - 1, 0)


@stated("Max days", PEOPLE, "{who} works on {found}" + _MOST, limit="day", when="optional")
def max_days(view: View) -> Breaches:
    """At most so many working days. With When, only days that use those times count."""
    days = _working_days(view)
    yield breach(days - view.limit, found=days)


@stated("Min days", PEOPLE, "{who} works on only {found}" + _LEAST, limit="day", when="optional")
def min_days(view: View) -> Breaches:
    """At least so many working days. With When, only days that use those times count."""
    assert view.case.diary
    if all(map(view.schedule.is_complete, view.case.diary.courses)):
        days = _working_days(view)
        yield breach(view.limit - days, found=days)


@stated("Max late starts", PEOPLE, "{who} starts late {found} a week" + _MOST, limit="time")
def max_late_starts(view: View) -> Breaches:
    """At most so many days that begin after the first timeslot that is open."""
    late = sum(_delay(view, day) > 0 for day in view.days)
    yield breach(late - view.limit, found=late)


@stated("Max start delay", PEOPLE, "{who} starts {found} late {today}" + _MOST, limit="timeslot")
def max_start_delay(view: View) -> Breaches:
    """At most so many open timeslots before a day's first meeting."""
    for day in view.days:
        delay = _delay(view, day)
        yield breach(delay - view.limit, found=delay, day=day)


@stated(
    "Free time",
    PEOPLE,
    "{who} lacks a free time of {found} {today}",
    limit="timeslot",
    when="required",
)
def free_time(view: View) -> Breaches:
    """So many adjacent timeslots within When stay free each day, as for lunch."""
    firsts = range(view.schedule.instance.timeslots - view.limit + 1)
    for day, busy in view.days.items():
        spans = (range(first, first + view.limit) for first in firsts)
        within = (span for span in spans if all(view.is_when(day, each) for each in span))
        taken = min((sum(each in busy for each in span) for span in within), default=0)
        yield breach(taken, found=view.limit, day=day)


@stated(
    "Travel time",
    TRAVELLERS,
    "{who} has {found} to change site after the lecture {when}" + _LEAST,
    limit="timeslot",
)
def travel_time(view: View) -> Breaches:
    """At least so many timeslots between meetings on different sites."""
    yield from _too_little_travel_time(view, view.sites)


@stated(
    "Max site changes a day",
    TRAVELLERS,
    "{who} changes site {found} {today}" + _MOST,
    limit="time",
    when="optional",
)
def max_site_changes_a_day(view: View) -> Breaches:
    """At most so many changes of site within a day. With When, only those times count."""
    for day in view.days:
        changes = len(_changes(view.sites(day)))
        yield breach(changes - view.limit, found=changes, day=day)


@stated("Max site changes a week", TRAVELLERS, "{who} changes site {found} a week" + _MOST, "time")
def max_site_changes_a_week(view: View) -> Breaches:
    """At most so many changes of site within days, over all of them."""
    changes = sum(len(_changes(view.sites(day))) for day in view.days)
    yield breach(changes - view.limit, found=changes)


@stated(
    "Room change time",
    TRAVELLERS,
    "{who} has {found} to change room after the lecture {when}" + _LEAST,
    limit="timeslot",
)
def room_change_time(view: View) -> Breaches:
    """At least so many timeslots between meetings in different rooms."""
    yield from _too_little_travel_time(view, view.rooms)


@stated(
    "Max room changes a day",
    TRAVELLERS,
    "{who} changes room {found} {today}" + _MOST,
    limit="time",
    when="optional",
)
def max_room_changes_a_day(view: View) -> Breaches:
    """At most so many changes of room within a day. With When, only those times count."""
    for day in view.days:
        changes = len(_changes(view.rooms(day)))
        yield breach(changes - view.limit, found=changes, day=day)


@stated("Max room changes a week", TRAVELLERS, "{who} changes room {found} a week" + _MOST, "time")
def max_room_changes_a_week(view: View) -> Breaches:
    """At most so many changes of room within days, over all of them."""
    changes = sum(len(_changes(view.rooms(day))) for day in view.days)
    yield breach(changes - view.limit, found=changes)


def _gaps(view: View, day: int) -> int:
    busy = view.days[day]
    inside = range(busy[0], busy[-1])
    return sum(each not in busy and not view.is_closed(day, each) for each in inside)


def _span(busy: list[int]) -> int:
    return busy[-1] - busy[0] + 1


def _delay(view: View, day: int) -> int:
    return sum(not view.is_closed(day, timeslot) for timeslot in range(view.days[day][0]))


def _working_days(view: View) -> int:
    return sum(any(view.is_when(day, each) for each in busy) for day, busy in view.days.items())


def _rest(view: View, day: int, next_day: int) -> Breaches:
    if day in view.days and next_day in view.days:
        evening = view.schedule.instance.timeslots - 1 - view.days[day][-1]
        rest = evening + view.days[next_day][0]
        yield breach(view.limit - rest, found=rest, day=day)


def _too_little_travel_time(view: View, places_on: Callable[[int], dict[int, int]]) -> Breaches:
    for day in view.days:
        for earlier, later in _changes(places_on(day)):
            if not view.has_pause(earlier, later):
                free = later - earlier - 1
                yield breach(view.limit - free, found=free, day=day, timeslot=earlier)


def _changes(places: dict[int, int]) -> list[tuple[int, int]]:
    """The timeslots before and after each change of room or site."""
    return [(a, b) for a, b in pairwise(places) if places[a] != places[b]]
