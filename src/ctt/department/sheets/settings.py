"""The Week and Rules sheets."""

from ctt.department.sheets.cells import Notes
from ctt.department.sheets.headings import heading_key
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import Row
from ctt.department.sheets.times import WEEKDAYS, next_time, with_ends
from ctt_validator.errors import quoted, unknown
from ctt_validator.formulations import own_rules
from ctt_validator.limits import LARGEST_WEIGHT, check_limit
from ctt_validator.model import Formulation
from ctt_validator.rules import RULES
from ctt_validator.week import Time, WeekNames

DEFAULT_WEIGHTS = {
    "RoomCapacity": 1,
    "MinWorkingDays": 5,
    "CurriculumCompactness": 2,
    "TeacherCompactness": 1,
    "RoomStability": 1,
    "StudentLoad": 2,
    "TeacherLoad": 2,
    "TeacherDays": 5,
    "TravelDistance": 2,
    "Wishes": 1,
    "IsolatedLectures": 0,
}


def read_week(rows: list[Row], notes: Notes) -> WeekNames:
    days: dict[str, str] = {}
    times: dict[str, Time] = {}
    for row in rows:
        for cell in row.filled("Days")[:1]:
            with notes.about(cell):
                if fold(cell.text) in days:
                    notes.assumed.append("a day that the Week repeats is one day")
                check_limit("days", len({*days, fold(cell.text)}))
                days.setdefault(fold(cell.text), notes.name(cell, "day"))
        parts = (row.filled("Start") + row.filled("End"))[:2] or row.filled("Times")[:1]
        if parts and (text := "-".join(cell.text for cell in parts)) not in times:
            with notes.about(parts[0]):
                check_limit("timeslots a day", len(times) + 1)
                times[text] = next_time(text, list(times.values()))
    hourly = [Time("", 60 * hour) for hour in range(8, 18)]
    return WeekNames(
        tuple(days.values()) or WEEKDAYS[:5], with_ends(list(times.values()) or hourly)
    )


def read_rules(rows: list[Row] | None, notes: Notes) -> Formulation:
    """None stands for no such sheet."""
    if rows is None:
        return own_rules({rule: weight for rule, weight in DEFAULT_WEIGHTS.items() if weight})
    names, always_hard = {heading_key(name): name for name in RULES}, own_rules({}).hard
    weights: dict[str, int | None] = {}  # None for hard
    for row in rows:
        cell, value = row.cell("Rule"), row.cell("Weight")
        rule, word = names.get(heading_key(cell.text)), fold(value.text)
        if rule is None:
            notes.error(cell, unknown("rule", cell.text, RULES))
        elif rule in weights:
            notes.error(cell, f"{rule} is listed twice")
        elif word == "hard" and rule not in (*always_hard, "RoomCapacity"):
            notes.error(value, f"{rule} cannot be hard; give it a large weight, such as 100")
        elif word == "hard":
            weights[rule] = None
        elif rule in always_hard:
            notes.error(value, f"{rule} is always hard, so it cannot weigh {quoted(value.text)}")
        else:
            weights[rule] = (
                0 if word == "off" else notes.number(value, "Weight", LARGEST_WEIGHT) or 0
            )
    soft = {rule: weight for rule, weight in weights.items() if weight}
    return own_rules(soft, hard_capacity=weights.get("RoomCapacity", 0) is None)
