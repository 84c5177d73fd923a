"""What a department calls its days and times, and the weeks of its term."""

from dataclasses import dataclass
from itertools import groupby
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
    long_pauses: frozenset[int] = frozenset()  # timeslots with a long pause after them

    def spans_pause(self, timeslot: int, duration: int) -> bool:
        """Whether a meeting would run over a long pause, which none may."""
        return not self.long_pauses.isdisjoint(range(timeslot, timeslot + duration - 1))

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


@dataclass(frozen=True)
class Weeks:
    """Weeks of the term, which are counted from 1. By default, all of them."""

    listed: frozenset[int] = frozenset()  # only these, if there are any
    parity: int | None = None  # 1 for the odd ones only, 0 for the even ones

    def __contains__(self, week: int) -> bool:
        return (not self.listed or week in self.listed) and self.parity in (None, week % 2)

    def __str__(self) -> str:
        """Such as "odd weeks" or "weeks 1-7, 9"; empty for all of them."""
        if self == Weeks():
            return ""
        ranges = []
        for _, pairs in groupby(enumerate(sorted(self.listed)), lambda pair: pair[1] - pair[0]):
            first, *rest = (week for _, week in pairs)
            ranges.append(f"{first}-{rest[-1]}" if rest else str(first))
        kind = {None: "", 1: "odd ", 0: "even "}[self.parity]
        return f"{kind}{'week' if len(self.listed) == 1 else 'weeks'} {', '.join(ranges)}".strip()


def clock_time(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
