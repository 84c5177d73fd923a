"""Find a timetable for one instance.

Without -o the timetable goes to standard output and the summary to standard error.
Ctrl-C, SIGTERM or a closed terminal ends the search and keeps the best timetable so far.
"""

import logging
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from ctt.catalog.locate import InstanceFile, load, locate
from ctt.cli.common import (
    add_instance_arguments,
    add_json_argument,
    add_pin_argument,
    check_output,
    open_timetable,
    print_json,
    score_fields,
    unused_path,
)
from ctt.core.budget import Budget
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING, SOLVERS, TUNINGS
from ctt.core.paths import TRACKING_FOLDER
from ctt.core.result import Result
from ctt.core.settings import make_settings
from ctt.core.task import make_task
from ctt.report.words import remaining_violations, summary
from ctt.tuning.result import Tuning
from ctt.tuning.stored import find_race, load_tuning
from ctt_validator import write_timetable
from ctt_validator.console import INTERRUPTED, on_interrupt, print_file
from ctt_validator.formats.timetable import format_sol

_log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the timetable here (.sol or .csv)"
    )
    parser.add_argument(
        "--solver",
        default=DEFAULT_SOLVER,
        metavar="NAME",
        help=f"{', '.join(SOLVERS)} (default: %(default)s)",
    )
    parser.add_argument(
        "--tuning",
        default=DEFAULT_TUNING,
        metavar="MODE",
        help=f"{', '.join(TUNINGS)}, or a file from `ctt tune` (default: %(default)s)",
    )
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument("--seconds", type=float, metavar="S", help="search this long")
    budget.add_argument(
        "--iterations",
        type=float,
        metavar="N",
        help="search this many iterations, repeatably (default: 3e8)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--start",
        type=Path,
        metavar="FILE",
        help="a timetable to improve, or to repair after a change",
    )
    add_pin_argument(parser)
    add_json_argument(parser)


def run(options: Namespace) -> int:
    budget = Budget(options.iterations, options.seconds)
    settings = make_settings(options.formulation, options.solver, budget, options.seed)
    file = load(locate(options.instance))
    settings = _tuning(options.tuning, settings.solver, file).apply(settings, file.instance)
    start = pins = None
    if options.start:
        start = open_timetable(options.start, file.instance)
    if options.pin:
        pins = open_timetable(options.pin, file.instance, are_pins=True)
    task = make_task(file.instance, settings.formulation, start, pins)
    if options.output:
        check_output(options.output, *filter(None, [file.path, options.pin]))
    from ctt.solvers.solving import run_solver

    if sys.stderr.isatty():
        print(
            f"Solving {file.name} for up to {budget}; Ctrl-C keeps the best so far", file=sys.stderr
        )
    with ExitStack() as guard:  # from the search's start until its result is safe
        result = run_solver(
            task, settings, lambda clock: guard.enter_context(on_interrupt(clock.stop.set))
        )
        _deliver(options, file, result)
    if result.interrupted:
        return INTERRUPTED
    return 0 if result.feasible else 1


def _deliver(options: Namespace, file: InstanceFile, result: Result) -> None:
    saved = _save(options.output, result) if options.output else None
    if options.json:
        fields = {**score_fields(result.report), **_search_fields(result)}
        print_json(file.name, **fields, output=saved and str(saved))
    elif options.output:
        print(summary(file.name, result))
    else:
        print_file(format_sol(result.timetable))
        print(summary(file.name, result), file=sys.stderr)


def _tuning(choice: str, solver: str, file: InstanceFile) -> Tuning:
    if choice.casefold() == "adhoc":
        if stored := find_race(solver, [file.sha256], TRACKING_FOLDER):
            return stored
        _log.info(
            "mlruns holds no race on this instance, so Erlangen's stands in; "
            "`ctt tune tuning=adhoc instances=...` makes one"
        )
    return load_tuning(choice, solver)


def _search_fields(result: Result) -> dict[str, object]:
    names = ["solver", "seed", "iterations", "seconds", "lower_bound", "optimal", "status"]
    names += ["reasons", "moved", "pinned", "configuration", "parameters"]
    fields = {name: getattr(result, name) for name in names}
    return {**fields, "remaining": remaining_violations(result)}


def _save(wanted: Path, result: Result) -> Path | None:
    """An infeasible attempt is worth a look, but not the loss of a file."""
    if not (result.feasible or result.timetable):
        return None
    path = wanted if result.feasible or not wanted.is_file() else unused_path(wanted, "infeasible")
    try:
        write_timetable(path, result.timetable)
    except OSError:
        print(
            f"The timetable, which could not be saved:\n{format_sol(result.timetable)}",
            file=sys.stderr,
        )
        raise
    if path != wanted:
        _log.warning("%s is left as it was; the infeasible timetable is in %s", wanted, path)
    return path
