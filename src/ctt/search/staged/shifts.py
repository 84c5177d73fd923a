"""Kempe chains for meetings of any length.

A meeting goes to a new start, and each meeting that it would then overlap gives way, and each that
those would overlap. It gives way by as many periods in the opposite direction; or to its mirror
image, which lets neighbours of unequal length trade places. With meetings of one timeslot both are
the chain of `chains`. Here a step is a whole meeting, given by its first lecture.
"""

from ctt.search.extras import Extras
from ctt.search.jit import inline
from ctt.search.problem import Problem
from ctt.search.rooms import Rooms
from ctt.search.staged.chains import FAILED, Steps, contains, push
from ctt.search.week import (
    Week,
    are_rivals,
    attendee_cost,
    count_daily,
    curricula_of,
    extra_days_cost,
    working_days_cost,
)


@inline
def fits(problem: Problem, extras: Extras, meeting: int, start: int) -> bool:
    """Whether the meeting would lie within one day, and in its course's open periods."""
    if not 0 <= start < len(problem.day):
        return False
    needed = span(problem, start, extras.duration[meeting])
    return extras.open_timeslots[problem.course[meeting], problem.day[start]] & needed == needed


@inline
def span(problem: Problem, start: int, duration: int) -> int:
    return ((1 << duration) - 1) << problem.timeslot[start]


@inline
def add_shift(
    problem: Problem,
    extras: Extras,
    week: Week,
    rooms: Rooms,
    steps: Steps,
    mirrors: bool,
    keep: bool,
) -> int:
    """Complete the chain whose first step is given. The week stays as it is.

    With `keep`, or if a course has only one room, the occupant of a meeting's room gives way too.
    """
    count, step = 1, 0
    while step < count:
        meeting, target = steps.lecture[step], steps.target[step]
        course, room = problem.course[meeting], rooms.room[meeting]
        claims_room = keep | (extras.first_choice[course + 1] - extras.first_choice[course] == 1)
        for period in range(target, target + extras.duration[meeting]):
            if week.lecture_at[course, period] >= 0:
                own = week.lecture_at[course, period]
                count = _give_way(problem, extras, week, steps, count, step, own, mirrors)
            for position in curricula_of(problem, course):
                attendee = problem.curricula[position]
                if week.busy[attendee, problem.day[period]] >> problem.timeslot[period] & 1:
                    rival = week.attended[attendee, period]
                    count = _give_way(problem, extras, week, steps, count, step, rival, mirrors)
            if claims_room and rooms.held[period, room]:
                occupant = rooms.occupant[period, room]
                count = _give_way(problem, extras, week, steps, count, step, occupant, mirrors)
            if count == FAILED:
                return FAILED
        step += 1
    return FAILED if not mirrors and _collides(problem, extras, steps, count) else count


@inline
def _give_way(
    problem: Problem,
    extras: Extras,
    week: Week,
    steps: Steps,
    count: int,
    step: int,
    lecture: int,
    mirrors: bool,
) -> int:
    meeting = extras.first[lecture]
    if count == FAILED or contains(steps, count, meeting):
        return count
    source = week.period[meeting]
    target = source - (steps.target[step] - steps.source[step])
    if mirrors:
        axis = steps.source[step] + steps.target[step] + extras.duration[steps.lecture[step]]
        target = axis - source - extras.duration[meeting]
    if (
        count == steps.longest
        or problem.pinned[meeting]
        or not fits(problem, extras, meeting, target)
    ):
        return FAILED
    return push(steps, count, meeting, source, target)


@inline
def _collides(problem: Problem, extras: Extras, steps: Steps, count: int) -> bool:
    """Meetings that go opposite ways may land on each other."""
    for step in range(1, count):
        meeting, start = steps.lecture[step], steps.target[step]
        for earlier in range(step):
            other, other_start = steps.lecture[earlier], steps.target[earlier]
            if (
                (start < other_start + extras.duration[other])
                & (other_start < start + extras.duration[meeting])
                & (start - steps.source[step] != other_start - steps.source[earlier])
            ):
                course, other_course = problem.course[meeting], problem.course[other]
                if course == other_course or are_rivals(problem, course, other_course):
                    return True
    return False


@inline
def shift_delta(problem: Problem, extras: Extras, week: Week, steps: Steps, count: int) -> int:
    """The chain's cost to the week, which stays as it is.

    Steps are made one by one in the bit sets alone. Where two overlap on the way their bits cancel,
    and come back with the second's step, so the changes add up to the right total.
    """
    delta = 0
    for step in range(count):
        meeting, source, target = steps.lecture[step], steps.source[step], steps.target[step]
        course, duration = problem.course[meeting], extras.duration[meeting]
        for offset in range(duration):
            delta += extras.wishes[course, target + offset] - extras.wishes[course, source + offset]
        if problem.min_days[course] > 1:
            delta += _count_days(problem, week, course, source, target, duration)
        for position in curricula_of(problem, course):
            attendee = problem.curricula[position]
            delta += _flip(problem, extras, week, attendee, source, duration)
            delta += _flip(problem, extras, week, attendee, target, duration)
    for step in range(count):
        meeting, source, target = steps.lecture[step], steps.source[step], steps.target[step]
        course, duration = problem.course[meeting], extras.duration[meeting]
        if problem.min_days[course] > 1:
            _count_days(problem, week, course, target, source, duration)
        for position in curricula_of(problem, course):
            attendee = problem.curricula[position]
            week.busy[attendee, problem.day[source]] ^= span(problem, source, duration)
            week.busy[attendee, problem.day[target]] ^= span(problem, target, duration)
    return delta


@inline
def _flip(
    problem: Problem, extras: Extras, week: Week, attendee: int, start: int, duration: int
) -> int:
    day = problem.day[start]
    before = week.busy[attendee, day]
    after = before ^ span(problem, start, duration)
    delta = attendee_cost(extras, attendee, day, after) - attendee_cost(
        extras, attendee, day, before
    )
    if extras.day_rules[attendee].extra_days and (before == 0) != (after == 0):
        delta -= extra_days_cost(extras, week, attendee)
        week.busy[attendee, day] = after
        delta += extra_days_cost(extras, week, attendee)
    week.busy[attendee, day] = after
    return delta


@inline
def _count_days(
    problem: Problem, week: Week, course: int, source: int, target: int, duration: int
) -> int:
    before = working_days_cost(problem, course, week.days[course])
    count_daily(week, course, problem.day[source], -duration)
    count_daily(week, course, problem.day[target], duration)
    return working_days_cost(problem, course, week.days[course]) - before
