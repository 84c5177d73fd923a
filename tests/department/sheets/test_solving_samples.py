"""From small sheets to the right week, or to the proof that there is none."""

import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import ctt
from tests.department.sheets.support import SAMPLES
from tests.department.support import folder

QUICK = "--iterations", "2e4", "--threads", 1


@pytest.fixture
def solve(ctt_command):
    """Gives the status and the rows, each as its course, day, start, end and room."""

    def run(term, *flags):
        facts = json.loads(ctt_command("solve", term, *QUICK, *flags, "--json", "-o", "t.csv").out)
        if not facts["output"]:
            return facts["status"], []
        lines = Path(facts["output"]).read_text("utf-8-sig").splitlines()[1:]
        return facts["status"], [tuple(row[:5]) for row in csv.reader(lines)]

    return run


@pytest.mark.parametrize(
    "name",
    [
        *("link-sheet", "lunch-gap", "slots-per-day", "availability-overlap", "and-name"),
        *("merged-ods/term.ods", "merged-across-days/term.xlsx", "subgroups"),
    ],
)
def test_what_is_impossible_is_proved_so(name, solve):
    assert solve(SAMPLES / name)[0] == "proved infeasible"


@pytest.mark.parametrize(
    ("name", "count"),
    [("prog-year", 4), ("tba-teacher", 2), ("electives", 2), ("odd-even", 2)],
)
def test_what_may_meet_at_once_does(name, count, solve):
    status, rows = solve(SAMPLES / name)
    assert (status, [row[1][:3] + row[2] for row in rows]) == ("optimal", ["Mon09:00"] * count)


def test_a_course_without_meetings_is_left_out(solve):
    status, rows = solve(SAMPLES / "segfault-zero-meetings")
    assert status in ("feasible", "optimal")
    assert (len(rows), [row for row in rows if row[0] == "Optics"]) == (14, [])


def test_a_partial_timetable_of_an_overfull_day(solve):
    _, rows = solve(SAMPLES / "segfault-partial", "--partial")
    term = ctt.read_instance(SAMPLES / "segfault-partial")
    report = ctt.validate(term, ctt.read_timetable("t.csv", term))
    assert len(rows) == 2  # T1 teaches all, and is free for two timeslots that are not adjacent
    assert {rule for rule, count in report.hard.items() if count} <= {"Lectures", "Meetings"}


def test_a_fixed_course_keeps_its_time(solve):
    assert solve(SAMPLES / "day-time-cols")[1][0][:3] == ("Algebra", "Tuesday", "10:00")


def test_a_pin_without_a_room_gets_one(solve):
    sample = SAMPLES / "time-only-pin"
    _, (row,) = solve(sample / "term", "--pin", sample / "pin.csv")
    assert row[:4] == ("Algebra", "Monday", "09:00", "10:00")
    assert row[4] in ("A", "B")


def test_a_second_section_moves_no_meeting_of_the_first(solve):
    sample = SAMPLES / "add-section"
    _, rows = solve(sample / "v2", "--start", sample / "old.csv", "--fewest-moves")
    assert {row[:3] for row in rows} > {
        ("Algebra (G1)", "Tuesday", "10:00"),
        ("Algebra (G1)", "Thursday", "10:00"),
        ("Botany", "Tuesday", "11:00"),
    }


def test_a_code_outlasts_a_new_name(solve):
    Path("old.csv").write_text("Course,Day,Start,Code\nAlgebra,Friday,15:00,M1")
    term = folder(courses="Course|Code\nAlgebra|M2\nLinear Algebra|M1")
    _, rows = solve(term, "--start", "old.csv", "--fewest-moves")
    assert rows[1][:3] == ("Linear Algebra", "Friday", "15:00")


@pytest.mark.parametrize("output", ["timetable.xlsx", "other.xlsx"])
def test_a_workbook_with_a_users_notes_is_kept(output, ctt_command):
    sample = SAMPLES / "annotated"
    shutil.copy(sample / "timetable.xlsx", output)
    _, _, err = ctt_command("solve", sample / "term.xlsx", "--start", output, "-o", output, *QUICK)
    kept = Path(output.replace(".", "-kept."))
    assert str(kept) in err
    assert kept.read_bytes() == (sample / "timetable.xlsx").read_bytes()
    assert openpyxl.load_workbook(output)["Meetings"]["I1"].value != "Notes"


def test_weeks_let_the_weekly_course_keep_its_time(solve):
    term = folder(
        courses="Course|Teachers|Curricula|Weeks\nAlgebra|Ames|G1\nA|Boyd|G1|odd\nB|Boyd|G1|even",
        week="Days|Times\nMon|09:00-10:00\n|10:00-11:00",
    )
    status, (algebra, first, second) = solve(term)
    assert status == "optimal"
    assert first[2] == second[2] != algebra[2]


def test_a_fortnight_of_named_days_is_still_read(solve):
    _, rows = solve(SAMPLES / "fortnight")
    assert [row[1][-1] for row in rows if row[0].startswith("Lab")] == ["A", "B"]


def test_the_lab_comes_after_the_lecture(solve):
    Path("pin.csv").write_text("Course,Day,Start\nLecture,Friday,16:00")
    _, rows = solve(SAMPLES / "order", "--pin", "pin.csv")
    assert rows[1][:3] == ("Lab", "Friday", "17:00")


def test_at_most_four_hours_in_a_row(solve):
    _, rows = solve(SAMPLES / "max-consec")
    starts = {int(row[2][:2]) for row in rows}
    assert len(starts) == 4
    assert not any({start + 2, start + 4} <= starts for start in starts)


def test_a_reserved_room_is_only_for_those_who_ask_for_it(solve):
    term = Path(shutil.copytree(SAMPLES / "lab-anyroom", "term"))
    (term / "rooms.csv").write_text("Room,Seats,Type,Reserved\nWet lab,24,Lab,yes\nHall,5,Lecture,")
    assert [row[4] for row in solve(term)[1]] == ["Hall", "Wet lab"]
