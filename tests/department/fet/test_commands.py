"""A FET file in every command, from the file to a week that FET accepts."""

import json
from pathlib import Path

import pytest

import ctt
from benchmarks import fet as benchmark
from benchmarks.fet_judge import fet_total
from tests.department.fet.cases import LAB, LONG, ONE, OTHERS, min_days
from tests.department.fet.support import away, constraint, fet_file, ids, needs_fet, placed, rooms
from tests.support import CAMPUS

# Five activities of one spread cannot have a day each in a week of four, so the least is 0.95.
TERM = fet_file(
    [LAB, LONG, ONE, ONE, ONE, OTHERS],
    constraint("MinDaysBetweenActivities", 95, **min_days(1, "true", 1, 2, 3, 4, 5)),
    constraint("ActivityTagPreferredRooms", Activity_Tag="lab", **rooms("N1", "S1")),
    constraint("TwoActivitiesOrdered", First_Activity_Id=2, Second_Activity_Id=1),
    away("Teacher", "Mon0 Mon1", Teacher="Ada"),
)
WEEK = "Tue0@N1 Mon2 Wed0 Thu0 Thu1 Mon0"
QUICK = ("--iterations", 2e5, "--threads", 1)


@pytest.fixture
def term(ctt_command):
    Path("term.fet").write_text(TERM)
    instance = ctt.read_instance("term.fet")
    ctt.write_timetable("week.xml", placed(instance, WEEK))
    return instance


@pytest.mark.parametrize("name", ["week.fet", "week.xml", "week.csv", "week.xlsx", "week.sol"])
def test_each_form_reads_back(name, term, ctt_command):
    ctt.write_timetable(name, placed(term, WEEK))
    assert set(ctt.read_timetable(name, term)) == set(placed(term, WEEK))
    status, out, _ = ctt_command("validate", "term.fet", name, "--json")
    assert (status, json.loads(out)["cost"]) == (0, 0.95)


def test_show_diff_and_calendar(term, ctt_command):
    ctt.write_timetable("new.fet", placed(term, WEEK.replace("Wed0", "Wed3")))
    assert ctt_command("show", "term.fet", "week.xml", "-o", "week.html").status == 0
    assert "Maths" in Path("week.html").read_text()
    assert "Wed 11:00" in ctt_command("diff", "term.fet", "week.xml", "new.fet").out
    dates = "--from", "2030-01-07", "--to", "2030-03-01", "--timezone", "Europe/Rome"
    assert ctt_command("calendar", "term.fet", "new.fet", *dates, "-o", "out").status == 0
    assert "SUMMARY:Maths" in next(Path("out").rglob("Ada*.ics")).read_text()


@needs_fet
def test_fet_is_a_peer(term, ctt_command, quick_databases):
    folder = Path(benchmark.__file__).parent
    jobs = ctt.run(config_dir=folder, instances=["term.fet"], solver="fet", seconds=20, jobs=1)
    (job,) = jobs.itertuples()
    assert (job.feasible, job.fault) == (True, "")
    assert ctt.validate(term, ctt.load_timetable(job.run_id)).cost == job.cost >= 0.95
    with pytest.raises(ctt.InputError, match=r"takes only \.fet files"):
        ctt.run(config_dir=folder, instances=[CAMPUS], solver="fet", seconds=1)


def test_solve_writes_a_file_that_reads_back(term, ctt_command):
    status, out, _ = ctt_command("solve", "term.fet", *QUICK, "-o", "week.fet", "--json")
    assert (status, json.loads(out)["cost"]) == (0, 0.95)
    assert ctt.validate(term, ctt.read_timetable("week.fet", term)).cost == 0.95


@needs_fet
def test_fet_accepts_what_ctt_solves(term):
    ctt.write_timetable("week.fet", ctt.solve(term, iterations=2e5).timetable)
    assert fet_total(Path("week.fet").read_bytes()) == 0.95


def test_a_start_is_repaired_after_a_change(term, ctt_command):
    closed = away("Teacher", "Mon0", Teacher="Bob")
    Path("new.fet").write_text(TERM.replace("</Time_C", f"{closed}</Time_C"))
    words = "--start", "week.xml", "--fewest-moves", "-o", "new.xml", "--json"
    result = json.loads(ctt_command("solve", "new.fet", *QUICK, *words).out)
    assert (result["feasible"], result["moved"], result["cost"]) == (True, 1, 0.95)


def test_gaps_are_closed_as_far_as_the_conflicts_allow(ctt_command):
    """Two activities wish for three hours between them, of which a third can fill one."""
    text = fet_file(
        [ONE] * 4,
        constraint("ActivitiesSameStartingDay", **ids(1, 2, 3)),
        constraint("MinGapsBetweenActivities", 1, **ids(1, 2), MinGaps=3),
        constraint("ActivityPreferredDay", 50, Activity_Id=4, Preferred_Day="Wed"),
        constraint("ActivityPreferredDay", 70, Activity_Id=4, Preferred_Day="Thu"),
        constraint("ActivityPreferredDay", Activity_Id=1, Preferred_Day="Mon"),
    )
    Path("term.fet").write_text(text)
    instance = ctt.read_instance("term.fet")
    ctt.write_timetable("wide.xml", placed(instance, "Mon0 Mon6 Mon3 Thu0"))
    words = "--start", "wide.xml", "--fewest-gaps", "-o", "week.xml", "--json"
    status, out, err = ctt_command("solve", "term.fet", *QUICK, *words)
    assert status == 0, err
    assert json.loads(out)["cost"] == 0.5
    assert "students have 2 gaps and teachers 2; at first they had 4 and 4" in err
    monday = [each.timeslot for each in ctt.read_timetable("week.xml", instance) if each.day == 0]
    assert max(monday) - min(monday) == 4


def test_only_a_fet_file_takes_gaps_as_a_second_aim(campus):
    with pytest.raises(ctt.InputError, match="only a FET file"):
        ctt.solve(campus, fewest_gaps=True)
