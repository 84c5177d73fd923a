"""The roles that an unread column of the courses may have, the likeliest first."""

import re

from ctt.department.sheets.answers import IGNORE
from ctt.department.sheets.headings import (
    heading_key,
    is_code_heading,
)
from ctt.department.sheets.hints import (
    are_amounts,
    are_split_hours,
    are_times,
    are_yes_or_no,
    hints_at,
    mostly,
)
from ctt.department.sheets.layout import LENGTHS, Layout
from ctt.department.sheets.roles import (
    AMOUNTS,
    are_slot_ids,
    is_remark,
    splits,
    teacher_roles,
)
from ctt.department.sheets.tables import Column

_HINTED = (
    ("teacher", ["Teachers"]),
    ("curriculum", ["Curricula"]),
    ("size", ["Students"]),
    ("length", AMOUNTS),
    ("title", ["Title"]),
)


def course_roles(layout: Layout, column: Column) -> list[str]:
    """The roles that an unread column may have, if they could change who may meet when."""
    table, label, texts = column.table, column.label, column.texts
    if is_remark(column):
        return []
    is_flag, roles = are_yes_or_no(texts), []
    if are_split_hours(texts):
        roles += ["L-T-P"]
    teachers = table.of("Teachers")
    is_person = hints_at(label, "teacher") and not hints_at(label, "length", "limit", "time")
    if (is_person or layout.holds(column, "teacher")) and not is_flag and teachers:
        is_office = hints_at(label, "official") or heading_key(label) == "faculty"
        is_code = is_code_heading(label) or is_code_heading(teachers[0].label)
        if not is_office and (splits(table, teachers, column) or not is_code):
            roles += ["Teachers"]
    if layout.holds(column, "curriculum") and not are_amounts(texts):
        groups = table.of("Curricula", "Curriculum part")
        if groups and column.position not in table.spare and splits(table, groups, column):
            roles += ["Curricula"]
    roles += _people_roles(layout, column, is_flag)
    roles += _room_roles(layout, column, is_flag)
    roles += _length_roles(layout, column, is_flag) or _time_roles(layout, column, is_flag)
    if table.kind == "Links" and layout.holds(column, "course"):
        is_same = hints_at(label, "course") and not splits(table, table.of("Course"), column)
        return [] if is_same else ["Clashes with", "After"]
    return roles if table.is_recognised else _any_roles(layout, column, roles)


def _people_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    """The roles to offer if this sheet names no curricula or teachers, though another does."""
    table, label = column.table, column.label
    if is_flag or hints_at(label, "length", "limit", "time") or label.lower().endswith("size"):
        return []
    has_curricula = table.of("Curricula", "Curriculum part") or layout.lacks("curriculum")
    if hints_at(label, "group") and not has_curricula:
        return ["Curricula"]
    is_person = hints_at(label, "teacher") and not hints_at(label, "official")
    if is_person and not (table.of("Teachers", "Possible teachers") or layout.lacks("teacher")):
        return teacher_roles(column)
    return []


def _room_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    rooms, label = layout.tables("Rooms"), column.label
    if not rooms:
        return []
    is_size = hints_at(label, "size") and are_amounts(column.texts) and not is_flag
    if is_size and not any(t.of("Students") for t in layout.tables("Courses", "Curricula")):
        return ["Students"] if any(table.of("Seats") for table in rooms) else []
    if layout.has("Rooms") and not hints_at(label, "room"):
        return []
    if is_flag and layout.has("Lab hours", "L-T-P"):  # only its labs need a lab
        return []
    if is_flag and hints_at(label, "lab", "room"):
        types = [text for table in rooms for each in table.of("Type") for text in each.texts]
        types = [mark for table in rooms for mark in table.marks.values()] or types
        types.sort(key=lambda text: not hints_at(text, "lab"))
        return [f"Rooms: {text}" for text in types[:8]]
    is_hinted = hints_at(label, "room") and not are_amounts(column.texts)
    return ["Rooms"] if is_hinted or layout.holds(column, "room", 0.3) else []


def _length_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    """The roles to offer while the meetings' lengths are still open.

    Any two of their number, their length and their total settle them.
    """
    label = column.label
    counts, lengths, totals = LENGTHS[:1], LENGTHS[1:4], LENGTHS[4:]
    if hints_at(label, "block") and not layout.has(*lengths):
        return ["Duration: 2"] if is_flag else ["Duration", "Duration in hours"]
    given = [kind for kind in (counts, lengths, totals) if layout.has(*kind)]
    is_length = hints_at(label, "length", "minutes") and are_amounts(column.texts)
    if len(given) != 1 or not is_length or hints_at(label, "credit", "limit", "size", "edge"):
        return []
    return [role for role in AMOUNTS if role not in given[0]]


def _time_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    label, texts = column.label, column.texts
    if are_times(texts):
        return ["When", "Day", "Time", "Start", "End"]
    if mostly(texts, lambda text: text.casefold() in ("odd", "even", "all", "both")):
        return [] if hints_at(label, "term") else ["Weeks"]
    if hints_at(label, "half"):
        return ["Weeks"]
    if hints_at(label, "link") and not hints_at(label, "length"):
        if is_flag:
            if hints_at(label, "joint") or (hints_at(label, "elective") and layout.has("Basket")):
                return []
            return [IGNORE, "Basket: electives", "Weeks: odd", "Weeks: 1-7"]
        return ["Basket", "Curriculum part", "Curricula", "Clashes with", "Weeks"]
    if hints_at(label, "timeslot") and not is_flag and are_slot_ids(layout, texts):
        return ["When"]
    if hints_at(label, "timeslot", "edge") and column.table.of("Day") and not is_flag:
        is_end = re.search("end|finish|to$", label.lower())
        return ["End", "Start", "Time"] if is_end else ["Start", "Time", "End"]
    if hints_at(label, "time") and not is_flag and not are_amounts(texts):
        return [IGNORE, "When", "Basket"]
    return []


def _any_roles(layout: Layout, column: Column, likely: list[str]) -> list[str]:
    """All roles, for a heading in another language, which may mean anything."""
    label, hinted = column.label, list[str]()
    for topic, roles in _HINTED:
        if hints_at(label, topic) and (topic in ("size", "title") or layout.lacks(topic)):
            hinted += roles
    others = ["Teachers", "Curricula", "Curriculum part", "Rooms", "Title", "When", "Day", "Time"]
    if are_yes_or_no(column.texts):
        others = ["Rooms: Lab", "Duration: 2", "Basket: electives", *others]
    if are_amounts(column.texts):
        others = ["Students", *AMOUNTS, *others]
    return [*hinted, *likely, IGNORE, *others]
