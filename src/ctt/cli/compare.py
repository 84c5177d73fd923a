"""Put logged batches beside each other and beside published results.

By default, the batches of the latest `ctt run`. The first batch is the baseline of the tests.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.cli.common import add_store_arguments, check_output
from ctt.report.tables import FORMATS
from ctt_validator.errors import InputError, choose
from ctt_validator.files import write_atomically

_SUFFIXES = {".csv": "csv", ".md": "markdown", ".tex": "latex"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("batches", nargs="*", metavar="BATCH", help="a run ID, or its first digits")
    parser.add_argument("--last", type=int, metavar="N", help="the latest N batches instead")
    parser.add_argument("--list", action="store_true", help="only list the batches and their IDs")
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="text, csv, markdown or latex (default: by the suffix of -o, else text)",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the table here")
    add_store_arguments(parser)


def run(options: Namespace) -> int:
    suffix = options.output.suffix.lower() if options.output else ""
    name = choose("format", options.format or _SUFFIXES.get(suffix, "text"), FORMATS)
    if options.last is not None and (options.batches or options.last < 1):
        raise InputError("--last takes a number from 1, and no run IDs beside it")
    if options.output:
        check_output(options.output)
    from ctt.experiments.analysis.comparison import compare
    from ctt.experiments.tracking.history import batch_list, read_batches
    from ctt.experiments.tracking.store import existing_store

    with existing_store(options.dir, options.uri) as store:
        if options.list:
            table = batch_list(store)
        else:
            table = compare(read_batches(store, options.batches, options.last))
    if options.output:
        write_atomically(options.output, FORMATS[name](table))
    else:
        print(FORMATS[name](table), end="")
    if name == "csv":
        print(*table.notes, sep="\n", file=sys.stderr)
    return 0
