"""What people call the sheets and their columns. Of two that mean the same, the earlier wins."""

import re
import unicodedata

_COURSE = "course, course name, course title, subject, subject name, module, module name, activity"
_CODE = "course code, subject code, module code, course id, subject id, course number, code"
_TEACHER = (
    "teacher, teacher name, instructor, instructor name, faculty name, lecturer, lecturer name, "
    "professor, faculty, staff, tutor, taught by, teacher id, instructor id, faculty id"
)
_CURRICULUM = (
    "curriculum, curricula, group, group name, student group, students set, student set, cohort, "
    "batch, group id, class, section, semester, programme, program, year"
)
_STUDENTS = (
    "students, student count, number of students, no of students, num students, number of people, "
    "enrolment, enrollment, enrolled, class size, group size, size, strength"
)
_ROOM = "room, room name, room number, room no, classroom, venue, room id, room code"
_DAY = "day, weekday, day of week, day of the week"
_TIME = "time, timeslot, slot, period, hour"
_START, _END = "start, start time, from, begin", "end, end time, to, until, finish"
_DURATION = "duration, split duration, length"
_MAX_DAILY = "max daily, maximum daily, max per day, max hours per day, max daily lectures"
_WEIGHT = "weight, cost, penalty"

_COLUMNS = {
    "Week": {"Days": _DAY, "Times": _TIME, "Start": _START, "End": _END},
    "Courses": {
        "Course": f"{_COURSE}, title, name, {_CODE}, id",
        "Teachers": _TEACHER,
        "Curricula": _CURRICULUM,
        "Students": _STUDENTS,
        "Meetings": "meetings, times needed, meetings per week, times per week, sessions, "
        "sessions per week, lectures, lectures per week, classes per week, frequency",
        "Duration": _DURATION,
        "Min days": "min days, minimum days, min working days",
        "Rooms": f"{_ROOM}, room type, required room type, required room, allowed rooms",
        "When": "when",
    },
    "Rooms": {
        "Room": f"{_ROOM}, name, number, id",
        "Seats": "seats, capacity, room capacity, seating capacity, size, number of people",
        "Site": "site, campus, building",
        "Type": "type, room type, kind",
    },
    "Curricula": {
        "Curriculum": f"{_CURRICULUM}, name, id",
        "Students": _STUDENTS,
        "Min daily": "min daily, minimum daily, min per day, min daily lectures",
        "Max daily": _MAX_DAILY,
    },
    "Teachers": {
        "Teacher": f"{_TEACHER}, name, full name, id",
        "Max daily": _MAX_DAILY,
        "Max days": "max days, maximum days, max days per week",
    },
    "Unavailable": {
        "Name": f"name, who, {_TEACHER}, {_ROOM}, {_CURRICULUM}, {_COURSE}",
        "Day": _DAY,
        "Time": _TIME,
        "Start": _START,
        "End": _END,
        "Weight": _WEIGHT,
        "Available": "available, is available, free",
    },
    "Rules": {"Rule": "rule, constraint, name", "Weight": _WEIGHT},
    "Meetings": {  # of a timetable
        "Course": _COURSE,
        "Day": _DAY,
        "Start": f"{_START}, time",
        "End": _END,
        "Duration": _DURATION,
        "Room": _ROOM,
    },
}
_SHEETS = {
    "Week": "week, days, times, timeslots, periods",
    "Courses": "courses, activities, subjects, modules, lessons",
    "Rooms": "rooms, classrooms, venues",
    "Curricula": "curricula, curriculum, groups, student groups, students, students sets, cohorts",
    "Teachers": "teachers, instructors, faculty, lecturers, professors, staff",
    "Rules": "rules, weights",
}
_OWNERS = {"teacher": _TEACHER, "room": _ROOM, "curriculum": _CURRICULUM, "course": _COURSE}


def heading_key(text: str) -> str:
    """Blind to case, accents, punctuation, a plural and a remark in brackets."""
    plain = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", "", text[:100])).casefold()
    return "".join(filter(str.isalnum, plain)).removesuffix("s")


def _keys(names: str) -> list[str]:
    return [heading_key(name) for name in names.split(", ")]


# For each kind of sheet and each heading's key: the column, and the heading's rank among its names.
COLUMNS = {
    kind: {
        key: (column, rank)
        for column, names in columns.items()
        for rank, key in enumerate(_keys(names))
    }
    for kind, columns in _COLUMNS.items()
}


def column_names(kind: str) -> list[str]:
    return list(_COLUMNS[kind])


def is_heading(text: str) -> bool:
    key = heading_key(text)
    return any(key in columns for columns in COLUMNS.values())


def owner_in(heading: str) -> str | None:
    """Whose names a column holds, if its heading tells."""
    return next(
        (kind for kind, names in _OWNERS.items() if heading_key(heading) in _keys(names)), None
    )


def kind_of_sheet(name: str) -> str | None:
    """`Available` is the opposite of `Unavailable`. Exports put the workbook's name in front."""
    if re.search("unavailab|notavailab|absence|closed|blocked", heading_key(name)):
        return "Unavailable"
    if re.search("availab|preference", heading_key(name)):
        return "Available"
    for part in (name, name.rpartition("-")[2]):
        key = heading_key(re.sub(r"(?i)(info|information|list|data|details)\W*$|^\d+", "", part))
        if kind := next((kind for kind, names in _SHEETS.items() if key in _keys(names)), None):
            return kind
    return None
