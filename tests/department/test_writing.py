import datetime
import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

import ctt
from ctt_validator.rules import STATED_RULES
from ctt_validator.spreadsheet import spreadsheet
from tests.department.support import folder
from tests.support import CAMPUS, DATA

QUICK = "--iterations", "5e4"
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
    assert all(cell.comment for sheet in book.worksheets[:-1] for cell in sheet[1])
    assert [cell.value for cell in book["Guide"]["A"][1:]] == list(STATED_RULES)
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
    assert set(map(str, book["Rooms"].merged_cells)) == {"A1:F1", "A2:F2", "C5:C7"}
    assert book["Rooms"]["C5"].value == "=1+1\n../Ann · <b>1</b>"


def test_csv_guards_only_what_a_spreadsheet_would_change():
    plain = ["101", "0", "101A", "Hall 1", "09:00"]
    guarded = ["007", "1E5", "3/4", "1.10", "9" * 16, "=1", "+1", "-1", "@a", "\t=1", "'a", "1+1"]
    assert spreadsheet([plain]) == ",".join(plain) + "\n"
    assert spreadsheet([guarded]) == ",".join(f"'{each}" for each in guarded) + "\n"
    instance = ctt.read_instance(folder(courses="Course\nArt", rooms="Room\n101"))
    timetable = ctt.Timetable((ctt.Lecture("Art", "101", 0, 0),))
    ctt.write_timetable("t.csv", timetable, instance)
    assert ",09:00,101," in Path("t.csv").read_text()
    assert ctt.read_timetable("t.csv", instance) == timetable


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
