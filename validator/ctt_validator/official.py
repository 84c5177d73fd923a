"""`ctt-validator`: the arguments and the output of the two official validators.

Scripts parse this output, so it keeps the originals' slips: a misspelling, rules that UD4 and
UD5 count but do not list, and lines that show a rule's weight instead of the cost.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ctt_validator.console import run_command
from ctt_validator.errors import InputError
from ctt_validator.files import read_source
from ctt_validator.formats import read_instance
from ctt_validator.formats.timetable import parse_timetable
from ctt_validator.model import Instance
from ctt_validator.rules import RULES
from ctt_validator.scoring import Report, validate
from ctt_validator.violation import Violation

USAGE = """\
usage: ctt-validator UD1|UD2|UD3|UD4|UD5 INSTANCE TIMETABLE
       ctt-validator INSTANCE TIMETABLE    (as the ITC-2007 validator: UD2)"""

_SHOWS_WEIGHT = {"MinWorkingDays", "IsolatedLectures", "DoubleLectures"}
_NOT_LISTED = {("UD4", "StudentLoad"), ("UD5", "IsolatedLectures")}


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    return run_command("ctt-validator", lambda: _score(words))


def _score(words: list[str]) -> int:
    if words in (["-h"], ["--help"]):
        print(USAGE)
        return 0
    if len(words) not in (2, 3):
        raise InputError(f"expected two or three arguments\n{USAGE}")
    instance = read_instance(words[-2])
    itc2007 = len(words) == 2
    timetable = parse_timetable(read_source(words[-1]), instance, rename_rooms=False)
    report = validate(instance, replace(timetable, warnings=()), "UD2" if itc2007 else words[0])
    for warning in (*instance.warnings, *timetable.warnings):
        print(f"WARNING: {warning}", file=sys.stderr)
    for warning in report.warnings:
        print(f"WARNING: {warning} (entry skipped)", file=sys.stderr)
    print(*_listing(instance, report), "", *_totals(report, itc2007), sep="\n")
    return 0


def _listing(instance: Instance, report: Report) -> Iterator[str]:
    # UD3 alone lists its rules in another order than its totals: unsuitable rooms come last.
    last = "RoomConstraints" if report.formulation == "UD3" else None
    for violation in sorted(report.details, key=lambda violation: violation.rule == last):
        if (report.formulation, violation.rule) not in _NOT_LISTED:
            weight = report.weights.get(violation.rule, 0)
            shown = weight if violation.rule in _SHOWS_WEIGHT else weight * violation.count
            yield f"[{f'S({shown})' if weight else 'H'}] {_line(instance, violation)}"


def _line(instance: Instance, violation: Violation) -> str:
    day, timeslot = violation.day or 0, violation.timeslot or 0
    return RULES[violation.rule].official.format(
        **vars(violation),
        period=f"period {day * instance.timeslots + timeslot} (day {day}, timeslot {timeslot})",
        side="few" if violation.found < violation.wanted else "many",
        several=f" [{violation.count} violations]" if violation.count > 1 else "",
    )


def _totals(report: Report, itc2007: bool) -> Iterator[str]:
    renamed = {"IsolatedLectures": "CurriculumCompactness"} if itc2007 else {}
    for rule, count in report.hard.items():
        yield f"Violations of {rule} (hard) : {count}"
    for rule, cost in report.components.items():
        yield f"Cost of {renamed.get(rule, rule)} (soft) : {cost}"
    yield ""
    if report.warnings:
        yield f"There are {len(report.warnings)} warnings!"
    violations = "" if report.feasible else f"Violations = {report.violations}, "
    yield f"Summary: {violations}Total Cost = {report.cost}"
