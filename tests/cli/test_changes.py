"""Changing a published timetable, and leaving lectures out, as the commands tell it."""

import json
from pathlib import Path

import openpyxl
import pytest

import ctt
from ctt import Lecture, Timetable
from ctt.catalog.generator import generate
from tests.department.support import folder
from tests.support import CAMPUS, DATA, FAULTS, ODD, every_solver

OLD = DATA / "campus-solved.sol"
QUICK = "--iterations", 500_000
WEEK = "Days|Times\nMon|8-9\n|9-10\n|10-11\n|11-12"
COURSES = "Course|Teachers|Curricula|Duration\nLab work|Ann|Year 1|2\nTalk|Bo|Year 1|1"


@pytest.fixture
def changed(ctt_command, campus):
    """The campus without the room of the published timetable's first lecture."""
    old = ctt.read_timetable(OLD, campus)
    room = old.lectures[0].room
    Path("new.ectt").write_text(CAMPUS.read_text().replace(room, "Annex"))
    return sum(lecture.room == room for lecture in old), room


def test_a_repair_lists_what_moved_and_diff_agrees(ctt_command, changed):
    count, room = changed
    solve = "solve", "new.ectt", "--start", OLD, "--fewest-moves", *QUICK, "-o", "new.sol"
    status, out, _ = ctt_command(*solve)
    assert (status, out.count(f"in room {room} -> ")) == (0, count)
    assert f"{count} of 23 lectures moved, proved least" in out
    found = json.loads(ctt_command(*solve, "--json").out)
    assert found["moved"] == found["moved_bound"] == len(found["changes"]) == count
    assert {change["old"]["room"] for change in found["changes"]} == {room}
    assert all(change["teachers"] and change["curricula"] for change in found["changes"])
    status, out, err = ctt_command("diff", "new.ectt", OLD, "new.sol", "--json")
    assert (status, json.loads(out)["changes"], err) == (0, found["changes"], "")
    backwards = ctt_command("diff", "new.ectt", "new.sol", OLD).out
    assert backwards.startswith(f"{count} lectures moved\n")
    assert backwards.count(f"in room {room}; affects") == count


def test_too_few_moves_give_no_timetable_but_say_what_more_would(ctt_command, changed):
    options = "--start", OLD, "--max-moves", 1, *QUICK, "-o", "new.sol"
    status, out, _ = ctt_command("solve", "new.ectt", *options)
    assert (status, Path("new.sol").exists()) == (1, False)
    assert f"within 1 move of the start: it takes at least {changed[0]}" in out
    assert f"  {changed[0]} moves: cost " in out


@pytest.mark.parametrize("more", [{}, {"fewest_moves": True}, {"move_cost": 50}])
def test_alternatives_are_real_timetables(more):
    instance, planted = generate(100, 70, seed=4)
    start = Timetable(planted.lectures[1:])
    result = ctt.solve(instance, start=start, iterations=3e6 if more else 1e7, **more)
    costs = [result.cost, *(each.cost for each in result.alternatives)]
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    for each in result.alternatives:
        report = ctt.validate(instance, each.timetable)
        assert (report.feasible, report.cost) == (True, each.cost)
        assert each.moved == len(set(each.timetable) - set(start))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--fewest-moves"], "counted from a start"),
        (["--start", OLD, "--max-moves=-1"], "whole number from 0"),
        (["--start", OLD, "--move-cost=1", "--solver=paper"], "cannot count moves"),
        (["--start", OLD, "--max-moves=0", "--pin=pins.sol"], "the pins alone make 1 move"),
    ],
)
def test_bad_requests(options, message, ctt_command):
    Path("pins.sol").write_text("Analysis Lab 0 0\n")
    status, _, err = ctt_command("solve", CAMPUS, *options)
    assert status == 2
    assert message in err


@every_solver
@pytest.mark.parametrize(
    ("path", "count"), [(FAULTS / "odd-cycle.ectt", 1), (ODD / "overfull-curriculum.ectt", 2)]
)
def test_a_partial_timetable(path, count, solver, ctt_command):
    assert "--partial" in ctt_command("solve", path, *QUICK).err
    Path("week.sol").write_text("the published one")
    options = "--partial", "--solver", solver, "--iterations", 2e6, "-o", "week.sol"
    status, out, _ = ctt_command("solve", path, *options, "--json")
    found = json.loads(out)
    assert (status, found["status"], found["output"]) == (
        1,
        "proved infeasible",
        "week-partial.sol",
    )
    assert Path("week.sol").read_text() == "the published one"
    assert len(found["left_out"]) == found["left_out_bound"] == count
    assert all(each["reason"] in found["reasons"] for each in found["left_out"])
    checked = json.loads(ctt_command("validate", path, found["output"], "--json").out)
    assert checked["violations"] == checked["hard"]["Lectures"] == count
    assert checked["cost"] == found["cost"]


def test_partial_leaves_nothing_out_of_a_feasible_instance(ctt_command):
    status, out, _ = ctt_command("solve", CAMPUS, "--partial", *QUICK, "--json")
    assert (status, json.loads(out)["left_out"]) == (0, [])


@pytest.mark.parametrize("more", [{}, {"fewest_moves": True}])
def test_the_smallest_budget_still_gives_a_partial_timetable(more, campus):
    instance, start = (
        ctt.read_instance(ODD / "overfull-curriculum.ectt"),
        ctt.read_timetable(OLD, campus),
    )
    result = ctt.solve(instance, start=start, partial=True, iterations=1, **more)
    assert result.violations == result.report.hard["Lectures"] == len(result.left_out) >= 2


def test_a_department_counts_meetings_and_marks_them(ctt_command):
    Path("old.csv").write_text("Course,Day,Start\nLab work,Mon,8:00\nTalk,Mon,11:00\n")
    term = folder(week=WEEK, courses=COURSES, unavailable="Name|Day|Time\nAnn|Mon|8-9")
    out = ctt_command("solve", term, "--start", "old.csv", "--fewest-moves", "-o", "new.xlsx").out
    line = "Lab work: Mon 08:00-10:00 -> Mon 09:00-11:00; affects Ann, Year 1"
    assert f"1 of 2 meetings moved, proved least\n    {line}\n" in out
    book = openpyxl.load_workbook("new.xlsx")
    assert [row[-1] for row in book["Meetings"].values] == ["Change", "was Mon 08:00-10:00", None]
    assert list(book["Changes"].values)[1][:3] == ("Lab work", "Mon 08:00-10:00", "Mon 09:00-11:00")
    assert line in ctt_command("diff", term, "old.csv", "new.xlsx", "-o", "diff.html").out
    ctt_command("show", term, "new.xlsx", "--since", "old.csv")
    assert Path("new.html").read_text() == Path("diff.html").read_text()
    assert '"was":"was Mon 08:00-10:00"' in Path("new.html").read_text()


def test_a_departments_reasons_name_rows(ctt_command):
    term = folder(
        week=WEEK, courses=COURSES, unavailable="Name|Day|Time\nAnn|Mon|9-10\nBo|Mon|8-10"
    )
    status, out, _ = ctt_command("solve", term, "--partial", "-o", "week.csv")
    assert (status, len(Path("week.csv").read_text().splitlines())) == (1, 2)
    assert "1 of 2 meetings left out, proved least\n    Talk (1 timeslot); affects Bo" in out
    assert "row 2 (Lab work), courses.csv row 3 (Talk); unavailable.csv row 2 (Ann)" in out


def test_diff_tells_moved_new_and_removed_apart(campus):
    old = [("Algebra", "Hall", 0, 1), ("Algebra", "Hall", 1, 1), ("Latin", "Hall", 2, 0)]
    new = [("Algebra", "Hall", 0, 0), ("Algebra", "Lab", 1, 1), ("Ethics", "Lab", 2, 2)]
    old, new = (Timetable(tuple(Lecture(*row) for row in rows)) for rows in (old, new))
    assert [(each.course, each.old, each.new) for each in ctt.diff(campus, old, new)] == [
        ("Algebra", (1, 1, "Hall", 1), (1, 1, "Lab", 1)),
        ("Algebra", (0, 1, "Hall", 1), (0, 0, "Hall", 1)),
        ("Ethics", None, (2, 2, "Lab", 1)),
        ("Latin", (2, 0, "Hall", 1), None),
    ]
    assert ctt.diff(campus, new, new) == []
