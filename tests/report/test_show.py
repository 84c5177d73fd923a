import csv
import html
import json
import re
from pathlib import Path

import pytest

import ctt
from tests.browser import needs_browser, rendered
from tests.support import CAMPUS, DATA

HOSTILE = {
    "Algebra": "</script><script>window.hacked=1</script>",
    "Hall": "=1+1",
    "Maths1": "<b>É$data",
}
PROBE = """<script>
const texts = (query) => [...document.querySelectorAll(query)].map((node) => node.textContent);
const look = () => ({
  heading: texts("#heading")[0], choices: texts("#choices button > span:first-child"),
  lectures: texts(".lecture b"), marks: texts("#week .mark"), penalties: texts("#penalties li"),
});
const seen = { first: look(), breakdown: texts("#breakdown li"), hacked: "hacked" in window };
document.querySelector("#kinds button:nth-child(3)").click();
seen.room = look();
Object.assign(document.querySelector("#search"), { value: "T6" }).dispatchEvent(new Event("input"));
seen.searched = look();
document.body.textContent = JSON.stringify(seen);
</script>"""


@pytest.fixture
def hostile_files(ctt_command):
    for source, name in ((CAMPUS, "i.ectt"), (DATA / "campus-ragged.sol", "t.sol")):
        text = re.sub("|".join(HOSTILE), lambda match: HOSTILE[match[0]], source.read_text())
        Path(name).write_text(text, encoding="utf-8")
    return "i.ectt", "t.sol"


def in_browser(page):
    Path("probe.html").write_text(page.replace("</body>", f"{PROBE}</body>"), encoding="utf-8")
    dom = rendered(Path("probe.html").resolve().as_uri())
    return json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))


@needs_browser
def test_the_page_in_a_browser(hostile_files, ctt_command):
    assert ctt_command("show", *hostile_files, "--formulation", "UD5").status == 1  # infeasible
    seen = in_browser(Path("t.html").read_text(encoding="utf-8"))
    assert not seen["hacked"]
    assert {"Conflicts 7 hard", "RoomCapacity 245", "TravelDistance 14"} <= set(seen["breakdown"])
    first = seen["first"]
    assert first["heading"] == "Curriculum <b>É$data"
    assert sorted(first["lectures"]) == [HOSTILE["Algebra"]] * 5 + ["Analysis"] * 3
    assert {"hard", "+55", "+90", "+4"} <= set(first["marks"])
    assert (
        "+4Curriculum <b>É$data has 5 lectures on day 2; the daily maximum is 3"
        in first["penalties"]
    )
    assert (seen["room"]["heading"], len(seen["room"]["lectures"])) == ("Room =1+1 (120 seats)", 7)
    assert (seen["searched"]["heading"], seen["searched"]["choices"]) == ("Teacher t6", ["t6"])


def test_the_page_is_self_contained(hostile_files, ctt_command):
    ctt_command("show", *hostile_files, "-o", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert page.count("</script>") == 2
    assert not re.search(r"https?:|\bsrc=|\bhref=|url\(", page)


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_the_sheet_holds_no_formula_and_reads_back(separator, encoding, hostile_files, ctt_command):
    ctt_command("show", *hostile_files, "-o", "sheet.csv")
    with open("sheet.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert not any(cell.startswith(("=", "<")) for row in rows for cell in row)
    with open("saved.csv", "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([*reversed(row), ""] for row in rows)
    instance = ctt.read_instance("i.ectt")
    original, saved = (
        ctt.validate(instance, ctt.read_timetable(name, instance))
        for name in ("t.sol", "saved.csv")
    )
    assert saved.details == original.details
