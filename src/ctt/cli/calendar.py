"""Write iCalendar files for each teacher, curriculum and room of a department.

The folder is the record of what was published. Write into the same one after a change: events
keep their IDs, so that calendar programs move them, and those that are gone are cancelled.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.catalog.locate import load, locate
from ctt.cli.arguments import add_instance_arguments, add_timetable_argument
from ctt.cli.files import open_timetable
from ctt_validator import validate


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
        "--times",
        metavar="09:00-09:45,...",
        help="of the Week's timeslots, if they have names such as '1st period'",
    )
    parser.add_argument(
        "--effective",
        metavar="DATE",
        help="apply the change from this day on, and leave earlier days as they were published",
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
    from ctt.department.handouts.calendars.publishing import publish
    from ctt.department.handouts.calendars.term import parse_term

    term = parse_term(
        *(options.first, options.last, options.timezone, options.skip),
        *(options.weekdays, options.times, options.effective),
    )
    file = load(locate(options.instance))
    timetable = open_timetable(options.timetable, file.instance)
    report = validate(file.instance, timetable, options.formulation)
    publication = publish(options.output, file.instance, timetable, term)
    print(f"{options.output}: {publication} {report.verdict}")
    return 0 if report.feasible else 1
