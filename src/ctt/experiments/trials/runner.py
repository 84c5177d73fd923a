"""Run tuning from start to end: resume it, store its result and log it."""

import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ctt.catalog.locate import InstanceFile
from ctt.experiments.config.released import purpose_in_0_3
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.edits import purposes_for
from ctt.experiments.execution.executor import open_executor, planned_workers
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.tracking.store import explained_failures
from ctt.experiments.tracking.tuning_log import TuningLog
from ctt.experiments.trials.sizes import Sizes
from ctt.experiments.trials.trials import Trials
from ctt.experiments.trials.tuner import Tuner
from ctt.tuning.result import Tuning, format_tuning
from ctt.tuning.stored import SUBFOLDER
from ctt.tuning.words import describe
from ctt_validator.files import write_atomically
from ctt_validator.keeping import write_keeping


def run_tuning(
    config: Config, files: list[InstanceFile], command: str, output: Path | None = None
) -> Tuning:
    """The result goes into the tracking folder, and to `output` as well."""
    folder, hashes = config.tracking.folder, [file.sha256 for file in files]
    as_0_3 = replace(config, solver=replace(config.solver, name=config.settings().tuned_as))
    purposes = [*purposes_for([config], config.purpose(hashes)), purpose_in_0_3(as_0_3, hashes)]
    Sizes(config, files, planned_workers(config))  # refuses a budget before anything is stored
    with (
        open_executor(config) as executor,
        open_journal(folder, *purposes) as journal,
        explained_failures(config.tracking.place),
    ):
        trials = Trials(executor, journal)
        tuner = Tuner(config, files, trials)
        print(tuner.sizes, flush=True)
        if len(journal):
            print(f"Resuming: {len(journal)} of the trials are done.", flush=True)
        log = TuningLog(config, journal.token)
        try:
            tuning = replace(tuner.tune(), source=command)
            path = folder / SUBFOLDER / f"{tuning.mode}-{tuning.solver}-{log.name}.json"
            write_atomically(path, format_tuning(tuning))
            if output:
                write_keeping(output, format_tuning(tuning))
            use = shlex.quote(f"tuning={output or path}")
            print(f"\n{describe(tuning)}\n\nStored; use it with {use}\n", flush=True)
            log.add(tuning, trials.done.values(), tuner.cases)
        except BaseException:
            with suppress(Exception):  # the first failure is the one to report
                log.finish("KILLED")
            raise
        log.finish("FINISHED")
    return tuning
