"""The arguments of every command that writes a page, a workbook or PDF."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.department.writing import DOCUMENTS
from ctt.report.presentation import PAPERS, WITH_SCORE, Presentation
from ctt_validator import InputError


def add_presentation_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for a page, a workbook or PDF")
    group.add_argument(
        "--handout", action="store_true", help="for students and teachers: leave out the score"
    )
    group.add_argument("--title", metavar="TEXT", help="default: the instance's name")
    group.add_argument("--date", metavar="TEXT", help="shown beside it, such as 'From 1 March'")
    group.add_argument(
        "--paper", default="A4", metavar="SIZE", help=f"{' or '.join(PAPERS)} (default: A4)"
    )


def presentation_of(options: Namespace, output: Path | None) -> Presentation:
    presentation = Presentation(options.handout, options.title, options.date, options.paper)
    if presentation != WITH_SCORE and not (output and output.suffix.lower() in DOCUMENTS):
        raise InputError("--handout, --title, --date and --paper need -o FILE.html, .xlsx or .pdf")
    return presentation
