"""Write an instance as .ectt, or as .ctt if it has only that format's data."""

from ctt_validator.errors import InputError
from ctt_validator.model import Instance


def format_ectt(instance: Instance) -> str:
    if instance.is_department:
        raise InputError(f"{instance.name} is a department, and .ectt cannot state its rules")
    courses, rooms, extended = instance.courses, instance.rooms, instance.daily_lectures is not None
    closed = [
        f"{course.name} {period // instance.timeslots} {period % instance.timeslots}"
        for course in courses
        for period in sorted(course.closed_periods)
    ]
    unsuitable = [
        f"{course.name} {rooms[room].name}"
        for course in courses
        for room in sorted(course.unsuitable_rooms)
    ]
    sections = {
        f"Name: {instance.name}": _header(instance, len(closed), len(unsuitable)),
        "COURSES:": [
            f"{c.name} {c.teacher} {c.lectures} {c.min_days} {c.students}"
            + (f" {c.double_lectures:d}" if extended else "")
            for c in courses
        ],
        "ROOMS:": [
            f"{room.name} {room.seats}" + (f" {room.site}" if extended else "") for room in rooms
        ],
        "CURRICULA:": [
            " ".join([c.name, str(len(c.courses)), *(courses[i].name for i in c.courses)])
            for c in instance.curricula
        ],
        "UNAVAILABILITY_CONSTRAINTS:": closed,
        **({"ROOM_CONSTRAINTS:": unsuitable} if extended else {}),
        "END.": [],
    }
    return "\n\n".join("\n".join([heading, *rows]) for heading, rows in sections.items()) + "\n"


def _header(instance: Instance, closed: int, unsuitable: int) -> list[str]:
    common = [
        f"Courses: {len(instance.courses)}",
        f"Rooms: {len(instance.rooms)}",
        f"Days: {instance.days}",
        f"Periods_per_day: {instance.timeslots}",
        f"Curricula: {len(instance.curricula)}",
    ]
    if instance.daily_lectures is None:
        return [*common, f"Constraints: {closed}"]
    return [
        *common,
        f"Min_Max_Daily_Lectures: {instance.daily_lectures[0]} {instance.daily_lectures[1]}",
        f"UnavailabilityConstraints: {closed}",
        f"RoomConstraints: {unsuitable}",
    ]
