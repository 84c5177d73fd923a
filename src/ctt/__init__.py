"""Curriculum-based course timetabling (ITC-2007 track 3, formulations UD1-UD5).

The names below are the public interface. Submodules are internal.
"""

from ctt.api import bound, read_instance, solve
from ctt.core.result import Bound, Result
from ctt_validator import (
    InputError,
    Instance,
    Lecture,
    Report,
    Timetable,
    read_timetable,
    validate,
    write_timetable,
)

__all__ = [
    "Bound",
    "InputError",
    "Instance",
    "Lecture",
    "Report",
    "Result",
    "Timetable",
    "bound",
    "read_instance",
    "read_timetable",
    "solve",
    "validate",
    "write_timetable",
]
