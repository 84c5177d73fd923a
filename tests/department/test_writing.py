import datetime
import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import icalendar
import openpyxl
import pytest

import ctt
from tests.browser import needs_browser, rendered
from tests.department.support import folder
from tests.support import CAMPUS, DATA

QUICK = "--iterations", "5e4"
TERM = "--from", "2027-02-24", "--to", "2027-04-09", "--timezone", "Europe/Rome"
ODD_NAMES = {
    "courses": "Course|Teachers|Curricula|Duration|Rooms|When\n"
    "=1+1|../Ann|<b>1</b>|3|007|Tue 9-12\nhttp://a.b, c|CON|<b>1</b>|1+1|none|",
    "rooms": "Room\n007",
}


@pytest.mark.parametrize("name", ["term.xlsx", "term"])
@pytest.mark.parametrize("output", ["t.xlsx", "t.csv", "t.sol"])
def test_from_the_template_to_a_timetable_that_reads_back(name, output, ctt_command):
    assert ctt_command("template", name).status == 0
    status, out, err = ctt_command("solve", name, "-o", output, *QUICK)
    assert (status, err) == (0, "")
    assert "term by its own rules: cost 0, optimal" in out
    report = json.loads(ctt_command("validate", name, output, "--json").out)
    assert (report["feasible"], report["cost"], report["warnings"]) == (True, 0, [])
    assert ctt_command("template", name).status == 2  # it may be filled in by now


def test_the_template_explains_itself(ctt_command):
    ctt_command("template", "term.xlsx")
    book = openpyxl.load_workbook("term.xlsx")
    assert all(cell.comment for sheet in book for cell in sheet[1])
    assert book["Courses"].data_validations.count == 3


def test_a_solve_ends_with_what_is_imperfect_and_spares_its_input(ctt_command):
    name = folder(courses="Course|Students\nArt|12", rooms="Room|Seats\nShed|10")
    _, out, err = ctt_command("solve", name)
    assert out.startswith("Course,Day,Start,End,Room,")
    assert "Still imperfect:\n    +2 Art has 12 students for the 10 seats of room Shed on" in err
    assert "would overwrite the input" in ctt_command("solve", name, "-o", "term/rooms.csv").err


def test_names_stay_text_and_a_long_meeting_is_one_block():
    instance = ctt.read_instance(folder(**ODD_NAMES))
    timetable = ctt.solve(instance, iterations=1000).timetable
    for name in ("t.xlsx", "t.csv"):
        ctt.write_timetable(name, timetable)
        assert ctt.read_timetable(name, instance) == timetable
    assert "\n'=1+1,Tuesday,09:00,12:00,'007," in Path("t.csv").read_text()
    book = openpyxl.load_workbook("t.xlsx")
    assert book.sheetnames == ["Meetings", "Curricula", "Teachers", "Rooms", "Score"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert list(map(str, book["Rooms"].merged_cells)) == ["C4:C6"]
    assert book["Rooms"]["C4"].value == "=1+1\n../Ann, <b>1</b>"


def test_an_edited_list_reads_back(ctt_command):
    name = folder(**ODD_NAMES)
    ctt_command("solve", name, "-o", "t.xlsx", *QUICK)
    book = openpyxl.load_workbook("t.xlsx")
    sheet = book["Meetings"]
    sheet["B2"], sheet["C2"], sheet["D2"], sheet["E2"] = " fri", datetime.time(14), None, 7
    sheet.insert_rows(1)
    sheet["A1"] = "Draft 2"
    book.save("t.xlsx")
    timetable = ctt.read_timetable("t.xlsx", ctt.read_instance(name))
    assert timetable.lectures[:3] == tuple(ctt.Lecture("=1+1", "007", 4, k) for k in (6, 7, 8))
    sheet["B3"], sheet["C4"] = "Fryday", "08:20"
    book.save("t.xlsx")
    err = ctt_command("validate", name, "t.xlsx").err
    assert "cell B3: unknown day 'Fryday' (did you mean 'Friday'?)" in err
    assert "cell C4: '08:20-" in err


def test_a_public_instance_has_a_workbook_too(campus, ctt_command):
    assert ctt_command("show", CAMPUS, DATA / "campus-solved.sol", "-o", "t.xlsx").status == 0
    original = ctt.read_timetable(DATA / "campus-solved.sol", campus)
    assert set(ctt.read_timetable("t.xlsx", campus)) == set(original)


@needs_browser
def test_the_page_has_real_days_and_blocks(ctt_command):
    ctt_command("solve", folder(**ODD_NAMES), "-o", "t.html", *QUICK)
    week = re.search('<table id="week">.*?</table>', rendered(Path("t.html").resolve().as_uri()))[0]
    assert all(
        part in week for part in (">Tuesday<", ">09:00-10:00<", 'rowspan="3"', "007 · ../Ann")
    )
    assert week.count("<td") == 50 - 2


def events(path):
    return icalendar.Calendar.from_ical(Path(path).read_bytes()).events


def test_calendars(ctt_command):
    name, identities = folder(**ODD_NAMES), []
    for seed in (1, 2):
        ctt_command("solve", name, "-o", "t.csv", "--seed", seed, *QUICK)
        assert (
            ctt_command("calendar", name, "t.csv", *TERM, "--skip", "2027-03-29..2027-04-02").status
            == 0
        )
        identities.append(
            {str(event["uid"]) for event in events("calendars/curricula/_b_1__b_.ics")}
        )
    assert identities[0] == identities[1]
    assert len(identities[0]) == 3
    assert sorted(os.listdir("calendars/teachers")) == ["_Ann.ics", "_CON.ics"]
    (event,) = events("calendars/rooms/007.ics")
    assert (event.start.isoformat(), event.end.hour) == ("2027-03-02T09:00:00+01:00", 12)
    assert (event["rrule"]["count"], event["exdate"].dts[0].dt.isoformat()) == (
        [6],
        "2027-03-30T09:00:00+02:00",
    )


def test_a_fortnight_repeats_every_other_week(ctt_command):
    name = folder(week="Days\nLun A\nLun B", courses="Course|Teachers|When\nArt|Ann|Lun B")
    ctt_command("solve", name, "-o", "t.csv")
    assert "which weekday is 'Lun A'" in ctt_command("calendar", name, "t.csv", *TERM).err
    ctt_command("calendar", name, "t.csv", *TERM, "--weekdays", "Mon,Mon")
    (event,) = events("calendars/teachers/Ann.ics")
    assert (str(event.start.date()), event["rrule"]["interval"]) == ("2027-03-01", [2])


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_sees_the_best_cost_so_far():
    ours, theirs = os.openpty()
    command = [
        sys.executable,
        "-m",
        "ctt",
        "solve",
        "demo3",
        "--seconds=2",
        "-o=t.sol",
        "--formulation=UD5",
    ]
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(ours, 1000):
                shown += chunk
    os.close(ours)
    assert re.search(rb"\d+% .* best cost \d+", shown)
