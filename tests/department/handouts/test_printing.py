"""A week is one legible page from each program, and a handout holds no score."""

import io
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pypdf
import pytest

import ctt
from ctt.department.writing import timetable_file
from ctt.report.grids import Grids
from ctt.report.presentation import Presentation
from ctt_validator.changes import compare
from ctt_validator.model import Curriculum, Teacher
from ctt_validator.week import Weeks
from tests.browser import driven, needs_driver, printed, resize
from tests.department.support import read
from tests.support import DATA

SOLVERS_WORDS = re.compile("score|penalt|cost|feasible|optimal|RoomCapacity", re.IGNORECASE)
LONG_NAMES = DATA / "long-names.xlsx"
WEEKS = 6 + 9 + 4  # of its curricula, teachers and rooms


@pytest.fixture(scope="module")
def long_names():
    instance = ctt.read_instance(LONG_NAMES)
    return instance, ctt.solve(instance, iterations=20_000).timetable


@pytest.fixture(scope="module")
def browser():
    with driven() as driver:
        yield driver


@pytest.fixture
def year():
    """A year with two groups, whose labs share a cell with each other and with alternate weeks."""
    instance = read(
        courses="Course|Teachers|Duration|Rooms\na|T1|2|R1\nb|T2|1|R1\nc|T2|1|none\nd|T1|1|none",
        rooms="Room|Seats\nR1|9\nR2|9",
    )
    a, b, c, d = instance.courses
    instance = replace(
        instance,
        courses=(
            replace(a, code="CHE1", title="Lab", weeks=Weeks(parity=1)),
            replace(b, title="Lab", weeks=Weeks(parity=0)),
            replace(c, title="Ηθική", tags=("online",), students=5),
            replace(d, title="Field work"),
        ),
        curricula=(
            Curriculum("Y", (2, 3), title="Year 1"),
            Curriculum("A", (0, 2, 3), parents=("Y",)),
            Curriculum("B", (1, 2, 3), parents=("Y",)),
        ),
        rooms=(replace(instance.rooms[0], title="Wet lab"), instance.rooms[1]),
        staff=(Teacher("T1", title="Ann Ames"),),
        warnings=("assumed that 'Staff' is Teachers",),
    )
    rows = ("a", "R1", 0, 0), ("a", "R1", 0, 1), ("b", "R1", 0, 1), ("c", "", 0, 4), ("d", "", 2, 0)
    return instance, ctt.Timetable(tuple(ctt.Lecture(*row) for row in rows))


def pages(pdf):
    """Each page's text without spaces, its smallest type in points, and its size."""
    found = []
    for page in pypdf.PdfReader(io.BytesIO(pdf)).pages:
        sizes = []

        def note(text, outer, inner, _, size, sizes=sizes):
            if text.strip():
                sizes.append(abs(size * outer[0] * inner[0]))

        text = re.sub(r"\s", "", page.extract_text(visitor_text=note))
        found.append((text, round(min(sizes), 1), (page.mediabox.width, page.mediabox.height)))
    return found


def check_weeks(found, instance, timetable, kinds):
    grids = Grids(instance, compare(instance, None, timetable).meetings)
    owners = [owner for kind in kinds for owner in grids.busy_owners(kind)]
    for owner, (text, size, (width, height)) in zip(owners, found, strict=True):
        assert size >= 8
        assert width > height
        assert not SOLVERS_WORDS.search(text)
        cards = [card for box in grids.boxes(owner) for card in box.cards]
        for words in (
            owner.heading,
            "17:00-18:00",
            *(w for c in cards for w in (c.title, *c.details)),
        ):
            assert words.replace(" ", "") in text.replace("ﬁ", "fi")


@pytest.mark.parametrize(("paper", "width"), [("a4", 842), ("letter", 792)])
def test_pdf(paper, width, long_names, ctt_command):
    ctt.write_timetable("t.csv", long_names[1])
    options = "--title", "Spring", "--date", "From 1 March", "--paper", paper
    assert ctt_command("show", LONG_NAMES, "t.csv", "-o", "t.pdf", *options).status == 0
    found = pages(Path("t.pdf").read_bytes())
    check_weeks(found, *long_names, ["curriculum", "teacher", "room"])
    assert all("Spring·From1March" in text and round(size[0]) == width for text, _, size in found)
    assert (
        "need -o FILE.html" in ctt_command("show", LONG_NAMES, "t.csv", "-o", "u.csv", *options).err
    )


def test_pdf_names_the_letters_that_no_font_has(year, monkeypatch):
    instance, timetable = year
    monkeypatch.setattr("ctt.department.handouts.pdf._log", log := Mock())
    first = replace(instance.courses[0], title="רשת Сети \U0010fffd")
    instance = replace(instance, courses=(first, *instance.courses[1:]))
    text = "".join(text for text, *_ in pages(timetable_file(Path("t.pdf"), instance, timetable)))
    assert "Сети" in text
    assert "Ηθική" in text
    assert log.warning.call_args.args[1] == r"'\U0010fffd'"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_workbook_from_libreoffice(long_names, tmp_path):
    ctt.write_timetable("t.xlsx", long_names[1])
    profile = f"-env:UserInstallation={tmp_path.as_uri()}/profile"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "t.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    found = pages(Path("t.pdf").read_bytes())
    check_weeks(found[-WEEKS:], *long_names, ["curriculum", "teacher", "room"])
    assert all(text.startswith("Course") and size >= 8 for text, size, _ in found[:-WEEKS])


@needs_driver
def test_the_page_from_chromium(long_names, browser):
    ctt.write_timetable("t.html", long_names[1])
    browser.get(Path("t.html").resolve().as_uri())
    assert len(pages(printed(browser))) == 1
    for kind, inches in ("curriculum", (11.69, 8.27)), ("room", (11, 8.5)):
        browser.execute_script("window.print = () => {}; byId('print-all').click()")
        check_weeks(pages(printed(browser, inches)), *long_names, [kind])
        browser.find_element("xpath", "//button[.='Rooms']").click()


def test_what_boxes_say(year):
    instance, timetable = year
    grids = Grids(instance, compare(instance, None, timetable).meetings)

    def week(kind, position):
        boxes = grids.boxes(grids.owners(kind)[position])
        return [[" | ".join([card.title, *card.details]) for card in box.cards] for box in boxes]

    assert week("curriculum", 0) == [
        [
            "CHE1 Lab | odd weeks | Wet lab | Ann Ames | A",
            "Lab | 09:00-10:00 | even weeks | Wet lab | T2 | B",
        ],
        ["Ηθική | online | T2"],
        ["Field work | Ann Ames"],
    ]
    assert week("curriculum", 1)[0] == ["CHE1 Lab | odd weeks | Wet lab | Ann Ames"]
    assert week("teacher", 0) == [["CHE1 Lab | odd weeks | Wet lab | A"], ["Field work | Year 1"]]


def test_the_sheets_codes_and_real_names_reach_every_handout():
    instance = read(
        courses="Course code|Course name|Teacher|Weeks\nMA101|Algebra|T1|odd",
        rooms="room_id|name|capacity\nR1|Great Hall|50",
        teachers="teacher_id|name\nT1|Ann Ames",
    )
    timetable = ctt.Timetable((ctt.Lecture("Algebra", "R1", 0, 0),))
    for suffix in "html", "pdf", "xlsx":
        ctt.write_timetable(f"t.{suffix}", timetable, instance, handout=True)
    book = openpyxl.load_workbook("t.xlsx")
    for text in (
        Path("t.html").read_text("utf-8"),
        pypdf.PdfReader("t.pdf").pages[0].extract_text(),
        *(str(list(book[name].values)) for name in ("Meetings", "Teachers")),
    ):
        assert all(words in text for words in ("MA101", "Great Hall", "Ann Ames", "odd"))
    again = ctt.read_timetable("t.xlsx", instance)
    assert (again, again.warnings) == (timetable, ())


def test_a_handout_has_no_score_and_the_timetablers_workbook_has_the_reading(year):
    handout = Presentation(handout=True, title="Spring")
    assert not SOLVERS_WORDS.search(timetable_file(Path("t.html"), *year, presentation=handout))
    book = openpyxl.load_workbook(
        io.BytesIO(timetable_file(Path("t.xlsx"), *year, presentation=handout))
    )
    assert not SOLVERS_WORDS.search(str([(sheet.title, *sheet.values) for sheet in book]))
    assert book["Teachers"]["A2"].value == "Spring"
    book = openpyxl.load_workbook(io.BytesIO(timetable_file(Path("t.xlsx"), *year)))
    assert ("Reading", None, "assumed that 'Staff' is Teachers") in book["Score"].values


@needs_driver
def test_links_free_rooms_and_a_phone(year, browser):
    page = Path("t.html").resolve()
    page.write_text(timetable_file(Path("t.html"), *year, presentation=Presentation(True)), "utf-8")

    def lines(address, part):
        browser.get(f"{page.as_uri()}#{address}")
        browser.refresh()
        return browser.find_element("id", part).text.split("\n")

    assert lines("teacher=T1", "heading") == lines("teacher=Ann%20Ames", "heading") == ["Ann Ames"]
    assert "no week for “Gone”" in lines("teacher=Gone", "unknown")[0]
    lines("day=Monday", "week")
    rows = browser.find_elements("css selector", ".rooms tbody tr")
    assert [row.text.count("free") for row in rows] == [10, 8]
    resize(browser, 375, 740)
    assert lines("curriculum=Y", "week")[:13] == [
        *("Monday", "CHE1 Lab", "08:00-10:00", "odd weeks", "Wet lab", "Ann Ames", "A"),
        *("Lab", "09:00-10:00", "even weeks", "Wet lab", "T2", "B"),
    ]
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 375
    resize(browser, 1366, 768)
    assert browser.get_log("browser") == []
