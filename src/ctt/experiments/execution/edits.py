"""Keep two versions of a user's solver out of one batch or race."""

import logging
from functools import cache
from pathlib import Path

from ctt.core.program import Version
from ctt.core.settings import Settings
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.journal import journals
from ctt.solvers.own.version import edited, is_code, last_edit
from ctt_validator import InputError

_log = logging.getLogger(__name__)


def purposes_for(configs: list[Config], purpose: object) -> list[object]:
    """The names of the journals that a command may resume. The first holds the solvers' versions.

    Release 0.5 noted no version, so its journal serves only if no file is newer than its start.
    """
    programs = (config.solver.program() for config in configs)
    versions = [program.version for program in programs if program and program.version]
    if not versions:
        return [purpose]
    own = [purpose, [(version.label, version.hashes) for version in versions]]
    starts = list(map(_start_of, journals(configs[0].tracking.folder, purpose)))
    return [own, purpose] if starts and max(map(last_edit, versions)) < min(starts) else [own]


def _start_of(journal: Path) -> float:
    return min(path.stat().st_mtime for path in [journal, *journal.iterdir()])


def check_unedited(settings: Settings) -> None:
    """Raise InputError if the solver's code has changed. Called before a job's result is kept."""
    version: Version | None = settings.program.version if settings.program else None
    for name in edited(version) if version else ():
        if version and is_code(version, name):
            raise InputError(
                f"{name} changed while {settings.solver} was running, so its last job is dropped. "
                "The same command starts anew, or goes on if you put the old file back"
            )
        _warn_once(name, settings.solver)


@cache
def _warn_once(name: str, solver: str) -> None:
    _log.warning(
        "%s changed while %s was running. If the solver reads it, these jobs are not comparable; "
        "if it writes it, list it under `outputs` in the solver's file",
        *(name, solver),
    )
