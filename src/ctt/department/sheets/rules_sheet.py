"""The Rules sheet, which gives the weights of the rules that every department has."""

from ctt.department.sheets.cells import Notes
from ctt.department.sheets.headings import heading_key
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import Row
from ctt_validator.errors import quoted, unknown
from ctt_validator.formulations import own_rules
from ctt_validator.limits import LARGEST_WEIGHT
from ctt_validator.model import Formulation
from ctt_validator.rules import RULES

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


def read_rules(rows: list[Row] | None, notes: Notes) -> Formulation:
    """The department's formulation. `rows` is None if there is no Rules sheet."""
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
        elif word == "hard":
            weights[rule] = None
        elif rule in always_hard:
            notes.error(value, f"{rule} is always hard, so it cannot weigh {quoted(value.text)}")
        else:
            weights[rule] = (
                0 if word == "off" else notes.number(value, "Weight", LARGEST_WEIGHT) or 0
            )
    soft = {rule: weight for rule, weight in weights.items() if weight}
    off = [rule for rule, weight in DEFAULT_WEIGHTS.items() if weight and rule not in weights]
    if off:
        notes.assumed.append(f"these rules are off, as the Rules omit them: {', '.join(off)}")
    hard = (rule for rule, weight in weights.items() if weight is None and rule not in always_hard)
    return own_rules(soft, hard=tuple(hard))
