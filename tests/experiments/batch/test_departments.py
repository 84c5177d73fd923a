"""Batches take departments as they take any other instance."""

import json
from pathlib import Path

import pytest

import ctt
from ctt_validator.files import write_atomically
from tests.department.fet.support import activity, constraint, fet_file, ids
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


def test_a_fet_file_runs_as_is_with_a_fractional_cost_beside_a_command(ctt_command, in_process):
    apart = constraint("MinDaysBetweenActivities", 95, **ids(1, 2), MinDays=2)
    together = constraint("ActivitiesSameStartingDay", **ids(1, 2))
    text = fet_file([activity(), activity()], apart, together, constraint("TeachersMaxTea"))
    Path("term.fet").write_text(text)
    batch = "run", "instances=term.fet", "budget.iterations=2e4"
    assert "--as-is" in ctt_command(*batch).err
    assert ctt_command(*batch, "--as-is").status == 0
    (ours,) = ctt.load_results().itertuples()
    assert ours.cost == 1.9
    assert "identical timetable" in ctt_command("replay", ours.run_id).out
    instance = ctt.read_instance("term.fet", as_is=True)
    ctt.write_timetable("locked.fet", ctt.load_timetable(ours.run_id), instance)
    script = 'grep -q TeachersMaxTea "$0" && cp "$1" "$2"'
    command = ["sh", "-c", script, "{fet}", "locked.fet", "{output}"]
    write_atomically("solver/peer.yaml", json.dumps({"name": "peer", "command": command}))
    theirs = ctt.run(config_dir=".", solver="peer", instances="term.fet", as_is=True)
    assert (list(theirs.feasible), list(theirs.cost)) == ([True], [1.9])
