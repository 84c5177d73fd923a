"""The engine's numbers for an instance's meetings."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ctt_validator import Instance
from ctt_validator.constraints import MeetingId


class Numbering:
    """A course's meetings have consecutive numbers. So do *twins*: those of the same length."""

    def __init__(self, instance: Instance) -> None:
        self.index: dict[MeetingId, int] = {}
        self.courses: list[int] = []
        self.durations: list[int] = []
        self.twins: list[range] = []
        self.of_course: list[range] = []
        for course, each in enumerate(instance.courses):
            first, lengths = len(self), each.meetings
            numbers = sorted(range(len(lengths)), key=lengths.__getitem__)
            for duration, alike in groupby(numbers, lengths.__getitem__):
                ids = [MeetingId(course, number) for number in alike]
                twins = range(len(self), len(self) + len(ids))
                self.index.update(zip(ids, twins, strict=True))
                self.courses += [course] * len(twins)
                self.durations += [duration] * len(twins)
                self.twins += [twins] * len(twins)
            self.of_course.append(range(first, len(self)))

    def __len__(self) -> int:
        return len(self.courses)

    def of_courses(self, courses: Iterable[int]) -> tuple[int, ...]:
        return tuple(meeting for course in courses for meeting in self.of_course[course])

    def possible_members(self, entries: Iterable[int]) -> list[int]:
        """The meetings that a check's entries may stand for. A negative one may be any twin."""
        return [m for entry in entries for m in (self.twins[~entry] if entry < 0 else [entry])]

    def told_apart(self, items: Sequence[Sequence[MeetingId]], by_number: bool) -> set[int]:
        """The twins that a constraint does not treat as interchangeable."""
        sets = [{self.index[meeting] for meeting in item} for item in items]
        return {
            twin
            for own in sets
            for meeting in own
            if len(twins := self.twins[meeting]) > 1 and (by_number or not own.issuperset(twins))
            for twin in twins
        }
