"""The rules that a constraint can state about single meetings, or about many together."""

from collections import Counter
from itertools import pairwise

from ctt_validator.cases import EACH, EACH_WITH_STUDENTS, TOGETHER, TOGETHER_IN_A_WEEK
from ctt_validator.rules.entry import Breaches, breach
from ctt_validator.rules.stated import View, stated

_MOST, _LEAST = "; the most allowed is {limit}", "; the least allowed is {limit}"


@stated("Preferred times", EACH, "{0} lies outside its preferred times", when="required")
def preferred_times(view: View) -> Breaches:
    """The meetings lie within When. Each lecture outside counts."""
    for day, start, end, _ in view.places:
        yield breach(sum(not view.is_when(day, timeslot) for timeslot in range(start, end)))


@stated("Preferred starts", EACH, "{0} does not start at a preferred time", when="required")
def preferred_starts(view: View) -> Breaches:
    """The meetings start within When, and may end after it."""
    for day, start, _, _ in view.places:
        yield breach(int(not view.is_when(day, start)))


@stated("Preferred rooms", EACH, "{0} is not in a preferred room", limit="room name")
def preferred_rooms(view: View) -> Breaches:
    """The meetings are in the rooms that Limit names. Each meeting elsewhere counts."""
    for meeting in view.meetings:
        course = view.schedule.instance.courses[meeting.course]
        if course.needs_room or course.is_room_optional:
            yield breach(int(meeting.room not in view.constraint.rooms))


@stated("Not in rooms", EACH, "{0} is in a room that is closed to it", "room name", "required")
def not_in_rooms(view: View) -> Breaches:
    """The meetings are not in the rooms that Limit names within When. Each lecture there counts."""
    for day, start, end, room in view.places:
        if room in view.constraint.rooms:
            yield breach(sum(view.is_when(day, timeslot) for timeslot in range(start, end)))


@stated("Last of the day", EACH_WITH_STUDENTS, "{who} has {found} after {0}, which should be last")
def last_of_the_day(view: View) -> Breaches:
    """The students of these meetings have nothing later on the same day."""
    for day, _, end, _ in view.places:
        later = sum(timeslot >= end for timeslot in view.days[day])
        yield breach(later, found=later, unit="lecture")


@stated(
    "Max at once",
    TOGETHER_IN_A_WEEK,
    "There are {found} at once {when}" + _MOST,
    limit="meeting",
    when="optional",
)
def max_at_once(view: View) -> Breaches:
    """At most so many of the meetings take place at once. With When, only at those times."""
    for (day, timeslot), meetings in sorted(_lectures_within(view).items()):
        yield breach(meetings - view.limit, found=meetings, day=day, timeslot=timeslot)


@stated(
    "Min at once",
    TOGETHER_IN_A_WEEK,
    "{all} have only {found} {when}" + _LEAST,
    limit="meeting",
    when="optional",
)
def min_at_once(view: View) -> Breaches:
    """Whenever one of the meetings takes place, at least so many do. With When, only then."""
    if view.has_all_meetings:
        for (day, timeslot), meetings in sorted(_lectures_within(view).items()):
            yield breach(view.limit - meetings, found=meetings, day=day, timeslot=timeslot)


@stated(
    "Max timeslots",
    TOGETHER_IN_A_WEEK,
    "{all} use {found} of the times named" + _MOST,
    limit="timeslot",
    when="required",
)
def max_timeslots(view: View) -> Breaches:
    """The meetings together use at most so many of the timeslots within When."""
    used = len(_lectures_within(view))
    yield breach(used - view.limit, found=used)


@stated(
    "Min timeslots",
    TOGETHER_IN_A_WEEK,
    "{all} use only {found} of the times named" + _LEAST,
    limit="timeslot",
    when="required",
)
def min_timeslots(view: View) -> Breaches:
    """The meetings together use at least so many of the timeslots within When."""
    if view.has_all_meetings:
        used = len(_lectures_within(view))
        yield breach(view.limit - used, found=used)


@stated("Max a day", TOGETHER_IN_A_WEEK, "Of {all}, {found} are {today}" + _MOST, limit="meeting")
def max_a_day(view: View) -> Breaches:
    """At most so many of the meetings are on one day."""
    for day, meetings in sorted(Counter(each.day for each in view.places).items()):
        yield breach(meetings - view.limit, found=meetings, day=day)


@stated("Max rooms", TOGETHER, "{all} use {found}" + _MOST, limit="room")
def max_rooms(view: View) -> Breaches:
    """The meetings use at most so many different rooms."""
    rooms = len({each.room for each in view.places} - {None})
    yield breach(rooms - view.limit, found=rooms)


@stated("In one block", TOGETHER, "{all} should follow each other directly")
def in_one_block(view: View) -> Breaches:
    """The meetings follow each other directly, in any order."""
    if view.has_all_meetings:
        yield breach(
            sum(
                not view.follows(*pair)
                for pair in pairwise(sorted(view.places, key=lambda each: each[:3]))
            )
        )


def _lectures_within(view: View) -> Counter[tuple[int, int]]:
    """How many of the meetings use each day and timeslot within When."""
    return Counter(
        (day, timeslot)
        for day, start, end, _ in view.places
        for timeslot in range(start, end)
        if view.is_when(day, timeslot)
    )
