"""What `ctt check` shows, as the lists and tables of the Data tab."""

from collections.abc import Iterator, Sequence
from itertools import chain

from ctt.department.overview import overview
from ctt.editor.source import Source
from ctt.report.page_data import Json

_MOST_ROWS = 200
_SINGULARS = {
    **{f"{noun}s": noun for noun in ("course", "meeting", "hour", "teacher", "room")},
    "curricula": "curriculum",
}


def reading_data(source: Source) -> Json:
    facts = overview(source.reading)
    totals = facts["totals"] or {}

    def short(text: str) -> str:
        """The page's header names the file, so its folder would only be in the way."""
        return text.replace(str(source.path), source.path.name) if source.path.name else text

    doubts = [
        _section("Warnings", list(map(short, facts["warnings"]))),
        _section("Assumed", facts["assumed"]),
        _section("Not read", facts["unread"]),
        _section("Answers that were not needed", facts["unused_answers"]),
    ]
    sheets = _section("Sheets", list(map(_sheet, facts["sheets"])), "Sheet", "Read as", "Columns")
    return {
        "faults": list(map(short, facts["faults"][:_MOST_ROWS])),
        "doubts": len(source.reading.questions),
        "unsupported": source.unsupported,
        "hasAnswers": source.has_answers,
        "questions": [
            {
                "text": short(question.text),
                "choices": [choice.label for choice in question.choices],
                "isOpen": bool(question.open_key),
            }
            for question in source.questions[:_MOST_ROWS]
        ],
        "totals": [
            (singular if totals[plural] == 1 else plural, totals[plural])
            for plural, singular in _SINGULARS.items()
            if totals.get(plural) is not None
        ],
        "sections": list(chain(doubts, [sheets], _term_sections(facts) if totals else ())),
    }


def _section(title: str, rows: Sequence[object], *headings: str) -> Json:
    """A table for the page or, if it has no headings, a list."""
    shown, more = rows[:_MOST_ROWS], max(0, len(rows) - _MOST_ROWS)
    return {"title": title, "headings": headings, "rows": shown, "more": more}


def _sheet(sheet: Json) -> list[str]:
    columns = (
        heading if heading == role else f"{heading} → {role or 'not read'}"
        for heading, role in sheet["columns"].items()
    )
    return [sheet["name"], sheet["kind"] or "not read", " · ".join(columns)]


def _term_sections(facts: Json) -> Iterator[Json]:
    yield _section("Week", [", ".join(names) for names in facts["week"].values()])
    lacking = [
        f"With no {what}: {count}"
        for what in ("teacher", "curriculum")
        if (count := facts["totals"][f"courses_without_{what}"])
    ]
    yield _section("Courses", lacking)
    loads = list(map(_load, facts["loads"]))
    yield _section("Heaviest loads", loads, "Who", "Timeslots needed", "Timeslots open")
    rules = facts["rules"]
    weights = [
        *([", ".join(rules[kind]), kind] for kind in ("hard", "off") if rules[kind]),
        *([rule, f"{weight:g}"] for rule, weight in rules["weights"].items()),
    ]
    yield _section("Rules", weights, "Rule", "Weight")
    constraints = [
        [each["text"], "hard" if each["weight"] is None else f"{each['weight']:g}", each["row"]]
        for each in facts["constraints"]
    ]
    yield _section("Constraints", constraints, "Constraint", "Weight", "Where")


def _load(load: Json) -> list[object]:
    who = "All rooms" if load["kind"] == "rooms" else f"{load['kind'].capitalize()} {load['name']}"
    verdict = ", which cannot fit" if load["needs"] > load["has"] else ""
    return [who, f"{load['needs']}{verdict}", load["has"]]
