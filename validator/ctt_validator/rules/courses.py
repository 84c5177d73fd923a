"""The rules about one course: its rooms, its days, and the wishes that it meets."""

from ctt_validator.rules.entry import Breaches, breach, rule
from ctt_validator.schedule import Schedule


@rule(
    "RoomCapacity",
    "{course.name} has {course.students} students for the {room.seats} seats of {place} {when}",
    official="Room {room.name} too small for course {course.name} the {period}",
)
def room_capacity(schedule: Schedule) -> Breaches:
    for course_index, period, room_index in schedule.seated:
        course, room = schedule.instance.courses[course_index], schedule.instance.rooms[room_index]
        if (standing := course.students - room.seats) > 0:
            yield breach(standing, period=period, course=course, room=room)


@rule(
    "RoomConstraints",
    "{course.name} meets in {place}, which does not suit it, {when}",
    official="Course {course.name} ha s a lecture in room {room.name}",
)
def room_constraints(schedule: Schedule) -> Breaches:
    instance = schedule.instance
    for course_index, period, index in schedule.lectures:
        course = instance.courses[course_index]
        room = None if index == instance.no_room else instance.rooms[index]
        if room is None:
            is_suitable = not course.needs_room
        else:
            is_suitable = course.may_have_room and index not in course.unsuitable_rooms
        if not is_suitable:
            yield breach(1, period=period, course=course, room=room)


@rule(
    "RoomStability",
    "{course.name} uses {found} rooms instead of one",
    official="Course {course.name} uses {found} different rooms",
)
def room_stability(schedule: Schedule) -> Breaches:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        if (used := len(set(rooms.values()) - {schedule.instance.no_room})) > 1:
            yield breach(used - 1, found=used, course=course)


@rule(
    "MinWorkingDays",
    "{course.name} meets on {days} but should spread over {wanted}",
    official="The course {course.name} has only {found} days of lecture",
)
def min_working_days(schedule: Schedule) -> Breaches:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        days = len(schedule.by_day(rooms))
        if (short := course.min_days - days) > 0:
            yield breach(short, found=days, wanted=course.min_days, course=course)


@rule(
    "DoubleLectures",
    "{course.name} has {singles} {today} not paired with another in the same room",
    official="The course {course.name} has non-double lecture in day {day}",
)
def double_lectures(schedule: Schedule) -> Breaches:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        for day, periods in schedule.by_day(rooms).items():
            today = {period: rooms[period] for period in periods}
            singles = sum(
                room not in (today.get(period - 1), today.get(period + 1))
                for period, room in today.items()
            )
            if course.double_lectures and len(today) > 1 and singles:
                yield breach(singles, course=course, day=day)


@rule("Wishes", "{course.name} meets {when}, against the wish of {cause}")
def wishes(schedule: Schedule) -> Breaches:
    instance = schedule.instance
    by_period: dict[int, list[tuple[int, int]]] = {}
    for course, period, room in schedule.lectures:
        by_period.setdefault(period, []).append((course, room))
    for wish in instance.absences:
        for period in sorted(wish.periods):
            for course, room in by_period.get(period, ()):
                if wish.weight and wish.concerns(course, period, room):
                    facts = {"course": instance.courses[course], "cause": wish.name}
                    yield breach(wish.weight, period=period, **facts)
