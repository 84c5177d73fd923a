"""Find a tuning result: one that ships, a user's file, or one in a tracking folder."""

import glob
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from ctt.core.parameters import SOLVERS, TUNINGS, tuned_solver
from ctt.core.paths import DATA
from ctt.tuning.result import Tuning, read_tuning, tuned_as, untuned
from ctt_validator.errors import InputError, choose
from ctt_validator.files import StrPath

SUBFOLDER = "tuning"  # of a tracking folder
MODES = (*TUNINGS, "none")
_log = logging.getLogger(__name__)


def load_tuning(choice: StrPath, solver: str, formulation: str | None = None) -> Tuning:
    """`choice` is a mode or a file. With no instances to go by, `adhoc` is Erlangen's."""
    if not names_a_file(choice):
        mode = choose("tuning", str(choice), MODES)
        return untuned(solver) if mode == "none" else _shipped(mode, tuned_solver(solver))
    tuning = read_tuning(Path(os.path.expanduser(choice)))
    if tuning.solver != tuned_as(solver):
        raise InputError(f"it tunes the solver {tuning.solver}, not {solver}", os.fspath(choice))
    if formulation not in (None, tuning.formulation):
        _log.warning("%s was tuned in %s, not in %s", choice, tuning.formulation, formulation)
    return tuning


def names_a_file(choice: object) -> bool:
    if not isinstance(choice, str):
        return isinstance(choice, os.PathLike)
    is_path = os.path.isfile(choice) or bool(Path(choice).suffix) or os.sep in choice
    return is_path and choice.casefold() not in MODES


@cache
def _shipped(mode: str, solver: str) -> Tuning:
    path = DATA / "tunings" / solver / f"{mode}.json"
    if mode == "frace" and not path.exists():
        return _race_of(_shipped("fbt", solver))
    return replace(read_tuning(path), path="")


def _race_of(tuning: Tuning) -> Tuning:
    """Feature-based tuning includes a race."""
    return replace(tuning, mode="frace", rules=None, forests={})


def find_race(
    solver: str,
    hashes: Iterable[str],
    folder: Path,
    iterations: int = 0,
    formulation: str = "UD2",
    seconds: float = 0,
    fits: Callable[[Tuning], bool] = lambda _: True,
) -> Tuning | None:
    """The newest ad hoc race that had all these instances, with trials at least that long."""
    solver, wanted = tuned_as(solver), list(hashes)

    def serves(tuning: Tuning) -> bool:
        return tuning.formulation == formulation and all(h in tuning.instances for h in wanted)

    for tuning in filter(serves, _stored("adhoc", solver, folder)):
        is_long = (tuning.iterations or iterations) >= iterations and (
            tuning.seconds or seconds
        ) >= seconds
        if is_long and fits(tuning):
            return tuning
    erlangen = _shipped("adhoc", solver) if solver in SOLVERS else None
    return erlangen if erlangen and serves(erlangen) and fits(erlangen) else None


def find_trained(mode: str, solver: str, folder: Path, formulation: str) -> list[Tuning]:
    """The `fbt` or `frace` results for a user's solver, the newest first."""
    found = [*_stored(mode, solver, folder)]
    if mode == "frace":
        found += map(_race_of, _stored("fbt", solver, folder))
    return [tuning for tuning in found if tuning.formulation == formulation]


def _stored(mode: str, solver: str, folder: Path) -> Iterator[Tuning]:
    paths = (folder / SUBFOLDER).glob(f"{mode}-{glob.escape(solver)}-*.json")
    return (t for t in map(read_tuning, sorted(paths, reverse=True)) if t.solver == solver)
