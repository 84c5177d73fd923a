"""What grid.js draws, as JSON. The page and the editor share it."""

from collections.abc import Iterable
from typing import Any

from ctt.report.grids import KINDS, TEACHERS_SHOWN, Grids, Owner, was
from ctt.report.labels import course_label, natural_order, tint_of
from ctt_validator import Change, Instance, Report
from ctt_validator.limits import ENOUGH_SEATS
from ctt_validator.meetings import Meeting
from ctt_validator.violation import Violation

Json = dict[str, Any]


def term_data(grids: Grids) -> Json:
    instance, labels = grids.instance, grids.labels
    return {
        "days": labels.week.days,
        "times": [time.name for time in labels.week.times],
        "teachersShown": TEACHERS_SHOWN,
        "courses": [
            {
                "label": course_label(course),
                "teachers": labels.teachers_of(index),
                "groups": labels.groups_of(index),
                "weeks": str(course.weeks),
                "tint": tint_of(course),
            }
            for index, course in enumerate(instance.courses)
        ],
        "owners": {
            kind: [
                _owner_data(instance, index, owner)
                for index, owner in sorted(
                    enumerate(grids.owners(kind)), key=lambda pair: natural_order(pair[1].label)
                )
            ]
            for kind in KINDS
        },
    }


def _owner_data(instance: Instance, index: int, owner: Owner) -> Json:
    note = owner.note
    if owner.room is not None and (seats := instance.rooms[owner.room].seats) != ENOUGH_SEATS:
        note = f"{seats} seats"
    return {
        "kind": owner.kind,
        "index": index,
        "name": owner.name,
        "label": owner.label,
        "heading": owner.heading,
        "note": note,
        "courses": owner.courses,
        "partCourses": owner.part_courses,
        "closed": sorted(owner.closed),
    }


def meeting_data(grids: Grids, meeting: Meeting, change: Change | None) -> Json:
    day, timeslot = divmod(meeting.period, grids.instance.timeslots)
    return {
        "course": meeting.course,
        "day": day,
        "timeslot": timeslot,
        "duration": meeting.duration,
        "room": meeting.room,
        "place": grids.labels.place(meeting),
        "time": grids.labels.time(meeting),
        "was": was(change),
    }


def change_data(instance: Instance, change: Change) -> Json:
    places = filter(None, (change.old, change.new))
    return {
        "course": instance.course_index.get(change.course),
        "rooms": [instance.room_index.get(place.room) for place in places],
        "text": str(change),
    }


def penalty_data(instance: Instance, report: Report, violations: Iterable[Violation]) -> list[Json]:
    """Each violation with the keys that place it. A hard one has no cost."""
    # By identity, because two curricula may have the same name and courses.
    curricula = {id(curriculum): index for index, curriculum in enumerate(instance.curricula)}
    penalties = []
    for violation in violations:
        penalty = {
            "text": str(violation),
            "cost": None if report.is_hard(violation) else report.cost_of(violation),
            "teacher": violation.teacher,
            "course": violation.course and instance.course_index[violation.course.name],
            "other": violation.other and instance.course_index[violation.other.name],
            "room": violation.room and instance.room_index[violation.room.name],
            "curriculum": curricula.get(id(violation.curriculum)),
            "day": violation.day,
            "timeslot": violation.timeslot,
        }
        penalties.append({key: value for key, value in penalty.items() if value is not None})
    return penalties
