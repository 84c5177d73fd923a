"""The sheets and timetables that release 0.5.1 wrote go on opening, and cost the same.

The archive holds its template in both forms, a timetable in both, and what `ctt validate` printed.
"""

import re
import zipfile
from pathlib import Path

import pytest

from tests.support import DATA


def costs(report):
    return dict(re.findall(r"^(\w+) +(\d+)(?:  hard)?$", report, re.MULTILINE))


@pytest.mark.parametrize("term", ["term.xlsx", "term"])
@pytest.mark.parametrize("week", ["week.xlsx", "week.csv"])
def test_they_open_without_a_question_and_cost_the_same(ctt_command, term, week):
    with zipfile.ZipFile(DATA / "sheets-of-0.5.1.zip") as archive:
        archive.extractall()
    then = Path("week.expected").read_text()
    status, now, err = ctt_command("validate", term, week)
    assert (status, err) == (0, "")
    assert len(costs(then)) == 16
    assert costs(then).items() <= costs(now).items()
    assert now.splitlines()[-1] == then.splitlines()[-1]
