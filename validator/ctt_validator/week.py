"""What a department calls its days and times."""

from dataclasses import dataclass
from typing import NamedTuple


class Time(NamedTuple):
    """A timeslot. One with a name such as "2nd period" has no clock times."""

    name: str
    start: int | None = None  # minutes after midnight
    end: int | None = None


@dataclass(frozen=True)
class WeekNames:
    """With no names, days and timeslots go by their numbers."""

    days: tuple[str, ...] = ()
    times: tuple[Time, ...] = ()

    def day(self, day: int) -> str:
        return self.days[day] if self.days else f"day {day}"

    def time(self, timeslot: int, duration: int = 1) -> str:
        if not self.times:
            return f"timeslot {timeslot}"
        first, last = self.times[timeslot], self.times[timeslot + duration - 1]
        if first.start is not None and last.end is not None:
            return f"{clock_time(first.start)}-{clock_time(last.end)}"
        return first.name if duration == 1 else f"{first.name} to {last.name}"

    def when(self, day: int, timeslot: int, duration: int = 1) -> str:
        return f"{self.day(day)}{' ' if self.days else ', '}{self.time(timeslot, duration)}"


def clock_time(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
