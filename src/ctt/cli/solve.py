"""Find a timetable for one instance.

Without -o the timetable goes to standard output and the summary to standard error.
Ctrl-C, SIGTERM or a closed terminal ends the search and keeps the best timetable so far.
"""

import logging
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path

from ctt.api import budget_for
from ctt.catalog.locate import InstanceFile
from ctt.cli.arguments import (
    add_instance_arguments,
    add_pin_argument,
    add_threads_argument,
    threads_of,
)
from ctt.cli.files import check_output, open_instance, open_timetable
from ctt.cli.json_output import add_json_argument, change_fields, print_json, score_fields
from ctt.cli.presentation import add_presentation_arguments, presentation_of
from ctt.cli.progress import progress_bar
from ctt.core.clock import Clock
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING, SOLVERS, TUNINGS
from ctt.core.paths import TRACKING_FOLDER
from ctt.core.result import Result
from ctt.core.settings import Settings, make_settings
from ctt.core.task import Task, make_moves, make_task
from ctt.department.writing import check_format, timetable_text, write_any_timetable
from ctt.report.presentation import Presentation
from ctt.report.words import remaining_violations, summary
from ctt.tuning.result import Tuning
from ctt.tuning.stored import find_race, load_tuning
from ctt_validator.console import INTERRUPTED, on_interrupt, print_file
from ctt_validator.formulations import formulation_for
from ctt_validator.keeping import unused_path

_log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the timetable here: .sol, .csv, .xlsx, .html or .pdf",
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
        help="search this many iterations, repeatably (default: 3e8; for a department, 60 seconds)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--start",
        type=Path,
        metavar="FILE",
        help="a timetable to improve, or to repair after a change",
    )
    economy = parser.add_mutually_exclusive_group()
    economy.add_argument(
        "--fewest-moves", action="store_true", help="move the fewest lectures of the start"
    )
    economy.add_argument(
        "--move-cost", type=int, metavar="N", help="count N for each lecture that moves"
    )
    parser.add_argument("--max-moves", type=int, metavar="N", help="move at most N lectures")
    parser.add_argument(
        "--partial",
        action="store_true",
        help="if no timetable exists, leave out the fewest lectures",
    )
    parser.add_argument(
        "--fewest-gaps",
        action="store_true",
        help="for a FET file: also close people's gaps, with no more conflicts",
    )
    add_pin_argument(parser)
    add_threads_argument(parser)
    add_json_argument(parser)
    add_presentation_arguments(parser)


def run(options: Namespace) -> int:
    file = open_instance(options)
    budget = budget_for(file.instance, options.iterations, options.seconds)
    rules = formulation_for(file.instance, options.formulation)
    settings = make_settings(rules.name, options.solver, budget, options.seed)
    settings = _tuning(options.tuning, settings, file).apply(settings, file.instance)
    presentation = presentation_of(options, options.output)
    start = pins = None
    if options.start:
        start = open_timetable(options.start, file.instance)
    if options.pin:
        pins = open_timetable(options.pin, file.instance, are_pins=True)
    moves = make_moves(options.fewest_moves, options.move_cost, options.max_moves)
    task = make_task(file.instance, settings.formulation, start, pins, moves, options.partial)
    if options.output:
        check_format(options.output, file.instance)
        check_output(options.output, *filter(None, [file.path, options.pin]))
    from ctt.solvers.gaps import run_for_fewest_gaps
    from ctt.solvers.solving import run_solver

    search = run_for_fewest_gaps if options.fewest_gaps else run_solver
    if sys.stderr.isatty():
        print(
            f"Solving {file.name} for up to {budget}; Ctrl-C keeps the best so far", file=sys.stderr
        )
    with ExitStack() as guard:  # from the search's start until its result is safe
        with ExitStack() as display:

            def watch(clock: Clock) -> None:
                guard.enter_context(on_interrupt(clock.stop.set))
                display.close()  # the bar of an earlier search
                display.enter_context(progress_bar(clock, rules))

            result = search(task, settings, watch, threads_of(options))
        _deliver(options, file.name, task, result, presentation)
    if result.interrupted:
        return INTERRUPTED
    return 0 if result.feasible else 1


def _deliver(
    options: Namespace, name: str, task: Task, result: Result, presentation: Presentation
) -> None:
    saved = _save(options.output, task, result, presentation) if options.output else None
    if options.json:
        fields = {**score_fields(result.report), **_search_fields(result)}
        print_json(name, **fields, output=saved and str(saved))
    elif options.output:
        print(summary(name, task, result))
    else:
        if result.timetable or result.feasible:
            print_file(timetable_text(task.instance, result.timetable))
        print(summary(name, task, result), file=sys.stderr)


def _tuning(choice: str, settings: Settings, file: InstanceFile) -> Tuning:
    if choice.casefold() == "adhoc":
        if stored := find_race(
            settings.solver, [file.sha256], TRACKING_FOLDER, formulation=settings.formulation
        ):
            return stored
        _log.info(
            "mlruns holds no race on this instance, so Erlangen's stands in; "
            "`ctt tune tuning=adhoc instances=...` makes one"
        )
    return load_tuning(choice, settings.solver, settings.formulation)


def _search_fields(result: Result) -> dict[str, object]:
    names = ["solver", "seed", "iterations", "seconds", "lower_bound", "optimal", "status"]
    names += ["reasons", "moved", "pinned", "configuration", "parameters"]
    names += ["moved_bound", "left_out_bound", "obstacles"]
    fields = {name: getattr(result, name) for name in names}
    changes, alternatives = result.changes, result.alternatives
    return {
        **fields,
        "remaining": remaining_violations(result),
        "changes": changes and change_fields(changes),
        "alternatives": alternatives and [{"moved": a.moved, "cost": a.cost} for a in alternatives],
        "left_out": [asdict(each) for each in result.left_out],
    }


def _save(wanted: Path, task: Task, result: Result, presentation: Presentation) -> Path | None:
    """An infeasible attempt is worth a look, but not the loss of a file."""
    instance, label = task.instance, "partial" if task.partial or result.left_out else "infeasible"
    if not (result.feasible or result.timetable):
        return None
    path = wanted if result.feasible or not wanted.is_file() else unused_path(wanted, label)
    try:
        write_any_timetable(
            path,
            instance,
            result.timetable,
            result.report.formulation,
            task.published,
            presentation,
        )
    except Exception:
        print(
            f"This could not be saved:\n{timetable_text(instance, result.timetable)}",
            file=sys.stderr,
        )
        raise
    if path != wanted:
        _log.warning("%s is left as it was; the %s timetable is in %s", wanted, label, path)
    return path
