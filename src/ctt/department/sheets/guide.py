"""The rules that a constraint can state, as a table for the template and the manual."""

from ctt.department.sheets.loading import Sheet
from ctt_validator.rules import STATED_RULES
from ctt_validator.rules.stated import StatedRule

GUIDE = "Guide"
GUIDE_HEADINGS = ["Rule", "For", "Limit", "When", "Meaning"]
_WHEN = {"": "", "optional": "May be given", "required": "Needed"}


def guide_rows() -> list[list[str]]:
    return [
        [rule.name, _subject(rule), _unit(rule), _WHEN[rule.when], rule.meaning]
        for rule in STATED_RULES.values()
    ]


def _subject(rule: StatedRule) -> str:
    if rule.is_about_people:
        return "People"
    return "Courses" if rule.scope.least_items == 1 else "Two or more courses"


def _unit(rule: StatedRule) -> str:
    return f"{rule.limit.capitalize()}s" if rule.limit else ""


def is_guide(sheet: Sheet) -> bool:
    """Whether it is the template's Guide sheet, which is no part of the department."""
    return sheet.name == GUIDE and sheet.rows[:1] == [GUIDE_HEADINGS]
