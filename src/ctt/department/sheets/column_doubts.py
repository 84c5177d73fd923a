"""Doubts about what a column holds. Each choice of a question must put that question to rest."""

import re
from collections.abc import Iterator
from statistics import median

from ctt.department.sheets.answers import IGNORE, Answers, Choice, Key, Question, question
from ctt.department.sheets.headings import (
    column_names,
    heading_key,
    is_code_heading,
    is_part_of_name,
)
from ctt.department.sheets.hints import (
    DATE,
    NO,
    YES,
    are_among,
    are_amounts,
    are_prose,
    are_split_hours,
    are_times,
    are_yes_or_no,
    hints_at,
    mostly,
)
from ctt.department.sheets.layout import ABSENCES, LENGTHS, ONE_CURRICULUM, SOURCES, Layout
from ctt.department.sheets.names import fold, number_key
from ctt.department.sheets.tables import Column, Table
from ctt_validator.errors import listed, quoted
from ctt_validator.rules import STATED_RULES

_LABELS = {
    "Teachers": "Teachers, who attend every meeting",
    "Possible teachers": "Those who could teach it; take whoever has fewest courses so far",
    "Curricula": "Curricula: groups of students who attend",
    "Curriculum part": "Part of the curriculum's name: rows that differ in it have other students",
    "Students": "The number of students",
    "Meetings": "The number of meetings a week",
    "Duration": "The timeslots that a meeting lasts",
    "Duration in hours": "The hours that a meeting lasts",
    "Duration in minutes": "The minutes that a meeting lasts",
    "L-T-P": "Hours a week of lectures, tutorials and labs",
    "Rooms": "The rooms, or the types of room, that may be used",
    "When": "The only times that are open to the course",
    "Available": "The only times that are open",
    "Unavailable": "Times that are closed",
    "Preferred": "Times that are preferred, as a wish",
    "Unwanted": "Times to avoid, as a wish",
    "Day": "Its fixed day or days",
    "Time": "Its fixed time of day",
    "Start": "The time at which it starts",
    "End": "The time at which it ends",
    "Duration: 2": "A yes means meetings of two timeslots",
    "Basket: electives": "A yes means an elective; a curriculum's electives meet at the same times",
    "Weeks: odd": "A yes means odd weeks only",
    "Weeks: 1-7": "A yes means weeks 1 to 7 only",
    "Part of": "The larger curriculum whose meetings it attends",
    "Basket": "A basket: students take one of its courses, which meet at the same times",
    "Weeks": "The weeks in which it meets, such as odd or 1-7",
    "Tags": "Only a label",
    "Title": "The name to show",
    "Courses": "Their courses",
    "Clashes with": "Courses that it must not clash with",
    IGNORE: "Leave it out",
}
_AMOUNTS = (
    *("Hours a week", "Meetings", "Timeslots a week", "Hours a term"),
    *("Duration", "Duration in hours", "Duration in minutes"),
)
_HINTED = (
    ("teacher", ["Teachers"]),
    ("curriculum", ["Curricula"]),
    ("size", ["Students"]),
    ("length", _AMOUNTS),
    ("title", ["Title"]),
)
_TERM = re.compile(r"(autumn|fall|spring|summer|winter)( term| semester|\W*[\d/-]+)?$", re.I)
_NOT_TAUGHT = re.compile(r"cancell?ed|inactive|not (offered|running)|withdrawn|suspended", re.I)
_KEYS = ("Courses", "Links", "Rooms", "Teachers", "Curricula", *ABSENCES)


def column_doubts(layout: Layout) -> Iterator[Question]:
    if not layout.tables("Courses"):
        return
    for table in layout.tables(*_KEYS):
        yield from _unknown_key(layout, table)
    for table in layout.tables("Rooms", "Teachers", "Curricula"):
        yield from _register_doubts(layout, table)
    for table in layout.tables("Courses", "Links"):
        yield from _rows_to_leave(table, layout.answers)
        yield from _misfits(table)
        yield from _split_hours(table)
        yield from _rival_curricula(layout, table)
        yield from _curriculum_parts(table)
        for column in table.unread:
            if roles := _course_roles(layout, column):
                yield _ask(column, *roles)
    for table in layout.tables("Week", *ABSENCES):
        if layout.kinds[table.sheet] == table.kind:  # and no grid within another sheet
            yield from _time_doubts(table)


def missing_doubts(layout: Layout) -> Iterator[Question]:
    """No course has a teacher, say, while a column that could hold them is unread."""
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
    """Each with whether it is likely."""
    for column in (c for table in layout.tables("Courses", "Links") for c in table.unread):
        if _is_remark(column):
            continue
        is_likely, is_amount = hints_at(column.label, what), are_amounts(column.texts)
        is_other = hints_at(column.label, "length", "size", "room", "time", "limit")
        if what == "length":
            is_other = hints_at(column.label, "teacher", "curriculum", "size", "room", "limit")
            if is_amount and (is_likely or not (is_other or is_code_heading(column.label))):
                for role in _AMOUNTS:
                    label = f"{_label(role)}, in {column}"
                    yield is_likely, Choice(label, {column.key: role})
        elif is_likely or not (is_other or is_amount or are_yes_or_no(column.texts)):
            roles = _teacher_roles(column) if what == "teacher" and is_likely else []
            for role in roles or SOURCES[what][1][:1]:
                yield is_likely, Choice(f"In {column}: {_label(role)}", {column.key: role})
    for table in layout.tables(SOURCES[what][0]) if what in SOURCES else ():
        for column in table.unread:
            if layout.holds(column, "course", 0.3):
                yield True, Choice(f"Their courses are in {column}", {column.key: "Courses"})


def _teacher_roles(column: Column) -> list[str]:
    if hints_at(column.label, "choice"):
        return ["Possible teachers", "Teachers"]
    return ["Teachers"]


def _label(role: str) -> str:
    if role.startswith(("Rooms:", "Type:")):
        return f"A yes means the type of room {quoted(role.partition(': ')[2])}"
    return _LABELS.get(role, role)


def _ask(column: Column, *roles: str, text: str = "is not read") -> Question:
    labels = {role: _label(role) for role in (*roles, IGNORE)}
    subject = str(column)
    text = f"{subject[0].upper()}{subject[1:]} {text}. What does it hold?"
    return question(column.key, text, labels, is_open=True)


def _assume(column: Column, role: str) -> Question:
    text = f"on {column.table.sheet.name}, {quoted(column.label)} is {role}"
    return question(column.key, "" if role == IGNORE else text, {role: ""})


def _is_remark(column: Column) -> bool:
    is_dates = mostly(column.texts, DATE.match) and not hints_at(column.label, "curriculum")
    return hints_at(column.label, "remark") or are_prose(column.texts) or is_dates


def _unknown_key(layout: Layout, table: Table) -> Iterator[Question]:
    """No heading says which column has the names."""
    role, columns = column_names(table.kind)[0], table.unread
    if table.columns.keys() & {role, "Curriculum part"} or not table.sheet.filled:
        return
    topic = "course" if table.kind == "Links" else role.lower()
    known = [c for c in columns if topic in SOURCES and layout.holds(c, topic)]
    first = min(table.sheet.columns_below(table.header.number), default=0)
    if columns and columns[0].position == first and (table.is_recognised or table.extra):
        is_serial = are_amounts(columns[0].texts) and table.kind in ("Courses", "Links")
        if not is_serial and table.kind != "Links" and known[:1] in ([], columns[:1]):
            yield _assume(columns[0], role)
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


def _misfits(table: Table) -> Iterator[Question]:
    """A known heading over cells that mean something else."""
    for column in table.of("Day", "Time", "Start", "End", "Weeks", *LENGTHS):
        role, texts = table.role(column.position), column.texts
        if column.position in table.answered:
            continue
        numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
        middle = median(numbers) if len(numbers) == len(texts) else 0
        if role in ("Day", "Start", "End") and mostly(texts, DATE.match):
            yield _assume(column, IGNORE)
        elif role in ("Day", "Time") and middle:
            yield _ask(column, role, "Meetings", "Duration", "Min days", text="holds numbers")
        elif role == "Weeks" and middle >= 4 and len(texts) == 1:  # the length of the term
            yield _assume(column, IGNORE)
        elif role == "Weeks" and middle:
            yield _ask(column, IGNORE, role, text="may count weeks, or name them")
        elif role == "Duration" and middle >= 30:
            yield _ask(column, "Duration in minutes", "Hours a term", role, text="is large")
        elif role in ("Meetings", "Timeslots a week") and middle >= 14:
            yield _ask(column, "Hours a term", role, text="is large for one week")


def _split_hours(table: Table) -> Iterator[Question]:
    """Columns of hours for lectures, tutorials and labs."""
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


def _splits(table: Table, first: list[Column], other: Column) -> bool:
    """Whether rows that agree in the first columns can differ in the other."""
    rows = set(table.tuples([*first, other]))
    return len(rows) > len({row[:-1] for row in rows})


def _rival_curricula(layout: Layout, table: Table) -> Iterator[Question]:
    """A Year or Semester is read, though a column of groups' IDs may say better who attends."""
    read = table.of("Curricula", "Curriculum part")
    if len(read) != 1 or read[0].position in table.answered or not is_part_of_name(read[0].label):
        return
    for column in table.unread:
        if table.spare.get(column.position) != "Curricula" or is_part_of_name(column.label):
            continue
        differs = _splits(table, read, column) or _splits(table, [column], read[0])
        if differs or (layout.tables("Curricula") and layout.holds(column, "curriculum")):
            own, other = quoted(column.label), quoted(read[0].label)
            choices = [
                Choice(f"{own} alone", {column.key: "Curricula", read[0].key: IGNORE}),
                Choice("Both together", {column.key: "Curriculum part"}),
                Choice(f"{other} alone", {column.key: IGNORE}),
            ]
            yield Question(f"Which says who attends: {column}, or {read[0]}?", choices)


def _curriculum_parts(table: Table) -> Iterator[Question]:
    """Programme and Year make the curriculum together; a Group and its Year need not."""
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
        if not (is_spare or is_group or (is_vague and is_hinted)) or _is_remark(column):
            continue
        if not _splits(table, read, column):
            continue
        if is_spare and all(is_part_of_name(each.label) for each in (*read, column)):
            yield _assume(column, "Curriculum part")
        text = f"differs between rows that have the same {quoted(read[0].label)}"
        yield _ask(column, "Curriculum part", "Curricula", text=text)


def _course_roles(layout: Layout, column: Column) -> list[str]:
    """What an unread column of the courses may be, if that could change who may meet when."""
    table, label, texts = column.table, column.label, column.texts
    if _is_remark(column):
        return []
    is_flag, roles = are_yes_or_no(texts), []
    if are_split_hours(texts):
        roles += ["L-T-P"]
    teachers = table.of("Teachers")
    is_person = hints_at(label, "teacher") and not hints_at(label, "length", "limit", "time")
    if (is_person or layout.holds(column, "teacher")) and not is_flag and teachers:
        is_office = hints_at(label, "official") or heading_key(label) == "faculty"
        is_code = is_code_heading(label) or is_code_heading(teachers[0].label)
        if not is_office and (_splits(table, teachers, column) or not is_code):
            roles += ["Teachers"]
    if layout.holds(column, "curriculum") and not are_amounts(texts):
        groups = table.of("Curricula", "Curriculum part")
        if groups and column.position not in table.spare and _splits(table, groups, column):
            roles += ["Curricula"]
    roles += _people_roles(layout, column, is_flag)
    roles += _room_roles(layout, column, is_flag)
    roles += _length_roles(layout, column, is_flag) or _time_roles(layout, column, is_flag)
    if table.kind == "Links" and layout.holds(column, "course"):
        is_same = hints_at(label, "course") and not _splits(table, table.of("Course"), column)
        return [] if is_same else ["Clashes with", "After"]
    return roles if table.is_recognised else _any_roles(layout, column, roles)


def _people_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    """For a sheet that names no curricula or teachers, though another does."""
    table, label = column.table, column.label
    if is_flag or hints_at(label, "length", "limit", "time") or label.lower().endswith("size"):
        return []
    has_curricula = table.of("Curricula", "Curriculum part") or layout.lacks("curriculum")
    if hints_at(label, "group") and not has_curricula:
        return ["Curricula"]
    is_person = hints_at(label, "teacher") and not hints_at(label, "official")
    if is_person and not (table.of("Teachers", "Possible teachers") or layout.lacks("teacher")):
        return _teacher_roles(column)
    return []


def _length_roles(layout: Layout, column: Column, is_flag: bool) -> list[str]:
    """It takes two of the meetings' number, their length and their total to say all."""
    label = column.label
    counts, lengths, totals = LENGTHS[:1], LENGTHS[1:4], LENGTHS[4:]
    if hints_at(label, "block") and not layout.has(*lengths):
        return ["Duration: 2"] if is_flag else ["Duration", "Duration in hours"]
    given = [kind for kind in (counts, lengths, totals) if layout.has(*kind)]
    is_length = hints_at(label, "length", "minutes") and are_amounts(column.texts)
    if len(given) != 1 or not is_length or hints_at(label, "credit", "limit", "size", "edge"):
        return []
    return [role for role in _AMOUNTS if role not in given[0]]


def _any_roles(layout: Layout, column: Column, likely: list[str]) -> list[str]:
    """For a heading in another language, which may mean anything."""
    label, hinted = column.label, list[str]()
    for topic, roles in _HINTED:
        if hints_at(label, topic) and (topic in ("size", "title") or layout.lacks(topic)):
            hinted += roles
    others = ["Teachers", "Curricula", "Curriculum part", "Rooms", "Title", "When", "Day", "Time"]
    if are_yes_or_no(column.texts):
        others = ["Rooms: Lab", "Duration: 2", "Basket: electives", *others]
    if are_amounts(column.texts):
        others = ["Students", *_AMOUNTS, *others]
    return [*hinted, *likely, IGNORE, *others]


def _rows_to_leave(table: Table, answers: Answers) -> Iterator[Question]:
    """The sheet may also hold another term's courses, or ones that are cancelled."""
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
    if hints_at(label, "timeslot") and not is_flag and _are_slot_ids(layout, texts):
        return ["When"]
    if hints_at(label, "timeslot", "edge") and column.table.of("Day") and not is_flag:
        is_end = re.search("end|finish|to$", label.lower())
        return ["End", "Start", "Time"] if is_end else ["Start", "Time", "End"]
    if hints_at(label, "time") and not is_flag and not are_amounts(texts):
        return [IGNORE, "When", "Basket"]
    return []


def _are_slot_ids(layout: Layout, texts: list[str]) -> bool:
    return are_among(texts, lambda text: fold(text) in layout.week.slot_ids)


def _register_doubts(layout: Layout, table: Table) -> Iterator[Question]:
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
            yield _assume(column, role)  # the courses use these codes
        elif not _is_remark(column) and (roles := _register_roles(layout, column)):
            yield _ask(column, *roles)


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
        if hints_at(label, "curriculum") and keys and _splits(table, keys, column):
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
    if are_times(texts) or (hints_at(label, "timeslot") and _are_slot_ids(layout, texts)):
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


def _time_doubts(table: Table) -> Iterator[Question]:
    for column in table.unread:
        if _is_remark(column) or column.position in table.spare:
            continue
        if table.kind == "Week":
            if not table.of("Days") or not table.of("Times", "Start"):
                if are_times(column.texts) or not table.is_recognised:
                    yield _ask(column, "Times", "Days", "Start", "End")
            elif are_times(column.texts) and not table.of("End"):
                yield _ask(column, "Start", "End", "Times")
        elif table.extra:
            continue
        elif are_times(column.texts) or not table.of("Day", "Time", "Start", "When"):
            yield _ask(column, "When", "Day", "Time", "Start", "End")
        elif are_yes_or_no(column.texts) or heading_key(column.label) == heading_key("status"):
            yield question(
                column.key,
                f"Does {column} say whether that time is free?",
                {"Available": "Yes", IGNORE: "No"},
            )
