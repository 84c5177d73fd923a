"""Questions for when no course has a teacher, a curriculum or a length."""

from collections.abc import Iterator

from ctt.department.sheets.answers import IGNORE, Choice, Key, Question
from ctt.department.sheets.headings import (
    is_code_heading,
)
from ctt.department.sheets.hints import (
    are_amounts,
    are_yes_or_no,
    hints_at,
)
from ctt.department.sheets.layout import ONE_CURRICULUM, SOURCES, Layout
from ctt.department.sheets.roles import AMOUNTS, is_remark, role_label, teacher_roles


def missing_data_questions(layout: Layout) -> Iterator[Question]:
    """Ask where the teachers are, say, if no course has one and an unread column could."""
    for what in ("teacher", "curriculum", "length"):
        if not layout.lacks(what):
            continue
        ranked = sorted(_sources(layout, what), key=lambda each: not each[0])
        choices = list({choice.label: choice for _, choice in ranked}.values())
        label = "Each has one meeting of one timeslot" if what == "length" else "They have none"
        none = Choice(label, {("missing", what): "none"})
        is_likely = bool(ranked) and ranked[0][0]
        choices = [*choices, none] if is_likely else [none, *choices]
        if what == "curriculum":
            keys: list[Key] = [("sheet", table.sheet.name) for table in layout.tables("Courses")]
            sheets = dict.fromkeys(keys, ONE_CURRICULUM)
            choices.append(Choice("The same students attend all courses of a sheet", sheets))
        lists = layout.tables(SOURCES[what][0]) if what in SOURCES else []
        if not ranked and (names := [t.sheet.name for t in lists if t.of(what.title())]):
            text = f"No course has a {what}, and ctt does not assign those on {names[0]}. What now?"
            unused = Choice(f"Leave {names[0]} out as well", {("sheet", names[0]): IGNORE})
            yield Question(text, [*choices, unused])
        elif ranked:
            yield Question(f"No course has a {what}. Where do the sheets say it?", choices)


def _sources(layout: Layout, what: str) -> Iterator[tuple[bool, Choice]]:
    """The choices of where the missing data may be, each after whether it is likely."""
    for column in (c for table in layout.tables("Courses", "Links") for c in table.unread):
        if is_remark(column):
            continue
        is_likely, is_amount = hints_at(column.label, what), are_amounts(column.texts)
        is_other = hints_at(column.label, "length", "size", "room", "time", "limit")
        if what == "length":
            is_other = hints_at(column.label, "teacher", "curriculum", "size", "room", "limit")
            if is_amount and (is_likely or not (is_other or is_code_heading(column.label))):
                for role in AMOUNTS:
                    label = f"{role_label(role)}, in {column}"
                    yield is_likely, Choice(label, {column.key: role})
        elif is_likely or not (is_other or is_amount or are_yes_or_no(column.texts)):
            roles = teacher_roles(column) if what == "teacher" and is_likely else []
            for role in roles or SOURCES[what][1][:1]:
                yield is_likely, Choice(f"In {column}: {role_label(role)}", {column.key: role})
    for table in layout.tables(SOURCES[what][0]) if what in SOURCES else ():
        for column in table.unread:
            if layout.holds(column, "course", 0.3):
                yield True, Choice(f"Their courses are in {column}", {column.key: "Courses"})
