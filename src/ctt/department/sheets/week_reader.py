"""Turn the days, times and durations that people write into the timeslots of one week."""

import re
from collections.abc import Iterable

from ctt.department.sheets.names import fold
from ctt.department.sheets.times import (
    DASH,
    MIDNIGHT,
    NOON,
    WEEKDAYS,
    minutes_of,
    range_of,
    weekday_of,
    with_colons,
)
from ctt_validator.errors import InputError, quoted, unknown
from ctt_validator.formats.builder import NUMBER, number
from ctt_validator.week import WeekNames

_LIST = re.compile(r"\s*[;,/+&|\n]\s*|\s+and\s+")
_ALL = {"", "-", "*", "all", "any", "all day", "every day", "everyday", "daily", "all days"}
_HOURS = re.compile(r"(\d{1,2})(?::|\s*h\s*)(\d\d)(?::00|\s*m\w*)?")
_AMOUNT = re.compile(r"(\d{1,4}(?:[.,]\d+)?)\s*(m|mins?|minutes?|'|h|hrs?|hours?)\.?")
_DAY_LETTERS = re.compile(r"(Mo?)?(Tu|T(?!h))?(We?)?(Th|R)?(Fr?)?(Sa|S(?!u))?(Su|U)?", re.I)
_NUMBERED = re.compile(r"(?:p|period|slot)? ?(\d\d?)(?: ?- ?(?:p|period|slot)? ?(\d\d?))?")


class UnevenError(InputError):
    """A length that is no whole number of timeslots."""

    def __init__(self, text: str, timeslots: float) -> None:
        super().__init__(f"{quoted(text)} is no whole number of the week's timeslots")
        self.timeslots = timeslots


class WeekReader:
    """Turns text into days, timeslots and periods. Times outside the week give none."""

    def __init__(self, week: WeekNames) -> None:
        self.week = week
        self.slot_ids: dict[str, frozenset[int]] = {}  # the periods that a sheet's own IDs mean
        self.first_number: int | None = None  # of a day's timeslots, if bare numbers count them
        self.everything = frozenset(range(len(week.days) * len(week.times)))
        self._read: dict[tuple[str, bool, int], frozenset[int]] = {}
        self._days = {fold(name): day for day, name in enumerate(week.days)}
        self._times = {fold(time.name): slot for slot, time in enumerate(week.times)}
        self._clocked = [
            (slot, time.start, time.end)
            for slot, time in enumerate(week.times)
            if time.start is not None and time.end is not None
        ]
        lengths = [end - start for _, start, end in self._clocked]
        self.usual_minutes = max(lengths, key=lengths.count, default=None)  # of a timeslot
        self._weekdays = [
            set(map(weekday_of, re.findall(r"[^\W\d_]{3,}|^\w\w$", name))) - {None}
            for name in self._days
        ]

    def periods(self, days: Iterable[int], timeslots: list[int]) -> frozenset[int]:
        return frozenset(day * len(self.week.times) + slot for day in days for slot in timeslots)

    def days(self, text: str) -> list[int]:
        if fold(text) in _ALL:
            return list(range(len(self.week.days)))
        if fold(text) in self._days:
            return [self._days[fold(text)]]
        if len(parts := list(filter(None, _LIST.split(text)))) > 1:
            return [day for part in parts for day in self.days(part)]
        if len(ends := DASH.split(text)) == 2 and all(ends):
            return self._day_range(*ends)
        return self._day(text)

    def _day(self, text: str) -> list[int]:
        """The days that one name means. In a fortnight, `Mon` means both Mondays."""
        word, weekday = fold(text).rstrip("."), weekday_of(text)
        if word in self._days:
            return [self._days[word]]
        if weekday is not None and all(self._weekdays):
            return [day for day, each in enumerate(self._weekdays) if weekday in each]
        begun = [day for name, day in self._days.items() if len(word) > 1 and name.startswith(word)]
        if len(begun) == 1:
            return begun
        if word and all(self._weekdays) and (letters := _DAY_LETTERS.fullmatch(word)):  # MWF
            names = (name for name, used in zip(WEEKDAYS, letters.groups(), strict=True) if used)
            return [day for name in names for day in self._day(name)]
        raise InputError(unknown("day", text, self.week.days))

    def _day_range(self, first: str, last: str) -> list[int]:
        start, end = weekday_of(first), weekday_of(last)
        if start is not None and end is not None and start <= end and all(self._weekdays):
            return [day for name in WEEKDAYS[start : end + 1] for day in self._day(name)]
        starts, ends = self._day(first), self._day(last)
        if not (starts and ends and starts[0] <= ends[0]):
            raise InputError(f"the week has no days from {quoted(first)} to {quoted(last)}")
        return list(range(starts[0], ends[0] + 1))

    def timeslots(self, text: str, inside: bool = False, lasting: int = 1) -> list[int]:
        """The timeslots that a range overlaps or, with `inside`, contains.

        A single time stands for `lasting` timeslots from then on.
        """
        count = len(self.week.times)
        if fold(text) in self._times and (lasting == 1 or not range_of(text)):
            first = self._times[fold(text)]
            return list(range(first, min(count, first + lasting)))
        if fold(text) in _ALL:
            return list(range(count))
        text = with_colons(text)
        if len(parts := list(filter(None, _LIST.split(text)))) > 1:
            return [slot for part in parts for slot in self.timeslots(part, inside, lasting)]
        if self.first_number is not None and (match := _NUMBERED.fullmatch(fold(text))):
            first = int(match[1]) - self.first_number
            end = int(match[2]) - self.first_number + 1 if match[2] else first + lasting
            return [slot for slot in range(first, end) if 0 <= slot < count]
        named = [self._times.get(fold(end)) for end in DASH.split(text)]
        if len(named) == 2 and named[0] is not None and named[1] is not None:
            return list(range(named[0], named[1] + 1))
        if self._clocked and (span := range_of(text)):
            start, end = self._in_the_day(*span, text)
            if inside:
                return [
                    slot for slot, first, last in self._clocked if start <= first and last <= end
                ]
            return [slot for slot, first, last in self._clocked if first < end and start < last]
        if self._clocked and (moment := minutes_of(text)) is not None:
            moment, _ = self._in_the_day(moment, moment + 1, text)
            held = [slot for slot, first, last in self._clocked if first <= moment < last]
            return [each for slot in held for each in range(slot, min(count, slot + lasting))]
        names = [time.name for time in self.week.times]
        raise InputError(f"{unknown('time', text, names)}; write it like {quoted(names[0])}")

    def _in_the_day(self, start: int, end: int, text: str) -> tuple[int, int]:
        """Move a range to the afternoon if that is meant: `2-4` is, and `02:00-04:00` is not."""
        if re.search(r"(?<![\d:.])0\d|\d ?a\.?m", text.lower()):
            return start, end
        day_start = min(self._clocked[0][1], 7 * 60)
        is_open_ended = end == MIDNIGHT and 60 <= start < day_start  # after 2
        if is_open_ended or (start == 0 and 60 <= end <= day_start):  # before 2
            return (start + NOON, end) if is_open_ended else (start, end + NOON)
        return (start + NOON, end + NOON) if start >= 60 and end <= day_start else (start, end)

    def when(self, text: str, inside: bool = False, lasting: int = 1) -> frozenset[int]:
        """The periods of a text such as `Mon 09:00-11:00; Thursday`."""
        if (key := (text, inside, lasting)) not in self._read:
            parts = [part for part in re.split("[;|\n]", text) if part.strip()] or [""]
            found = (self._phrase(with_colons(part), inside, lasting) for part in parts)
            self._read[key] = frozenset().union(*found)
        return self._read[key]

    def _phrase(self, text: str, inside: bool, lasting: int) -> frozenset[int]:
        """The periods of a text such as `Mon, Wed 9-11, 2-4, Fri`.

        Days share the times after them.
        """
        pieces = [piece for piece in text.split(",") if piece.strip()]
        if fold(text) in self._days or len(pieces) < 2:
            pieces = [text]
        periods: set[int] = set()
        days: list[int] = []
        have_times = False
        for piece in pieces:
            if fold(piece) in self.slot_ids:
                for period in self.slot_ids[fold(piece)]:
                    left = len(self.week.times) - period % len(self.week.times)
                    periods.update(range(period, period + min(lasting, left)))
                continue
            named, time = self._days_and_time(piece)
            if named is not None:
                days, have_times = named if have_times else days + named, False
            elif piece is pieces[0]:
                days = self.days("")
            if time or named is None:
                periods |= self.periods(days, self.timeslots(time, inside, lasting))
                have_times = True
        return (
            frozenset(periods) if have_times else self.periods(days, self.timeslots("")) | periods
        )

    def _days_and_time(self, text: str) -> tuple[list[int] | None, str]:
        """Split a text into its days, or None if it names none, and the time that follows."""
        if fold(text) in self._days:
            return [self._days[fold(text)]], ""
        words = re.sub(r"_|(?<=[^\W\d]{3})[:/-](?=\d)", " ", text).split()
        fault = None
        for cut in range(min(len(words), 20), 0, -1):
            time = " ".join(words[cut:])
            try:
                days = self.days(" ".join(words[:cut]).rstrip(":"))
            except InputError as error:
                fault = error
            else:
                return days, time
        try:
            self.timeslots(time := " ".join(words))
        except InputError as error:
            raise fault or error from None
        return None, time

    def duration(self, text: str) -> int:
        """A duration as a number of timeslots."""
        text, most = re.sub(r",(0{1,2})$", r".\1", fold(text)), len(self.week.times)
        if NUMBER.fullmatch(text) and float(text).is_integer():
            if (slots := number(text, "a duration", least=1)) > most:
                hint = f"; for minutes write '{slots} min'" if slots >= 30 else ""
                raise InputError(f"a duration of {slots} timeslots exceeds the day's {most}{hint}")
            return slots
        if match := _HOURS.fullmatch(text):
            return self._slots_in(60 * int(match[1]) + int(match[2]), text)
        if match := _AMOUNT.fullmatch(text):
            amount = float(match[1].replace(",", ".")) * (60 if match[2][0] == "h" else 1)
            return self._slots_in(round(amount), text)
        raise InputError(
            f"a duration is whole timeslots (2 or 2+1) or a time (90 min), not {quoted(text)}"
        )

    def _slots_in(self, minutes: int, text: str) -> int:
        """The number of timeslots that last so many minutes, with or without the breaks between."""
        times, usual = self._clocked, self.usual_minutes or 60
        is_even = {end - start for _, start, end in times} == {usual}
        if is_even and minutes % usual == 0 and 0 < minutes // usual <= len(times):
            return minutes // usual
        counts = {
            b - a + 1
            for a, start, _ in times
            for b, _, end in times
            if end - start == minutes and not self.week.spans_pause(a, b - a + 1)
        }
        counts = counts or {
            b - a
            for a, start, _ in times
            for b, later, _ in times
            if later - start == minutes > 0 and not self.week.spans_pause(a, b - a + 1)
        }
        if len(counts) != 1:
            raise UnevenError(text, minutes / usual)
        return counts.pop()
