"""One breach of one rule, and how to say it in words."""

from dataclasses import dataclass, field

from ctt_validator.cases import Case
from ctt_validator.constraints import Constraint
from ctt_validator.errors import counted, titled
from ctt_validator.model import Course, Curriculum, Room
from ctt_validator.week import WeekNames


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
    teacher: str | None = None
    cause: str = ""  # what the sentence cannot tell from the other fields
    constraint: Constraint | None = field(default=None, repr=False)  # if one states the rule
    case: Case | None = field(default=None, repr=False, compare=False)  # of that constraint
    sentence: str = field(default="", repr=False, compare=False)  # the rule's, with gaps
    week: WeekNames = field(default=WeekNames(), repr=False, compare=False)

    def __str__(self) -> str:
        who = titled("Curriculum", self.curriculum.name) if self.curriculum else ""
        return self.sentence.format(
            **vars(self),
            who=titled("Teacher", self.teacher) if self.teacher else who,
            place=titled("room", self.room.name) if self.room else "no room",
            Place=titled("Room", self.room.name) if self.room else "",
            names=", ".join(self.sharers),
            today=f"on {self.week.day(self.day or 0)}",
            when=f"on {self.week.when(self.day or 0, self.timeslot or 0)}",
            lectures=counted(self.found, "lecture"),
            days=counted(self.found, "day"),
            bound="minimum" if self.found < self.wanted else "maximum",
            gaps=counted(self.count, "empty timeslot"),
            singles=counted(self.count, "lecture"),
        )
