"""One breach of one rule, and how to say it in words."""

from dataclasses import dataclass

from ctt_validator.errors import counted
from ctt_validator.model import Course, Curriculum, Room


@dataclass(frozen=True)
class Violation:
    rule: str
    count: int  # before weighting
    found: int = 0  # what the timetable has, for rules that compare two numbers
    wanted: int = 0
    course: Course | None = None
    other: Course | None = None
    sharers: tuple[str, ...] = ()  # the courses in a room that holds several
    curriculum: Curriculum | None = None
    room: Room | None = None
    day: int | None = None
    timeslot: int | None = None

    def __str__(self) -> str:
        return _SENTENCES[self.rule].format(
            **vars(self),
            names=", ".join(self.sharers),
            when=f"on day {self.day}, timeslot {self.timeslot}",
            lectures=counted(self.found, "lecture"),
            days=counted(self.found, "day"),
            bound="minimum" if self.found < self.wanted else "maximum",
            gaps=counted(self.count, "empty timeslot"),
            singles=counted(self.count, "lecture"),
        )


_SENTENCES = {
    "Lectures": "{course.name} has {lectures} but needs {wanted}",
    "Conflicts": "{course.name} and {other.name} share a teacher or a curriculum "
    "but both meet {when}",
    "Availability": "{course.name} meets {when}, which is closed to it",
    "RoomOccupation": "Room {room.name} holds {lectures} {when}: {names}",
    "RoomCapacity": "{course.name} has {course.students} students for the {room.seats} seats "
    "of room {room.name} {when}",
    "MinWorkingDays": "{course.name} meets on {days} but should spread over {wanted}",
    "IsolatedLectures": "Curriculum {curriculum.name} has a lecture {when} "
    "with none just before or after it",
    "CurriculumCompactness": "Curriculum {curriculum.name} has {gaps} between its lectures "
    "on day {day}",
    "RoomStability": "{course.name} uses {found} rooms instead of one",
    "StudentLoad": "Curriculum {curriculum.name} has {lectures} on day {day}; "
    "the daily {bound} is {wanted}",
    "TravelDistance": "Curriculum {curriculum.name} changes site straight after its lecture {when}",
    "RoomConstraints": "{course.name} meets in room {room.name}, which does not suit it, {when}",
    "DoubleLectures": "{course.name} has {singles} on day {day} "
    "not paired with another in the same room",
}
