"""Find a tuning result: one that ships, a user's file, or an earlier ad hoc race."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ctt.core.parameters import TUNINGS, tuned_solver
from ctt.core.paths import DATA
from ctt.tuning.result import Tuning, read_tuning
from ctt_validator.errors import InputError, choose
from ctt_validator.files import StrPath

SUBFOLDER = "tuning"  # of a tracking folder


def load_tuning(choice: StrPath, solver: str) -> Tuning:
    """`choice` is a mode or a file. With no instances to go by, `adhoc` is Erlangen's."""
    if not names_a_file(choice):
        return _shipped(choose("tuning", str(choice), TUNINGS), tuned_solver(solver))
    tuning = read_tuning(Path(os.path.expanduser(choice)))
    if tuning.solver != tuned_solver(solver):
        raise InputError(f"it tunes the solver {tuning.solver}, not {solver}", os.fspath(choice))
    return tuning


def names_a_file(choice: object) -> bool:
    if not isinstance(choice, str):
        return isinstance(choice, os.PathLike)
    is_path = os.path.isfile(choice) or bool(Path(choice).suffix) or os.sep in choice
    return is_path and choice.casefold() not in TUNINGS


@cache
def _shipped(mode: str, solver: str) -> Tuning:
    path = DATA / "tunings" / solver / f"{mode}.json"
    if mode == "frace" and not path.exists():  # feature-based training includes a race
        return replace(_shipped("fbt", solver), mode=mode, forests={})
    return read_tuning(path)


def find_race(
    solver: str, hashes: Iterable[str], folder: Path, iterations: int = 0
) -> Tuning | None:
    """The newest ad hoc race that had all these instances, with trials at least that long."""
    solver, wanted = tuned_solver(solver), set(hashes)
    own = sorted((folder / SUBFOLDER).glob(f"adhoc-{solver}-*.json"), reverse=True)
    for tuning in map(read_tuning, own):
        if _covers(tuning, wanted) and (tuning.iterations or iterations) >= iterations:
            return tuning
    erlangen = _shipped("adhoc", solver)
    return erlangen if _covers(erlangen, wanted) else None


def _covers(tuning: Tuning, hashes: set[str]) -> bool:
    return all(each in tuning.instances for each in hashes)
