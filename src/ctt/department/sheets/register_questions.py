"""Questions about the unread columns of the sheets that list rooms, teachers or curricula."""

from collections.abc import Iterator

from ctt.department.sheets.answers import IGNORE, Question, question
from ctt.department.sheets.headings import (
    column_names,
)
from ctt.department.sheets.hints import (
    are_amounts,
    are_times,
    are_yes_or_no,
    hints_at,
)
from ctt.department.sheets.layout import ABSENCES, SOURCES, Layout
from ctt.department.sheets.names import number_key
from ctt.department.sheets.roles import are_slot_ids, ask_role, assume_role, is_remark, splits
from ctt.department.sheets.tables import Column, Table
from ctt_validator.rules import STATED_RULES


def register_questions(layout: Layout, table: Table) -> Iterator[Question]:
    role = column_names(table.kind)[0]
    kind, name = role.lower(), table.sheet.name
    days = [c for c in table.unread if are_times([c.label]) and len(c.label) < 20]
    if len(days) > 1 and layout.answers.among([*ABSENCES, IGNORE], "grid", name) is None:
        labels = {"Available": "Open times", "Unavailable": "Closed times", IGNORE: "Leave it out"}
        yield question(("grid", name), f"What do the columns for days on {name} mark?", labels)
    used = {
        number_key(text)
        for courses in layout.tables("Courses", "Links")
        for column in courses.of(*SOURCES[kind][1])
        for text in column.texts
    }
    listed_names = {number_key(text) for column in table.of(role) for text in column.texts}
    for column in (each for each in table.unread if each not in days):
        own = set(map(number_key, column.texts))
        is_unique = len(own) == len(table.tuples([column]))
        if is_unique and len(used & own) > max(len(used) / 2, len(used & listed_names)):
            yield assume_role(column, role)  # the courses use these codes
        elif not is_remark(column) and (roles := _register_roles(layout, column)):
            yield ask_role(column, *roles)


def _register_roles(layout: Layout, column: Column) -> list[str]:
    table, label, texts = column.table, column.label, column.texts
    if roles := _absence_roles(layout, column):
        return roles
    if table.kind == "Rooms":
        return _room_register_roles(table, column)
    if hints_at(label, "limit") and are_amounts(texts) and not hints_at(label, "totals", "size"):
        return ["Max daily", *(name for name in column_names(table.kind) if name in STATED_RULES)]
    if table.kind == "Curricula":
        if layout.holds(column, "course", 0.3) and not layout.lacks("curriculum"):
            return ["Courses"]
        if layout.holds(column, "room") and not layout.has("Rooms"):
            return ["Rooms"]
        keys = table.of("Curriculum", "Curriculum part")
        if layout.holds(column, "curriculum") and not are_amounts(texts):
            return ["Part of"]
        if hints_at(label, "curriculum") and keys and splits(table, keys, column):
            return ["Curriculum part"]
        if hints_at(label, "size") and are_amounts(texts) and not table.of("Students"):
            return ["Students"]
    if table.is_recognised:
        return []
    roles = [IGNORE, "Title", "Courses", "Unavailable", "Available", "Max daily", "Max days"]
    return ["Title", *roles] if hints_at(label, "title") else roles


def _absence_roles(layout: Layout, column: Column) -> list[str]:
    label, texts = column.label, column.texts
    hard, wishes = ["Available", "Unavailable"], ["Preferred", "Unwanted"]
    if hints_at(label, "closed"):
        hard, wishes = hard[::-1], wishes[::-1]
    roles = [*wishes, *hard] if hints_at(label, "wish") else [*hard, *wishes]
    if are_times(texts) or (hints_at(label, "timeslot") and are_slot_ids(layout, texts)):
        return roles
    is_count = hints_at(label, "limit", "length") and not hints_at(label, "closed", "choice")
    is_other = is_count or are_yes_or_no(texts) or "type" in label.lower()
    return [IGNORE, *roles] if hints_at(label, "time") and not is_other else []


def _room_register_roles(table: Table, column: Column) -> list[str]:
    label, texts = column.label, column.texts
    if are_yes_or_no(texts):
        return ["Type: Lab"] if hints_at(label, "lab") and not table.of("Type") else []
    if are_amounts(texts) and not table.of("Seats"):
        return ["Seats"] if hints_at(label, "size") or not table.is_recognised else []
    return [] if table.is_recognised else ["Type", "Site", "Title"]
