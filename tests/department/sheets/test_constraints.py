"""The Constraints sheet learns of every rule from the validator."""

from pathlib import Path

import pytest

import ctt
from ctt.department.sheets.courses import weeks_in
from ctt.department.sheets.guide import GUIDE_HEADINGS, guide_rows
from ctt_validator.rules import STATED_RULES
from tests.department.support import folder, read, workbook

TERM = {
    "Courses": "Course|Teachers|Curricula|Meetings|Tags|Code\n"
    "Algebra|Ames|Y1|2||M1\nBotany|Boyd|Y1 A|2|lab|B1\nCivics|Ames|Y1 B|1|lab|C1",
    "Curricula": "Curriculum|Students|Part of\nY1 A|10|Y1\nY1 B|12|Y1",
    "Rooms": "Room|Type\nHall\nShed|Lab",
}
HEADINGS = "Rule|For|Limit|When|Tag|Weight\n"


def stated(row):
    return read(**TERM, Constraints=HEADINGS + row).constraints


@pytest.mark.parametrize("rule", STATED_RULES.values(), ids=list(STATED_RULES))
def test_every_rule_can_be_stated(rule):
    whom = "Ames" if rule.is_about_people else "Algebra; Botany"
    limit = {"": "", "room name": "Lab"}.get(rule.limit, "2")
    when = "Mon 9-11" if rule.when else ""
    (constraint,) = stated(f"{rule.name.upper()}|{whom}|{limit}|{when}||3")
    assert (constraint.rule, constraint.weight) == (rule.name, 3)
    assert (constraint.limit, constraint.rooms) == {"2": (2, set()), "Lab": (0, {1})}.get(
        limit, (0, set())
    )
    assert constraint.periods == ({1, 2} if when else None)
    assert len(constraint.teachers or constraint.items) == len(whom.split(";"))


@pytest.mark.parametrize(
    ("row", "field", "value"),
    [
        ("Max daily|all teachers|4", "teachers", ("Ames", "Boyd")),
        ("Max daily|all curricula|4", "curricula", ("Y1 A", "Y1 B")),
        ("Max daily|Y1|4||LAB", "tag", "lab"),
        ("Max in a row|Ames|120 min", "limit", 2),
        ("Before|M1 #2; Civics", "items", (((0, 1),), ((2, 0),))),
        ("Not at once||||lab", "items", (((1, 0), (1, 1)), ((2, 0),))),
        ("Same day|Algebra", "weight", None),
    ],
)
def test_a_row(row, field, value):
    assert getattr(stated(row)[0], field) == value


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Max dayly|Ames|4", "cell A2: unknown rule 'Max dayly' (did you mean 'Max daily'?)"),
        ("RoomCapacity|Ames", "belongs on the sheet Rules"),
        ("Max daily|Amos|4", "cell B2: unknown teacher or curriculum 'Amos'"),
        ("Max daily|Ames", "cell C2: Max daily needs a Limit"),
        ("Same day|Algebra|2", "cell C2: Same day takes no Limit"),
        ("Free time|Ames|1", "cell D2: Free time needs a When"),
        ("Same day|Algebra||Mon", "cell D2: Same day takes no When"),
        ("Max daily|Ames|4||labs", "cell E2: unknown tag 'labs'"),
        ("Before|Algebra", "Before needs at least 2 courses"),
        ("Before|Algebra #3; Botany", "has no meeting number 3"),
        ("Same day|Civics", "finds nothing here to apply to"),
    ],
)
def test_a_faulty_row(row, fault):
    with pytest.raises(ctt.InputError) as caught:
        stated(row)
    assert fault in str(caught.value)


@pytest.mark.parametrize(("write", "row"), [(folder, "Constraints.csv"), (workbook, "Constraints")])
def test_a_broken_rule_is_told_in_words_with_its_row(write, row, ctt_command):
    term = write(**TERM, Constraints=f"{HEADINGS}Max days|Boyd|3\nBefore|Algebra #1; Civics")
    Path("t.csv").write_text("Course,Day,Start,Room\nAlgebra,Tue,9:00,Hall\nCivics,Mon,9:00,Hall")
    status, out, _ = ctt_command("validate", term, "t.csv")
    (line,) = (each for each in out.splitlines() if f"(Before, {row} row 3)" in each)
    assert status == 1
    assert "Algebra (Tuesday 09:00-10:00, Hall)" in line
    assert "Civics (Monday 09:00-10:00, Hall)" in line


def test_a_parent_is_as_large_as_its_parts_and_no_part_of_itself():
    assert [course.students for course in read(**TERM).courses] == [22, 10, 12]
    with pytest.raises(ctt.InputError, match="in a circle"):
        read(Courses="Course\nA", Curricula="Curriculum|Part of\nX|Y\nY|X")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Every week", ""),
        ("1-7, 9", "weeks 1-7, 9"),
        ("even weeks 2 to 10", "even weeks 2-10"),
        *((text, "None") for text in ("7-1", "odd 2", "A")),
    ],
)
def test_weeks(text, meaning):
    assert str(weeks_in(text)) == meaning


def test_the_manual_has_each_rule_as_the_validator_has_it():
    page = (Path(__file__).parents[3] / "docs" / "constraints.md").read_text("utf-8")
    lines = [f"| {' | '.join(row)} |".replace("  ", " ") for row in (GUIDE_HEADINGS, *guide_rows())]
    assert [line for line in lines if line not in page] == []
