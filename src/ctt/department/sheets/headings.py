"""What people call the sheets and their columns. Of two that mean the same, the earlier wins.

A heading that is listed here is read without a question, so it must leave no doubt. `hints.py`
has the looser words that only suggest an answer.
"""

import re
import unicodedata
from functools import lru_cache

from ctt_validator.rules import STATED_RULES
from ctt_validator.rules.stated import StatedRule


def rule_names(rule: StatedRule) -> list[str]:
    """The rule's name, and its variants in other common words."""
    names = [rule.name]
    for ours, theirs in (("Max", "Maximum"), ("Min", "Minimum"), ("in a row", "consecutive")):
        names += [name.replace(ours, theirs) for name in names if ours in name]
    names += [name.replace(" a ", " per ") for name in names if name.endswith(("day", "week"))]
    return names


_COURSE = "course, course name, course title, subject, subject name, module, module name, activity"
_CODE = "course code, subject code, module code, course id, subject id, course number, code"
_TEACHER = (
    "teacher, teacher name, instructor, instructor name, faculty name, lecturer, lecturer name, "
    "professor, faculty, staff, tutor, taught by, teacher id, instructor id, faculty id"
)
_MORE_TEACHER = (
    "lecturer id, professor id, professor name, staff id, staff name, teacher code, faculty code, "
    "primary instructor, main teacher, assigned teacher, assigned faculty, course teacher, "
    "course instructor, subject teacher"
)
_WHOLE_CURRICULUM = (
    "curriculum, curricula, group, group name, student group, students set, student set, cohort, "
    "batch, group id, class"
)
_PART_OF_NAME = "section, semester, programme, program, year"
_CURRICULUM = f"{_WHOLE_CURRICULUM}, {_PART_OF_NAME}"
_MORE_CURRICULUM = (
    "class id, batch id, batch name, student group id, curriculum id, cohort id, section id, "
    "batches"
)
_STUDENTS = (
    "students, student count, number of students, no of students, num students, number of people, "
    "enrolment, enrollment, enrolled, class size, group size, size, strength"
)
_ROOM = "room, room name, room number, room no, classroom, venue, room id, room code"
_DAY = "day, weekday, day of week, day of the week"
_TIME = "time, timeslot, slot, period, hour"
_START, _END = "start, start time, from, begin", "end, end time, to, until, finish"
_SLOT_ID = "slot id, timeslot id"
_DURATION = "duration, split duration, length"
_MAX_DAILY = "max daily, maximum daily, max per day, max hours per day, max daily lectures"
_WEIGHT = "weight, cost, penalty"

# A column with no names is only ever chosen by an answer.
_COURSES = {
    "Course": f"{_COURSE}, title, name, {_CODE}, id",
    "Code": "",
    "Title": "",
    "Teachers": f"{_TEACHER}, {_MORE_TEACHER}",
    "Possible teachers": "",
    "Curricula": f"{_CURRICULUM}, {_MORE_CURRICULUM}",
    "Curriculum part": "",
    "Students": _STUDENTS,
    "Meetings": "meetings, times needed, meetings per week, times per week, sessions, "
    "sessions per week, lectures, lectures per week, classes per week, frequency",
    "Duration": _DURATION,
    "Duration in hours": "duration hours, duration in hours, duration h, duration hrs, "
    "length hours, length h",
    "Duration in minutes": "duration minutes, duration in minutes, duration min, length minutes, "
    "length min",
    "Timeslots a week": "timeslots a week, total duration, periods per week, slots per week, "
    "weekly slots, weekly periods",
    "Hours a week": "hours a week, hours per week, weekly hours, hours week, hrs week, "
    "hrs per week, h week",
    "Hours a term": "",
    "Lecture hours": "",
    "Tutorial hours": "",
    "Lab hours": "",
    "L-T-P": "",
    "Min days": "min days, minimum days, min working days",
    "Rooms": f"{_ROOM}, room type, required room type, required room, allowed rooms",
    "When": "when",
    "Day": _DAY,
    "Time": "time",
    "Start": "start, start time",
    "End": "end, end time",
    "Tags": "tags",
    "Weeks": "weeks",
    "Basket": "basket, elective basket",
    "After": "after",
    "Clashes with": "",
}
_REGISTER = dict.fromkeys(("Title", "Available", "Unavailable", "Preferred", "Unwanted"), "")
_PEOPLE = {
    **_REGISTER,
    "Courses": "",
    **{
        rule.name: ", ".join(rule_names(rule))
        for rule in STATED_RULES.values()
        if rule.is_about_people and rule.when != "required"
    },
}
_ABSENCES = {
    "Name": f"name, who, {_TEACHER}, {_ROOM}, {_CURRICULUM}, {_COURSE}, {_MORE_TEACHER}, "
    f"{_MORE_CURRICULUM}",
    "Day": _DAY,
    "Time": _TIME,
    "Start": _START,
    "End": _END,
    "When": f"when, {_SLOT_ID}",
    "Weight": _WEIGHT,
    "Available": "available, is available, free",
}
_COLUMNS = {
    "Week": {"Days": _DAY, "Times": _TIME, "Start": _START, "End": _END, "ID": f"{_SLOT_ID}, id"},
    "Courses": _COURSES,
    "Links": _COURSES,
    "Rooms": {
        "Room": f"{_ROOM}, name, number, id, space",
        "Seats": "seats, capacity, room capacity, seating capacity, size, number of people, "
        "max capacity",
        "Site": "site, campus, building",
        "Type": "type, room type, kind",
        "Reserved": "reserved",
        **_REGISTER,
    },
    "Curricula": {
        "Curriculum": f"{_CURRICULUM}, name, id, {_MORE_CURRICULUM}",
        "Curriculum part": "",
        "Students": _STUDENTS,
        "Part of": "part of, parent, parent group",
        "Rooms": "",
        **_PEOPLE,
        "Min daily": "min daily, minimum daily, min per day, min daily lectures",
        "Max daily": _MAX_DAILY,
    },
    "Teachers": {
        "Teacher": f"{_TEACHER}, name, full name, id, {_MORE_TEACHER}",
        **_PEOPLE,
        "Max daily": _MAX_DAILY,
        "Max days": "max days, maximum days, max days per week",
    },
    "Unavailable": _ABSENCES,
    "Available": _ABSENCES,
    "Rules": {"Rule": "rule, constraint, name", "Weight": _WEIGHT},
    "Constraints": {
        "Rule": "rule, constraint",
        "For": "for, who, applies to",
        "Limit": "limit",
        "When": "when",
        "Tag": "tag",
        "Weight": _WEIGHT,
    },
    "Meetings": {  # of a timetable
        "Course": _COURSE,
        "Day": _DAY,
        "Start": f"{_START}, time",
        "End": _END,
        "Duration": _DURATION,
        "Room": _ROOM,
        "Code": "code",
        "Teachers": "teachers",
        "Curricula": "curricula",
        "Weeks": "weeks",
    },
}
KINDS = [kind for kind in _COLUMNS if kind != "Meetings"]
_SHEETS = {
    "Week": "week, days, times, timeslots, periods",
    "Courses": "courses, activities, subjects, modules, lessons",
    "Rooms": "rooms, classrooms, venues, spaces",
    "Curricula": "curricula, curriculum, groups, student groups, students, students sets, cohorts",
    "Teachers": "teachers, instructors, faculty, lecturers, professors, staff",
    "Rules": "rules, weights",
    "Constraints": "constraints",
}
_OWNERS = {
    "teacher": f"{_TEACHER}, {_MORE_TEACHER}",
    "room": _ROOM,
    "curriculum": f"{_CURRICULUM}, {_MORE_CURRICULUM}",
    "course": f"{_COURSE}, {_CODE.removesuffix(', code')}",
}


@lru_cache(maxsize=10_000)
def heading_key(text: str) -> str:
    """A key that ignores case, accents, punctuation, a plural and a remark in brackets."""
    plain = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", "", text[:100])).casefold()
    return "".join(filter(str.isalnum, plain)).removesuffix("s")


def _keys(names: str) -> list[str]:
    return [heading_key(name) for name in names.split(", ") if name]


# For each kind of sheet and each heading's key: the column, and the heading's rank among its names.
_MEANINGS = {
    kind: {
        key: (column, rank)
        for column, names in columns.items()
        for rank, key in enumerate(_keys(names))
    }
    for kind, columns in _COLUMNS.items()
}


def meaning_of(kind: str, heading: str) -> tuple[str, int] | None:
    """The column that a heading means, and the heading's rank among that column's names.

    A remark in brackets may give the unit, as in `Duration (hours)`.
    """
    meanings = _MEANINGS[kind]
    whole = heading_key(heading[:100].replace("(", " ").replace(")", " "))
    if whole.startswith(("duration", "length", "hour")) and whole in meanings:
        return meanings[whole]
    return meanings.get(heading_key(heading))


def column_names(kind: str) -> list[str]:
    return list(_COLUMNS[kind])


def usual_columns(kind: str) -> list[str]:
    return [name for name, headings in _COLUMNS[kind].items() if headings][:6]


def is_heading(text: str) -> bool:
    key = heading_key(text)
    return any(key in columns for columns in _MEANINGS.values())


def owner_in(heading: str) -> str | None:
    """Whose names a column holds, if its heading tells."""
    return _OWNER_KEYS.get(heading_key(heading))


_OWNER_KEYS = {key: kind for kind, names in _OWNERS.items() for key in _keys(names)}


def is_part_of_name(heading: str) -> bool:
    """Whether it is like Year, which may name a curriculum only together with a Programme."""
    return heading_key(heading) in _keys(_PART_OF_NAME)


def is_code_heading(heading: str) -> bool:
    return heading_key(heading).endswith(("code", "id", "number", "no"))


def is_name_heading(heading: str) -> bool:
    return heading_key(heading).endswith(("name", "title"))


def kind_of_sheet(name: str) -> str | None:
    """The kind of sheet that a name suggests. An export may put the workbook's name in front."""
    if re.search("unavailab|notavailab|absence|closed|blocked", heading_key(name)):
        return "Unavailable"
    if re.search("availab|preference", heading_key(name)):
        return "Available"
    for part in (name, name.rpartition("-")[2]):
        key = heading_key(re.sub(r"(?i)(info|information|list|data|details)\W*$|^\d+", "", part))
        if kind := next((kind for kind, names in _SHEETS.items() if key in _keys(names)), None):
            return kind
    return None
