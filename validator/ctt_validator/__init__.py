"""The rules of curriculum-based course timetabling: instances, timetables and their scores.

This package needs only the standard library and shares no code with the search, so it is an
independent check on every result.
"""

from ctt_validator.changes import Change, diff
from ctt_validator.errors import InputError
from ctt_validator.formats import read_instance, read_timetable, write_timetable
from ctt_validator.model import Course, Curriculum, Instance, Lecture, Room, Timetable
from ctt_validator.scoring import Report, validate

__all__ = [
    "Change",
    "Course",
    "Curriculum",
    "InputError",
    "Instance",
    "Lecture",
    "Report",
    "Room",
    "Timetable",
    "diff",
    "read_instance",
    "read_timetable",
    "validate",
    "write_timetable",
]
