"""The *role* of a column is what it holds, such as Teachers. How to ask about one, in words."""

from ctt.department.sheets.answers import IGNORE, Question, question
from ctt.department.sheets.hints import (
    DATE,
    are_among,
    are_prose,
    hints_at,
    mostly,
)
from ctt.department.sheets.layout import Layout
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import Column, Table
from ctt_validator.errors import quoted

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
AMOUNTS = (
    *("Hours a week", "Meetings", "Timeslots a week", "Hours a term"),
    *("Duration", "Duration in hours", "Duration in minutes"),
)


def role_label(role: str) -> str:
    if role.startswith(("Rooms:", "Type:")):
        return f"A yes means the type of room {quoted(role.partition(': ')[2])}"
    return _LABELS.get(role, role)


def ask_role(column: Column, *roles: str, text: str = "is not read") -> Question:
    labels = {role: role_label(role) for role in (*roles, IGNORE)}
    subject = str(column)
    text = f"{subject[0].upper()}{subject[1:]} {text}. What does it hold?"
    return question(column.key, text, labels, is_open=True)


def assume_role(column: Column, role: str) -> Question:
    text = f"on {column.table.sheet.name}, {quoted(column.label)} is {role}"
    return question(column.key, "" if role == IGNORE else text, {role: ""})


def is_remark(column: Column) -> bool:
    is_dates = mostly(column.texts, DATE.match) and not hints_at(column.label, "curriculum")
    return hints_at(column.label, "remark") or are_prose(column.texts) or is_dates


def splits(table: Table, first: list[Column], other: Column) -> bool:
    """Whether rows that agree in the first columns can differ in the other."""
    rows = set(table.tuples([*first, other]))
    return len(rows) > len({row[:-1] for row in rows})


def teacher_roles(column: Column) -> list[str]:
    if hints_at(column.label, "choice"):
        return ["Possible teachers", "Teachers"]
    return ["Teachers"]


def are_slot_ids(layout: Layout, texts: list[str]) -> bool:
    return are_among(texts, lambda text: fold(text) in layout.week.slot_ids)
