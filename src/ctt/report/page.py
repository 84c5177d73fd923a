"""A timetable as one self-contained HTML page."""

import json
import re
from importlib.resources import files
from string import Template

from ctt.report.changes import tally
from ctt.report.grids import Grids
from ctt.report.page_data import Json, change_data, meeting_data, penalty_data, term_data
from ctt.report.presentation import WITH_SCORE, Presentation
from ctt_validator import Instance, Report, Timetable, validate
from ctt_validator.changes import compare

ASSETS = files(__package__) / "assets"
_MOST_PENALTIES = 100_000


def timetable_page(
    instance: Instance,
    timetable: Timetable,
    formulation: str | None = None,
    old: Timetable | None = None,
    presentation: Presentation = WITH_SCORE,
) -> str:
    """With `old`, the meetings that have changed since then are marked."""
    meetings, changes = compare(instance, old, timetable)
    grids = Grids(instance, meetings)
    data = {
        **term_data(grids),
        "title": presentation.title or instance.name,
        "date": presentation.date,
        "caption": presentation.caption(instance.name),
        "meetings": [meeting_data(grids, *each) for each in meetings.items()],
        "tally": None if old is None else tally(instance, changes),
        "changes": [change_data(instance, each) for each in changes],
    }
    styles, scripts = ["grid.css", "page.css"], ["grid.js", "printing.js", "rooms.js", "page.js"]
    if not presentation.handout:
        data["score"] = _score_data(instance, validate(instance, timetable, formulation))
        styles += ["penalties.css"]
        scripts += ["penalties.js", "score.js"]
    # The modules become one script, since a page that is a file cannot import.
    script = re.sub(r"^(import .*\n|export )", "", _joined(scripts), flags=re.MULTILINE)
    # With no "<" left in it, nothing in the data can end its script element.
    safe = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Template(_joined(["page.html"])).substitute(
        style=_joined(styles), script=script, data=safe
    )


def _joined(names: list[str]) -> str:
    return "\n".join((ASSETS / name).read_text(encoding="utf-8") for name in names)


def _score_data(instance: Instance, report: Report) -> Json:
    verdict = report.verdict
    if len(report.details) > _MOST_PENALTIES:
        verdict += f" (only the first {_MOST_PENALTIES:,} penalties are marked)"
    return {
        "verdict": verdict,
        "feasible": report.feasible,
        "breakdown": [
            *((rule, f"{count} hard") for rule, count in report.hard.items() if count),
            *((rule, str(cost)) for rule, cost in report.components.items()),
        ],
        "penalties": penalty_data(instance, report, report.details[:_MOST_PENALTIES]),
    }
