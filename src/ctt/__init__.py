"""Curriculum-based course timetabling (ITC-2007 track 3, formulations UD1-UD5).

The names below are the public interface. Submodules are internal.
"""

from typing import TYPE_CHECKING

from ctt.api import bound, read_instance, read_timetable, solve, write_timetable
from ctt.core.result import Alternative, Bound, LeftOut, Result
from ctt_validator import (
    Change,
    InputError,
    Instance,
    Lecture,
    Report,
    Timetable,
    diff,
    validate,
)

if TYPE_CHECKING:
    from ctt.experiments.library import load_results, load_timetable, run

__all__ = [
    "Alternative",
    "Bound",
    "Change",
    "InputError",
    "Instance",
    "Lecture",
    "LeftOut",
    "Report",
    "Result",
    "Timetable",
    "bound",
    "diff",
    "load_results",
    "load_timetable",
    "read_instance",
    "read_timetable",
    "run",
    "solve",
    "validate",
    "write_timetable",
]


def __getattr__(name: str) -> object:
    """Batches need MLflow and pandas, which take seconds to load."""
    if name not in __all__:
        raise AttributeError(f"module 'ctt' has no attribute {name!r}")
    from ctt.experiments import library

    return getattr(library, name)
