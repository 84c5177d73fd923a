"""Fill the training grid with instances that pass the paper's screening."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ctt.catalog.families import sha256
from ctt.catalog.locate import InstanceFile
from ctt.core.budget import Budget
from ctt.core.settings import Settings, make_settings
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.trials import Trials
from ctt.tuning.bench import Case, case_of
from ctt.tuning.training_set import TOO_EASY, TOO_HARD, Cell, draw, flaw
from ctt_validator import Instance
from ctt_validator.formats.ectt_writer import format_ectt

_ATTEMPTS = 12  # for a cell; one that none of them fills stays empty
_SECOND_OPINION = Budget(1_000_000)  # of the staged solver, whose failure says more


def screen(
    cells: list[Cell],
    settings: Settings,
    budget_of: Callable[[Cell], Budget],
    trials: Trials,
    affords: Callable[[int], bool],
) -> tuple[list[Case], Counter[str]]:
    """An instance for each cell, and how many were discarded for each reason.

    `affords` says whether so many more trials may run.
    """
    kept: dict[Cell, Case] = {}
    discarded: Counter[str] = Counter()
    for attempt in range(_ATTEMPTS):
        if kept and not affords(2 * (len(cells) - len(kept))):
            break
        probes = {}
        for cell in (cell for cell in cells if cell not in kept):
            instance = draw(cell, settings.seed, attempt)
            if reason := flaw(instance, settings.formulation):
                discarded[reason] += 1
            else:
                probes[cell] = Job(_as_file(instance), replace(settings, budget=budget_of(cell)))
        jobs = list(probes.values())
        for (cell, job), reason in zip(probes.items(), _verdicts(jobs, trials), strict=True):
            if reason:
                discarded[reason] += 1
            else:
                kept[cell] = case_of(job.file, job.settings.budget)
    return [kept[cell] for cell in cells if cell in kept], discarded


def _verdicts(probes: list[Job], trials: Trials) -> list[str | None]:
    rows = trials.rows(probes)
    stuck = [job.file for job, row in zip(probes, rows, strict=True) if not row.feasible]
    staged = [_staged(file, probes[0].settings) for file in stuck]
    opinions = iter(trials.rows(staged))
    return [verdict(row, row.feasible or next(opinions).feasible) for row in rows]


def verdict(probe: Row, has_timetable: bool) -> str | None:
    if not has_timetable:
        return TOO_HARD
    return TOO_EASY if probe.optimal or (probe.feasible and probe.cost == 0) else None


def _staged(file: InstanceFile, settings: Settings) -> Job:
    return Job(file, make_settings(settings.formulation, "staged", _SECOND_OPINION, settings.seed))


def _as_file(instance: Instance) -> InstanceFile:
    text = format_ectt(instance).encode()
    return InstanceFile(instance.name, Path(instance.name), sha256(text), instance)
