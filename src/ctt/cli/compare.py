"""Put logged batches beside each other and beside published results.

By default, the batches of the latest `ctt run`, ranked. The first is the baseline of the tests.
With -o FILE.pdf, .svg or .png it draws a plot instead of the table.
"""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from ctt.cli.arguments import add_store_arguments
from ctt.cli.files import check_output
from ctt.report.tables import FORMATS, Table
from ctt_validator.errors import InputError, choose
from ctt_validator.keeping import write_keeping

_SUFFIXES = {".csv": "csv", ".md": "markdown", ".tex": "latex", ".txt": "text"}
_PICTURES = (".pdf", ".svg", ".png")
_PLOTS = ("costs", "time", "ranks")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("batches", nargs="*", metavar="BATCH", help="a run ID, or its first digits")
    parser.add_argument("--last", type=int, metavar="N", help="the latest N batches instead")
    parser.add_argument("--list", action="store_true", help="only list the batches and their IDs")
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="text, csv, markdown or latex (default: by the suffix of -o, else text)",
    )
    parser.add_argument(
        "--columns",
        metavar="A,B",
        help=(
            "a full table, with some of best, mean, deviation, feasible, seconds, cpu, p, "
            "published and reference"
        ),
    )
    parser.add_argument(
        "--plot", metavar="NAME", help="costs by instance (the default), time, or ranks"
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="rank last the jobs that ran over their limit, used several cores or crashed",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it here")
    add_store_arguments(parser)


def run(options: Namespace) -> int:
    kind = _kind(options)
    plot = choose("plot", options.plot or _PLOTS[0], _PLOTS)
    if options.last is not None and (options.batches or options.last < 1):
        raise InputError("--last takes a number from 1, and no run IDs beside it")
    if options.output:
        check_output(options.output)
    from ctt.experiments.analysis.comparison import USUAL_COLUMNS, compare
    from ctt.experiments.analysis.contest import Contest
    from ctt.experiments.analysis.layout import laid_out, wrapped
    from ctt.experiments.analysis.overview import overview
    from ctt.experiments.tracking.history import batch_list, read_batches
    from ctt.experiments.tracking.store import existing_store

    with existing_store(options.dir, options.uri) as store:
        if options.list:
            return _write_table(batch_list(store), kind, options.output)
        contest = Contest(read_batches(store, options.batches, options.last), options.strict)
        if options.columns or kind == "csv":
            columns = options.columns.replace(",", " ").split() if options.columns else None
            return _write_table(compare(contest, columns or USUAL_COLUMNS), kind, options.output)
        if kind in FORMATS:
            return _write(laid_out(kind, *overview(contest), contest.legends()), options.output)
        from ctt.experiments.analysis.figures import picture

        recall = partial(store.timeline, name="best_cost")
        write_keeping(options.output, picture(contest, plot, kind, recall))
    print(wrapped([*contest.legends(), *contest.cautions(), contest.compliance()]), file=sys.stderr)
    return 0


def _kind(options: Namespace) -> str:
    """A table's format or a picture's."""
    suffix = options.output.suffix.lower() if options.output else ""
    if suffix in _PICTURES:
        if options.format or options.list or options.columns:
            raise InputError("a plot takes no --format, --columns or --list", str(options.output))
        return suffix[1:]
    if options.plot:
        raise InputError(f"--plot needs -o with a name that ends in {', '.join(_PICTURES)}")
    if suffix and suffix not in _SUFFIXES and not options.format:
        known = ", ".join([*_SUFFIXES, *_PICTURES])
        raise InputError(f"the name must end in one of {known}", str(options.output))
    return choose("format", options.format or _SUFFIXES.get(suffix, "text"), FORMATS)


def _write_table(table: Table, kind: str, output: Path | None) -> int:
    if kind == "csv":
        print(*table.notes, sep="\n", file=sys.stderr)
    return _write(FORMATS[kind](table), output)


def _write(text: str, output: Path | None) -> int:
    if output:
        write_keeping(output, text)
    else:
        print(text, end="")
    return 0
