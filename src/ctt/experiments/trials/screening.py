"""Fill the training grid with instances that pass the paper's screening."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from ctt.catalog.families import sha256
from ctt.catalog.locate import InstanceFile
from ctt.core.settings import Settings
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.trials import Trials
from ctt.tuning.training_set import TOO_EASY, TOO_HARD, Cell, draw, flaw
from ctt_validator import Instance
from ctt_validator.formats.ectt_writer import format_ectt

_ATTEMPTS = 12  # for a cell; one that none of them fills stays empty


def screen(
    cells: list[Cell], settings: Settings, trials: Trials
) -> tuple[list[InstanceFile], Counter[str]]:
    """An instance for each cell, and how many were discarded for each reason."""
    kept: dict[Cell, InstanceFile] = {}
    discarded: Counter[str] = Counter()
    for attempt in range(_ATTEMPTS):
        probes = {}
        for cell in (cell for cell in cells if cell not in kept):
            instance = draw(cell, settings.seed, attempt)
            if reason := flaw(instance, settings.formulation):
                discarded[reason] += 1
            else:
                probes[cell] = _probes(_as_file(instance), settings)
        trials.rows([job for jobs in probes.values() for job in jobs])
        for cell, jobs in probes.items():
            if reason := verdict(trials.rows(jobs)):
                discarded[reason] += 1
            else:
                kept[cell] = jobs[0].file
    return [kept[cell] for cell in cells if cell in kept], discarded


def verdict(probes: list[Row]) -> str | None:
    if not any(row.feasible for row in probes):
        return TOO_HARD
    return TOO_EASY if all(row.optimal for row in probes) else None


def _probes(file: InstanceFile, settings: Settings) -> list[Job]:
    """The solver's defaults and the staged solver, whose failure is better evidence of hardness."""
    staged = replace(settings, solver="staged").with_parameters()
    return [Job(file, settings), Job(file, replace(staged, seed=settings.seed + 1))]


def _as_file(instance: Instance) -> InstanceFile:
    text = format_ectt(instance).encode()
    return InstanceFile(instance.name, Path(instance.name), sha256(text), instance)
