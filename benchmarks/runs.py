"""Make the runs that a ledger lacks, so that an interrupted benchmark resumes."""

from joblib import Parallel, delayed

import ctt
from benchmarks.ledger import Ledger, Run, Spec
from benchmarks.programs import run_program
from ctt.catalog.locate import InstanceFile
from ctt.core.parameters import SOLVERS
from ctt.solvers import load_solver


def complete(
    ledger: Ledger,
    specs: list[Spec],
    files: list[InstanceFile],
    jobs: int,
    commands: dict[str, str] | None = None,
) -> dict[Spec, Run]:
    """These runs, after making those that are still missing. `commands` start other solvers."""
    missing = [spec for spec in specs if spec not in ledger.runs]
    for solver in {spec.solver for spec in missing} & set(SOLVERS):
        load_solver(solver)
    by_name = {file.name: file for file in files}
    calls = (
        delayed(_run)(spec, by_name[spec.instance], (commands or {}).get(spec.solver))
        for spec in missing
    )
    parallel = Parallel(jobs, return_as="generator_unordered", batch_size=1)
    for spec, run, timetable in parallel(calls):
        if timetable:
            ledger.keep_if_best(spec, by_name[spec.instance].instance, timetable)
        ledger.add(spec, run)
        print(f"{spec.solver} {spec.instance} seed {spec.seed}: {run}", flush=True)
    return {spec: ledger.runs[spec] for spec in specs}


def _run(
    spec: Spec, file: InstanceFile, command: str | None
) -> tuple[Spec, Run, ctt.Timetable | None]:
    if command:
        return spec, run_program(spec, file, command), None
    result = ctt.solve(
        file.instance,
        formulation=spec.formulation,
        solver=spec.solver,
        tuning=spec.tuning,
        seconds=spec.time_limit or None,
        iterations=spec.iteration_limit or None,
        seed=spec.seed,
    )
    seconds = round(result.seconds, 2)
    run = Run(result.feasible, result.cost, result.lower_bound, result.iterations, seconds)
    return spec, run, result.timetable
