"""Run solvers on instances at equal time, and print their mean costs beside the published ones.

    python -m benchmarks.compare comp --seconds 15 --seeds 3 --solver staged \\
        --command "other=/path/to/solver {ctt} {output} {seconds} {seed}"

A command may use {instance} (the file), {ctt} (the same in the competition's format), {output},
{seconds}, {seed} and {formulation}.
"""

import argparse
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.ledger import Ledger, Run, Spec
from benchmarks.runs import complete
from ctt.catalog.locate import InstanceFile, load_all, locate_all
from ctt.catalog.reference import BEST_KNOWN, SECOND_HAND, reference_for
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING, SOLVERS
from ctt.experiments.execution.rows import feasible_costs
from ctt.report.tables import Cell, format_table
from ctt_validator.console import run_command
from ctt_validator.formulations import FORMULATIONS

_PUBLISHED = ("Bellio2016-FBT", "Bellio2016-adhoc", "Kiefer2017")


def table(runs: dict[Spec, Run], files: list[InstanceFile], formulation: str) -> str:
    solvers = list(dict.fromkeys(spec.solver for spec in runs))
    references = [reference_for(file.sha256, formulation) for file in files]
    kinds = list(dict.fromkeys(reference.kind for reference in references))
    rows: list[list[Cell]] = []
    for file, reference in zip(files, references, strict=True):
        rows.append([file.name])
        for solver in solvers:
            own = [
                run
                for spec, run in runs.items()
                if (spec.solver, spec.instance) == (solver, file.name)
            ]
            costs = feasible_costs(own)
            bound = max(
                (run.lower_bound for run in own if run.lower_bound is not None), default=None
            )
            rows[-1] += [fmean(costs) if costs else None, f"{len(costs)}/{len(own)}", bound]
        rows[-1] += [reference.means.get(method) for method in _PUBLISHED]
        rows[-1] += [reference.lowest if reference.kind == kind else None for kind in kinds]
    ours = [heading for solver in solvers for heading in (solver, "feasible", "bound")]
    text = format_table(["instance", *ours, *_PUBLISHED, *kinds], rows, mean_row=True)
    return f"{text}\n{SECOND_HAND}" if BEST_KNOWN in kinds else text


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="+", help="families, names, files or folders")
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--seeds", type=int, default=1, help="how many, from 0")
    parser.add_argument("--formulation", choices=FORMULATIONS, default="UD2")
    parser.add_argument("--solver", action="append", choices=SOLVERS, help="may be repeated")
    parser.add_argument("--command", action="append", default=[], metavar="NAME=TEMPLATE")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument(
        "--ledger",
        type=Path,
        default=Path("benchmarks/out/compare.csv"),
        help="runs already in this file are not made again (default: %(default)s)",
    )
    options = parser.parse_args(arguments)
    commands = dict(command.partition("=")[::2] for command in options.command)
    if not all(commands.values()) or set(commands) & set(SOLVERS):
        parser.error("--command takes NAME=TEMPLATE, with a name that is not one of our solvers'")
    if options.seconds <= 0 or options.seeds < 1:
        parser.error("--seconds and --seeds must be above 0")
    files, ledger = load_all(locate_all(options.instances)), Ledger(options.ledger)
    problem = options.formulation, options.seconds, 0
    specs = [
        Spec(solver, DEFAULT_TUNING * (solver in SOLVERS), *problem, file.name, seed)
        for file, seed, solver in product(
            files, range(options.seeds), [*(options.solver or [DEFAULT_SOLVER]), *commands]
        )
    ]
    runs = complete(ledger, specs, files, options.jobs, commands)
    print(table(runs, files, options.formulation))
    return 0


if __name__ == "__main__":
    raise SystemExit(run_command("compare", main))
