import io
import json
import time
import zipfile
from pathlib import Path

import openpyxl
import pytest

import ctt
from ctt_validator.limits import FILE_BYTES
from tests.department.fet.support import activity, constraint, fet_file
from tests.department.support import folder, workbook
from tests.editor.support import PATIENCE, Tab

SHEETS = {
    "courses": "Course|Teachers|Curricula|Duration\nArt|Ann|G|1\nLaw|Bob|G|2\nMaths|Ann|H|1",
    "rooms": "Room\nA\nB",
    "week": "Days|Times\nMonday|09:00-10:00\nTuesday|10:00-11:00\n|11:00-12:00",
}
HEADINGS = "Course,Day,Start,End,Room\n"
ROWS = "Art,Monday,09:00,10:00,A\nLaw,Monday,10:00,12:00,A\nMaths,Tuesday,09:00,10:00,B\n"
ART, LAW, MATHS = range(3)


@pytest.fixture
def tab(start):
    folder(**SHEETS)
    Path("t.csv").write_text(HEADINGS + ROWS)
    return start("term", "t.csv")


def places(tab):
    return [(m.get("day"), m.get("timeslot"), m["isPinned"]) for m in tab.state["week"]["meetings"]]


def move(tab, meeting, start):
    return tab.do("move", moves=[{"meeting": meeting, "start": start}])


def solve(tab, mode, **fields):
    tab.do("solve", mode=mode, seconds=1, **fields)
    deadline = time.monotonic() + PATIENCE
    while tab.do("state")["search"] and time.monotonic() < deadline:
        time.sleep(0.02)
    return tab.state


def saved(name="t.csv"):
    instance = ctt.read_instance("term")
    return ctt.validate(instance, ctt.read_timetable(name, instance))


def test_every_step_is_saved_with_the_validators_score_and_outlasts_a_restart(tab, start):
    move(tab, MATHS, 2)
    assert tab.state["week"]["cost"] == saved().cost == 1
    tab.do("pin", meetings=[{"meeting": LAW}], isPinned=True)
    move(tab, ART, -1)
    assert saved().hard["Lectures"] == 1
    again = start("term", "t.csv")
    assert places(again) == [(None, None, False), (0, 1, True), (0, 2, False)]
    assert again.do("undo")["redo"] == "Park Art"
    assert saved().feasible
    assert again.do("redo")["undo"] == "Park Art"


def test_a_crash_between_the_two_files_loses_nothing(tab, start, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("ctt.editor.session.write_keeping", lambda *_: Path("/").write_text(""))
        assert "cannot be written" in move(tab, MATHS, 5)["notice"][0]
    assert Path("t.csv").read_text() == HEADINGS + ROWS
    assert places(start("term", "t.csv"))[MATHS] == (1, 2, False)
    assert "Maths,Tuesday,11:00" in Path("t.csv").read_text()


def test_a_second_tab_or_editor_overwrites_nothing(tab, ctt_command):
    second = Tab(tab.address)
    second.do("state")
    move(tab, MATHS, 5)
    assert second.call("move", moves=[{"meeting": MATHS, "start": 4}])[0] == 409
    assert second.do("state")["week"] == tab.state["week"]
    assert "another `ctt edit`" in ctt_command("edit", "term", "-o", "t.csv", "--no-browser").err


def test_a_timetable_that_is_changed_outside_is_a_step_to_undo(tab):
    Path("t.csv").write_text(
        edited := HEADINGS + ROWS.replace("Maths,Tuesday,09:00,10:00", "Maths,Tue,10:00,11:00")
    )
    assert tab.call("move", moves=[{"meeting": ART, "start": 5}])[0] == 409
    assert tab.do("state")["week"]["meetings"][MATHS]["timeslot"] == 1
    assert tab.do("undo")["week"]["meetings"][MATHS]["timeslot"] == 0
    assert Path("t-kept.csv").read_text() == edited


def test_another_terms_timetable_and_a_damaged_file_are_not_lost(tab, start, ctt_command):
    Path("other.csv").write_text(other := HEADINGS + "Music,Monday,09:00,10:00,A\n")
    tab = start("term", "other.csv")
    assert "no row of this timetable fits" in tab.state["notice"][1]
    tab.do("move", moves=[{"meeting": ART, "start": 0, "room": 0}])
    assert [path.read_text() for path in Path().glob("other-kept*")] == [other]
    for text, cause in ("{", "damaged"), ('{"version": 2}', "needs a later ctt"):
        Path("t.csv.editor.json").write_text(text)
        assert cause in ctt_command("edit", "term", "-o", "t.csv").err


def test_a_change_to_the_sheets_shows_what_no_longer_fits_and_is_repaired(tab):
    before = places(tab)
    folder(courses="Course|Duration\nArt|lots")
    assert "lots" in tab.do("state")["reading"]["faults"][0]
    assert tab.do("answer", question=0, words="1")["week"]
    tab.do("forget")
    folder(**SHEETS | {"rooms": "Room\nA\nC"}, unavailable="Name|Day\nBob|Monday")
    week = tab.do("state")["week"]
    assert week["misfits"] == ["Maths on Tuesday: there is no room 'B' any more"]
    assert "Law meets on Monday 10:00-11:00, which is closed" in week["penalties"][0]["text"]
    assert "2 meetings moved" in solve(tab, "repair")["notice"][0]
    assert saved().feasible
    assert places(tab)[ART] == before[ART]


def test_a_course_that_a_new_section_renames_keeps_its_place_pin_and_steps(tab, start):
    tab.call("download", format="html")
    tab.do("state")
    move(tab, ART, 5)
    tab.do("pin", meetings=[{"meeting": ART}], isPinned=True)
    before = places(tab)
    folder(courses=SHEETS["courses"] + "\nArt|Cy|H|1")
    tab = start("term", "t.csv")
    assert places(tab) == [*before, (None, None, False)]
    assert (tab.state["week"]["misfits"], tab.state["week"]["tally"]) == ([], "1 meeting moved")
    tab.do("undo")
    tab.do("undo")
    assert places(tab)[ART] == (0, 0, False)


def test_nothing_is_solved_until_the_questions_are_answered(start):
    folder(courses="Course|Teachers\nArt|Dr. A. Ames\nLaw|Dr.A. Ames")
    tab = start("term")
    assert tab.call("solve", mode="afresh", seconds=1)[0] == 400
    assert tab.call("answer", question=1, choice=0)[0] == 400
    assert ["teachers", 2] in tab.do("answer", question=0, choice=1)["reading"]["totals"]
    assert len(ctt.read_instance("term").teachers) == 2
    assert tab.do("forget")["week"] is None
    assert ["teacher", 1] in tab.do("answer", question=0, words="Dr. A. Ames")["reading"]["totals"]


def test_a_fet_file_goes_on_without_a_constraint_only_when_told(start):
    unknown = [constraint("TeachersMaxTea"), constraint("StudentsMaxTea")]
    Path("term.fet").write_text(fet_file([activity()], unknown[0]))
    tab = start("term.fet")
    assert (tab.state["week"], "MaxTea" in tab.state["reading"]["unsupported"]) == (None, True)
    tab.do("waive")
    tab = start("term.fet")
    assert solve(tab, "afresh")["notice"][0].startswith("The week costs 0")
    assert b"<ConstraintActivityPreferredStartingTime>" in tab.call("download", format="fet")[1]
    Path("term.fet").write_text(fet_file([activity()], *unknown))
    assert "StudentsMaxTea" in tab.do("state")["reading"]["unsupported"]


def test_improving_keeps_to_pins_and_to_the_limit(tab):
    move(tab, MATHS, 2)
    tab.do("pin", meetings=[{"meeting": MATHS}], isPinned=True)
    assert solve(tab, "improve", most=0)["week"]["cost"] == 1
    assert solve(tab, "improve", most=1)["week"]["cost"] == saved().cost == 0
    assert places(tab)[MATHS] == (0, 2, True)


def test_with_no_timetable_it_says_why_and_fills_the_tray(start):
    folder(**SHEETS, unavailable="Name|Day|Time\nAnn|Monday|\nAnn|Tuesday|10:00-12:00")
    state = solve(start("term"), "afresh")
    assert state["notice"][0].startswith("No whole timetable exists")
    assert "Ann" in state["notice"][1]
    assert sum("isParked" in meeting for meeting in state["week"]["meetings"]) == 1


def test_a_hard_spread_does_not_keep_the_tray_empty(start):
    courses = "Course|Teachers|Meetings\nArt|Ann|2\nLaw|Bob|1"
    rules = "Rule|Weight\nMinWorkingDays|hard"
    folder(**SHEETS | {"courses": courses}, rules=rules, unavailable="Name|Day\nAnn|Monday")
    week = solve(start("term"), "afresh")["week"]
    assert (week["broken"], sum("isParked" in each for each in week["meetings"]) in (1, 2)) == (
        0,
        True,
    )


def test_a_forced_move_shows_what_it_breaks(tab):
    assert tab.ask("places", meeting=MATHS)[0]["kind"] == "impossible"
    (reason,) = tab.ask("reasons", meeting=MATHS, start=0)["broken"]
    assert "share Ann" in reason
    assert move(tab, MATHS, 0)["week"]["penalties"][0]["text"] == reason
    assert tab.ask("places", meeting=MATHS)[3]["kind"] == "better"
    assert tab.call("move", moves=[{"meeting": LAW, "start": 2}])[0] == 400


def test_downloads_and_what_has_changed_since(tab):
    dates = {"first": "2027-02-22", "last": "2027-03-05", "zone": "Europe/Rome"}
    _, archive = tab.call("download", format="calendars", **dates)
    assert "teachers/Ann.ics" in zipfile.ZipFile(io.BytesIO(archive)).namelist()
    assert tab.do("state")["settings"]["zone"] == "Europe/Rome"
    assert move(tab, MATHS, 5)["week"]["tally"] == "1 meeting moved"
    assert b"RoomCapacity" in tab.call("download", format="html", hasScore=True)[1]
    assert tab.do("state")["week"]["tally"] == "1 meeting moved"
    for _ in range(2):  # each format of one handout marks the same changes
        _, content = tab.call("download", format="xlsx", marksChanges=True)
        book = openpyxl.load_workbook(io.BytesIO(content))
        assert (book["Changes"].max_row, "Score" in book) == (2, False)
        assert tab.do("state")["week"]["changes"] == []
    assert tab.call("download", format="fet")[0] == 400


def test_a_workbook_gets_its_weeks_at_the_end(tab, start):
    start("term", "t.xlsx").do("move", moves=[{"meeting": ART, "start": 0, "room": 0}])
    assert saved("t.xlsx").hard["Lectures"] == 3
    start()
    assert "Teachers" in openpyxl.load_workbook("t.xlsx")


def test_uploads_stay_in_the_folder_and_replace_nothing(start):
    tab = start()
    content = Path(workbook("mine.xlsx", Courses=SHEETS["courses"])).read_bytes()
    Path("term.xlsx").write_text("my notes")
    assert json.loads(tab.send("upload?name=../../term.xlsx", content)[1])["file"] == "term.xlsx"
    assert Path("term-kept.xlsx").read_text() == "my notes"
    assert tab.send("upload?name=run.sh", b"x")[0] == 400
    assert tab.send("upload?name=term-timetable.csv", b"x")[0] == 400
    assert tab.send("upload?name=big.xlsx", bytes(FILE_BYTES + 1))[0] == 413
    assert start().state["file"] == "term.xlsx"


def test_nobody_else_gets_in(tab):
    root = Tab(tab.address.removesuffix("key/"))
    assert {root.send(path)[0] for path in ("", "kex/", "main.js", "%C3%A9/")} == {403}
    assert tab.send("", Host="example.invalid")[0] == 403
    for origin in "http://example.invalid", "http://127.0.0.1:1", "null":
        assert tab.send("api/state", b"{}", Origin=origin)[0] == 403
    assert tab.send("api/state", b"{}", Origin=root.address.rstrip("/"))[0] == 200
    assert {tab.send(path)[0] for path in ("../t.csv", "..%2Fserver.py", "t.csv")} <= {403, 404}


def test_a_shared_editor_answers_to_its_addresses_but_to_no_other_name(start):
    assert start().send("", Host="0.0.0.0:8765")[0] == 403
    tab = start(host="0.0.0.0")
    assert tab.send("", Host="0.0.0.0:8765")[0] == 200
    assert tab.send("", Host="example.invalid")[0] == 403
    assert Tab(tab.address.removesuffix("key/")).send("")[0] == 403


def test_bad_requests_change_nothing(tab):
    revision = tab.state["revision"]
    assert {tab.send("api/move", body)[0] for body in (b"", b"[]", b"\xff", b"[" * 9999)} == {400}
    for odd in None, -2, 99, 1.5, True, "1", [0]:
        for key in "meeting", "start":
            fields = {"meeting": 0, "start": 0, key: odd}
            assert tab.call("move", moves=[fields])[0] == tab.call("offers", **fields)[0] == 400
    assert tab.call("undo")[0] == tab.call("solve", mode="x", seconds=1)[0] == 400
    assert tab.do("state")["revision"] == revision
