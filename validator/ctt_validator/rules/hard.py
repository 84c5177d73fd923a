"""The rules that no timetable may break."""

from itertools import combinations

from ctt_validator.errors import listed
from ctt_validator.model import Instance
from ctt_validator.rules.entry import Breaches, breach, rule
from ctt_validator.schedule import Schedule


@rule(
    "Lectures",
    "{course.name} has {lectures} but needs {wanted}",
    official="Too {side} lectures for course {course.name}",
)
def lectures(schedule: Schedule) -> Breaches:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        if difference := abs(len(rooms) - course.lectures):
            yield breach(difference, found=len(rooms), wanted=course.lectures, course=course)


@rule(
    "Meetings",
    "{course.name} has {singles} outside a whole meeting; it needs meetings of {cause} "
    "timeslots, each in one room and in one stretch of a day",
)
def meetings(schedule: Schedule) -> Breaches:
    for index, course in enumerate(schedule.instance.courses):
        whole = sum(meeting.duration for meeting in schedule.whole_meetings[index])
        if broken := min(len(schedule.rooms[index]), course.lectures) - whole:
            yield breach(broken, course=course, cause="+".join(map(str, course.meetings)))


@rule(
    "Conflicts",
    "{course.name} and {other.name} share {cause} but both meet {when}",
    official="Courses {course.name} and {other.name} have both a lecture at {period}",
)
def conflicts(schedule: Schedule) -> Breaches:
    instance = schedule.instance
    clashes = {
        (first, second, period)
        for group in instance.conflict_groups
        for period, meeting in schedule.courses_by_period(group).items()
        for first, second in combinations(meeting, 2)
    }
    for first, second, period in sorted(clashes):
        course, other = instance.courses[first], instance.courses[second]
        cause = "a teacher or a curriculum"
        if instance.is_department:
            cause = listed(_shared(instance, first, second))
        yield breach(1, period=period, course=course, other=other, cause=cause)


def _shared(instance: Instance, first: int, second: int) -> list[str]:
    """The teachers and curricula that attend both: by name, or else as parts of those named."""
    theirs = instance.attendees[second]
    if named := [name for name in instance.attendees[first] if name in theirs]:
        return named
    return [q.name for q in instance.undivided if first in q.courses and second in q.courses]


@rule(
    "Availability",
    "{course.name} meets {when}, which is closed to {cause}",
    official="Course {course.name} has a lecture at unavailable {period}",
)
def availability(schedule: Schedule) -> Breaches:
    instance = schedule.instance
    for index, period, room in schedule.lectures:
        course = instance.courses[index]
        is_room_closed = room != instance.no_room and period in instance.rooms[room].closed_periods
        if is_room_closed or period in course.closed_periods:
            yield breach(
                1, period=period, course=course, cause=_away(instance, index, period, room)
            )


def _away(instance: Instance, course: int, period: int, room: int) -> str:
    closures = (each for each in instance.absences if each.weight is None)
    found = next((each for each in closures if each.concerns(course, period, room)), None)
    return f"{found.name} ({found.row})" if found else "it"


@rule(
    "RoomOccupation",
    "{Place} holds {lectures} {when}: {names}",
    official="{found} lectures in room {room.name} the {period}{several}",
)
def room_occupation(schedule: Schedule) -> Breaches:
    instance = schedule.instance
    occupants: dict[tuple[int, int], list[int]] = {}
    for course, period, room in schedule.seated:
        occupants.setdefault((period, room), []).append(course)
    for (period, room), courses in sorted(each for each in occupants.items() if len(each[1]) > 1):
        sharing = max(instance.by_week(tuple(courses)), key=len, default=())
        if len(sharing) > 1:
            names = tuple(instance.courses[course].name for course in sharing)
            facts = {"room": instance.rooms[room], "sharers": names}
            yield breach(len(names) - 1, period=period, found=len(names), **facts)
