"""A session as the page draws it."""

from ctt.department.fet.reading import FetInstance
from ctt.editor.reading_view import reading_data
from ctt.editor.session import Session
from ctt.editor.week import NOWHERE, Entry, Week, broken_rules, imperfections
from ctt.editor.work import Work
from ctt.report.changes import tally
from ctt.report.grids import Grids
from ctt.report.labels import course_label
from ctt.report.page_data import Json, change_data, meeting_data, penalty_data, term_data
from ctt_validator import Change
from ctt_validator.changes import compare
from ctt_validator.meetings import Meeting

_MOST_PENALTIES = 3000
_TEACHERS_SHOWN = 3  # in a box, which is narrower than a handout's


def status(session: Session) -> Json:
    """The part of the view that can change without a new revision."""
    return {
        "revision": session.revision,
        "search": session.search and session.search.status(),
        "isReady": bool(session.advice and session.advice.is_ready),
    }


def view(session: Session, known_term: str) -> Json:
    """All that the page shows. The term is large, so it is left out if the page has it already."""
    week, work = session.week, session.work
    data = {
        **status(session),
        "termRevision": session.term_revision,
        "file": session.source.path.resolve().name,
        "output": session.output.name,
        "notice": session.notice,
        "undo": work.done[-1].label if work.done else None,
        "redo": work.undone[-1].label if work.undone else None,
        "settings": work.settings,
        "week": week and _week_data(week, work),
    }
    if known_term != session.term_revision:
        data |= {"reading": reading_data(session.source), "term": week and _term_data(week)}
    return data


def _term_data(week: Week) -> Json:
    instance = week.instance
    data = term_data(Grids(instance, dict.fromkeys(week.placed)))
    positions = {each.name: index for index, each in enumerate(instance.curricula)}
    for course, names in zip(data["courses"], instance.course_curricula, strict=True):
        course["curricula"] = [positions[name] for name in names]
    return data | {
        "name": instance.name,
        "teachersShown": _TEACHERS_SHOWN,
        "isFet": isinstance(instance, FetInstance),
        "hasClockTimes": all(time.start is not None for time in instance.week.times),
    }


def _week_data(week: Week, work: Work) -> Json:
    instance, report = week.instance, week.report
    changed: dict[Meeting, Change | None] = {}
    changes: list[Change] = []
    if work.handouts:
        handed_out = Week(instance, work.handouts[-1]).with_misfits
        changed, changes = compare(instance, handed_out, week.timetable)
    grids = Grids(instance, {})
    meetings = []
    for number, meeting in enumerate(week.meetings):
        data: Json = {"course": meeting.course, "duration": meeting.duration, "isParked": True}
        if meeting.period != NOWHERE:
            data = meeting_data(grids, meeting, changed.get(meeting))
        meetings.append(data | {"number": number, "isPinned": number in week.pinned})
    worst_first = sorted(
        imperfections(report) if week.placed else [],
        key=lambda each: (not report.is_hard(each), -report.cost_of(each)),
    )
    return {
        "meetings": meetings,
        "cost": report.cost,
        "broken": len(broken_rules(report)),
        "imperfections": len(worst_first),
        "penalties": penalty_data(instance, report, worst_first[:_MOST_PENALTIES]),
        "misfits": list(dict.fromkeys(_misfit(week, *each) for each in week.misfits.items())),
        "tally": tally(instance, changes) if work.handouts else None,
        "changes": [
            change_data(instance, each) | {"day": each.new.day, "timeslot": each.new.timeslot}
            if each.new
            else change_data(instance, each)
            for each in changes
        ],
    }


def _misfit(week: Week, entry: Entry, reason: str) -> str:
    index = week.instance.course_index.get(entry.course)
    name = entry.course if index is None else course_label(week.instance.courses[index])
    return f"{name} on {entry.day}: {reason}"
