"""A timetable as one self-contained HTML page."""

import json
from collections import Counter
from importlib.resources import files
from string import Template
from typing import Any

from ctt.report.changes import tally
from ctt.report.labels import named_week
from ctt_validator import Instance, Report, Timetable, validate
from ctt_validator.changes import compare
from ctt_validator.limits import ENOUGH_SEATS

_MOST_PENALTIES = 100_000


def timetable_page(
    instance: Instance,
    timetable: Timetable,
    formulation: str | None = None,
    old: Timetable | None = None,
) -> str:
    """With `old`, the meetings that have changed since then are marked."""

    def asset(name: str) -> str:
        return (files(__package__) / name).read_text(encoding="utf-8")

    # With no "<" left in it, nothing in the data can end its script element.
    data = json.dumps(_data(instance, timetable, formulation, old), separators=(",", ":")).replace(
        "<", "\\u003c"
    )
    return Template(asset("page.html")).substitute(
        style=asset("page.css"), script=asset("page.js"), data=data
    )


def _data(
    instance: Instance, timetable: Timetable, formulation: str | None, old: Timetable | None
) -> dict[str, Any]:
    report = validate(instance, timetable, formulation)
    meetings, changes = compare(instance, old, timetable)
    penalties, week = _penalties(instance, report), named_week(instance)
    own_costs: Counter[int] = Counter()
    for penalty in penalties:
        own_costs[penalty.get("curriculum", -1)] += penalty.get("cost", 0)
    hosted: list[set[int]] = [set() for _ in range(instance.no_room + 1)]
    for course, _, room, _ in meetings:
        hosted[room].add(course)
    cut_short = f" (only the first {_MOST_PENALTIES:,} penalties are marked)" * (
        len(penalties) > _MOST_PENALTIES
    )
    return {
        "name": instance.name,
        "verdict": report.verdict + cut_short,
        "feasible": report.feasible,
        "breakdown": [
            *((rule, f"{count} hard") for rule, count in report.hard.items() if count),
            *((rule, str(cost)) for rule, cost in report.components.items()),
        ],
        "days": week.days,
        "times": [time.name for time in week.times],
        "isDepartment": instance.is_department,
        "courses": [
            {
                "name": course.name,
                "teachers": course.teachers,
                "curricula": curricula * instance.is_department,
            }
            for course, curricula in zip(instance.courses, instance.course_curricula, strict=True)
        ],
        "curricula": [
            {"name": curriculum.name, "courses": curriculum.courses, "cost": own_costs[index]}
            for index, curriculum in enumerate(instance.curricula)
        ],
        "teachers": [
            {"name": name, "courses": own} for name, own in sorted(instance.teachers.items())
        ],
        "rooms": [
            {
                "name": room.name,
                "seats": None if room.seats == ENOUGH_SEATS else room.seats,
                "courses": sorted(courses),
            }
            for room, courses in zip(instance.rooms, hosted, strict=False)
        ],
        "lectures": [
            {
                "course": course,
                "room": room,
                "day": period // instance.timeslots,
                "timeslot": period % instance.timeslots,
                "duration": duration,
                **({"was": change.origin} if change else {}),
            }
            for (course, period, room, duration), change in meetings.items()
        ],
        "tally": None if old is None else tally(instance, changes),
        "changes": [
            {
                "course": instance.course_index.get(each.course),
                "rooms": [instance.room_index.get(p.room) for p in (each.old, each.new) if p],
                "text": str(each),
            }
            for each in changes
        ],
        "penalties": penalties[:_MOST_PENALTIES],
    }


def _penalties(instance: Instance, report: Report) -> list[dict[str, Any]]:
    """Each violation with the keys that place it. A hard one has no cost."""
    # By identity, because two curricula may have the same name and courses.
    curricula = {id(curriculum): index for index, curriculum in enumerate(instance.curricula)}
    penalties = []
    for violation in report.details:
        penalty = {
            "text": str(violation),
            "cost": report.cost_of(violation) or None,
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
