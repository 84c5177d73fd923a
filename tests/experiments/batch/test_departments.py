"""Batches take departments as they take any other instance."""

import pytest

import ctt
from tests.department.support import folder
from tests.support import CAMPUS

COURSES = """Course|Teachers|Curricula|Meetings|Duration|Rooms
=Linear algebra|Ada; Bo|Year 1|2|2|
'Reading, aloud'|Bo|Year 1|1|1|online"""
QUICK = {"iterations": 20_000, "jobs": 1}


@pytest.fixture
def term(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return folder(courses=COURSES, rooms="Room|Seats\n101 North|20")


def test_a_department_keeps_its_own_rules_beside_a_plain_instance(term, ctt_command):
    jobs = ctt.run(instances=[term, CAMPUS], **QUICK).set_index("instance")
    assert jobs.formulation.to_dict() == {"term": "own", "campus": "UD2"}
    instance, timetable = ctt.read_instance(term), ctt.load_timetable(jobs.run_id["term"])
    assert {lecture.room for lecture in timetable} == {"101 North", ""}
    report = ctt.validate(instance, timetable)
    assert (report.feasible, report.cost) == (True, jobs.cost["term"])
    assert "identical timetable" in ctt_command("replay", jobs.run_id["term"]).out


def test_a_formulation_that_is_named_holds_for_a_department(term):
    assert list(ctt.run(instances=[term], formulation="UD2", **QUICK).formulation) == ["UD2"]


def test_a_department_s_workbook_made_elsewhere_is_scored(term):
    result = ctt.solve(ctt.read_instance(term), iterations=20_000)
    ctt.write_timetable("made/term.xlsx", result.timetable)
    jobs = ctt.run("solver.timetables=made", instances=[term], jobs=1)
    assert (list(jobs.feasible), list(jobs.cost)) == ([True], [result.cost])


def test_a_solver_that_cannot_take_a_department_is_refused_before_the_batch(term):
    with pytest.raises(ctt.InputError, match="term: solver paper cannot take a department"):
        ctt.run(instances=[term], solver="paper", **QUICK)
