"""Show how a department's sheets are understood, and ask about what is in doubt.

At a terminal, each answer is kept in a small file beside the sheets. Elsewhere the questions are
printed with the lines to add to that file. The exit status is 0 if the reading is clear, else 2.
"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from textwrap import fill
from typing import Any

from ctt.catalog.locate import locate
from ctt.cli.arguments import add_instance_argument
from ctt.cli.asking import can_ask, settle_by_asking
from ctt.cli.json_output import add_json_argument, print_json
from ctt.department.files import reading_of
from ctt.department.overview import overview
from ctt_validator.console import BAD_INPUT
from ctt_validator.errors import InputError, counted, printable

_CONSTRAINTS_SHOWN = 50
_REMEDIES_SHOWN = 20
_WIDTH = 100


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_argument(parser)
    add_json_argument(parser)


def run(options: Namespace) -> int:
    path = locate(options.instance)
    try:
        reading = (
            settle_by_asking(path, also_faults=True)
            if can_ask(options)
            else reading_of(path, options.as_is)
        )
    except InputError as error:
        if not options.json:
            raise
        print_json(path.stem, clear=False, faults=[str(error)], questions=[])
        return BAD_INPUT
    facts = overview(reading)
    is_usable = not reading.faults and (options.as_is or not reading.questions)
    if options.json:
        print_json(reading.instance.name if reading.instance else path.stem, **facts)
        return 0 if is_usable else BAD_INPUT
    print(*_lines(facts), sep="\n")
    if reading.questions:
        print("All of the above takes the first choice of each question.\n")
        print(reading.questions_in_words(shown=None), end="\n\n")
    elif reading.remedies:
        print(
            f"Correct those cells, or add the lines of one choice each to {reading.answers_path}."
        )
        print("", *reading.remedies[:_REMEDIES_SHOWN], "", sep="\n")
    print(f"{printable(str(path))}: the reading is {'clear' if reading.is_clear else 'not clear'}")
    return 0 if is_usable else BAD_INPUT


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    yield from _section("Sheets", (line for sheet in facts["sheets"] for line in _sheet(sheet)))
    if facts["totals"]:
        yield from _section("Week", map(_wrapped, facts["week"].values()))
        yield from _section("Totals", _totals(facts["totals"]))
        yield from _section("Heaviest loads", map(_load, facts["loads"]))
        yield from _section("Rules", _rules(facts["rules"]))
        yield from _section("Constraints", _constraints(facts["constraints"]))
    yield from _section("Assumed", facts["assumed"])
    yield from _section("Not read", facts["unread"])
    yield from _section("Answers that were not needed", map(printable, facts["unused_answers"]))
    yield from _section("Warnings", facts["warnings"])
    yield from _section("Faults", facts["faults"])


def _section(title: str, items: Iterable[str]) -> list[str]:
    lines = [f"  {line}" for item in items for line in item.split("\n")]
    return [title, *lines, ""] if lines else []


def _wrapped(items: Iterable[str], label: str = "") -> str:
    text = label + ", ".join(items)
    return fill(text, _WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False)


def _sheet(sheet: dict[str, Any]) -> Iterator[str]:
    yield f"{sheet['name']}: {'read as ' + sheet['kind'] if sheet['kind'] else 'not read'}"
    width = max(map(len, sheet["columns"]), default=0)
    for heading, role in sheet["columns"].items():
        yield f"  {heading:{min(width, 40)}}  {role or '(not read)'}"


def _totals(totals: dict[str, Any]) -> Iterator[str]:
    hours = f" ({totals['hours']:g} hours)" if totals["hours"] else ""
    courses, meetings, timeslots, teachers, rooms = (
        counted(totals[f"{noun}s"], noun)
        for noun in ("course", "meeting", "timeslot", "teacher", "room")
    )
    yield f"{courses}, with {meetings} that take {timeslots}{hours} a week"
    curricula = "1 curriculum" if totals["curricula"] == 1 else f"{totals['curricula']} curricula"
    yield f"{teachers}, {curricula}, {rooms}"
    for what in ("teacher", "curriculum"):
        if count := totals[f"courses_without_{what}"]:
            yield f"{counted(count, 'course')} with no {what}"


def _load(load: dict[str, Any]) -> str:
    who = "all rooms" if load["kind"] == "rooms" else f"{load['kind']} {load['name']}"
    verdict = ", which cannot fit" if load["needs"] > load["has"] else ""
    return f"{who}: {load['needs']} of {counted(load['has'], 'open timeslot')}{verdict}"


def _rules(rules: dict[str, Any]) -> Iterator[str]:
    weighted = [f"{rule} {weight:g}" for rule, weight in rules["weights"].items()]
    for label, names in (("hard", rules["hard"]), ("weighted", weighted), ("off", rules["off"])):
        if names:
            yield _wrapped(names, f"{label}: ")


def _constraints(constraints: list[dict[str, Any]]) -> Iterator[str]:
    if len(constraints) <= _CONSTRAINTS_SHOWN:
        for each in constraints:
            weight = "hard" if each["weight"] is None else f"weight {each['weight']:g}"
            yield f"{each['text']} [{weight}; {each['row']}]"
        return
    hard = Counter(each["rule"] for each in constraints if each["weight"] is None)
    for rule, count in Counter(each["rule"] for each in constraints).items():
        yield f"{rule}: {counted(count, 'constraint')}, {hard[rule]} hard"
    yield "--json lists each of them."
