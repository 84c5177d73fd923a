"""Questions about what a column holds. Each choice must settle its question for good."""

import re
from collections.abc import Iterator
from statistics import median

from ctt.department.sheets.answers import IGNORE, Answers, Choice, Question, question
from ctt.department.sheets.course_roles import course_roles
from ctt.department.sheets.headings import (
    column_names,
    heading_key,
    is_part_of_name,
)
from ctt.department.sheets.hints import (
    DATE,
    NO,
    YES,
    are_amounts,
    are_times,
    are_yes_or_no,
    hints_at,
    mostly,
)
from ctt.department.sheets.layout import ABSENCES, LENGTHS, SOURCES, Layout
from ctt.department.sheets.register_questions import register_questions
from ctt.department.sheets.roles import (
    ask_role,
    assume_role,
    is_remark,
    splits,
)
from ctt.department.sheets.tables import Column, Table
from ctt_validator.errors import listed, quoted

_TERM = re.compile(r"(autumn|fall|spring|summer|winter)( term| semester|\W*[\d/-]+)?$", re.I)
_NOT_TAUGHT = re.compile(r"cancell?ed|inactive|not (offered|running)|withdrawn|suspended", re.I)
_KEYS = ("Courses", "Links", "Rooms", "Teachers", "Curricula", *ABSENCES)


def column_questions(layout: Layout) -> Iterator[Question]:
    if not layout.tables("Courses"):
        return
    for table in layout.tables(*_KEYS):
        yield from _unknown_key(layout, table)
    for table in layout.tables("Rooms", "Teachers", "Curricula"):
        yield from register_questions(layout, table)
    for table in layout.tables("Courses", "Links"):
        yield from _rows_to_leave(table, layout.answers)
        yield from _misleading_headings(table)
        yield from _split_hours(table)
        yield from _competing_curricula(layout, table)
        yield from _curriculum_parts(table)
        for column in table.unread:
            if roles := course_roles(layout, column):
                yield ask_role(column, *roles)
    for table in layout.tables("Week", *ABSENCES):
        if layout.kinds[table.sheet] == table.kind:  # and no grid within another sheet
            yield from _time_questions(table)


def _unknown_key(layout: Layout, table: Table) -> Iterator[Question]:
    """Ask which column has the names, if no heading says so."""
    role, columns = column_names(table.kind)[0], table.unread
    if table.columns.keys() & {role, "Curriculum part"} or not table.sheet.filled:
        return
    topic = "course" if table.kind == "Links" else role.lower()
    known = [c for c in columns if topic in SOURCES and layout.holds(c, topic)]
    first = min(table.sheet.columns_below(table.header.number), default=0)
    if columns and columns[0].position == first and (table.is_recognised or table.extra):
        is_serial = are_amounts(columns[0].texts) and table.kind in ("Courses", "Links")
        if not is_serial and table.kind != "Links" and known[:1] in ([], columns[:1]):
            yield assume_role(columns[0], role)
    hinted = [c for c in columns if topic in SOURCES and hints_at(c.label, topic)]
    ranked = [*known, *sorted([*hinted, *columns], key=lambda c: are_amounts(c.texts))]
    choices = [Choice(f"It is {c}", {c.key: role}) for c in dict.fromkeys(ranked)]
    name = table.sheet.name
    if table.header.number and not table.is_recognised:
        has_data = any(text.isdecimal() and int(text[:9]) > 20 for text in table.headings)
        has_data |= any(table.headings[each.position] in each.texts for each in columns)
        headless = Choice("The sheet has no row of headings", {("headings", name): "none"})
        choices.insert(0 if has_data else len(choices), headless)
    choices.append(Choice("Leave the sheet out", {("sheet", name): IGNORE}))
    if len(choices) > 1:
        yield Question(f"Which column of {name} names the {topic}?", choices)


def _misleading_headings(table: Table) -> Iterator[Question]:
    """Ask about a known heading whose cells seem to mean something else."""
    for column in table.of("Day", "Time", "Start", "End", "Weeks", *LENGTHS):
        role, texts = table.role(column.position), column.texts
        if column.position in table.answered:
            continue
        numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
        middle = median(numbers) if len(numbers) == len(texts) else 0
        if role in ("Day", "Start", "End") and mostly(texts, DATE.match):
            yield assume_role(column, IGNORE)
        elif role in ("Day", "Time") and middle:
            yield ask_role(column, role, "Meetings", "Duration", "Min days", text="holds numbers")
        elif role == "Weeks" and middle >= 4 and len(texts) == 1:  # the length of the term
            yield assume_role(column, IGNORE)
        elif role == "Weeks" and middle:
            yield ask_role(column, IGNORE, role, text="may count weeks, or name them")
        elif role == "Duration" and middle >= 30:
            yield ask_role(column, "Duration in minutes", "Hours a term", role, text="is large")
        elif role in ("Meetings", "Timeslots a week") and middle >= 14:
            yield ask_role(column, "Hours a term", role, text="is large for one week")


def _split_hours(table: Table) -> Iterator[Question]:
    """Ask about separate columns of hours for lectures, tutorials and labs."""
    found: dict[str, Column] = {}
    meetings = [each for each in table.of("Meetings") if each.position not in table.answered]
    for column in sorted([*meetings, *table.unread], key=lambda each: each.position):
        is_hours = are_amounts(column.texts) and not hints_at(column.label, "size")
        for topic in ("lecture", "tutorial", "lab") if is_hours else ():
            if hints_at(column.label, f"{topic}s") and topic not in found:
                found[topic] = column
                break
    is_flag = len(found) == 1 and all(are_yes_or_no(each.texts) for each in found.values())
    if found.keys() - {"lecture"} and not is_flag:
        labels = listed([quoted(column.label) for column in found.values()])
        roles = {column.key: f"{topic.title()} hours" for topic, column in found.items()}
        left = {column.key: IGNORE for column in found.values() if column not in meetings}
        label = f"Hours a week; make a course for each kind: {', '.join(found)}"
        choices = [Choice(label, roles), Choice("No; leave out those that are not read", left)]
        yield Question(f"Are {labels} on {table.sheet.name} hours of teaching?", choices)


def _competing_curricula(layout: Layout, table: Table) -> Iterator[Question]:
    """Ask who attends, if a Year or Semester is read and a column of groups is not."""
    read = table.of("Curricula", "Curriculum part")
    if len(read) != 1 or read[0].position in table.answered or not is_part_of_name(read[0].label):
        return
    for column in table.unread:
        if table.spare.get(column.position) != "Curricula" or is_part_of_name(column.label):
            continue
        differs = splits(table, read, column) or splits(table, [column], read[0])
        if differs or (layout.tables("Curricula") and layout.holds(column, "curriculum")):
            own, other = quoted(column.label), quoted(read[0].label)
            choices = [
                Choice(f"{own} alone", {column.key: "Curricula", read[0].key: IGNORE}),
                Choice("Both together", {column.key: "Curriculum part"}),
                Choice(f"{other} alone", {column.key: IGNORE}),
            ]
            yield Question(f"Which says who attends: {column}, or {read[0]}?", choices)


def _curriculum_parts(table: Table) -> Iterator[Question]:
    """Ask whether a column is part of the curriculum's name.

    Programme and Year name a curriculum together, but a Group and its Year need not.
    """
    read = table.of("Curricula", "Curriculum part")
    is_vague = any(
        is_part_of_name(each.label)
        or each.position in table.answered
        or mostly(each.texts, lambda text: len(text) < 2 or text.startswith(("Y1", "Y2", "Y3")))
        for each in read
    )
    for column in table.unread if read else ():
        is_spare = table.spare.get(column.position) == "Curricula"
        is_hinted = hints_at(column.label, "curriculum") and not hints_at(column.label, "link")
        is_group = is_hinted and hints_at(column.label, "group")
        if not (is_spare or is_group or (is_vague and is_hinted)) or is_remark(column):
            continue
        if not splits(table, read, column):
            continue
        if is_spare and all(is_part_of_name(each.label) for each in (*read, column)):
            yield assume_role(column, "Curriculum part")
        text = f"differs between rows that have the same {quoted(read[0].label)}"
        yield ask_role(column, "Curriculum part", "Curricula", text=text)


def _rows_to_leave(table: Table, answers: Answers) -> Iterator[Question]:
    """Ask about rows that may belong to another term, or be cancelled."""
    for position in range(len(table.headings)):
        column, name = Column(table, position), table.answers_name
        keys = [(topic, name, column.label) for topic in ("only", "leave_out")]
        if not 1 < len(column.texts) < 8 or any(answers.get(*key) is not None for key in keys):
            continue
        terms = [text for text in column.texts if _TERM.match(text)]
        if hints_at(column.label, "term"):
            terms += [text for text in column.texts if text.casefold() in ("odd", "even")]
        unused = [text for text in column.texts if _NOT_TAUGHT.fullmatch(text)]
        if are_yes_or_no(column.texts) and hints_at(column.label, "status"):
            words = YES if "cancel" in column.label.casefold() else NO
            unused = [text for text in column.texts if text.casefold() in words]
        choices = []
        if len(terms) > 1 and table.role(position) != "Course":
            choices = [
                Choice(
                    f"Those of {quoted(term)}", {keys[1]: "; ".join(t for t in terms if t != term)}
                )
                for term in terms
            ]
        elif unused:
            choices = [Choice(f"Not those with {quoted(unused[0])}", {keys[1]: "; ".join(unused)})]
        if choices:
            choices.append(Choice("All of them", {keys[1]: ""}))
            yield Question(f"Going by {column}, which rows are to be timetabled?", choices)


def _time_questions(table: Table) -> Iterator[Question]:
    for column in table.unread:
        if is_remark(column) or column.position in table.spare:
            continue
        if table.kind == "Week":
            if not table.of("Days") or not table.of("Times", "Start"):
                if are_times(column.texts) or not table.is_recognised:
                    yield ask_role(column, "Times", "Days", "Start", "End")
            elif are_times(column.texts) and not table.of("End"):
                yield ask_role(column, "Start", "End", "Times")
        elif table.extra:
            continue
        elif are_times(column.texts) or not table.of("Day", "Time", "Start", "When"):
            yield ask_role(column, "When", "Day", "Time", "Start", "End")
        elif are_yes_or_no(column.texts) or heading_key(column.label) == heading_key("status"):
            yield question(
                column.key,
                f"Does {column} say whether that time is free?",
                {"Available": "Yes", IGNORE: "No"},
            )
