"""Questions about what a sheet is for. Each choice must settle its question for good."""

import re
from collections.abc import Iterator

from ctt.department.sheets.answers import IGNORE, Choice, Question, question
from ctt.department.sheets.headings import (
    KINDS,
    column_names,
    heading_key,
    is_code_heading,
    kind_of_sheet,
    owner_in,
    usual_columns,
)
from ctt.department.sheets.hints import are_amounts, are_times, hints_at
from ctt.department.sheets.layout import ABSENCES, LENGTHS, ONE_CURRICULUM, Layout
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.meeting_list import HEADINGS
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import Column, Table
from ctt.department.sheets.week_questions import holds_settings
from ctt_validator.errors import listed, quoted

_LABELS = {
    "Courses": "It lists courses to timetable",
    ONE_CURRICULUM: "It lists the courses of one curriculum, which has the sheet's name",
    "Links": "It says more about the courses, such as who teaches or attends each",
    "Rooms": "It lists rooms",
    "Teachers": "It lists teachers",
    "Curricula": "It lists curricula: groups of students who attend the same courses",
    "Unavailable": "It lists times that are closed to someone",
    "Available": "It lists the only times that are open to someone",
    "Week": "It lists the days or the timeslots of the week",
    "Rules": "It gives the weights of ctt's rules",
    "Constraints": "It lists constraints, under the headings Rule and For",
    IGNORE: "Leave it out",
}
_OUTDATED = re.compile(r"(?i)\b(old|copy|backup|previous|last|draft|(19|20)\d\d)\b|\(\d\)")


def sheet_questions(layout: Layout, are_named: bool) -> Iterator[Question]:
    """Questions about the sheets whose names tell their kind, or else about the others.

    The others are best judged once the columns of the first are settled.
    """
    if not layout.tables("Courses"):
        yield from _where_are_the_courses(layout)
    elif are_named:
        for sheet, kind in layout.kinds.items():
            if sheet not in layout.answered and sheet.filled:
                yield from _misnamed(layout, sheet, kind)
        yield from _repeated_absences(layout)
    else:
        for sheet in layout.unread:
            if kind_by_name := kind_of_sheet(sheet.name):
                yield from _skipped(layout, sheet, kind_by_name)
            else:
                yield from _unnamed(layout, sheet)


def _ask(sheet: Sheet, text: str, *kinds: str) -> Question:
    labels = {kind: _LABELS[kind] for kind in (*kinds, IGNORE)}
    headings = [quoted(text) for text in Table(sheet, "Courses").headings if text]
    text = f"The sheet {quoted(sheet.name)} ({listed(headings, 6)}) {text}. What is it for?"
    return question(("sheet", sheet.name), text, labels, is_open=True)


def _assume(sheet: Sheet, kind: str) -> Question:
    text = "" if kind == IGNORE else f"the sheet {quoted(sheet.name)} is {kind}"
    return question(("sheet", sheet.name), text, {kind: ""})


def _is_timetable(sheet: Sheet) -> bool:
    return Table(sheet, "Meetings").columns.keys() >= {"Course", "Day", "Start"}


def _where_are_the_courses(layout: Layout) -> Iterator[Question]:
    tables = [Table(sheet, "Courses") for sheet in layout.unread]
    likely = [t for t in tables if "Course" in t.columns and not kind_of_sheet(t.sheet.name)]
    if len(likely) == 1 and not (likely[0].sheet.is_hidden or "Day" in likely[0].columns):
        yield _assume(likely[0].sheet, "Courses")
    tables = [table for table in tables if len(table.sheet.filled) > 1]
    tables.sort(key=_unlikeness)
    if not tables or [table.headings[:5] for table in likely] == [list(HEADINGS[:5])]:
        return  # it is a timetable that ctt wrote
    if len(tables) == 1:
        yield _assume(tables[0].sheet, "Courses")
    alike = [table.sheet.name for table in tables if _is_alike(table, tables[0])]
    choices = [
        Choice(f"{quoted(table.sheet.name)}", {("sheet", table.sheet.name): "Courses"})
        for table in tables[:20]
    ]
    if len(alike) > 1:
        names = listed(list(map(quoted, alike)), 6)
        choices[:0] = [
            Choice(label, {("sheet", name): kind for name in alike})
            for kind, label in (
                (ONE_CURRICULUM, f"{names}; each has students of its own, who go by its name"),
                ("Courses", f"{names}, as one list"),
            )
        ]
    yield Question("There is no Courses sheet. Which sheet lists the courses?", choices)


def _unlikeness(table: Table) -> tuple[int, ...]:
    """A key that is lowest for the table that looks most like a list of courses."""
    has_key = "Course" in table.columns and table.is_recognised
    is_named = hints_at(table.sheet.name, "course") and not hints_at(table.sheet.name, "teacher")
    return not has_key, not is_named, _is_timetable(table.sheet), -len(table.columns)


def _is_alike(one: Table, other: Table) -> bool:
    first, second = ({heading_key(text) for text in each.headings if text} for each in (one, other))
    return len(first & second) >= 0.7 * max(len(first), len(second))


def _misnamed(layout: Layout, sheet: Sheet, kind: str) -> Iterator[Question]:
    """Ask about a sheet whose name promises columns that it lacks."""
    (table,) = (each for each in layout.tables(kind) if each.sheet is sheet)
    if kind in ABSENCES and not (table.extra or table.of("Day", "Time", "Start", "When")):
        other = kind_of_sheet(re.sub(r"(?i)available", "", sheet.name).strip(" _-"))
        if other in ("Rooms", "Teachers") and not layout.tables(other):
            yield _assume(sheet, other)
        elif table.rows:
            yield _ask(sheet, "has no column Day or Time", kind, "Rooms", "Teachers")
    if kind in ("Teachers", "Curricula") and hints_at(sheet.name, "course"):  # course-groups
        keys = Table(sheet, "Links").of("Course")
        if keys and layout.holds(keys[0], "course", 1):
            yield _assume(sheet, "Links")
    needed = {"Rules": {"Rule", "Weight"}, "Constraints": {"Rule"}}.get(kind, set())
    is_other = kind == "Constraints" and not table.columns.keys() & {"For", "Tag"}
    if table.rows and (is_other or not needed <= table.columns.keys()):
        text = f"lacks the headings {', '.join(usual_columns(kind)[:2])}, so ctt cannot obey it"
        yield _ask(sheet, text, IGNORE, kind)


def _repeated_absences(layout: Layout) -> Iterator[Question]:
    """Ask about a second list of times, if it repeats names or looks like last year's."""
    for kind in ABSENCES:
        tables = sorted(layout.tables(kind), key=lambda t: bool(_OUTDATED.search(t.sheet.name)))
        seen: set[tuple[str | None, str]] = set()
        for table in tables:
            names = {
                (None, fold(text)) if not text.isdigit() else (owner_in(column.label), text)
                for column in table.of("Name")[:1]
                for text in column.texts
            }
            is_outdated = _OUTDATED.search(table.sheet.name.replace("_", " "))
            if table.sheet not in layout.answered and seen and (names & seen or is_outdated):
                text = f"is a second list of times, beside {quoted(tables[0].sheet.name)}"
                yield _ask(table.sheet, text, *([IGNORE] if is_outdated else []), kind)
            seen |= names


def _skipped(layout: Layout, sheet: Sheet, kind: str) -> Iterator[Question]:
    """Ask about a sheet whose name tells its kind, but which is hidden or second of its kind."""
    table = Table(sheet, kind)
    if not table.rows:
        return
    if sheet.is_hidden:
        yield _ask(sheet, "is hidden", IGNORE, kind)
        return
    first = layout.tables(kind)[0]
    key = column_names(kind)[0]
    says_more = table.columns.keys() - {key} or any(map(_may_matter, table.unread))
    text = f"is a second sheet of {kind.lower()}, beside {quoted(first.sheet.name)}"
    if kind == "Week" and not table.columns.keys() & first.columns.keys() - {"ID"}:
        yield _assume(sheet, kind)
    elif kind == "Courses" and any(layout.holds(each, "course", 0.1) for each in table.of(key)):
        if says_more:
            yield _ask(sheet, text, "Links", kind)
        else:  # it can only add codes and titles
            yield _assume(sheet, "Links" if len(table.of(key)) > 1 else IGNORE)
    elif kind == "Curricula" and heading_key(sheet.name) == "student":
        if _says_more_of_courses(layout, _columns(table)):
            yield _ask(sheet, text, IGNORE, kind, "Links")
    else:
        yield _ask(sheet, text, kind)


def _columns(table: Table) -> list[Column]:
    columns = (Column(table, position) for position in range(len(table.headings)))
    return [column for column in columns if column.texts]


def _may_matter(column: Column) -> bool:
    return not hints_at(column.label, "remark")


def _says_more_of_courses(layout: Layout, columns: list[Column]) -> bool:
    """Whether one column names courses, and another could say who meets when."""
    courses = [column for column in columns if layout.holds(column, "course", 0.3)]
    others = [column for column in columns if column not in courses and _may_matter(column)]
    is_wanting = any(map(layout.lacks, ("teacher", "curriculum", "length")))
    return bool(courses) and (
        len(courses) > 2
        or any(
            is_wanting
            or hints_at(each.label, "teacher", "curriculum", "time", "link", "room")
            or layout.holds(each, "teacher")
            or layout.holds(each, "curriculum")
            for each in others
        )
    )


def _unnamed(layout: Layout, sheet: Sheet) -> Iterator[Question]:
    links = Table(sheet, "Links")
    if not links.rows or holds_settings(sheet):
        return
    if _is_timetable(sheet):
        if layout.lacks("teacher") and links.of("Teachers"):
            yield _ask(
                sheet, "looks like a timetable, but no other names teachers", IGNORE, "Links"
            )
        return
    adds = [
        kind
        for kind, role in (("teacher", "Teachers"), ("curriculum", "Curricula"))
        if links.of(role) and layout.lacks(kind)
    ]
    keys = links.of("Course")
    is_plain = len(links.columns) == 1 + len(adds) and not sheet.is_hidden
    rivals = [each for each in layout.unread if _is_alike(Table(each, "Links"), links)]
    if adds and is_plain and len(rivals) == 1 and keys and layout.holds(keys[0], "course", 1):
        yield _assume(sheet, "Links")
    elif kinds := _likely_kinds(layout, links):
        others = [kind for kind in KINDS if kind not in ("Rules", "Constraints")]
        yield _ask(sheet, "is not read", *kinds, *others)


def _likely_kinds(layout: Layout, links: Table) -> list[str]:
    """What a sheet with an unknown name might be, the likeliest first."""
    sheet, columns = links.sheet, _columns(links)
    likely = []
    if _is_alike(links, layout.tables("Courses")[0]) and len(columns) > 1:
        likely += ["Courses", ONE_CURRICULUM]
    has_times = any(are_times(c.texts) or are_times([c.label]) for c in columns)
    is_about = {
        kind: any(layout.holds(column, kind, 0.3) for column in columns)
        for kind in ("teacher", "curriculum", "room")
    }
    for kind, name in (("teacher", "Teachers"), ("curriculum", "Curricula")):
        is_named = hints_at(sheet.name, kind) and not hints_at(sheet.name, "course")
        is_wanted = is_about[kind] or (is_named and layout.lacks(kind))
        has_place = is_named or not layout.tables(name)
        table = Table(sheet, name)
        is_foreign = is_named and not table.is_recognised and not layout.tables(name)
        if (is_wanted and has_place and _is_register(layout, table, kind, is_named)) or (
            is_foreign and is_about[kind]
        ):
            likely.append(name)
    if _says_more_of_courses(layout, columns):
        likely += ["Links"]
    if has_times and any(is_about.values()):
        likely += ABSENCES
    elif has_times and not layout.tables("Week"):
        likely += ["Week"]
    has_sizes = any(hints_at(c.label, "size") and are_amounts(c.texts) for c in columns)
    is_rooms = hints_at(sheet.name, "room") or (has_sizes and hints_at(columns[0].label, "room"))
    if is_rooms or (is_about["room"] and not layout.tables("Rooms")):
        likely += ["Rooms"]
    if links.of("Course") and links.of("Teachers", "Curricula") and links.of(*LENGTHS):
        likely += ["Courses"]
    if not likely and _is_relevant(layout, sheet, columns):
        likely += [IGNORE]
    return likely


def _is_register(layout: Layout, table: Table, kind: str, is_named: bool) -> bool:
    """Whether it lists teachers or curricula, and says more of them than a list of contacts."""
    columns, keys = _columns(table), table.of(kind.title())
    if not is_named and any(layout.holds(column, "course", 0.3) for column in columns):
        return False
    has_ids = len(keys) > 1 and any(is_code_heading(column.label) for column in keys)
    has_limits = any(hints_at(column.label, "limit") for column in columns)
    return has_ids or has_limits or bool(table.columns.keys() - {kind.title()})


def _is_relevant(layout: Layout, sheet: Sheet, columns: list[Column]) -> bool:
    """Whether it could hold what no course has, or link people in a way that ctt cannot see."""
    if hints_at(sheet.name, "remark") or len(columns) < 2:
        return False
    is_foreign = any(not table.is_recognised for table in layout.tables("Courses"))
    return is_foreign or any(
        layout.lacks(kind) and any(hints_at(t, kind) for t in (sheet.name, columns[0].label))
        for kind in ("teacher", "curriculum")
    )
