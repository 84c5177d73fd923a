"""`ctt check`, and how other commands treat a reading that is in doubt."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

import ctt
from tests.department.support import folder

DOUBTFUL = {"courses": "Course|Prof|Group|Notes\nAlgebra|Ames|G1|Ask the dean\nBotany|Ames|G2"}
ANSWER = 'column.courses.Prof = "Teachers"'


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_clear_reading(ctt_command):
    ctt_command("template", "term.xlsx")
    status, out, _ = ctt_command("check", "term.xlsx")
    facts = json.loads(ctt_command("check", "term.xlsx", "--json").out)
    assert (status, facts["clear"], facts["assumed"], facts["unread"]) == (0, True, [], [])
    assert (facts["totals"]["courses"], facts["totals"]["hours"]) == (11, 29)
    for line in (
        "11 courses, with 17 meetings",
        "teacher Ada Byron: 6 of 36 open timeslots",
        "off: IsolatedLectures",
        "Days apart (2 days): Calculus [hard; Constraints row 5]",
    ):
        assert line in out


def test_a_question_stops_everything_until_its_line_is_added(ctt_command):
    term = folder(**DOUBTFUL)
    for command in ("check", "solve", "bound"):
        status, out, err = ctt_command(command, term)
        assert (status, ANSWER in out + err) == (2, True)
    with pytest.raises(ctt.InputError, match="No course has a teacher"):
        ctt.read_instance(term)
    status, out, _ = ctt_command("check", term, "--json")
    facts = json.loads(out)
    assert (status, facts["questions"][0]["choices"][0]["lines"]) == (2, [ANSWER])
    Path(facts["answers_file"]).write_text(ANSWER)
    assert ctt_command("check", term).status == 0


def test_guesses_and_what_is_unread_reach_the_score_sheet(ctt_command):
    term = folder(**DOUBTFUL)
    assert list(ctt.read_instance(term, as_is=True).teachers) == ["Ames"]
    assert ctt_command("solve", term, "--as-is", "-o", "t.xlsx", "--iterations", 1e4).status == 0
    score = str(list(openpyxl.load_workbook("t.xlsx")["Score"].values))
    for words in ("guessed", "did not read the column 'Notes'", "'Group' is Curricula"):
        assert words in score.replace("\\'", "'")
    assert not Path(term, "ctt.answers.txt").exists()


@pytest.mark.parametrize(("keys", "status"), [("9\n1\n", 0), ("q\n", 2), ("", 2)])
def test_a_terminal_is_asked(keys, status, ctt_command, monkeypatch):
    term = folder(**DOUBTFUL)
    monkeypatch.setattr("sys.stdin", Terminal(keys))
    monkeypatch.setattr("sys.stderr", Terminal())
    assert ctt_command("check", term).status == status
    assert Path(term, "ctt.answers.txt").exists() == (status == 0)


def test_faults_come_with_the_lines_that_would_answer_for_them(ctt_command):
    status, out, _ = ctt_command("check", folder(courses="Course|Students\nA|many"))
    assert status == 2
    assert "cell B2: Students must be a whole number" in out
    assert 'value.courses.Students.many = ""' in out


def test_json_for_what_cannot_be_read_at_all(ctt_command):
    Path("term.xlsx").write_bytes(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    status, out, _ = ctt_command("check", "term.xlsx", "--json")
    assert (status, "locked with a password" in json.loads(out)["faults"][0]) == (2, True)


def test_a_limit_is_named_before_memory_is_spent(ctt_command):
    rooms = "Room\n" + "\n".join(f"R{number}" for number in range(5_000))
    out = ctt_command("check", folder(courses="Course\nA", rooms=rooms)).out
    assert "cell A2002: 2,001 rooms exceed the limit of 2,000" in out


def test_many_constraints_are_summed_up(ctt_command):
    rows = "\n".join(f"Max daily|Ames|{k}|{'5' if k % 3 else ''}" for k in range(60))
    term = folder(courses="Course|Teacher\nA|Ames", constraints=f"Rule|For|Limit|Weight\n{rows}")
    assert "Max daily: 60 constraints, 20 hard" in ctt_command("check", term).out
