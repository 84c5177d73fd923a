"""Write iCalendar files for each teacher, curriculum and room of a department.

An event keeps its ID when the timetable is solved again, so importing the new file moves it.
"""

from argparse import ArgumentParser, Namespace
from datetime import date, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from ctt.catalog.locate import load, locate
from ctt.cli.arguments import add_instance_arguments, add_timetable_argument
from ctt.cli.files import open_timetable
from ctt_validator import InputError, validate
from ctt_validator.errors import counted, quoted, unknown
from ctt_validator.files import write_atomically

_LONGEST_TERM = timedelta(days=5 * 366)


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_timetable_argument(parser)
    parser.add_argument(
        "--from",
        dest="first",
        required=True,
        metavar="DATE",
        help="the term's first day, as 2027-02-22",
    )
    parser.add_argument("--to", dest="last", required=True, metavar="DATE", help="its last day")
    parser.add_argument("--timezone", required=True, metavar="ZONE", help="such as Europe/Rome")
    parser.add_argument(
        "--skip",
        action="append",
        default=[],
        metavar="DATE[..DATE]",
        help="days without teaching; may be repeated",
    )
    parser.add_argument(
        "--weekdays",
        metavar="Mon,Tue,...",
        help="of the Week's days, if their names are not English",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("calendars"),
        metavar="DIR",
        help="default: %(default)s",
    )


def run(options: Namespace) -> int:
    from ctt.department.handouts.calendars import Term, calendars

    days = _days(options.first, options.last)
    holidays = [day for text in options.skip for day in _days(*text.split("..", 1))]
    weekdays = options.weekdays.split(",") if options.weekdays else ()
    term = Term(days[0], days[-1], _zone(options.timezone), frozenset(holidays), weekdays)
    file = load(locate(options.instance))
    timetable = open_timetable(options.timetable, file.instance)
    report = validate(file.instance, timetable, options.formulation)
    files = dict(calendars(file.instance, timetable, term))
    for name, content in files.items():
        write_atomically(options.output / name, content)
    print(f"{options.output}: {counted(len(files), 'calendar')}. {report.verdict}")
    return 0 if report.feasible else 1


def _days(first: str, last: str | None = None) -> list[date]:
    start, end = _date(first), _date(last or first)
    if not start <= end <= start + _LONGEST_TERM:
        raise InputError(f"{end} must be on or after {start}, and within five years of it")
    return [start + timedelta(offset) for offset in range((end - start).days + 1)]


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1970 <= day.year < 3000:
        raise InputError(f"write a date as year-month-day, like 2027-02-22, not {quoted(text)}")
    return day


def _zone(name: str) -> ZoneInfo:
    zones = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in zones:
        raise InputError(unknown("time zone", name, zones.values()))
    return ZoneInfo(zones[name.casefold()])
