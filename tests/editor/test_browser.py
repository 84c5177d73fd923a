"""The whole way in Chromium, with the mouse and with the keyboard."""

from pathlib import Path

import pypdf
import pytest

import ctt
from tests.browser import driven, needs_driver
from tests.department.support import folder, workbook
from tests.editor.support import Page, editor_process
from tests.editor.test_server import HEADINGS, ROWS, SHEETS

pytestmark = needs_driver
MARKUP = "<img src=x onerror=alert(1)>"
COURSES = f"""Course|Teachers|Curricula|Duration
Art|Dr. A. Ames|G|1
Law|Bob|G|1
{MARKUP}|Dr.A. Ames|G|1"""


@pytest.fixture(scope="module")
def driver():
    with driven() as each:
        yield each


def starts(path, term):
    """The period in which each course begins, as the file has it."""
    instance = ctt.read_instance(term)
    lectures = sorted(ctt.read_timetable(path, instance), reverse=True)
    return {each.course: each.day * instance.timeslots + each.timeslot for each in lectures}


def test_from_a_dropped_sheet_to_a_download(driver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine").mkdir()
    term = workbook("mine/term.xlsx", Courses=COURSES, Rooms=SHEETS["rooms"], Week=SHEETS["week"])

    def week():
        return starts("term-timetable.csv", "term.xlsx")

    with editor_process() as address:
        page = Page(driver, address)
        page.find(".drop-zone")
        page.drop_file(term)
        page.click(".question button", "The same as")
        page.find("#data h2", "term.xlsx is read")
        assert '"Dr. A. Ames"' in Path("term.xlsx.answers.txt").read_text()
        page.click("#solve")
        page.find("#score", "No rule broken")
        solved = week()

        page.pick_up(page.find(".pane .lecture", "Art"))
        page.hover(solved["Law"])
        page.find("#tip", "share G")
        page.release()
        page.click(".offer button")
        page.find("#undo[title*='Move Art and 1 other']")
        swapped = week()
        assert swapped["Art"] == solved["Law"] != swapped["Law"]
        page.click("#undo")
        page.until(lambda: week() == solved)

        page.find("#redo:enabled")
        page.pick_up(page.find(".pane .lecture", "Law"))
        page.hover(free := min({*range(6)} - {*solved.values()}))
        page.release()
        page.find("#undo[title*='Move Law']")
        page.click("#selected button", "Pin")
        page.find(".pane .pin")
        shown = page.find(".pane .week").text
        assert MARKUP in shown
        assert not page.all("main#week img")
        assert driver.get_log("browser") == []

    with editor_process() as address:
        page = Page(driver, address)
        assert page.find(".pane .week").text == shown
        assert page.find(".pane .lecture:has(.pin)", "Law")
        assert week() == solved | {"Law": free}
        downloads = {"behavior": "allow", "downloadPath": str(tmp_path / "mine")}
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
        page.click("#tab-handout")
        page.find("[name=title]").send_keys("Spring")
        page.click(".formats [value=pdf]")
        page.until(Path("mine/term-timetable.pdf").exists)
    text = pypdf.PdfReader("mine/term-timetable.pdf").pages[0].extract_text()
    assert "Spring" in text
    assert "Law" in text


def test_the_first_week_on_show_has_meetings(driver, start):
    folder(**SHEETS | {"courses": "Course|Curricula|Meetings\nThesis|A|0\nArt|B|1"})
    Path("t.csv").write_text(HEADINGS + ROWS.splitlines()[0])
    page = Page(driver, start("term", "t.csv").address)
    assert "Art" in page.find(".pane .week").text


def test_the_keyboard_moves_forces_parks_and_undoes(driver, start):
    from selenium.webdriver import Keys

    folder(**SHEETS)
    Path("t.csv").write_text(HEADINGS + ROWS)
    page = Page(driver, start("term", "t.csv").address)
    page.find(".pane .lecture", "Art").send_keys(Keys.ENTER, Keys.RIGHT)
    assert "Ann" in page.find("#tip .broken").text
    assert page.find(".pane .place[data-start='3']").text in ("✕", "⇄")
    page.keys(Keys.DOWN, Keys.ENTER)
    page.until(lambda: starts("t.csv", "term")["Art"] == 4)

    page.find(".lecture:focus", "Art")
    page.keys(Keys.ENTER, Keys.UP, Keys.ENTER)
    page.find("#force").send_keys(Keys.ENTER)
    page.find("#score", "1 rule broken")
    assert "Ann" in page.find(".banner.problem").text

    page.find(".lecture:focus", "Art")
    page.keys(Keys.DELETE)
    page.find("#tray .lecture", "Art")
    page.actions().key_down(Keys.CONTROL).send_keys("zzz").key_up(Keys.CONTROL).perform()
    page.find("#undo:disabled")
    assert starts("t.csv", "term")["Art"] == 0
