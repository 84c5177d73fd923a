"""Small FET files of our own, in the tags of version 6."""

import shutil
from pathlib import Path

import pytest

from ctt.department.fet.reading import parse_fet
from ctt_validator import Lecture, Timetable

EXAMPLES = Path("/usr/share/doc/fet-data/examples")
needs_fet = pytest.mark.skipif(not shutil.which("fet-cl"), reason="needs FET's fet-cl")
needs_examples = pytest.mark.skipif(not EXAMPLES.is_dir(), reason="needs Debian's fet-data")

DAYS = ("Mon", "Tue", "Wed", "Thu")
HOURS = tuple(f"{hour:02}:00" for hour in range(8, 15))
ROOMS = {
    "N1": ("North", 50),
    "N2": ("North", 50),
    "S1": ("South", 50),
    "Hut": ("", 50),
    "Box": ("North", 15),
}


def xml(**fields):
    """A list repeats its tag, and a dict nests."""
    return "".join(
        f"<{tag}>{xml(**each) if isinstance(each, dict) else each}</{tag}>\n"
        for tag, value in fields.items()
        for each in (value if isinstance(value, list) else [value])
    )


def named(*names):
    return [{"Name": name} for name in names]


def activity(duration=1, teacher="Ada", students="A", tag=(), subject="Maths", **fields):
    tags = [tag] if isinstance(tag, str) else list(tag)
    people = {"Teacher": teacher, "Subject": subject, "Activity_Tag": tags, "Students": students}
    return {**people, "Duration": duration, "Total_Duration": duration, **fields}


def constraint(kind, weight=100, **fields):
    return xml(**{f"Constraint{kind}": {"Weight_Percentage": weight, **fields}})


def counted(count_tag, tag, entries):
    return {f"Number_of_{count_tag}": len(entries), tag: list(entries)}


def ids(*numbers):
    return counted("Activities", "Activity_Id", numbers)


def rooms(*names):
    return counted("Preferred_Rooms", "Preferred_Room", names)


def times(tag, text, prefix=""):
    """From words like Mon0, which is the first hour of Monday."""
    slots = [{f"{prefix}Day": w[:3], f"{prefix}Hour": HOURS[int(w[3])]} for w in text.split()]
    return counted(f"{tag}s", tag, slots)


def breaks(text):
    return constraint("BreakTimes", **times("Break_Time", text))


def away(who, text, weight=100, **fields):
    closed = times("Not_Available_Time", text)
    return constraint(f"{who}NotAvailableTimes", weight, **fields, **closed)


def fet_file(activities, *constraints, version="6.8.5", **lists):
    """The year Y has the groups A and B, of ten students each; the year Z has none."""
    groups = [{"Name": name, "Number_of_Students": 10} for name in "AB"]
    years = [{"Name": "Y", "Number_of_Students": 20, "Group": groups}, *named("Z")]
    of_space = [c for c in constraints if any(w in c.split(">")[0] for w in ("Room", "Building"))]
    of_time = [each for each in constraints if each not in of_space]
    content = {
        "Mode": "Official",
        "Days_List": counted("Days", "Day", named(*DAYS)),
        "Hours_List": counted("Hours", "Hour", named(*HOURS)),
        "Subjects_List": {"Subject": named("Maths", "Art")},
        "Activity_Tags_List": {"Activity_Tag": named("lab", "talk")},
        "Teachers_List": {"Teacher": named("Ada", "Bob")},
        "Students_List": {"Year": years},
        "Activities_List": {
            "Activity": [
                {"Id": number, "Activity_Group_Id": 0, **each}
                for number, each in enumerate(activities, 1)
            ]
        },
        "Buildings_List": {"Building": named("North", "South")},
        "Rooms_List": {
            "Room": [{"Name": n, "Building": b, "Capacity": s} for n, (b, s) in ROOMS.items()]
        },
        "Time_Constraints_List": "".join([constraint("BasicCompulsoryTime"), *of_time]),
        "Space_Constraints_List": "".join([constraint("BasicCompulsorySpace"), *of_space]),
    }
    body = xml(**content | lists)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<fet version="{version}">\n{body}</fet>\n'


def term(activities, *constraints, as_is=False, **lists):
    return parse_fet(fet_file(activities, *constraints, **lists).encode(), "term.fet", as_is)


def placed(instance, text):
    """From a word for each activity, like Mon0 or Tue3@N1."""
    lectures = []
    for course, word in zip(instance.courses, text.split(), strict=True):
        day, start, room = DAYS.index(word[:3]), int(word[3]), word[5:]
        lectures += [Lecture(course.name, room, day, start + k) for k in range(course.lectures)]
    return Timetable(tuple(lectures), department=instance)
