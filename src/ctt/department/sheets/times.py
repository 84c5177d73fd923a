"""Days, times and durations as people write them. Errors here have no place yet."""

import re
from collections.abc import Iterable
from itertools import pairwise

from ctt.department.sheets.names import fold
from ctt_validator.errors import InputError, quoted, unknown
from ctt_validator.formats.builder import NUMBER, number
from ctt_validator.week import Time, WeekNames, clock_time

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
FOREIGN_WEEKDAYS = {
    name: weekday
    for weekday, names in enumerate(
        (
            "montag lundi lunes lunedì segunda maandag senin понедельник",
            "dienstag mardi martes martedì terça terca dinsdag selasa вторник",
            "mittwoch mercredi miércoles miercoles mercoledì quarta woensdag rabu среда",
            "donnerstag jeudi jueves giovedì quinta donderdag kamis четверг",
            "freitag vendredi viernes venerdì sexta vrijdag jumat пятница",
            "samstag samedi sábado sabado sabato zaterdag sabtu суббота",
            "sonntag dimanche domingo domenica zondag воскресенье",
        )
    )
    for name in names.split()
}
_NOON, _MIDNIGHT = 12 * 60, 24 * 60
_CLOCK = re.compile(r"(\d{1,2})(?:[:.,h]?(\d\d)(?::00)?)?\s*(?:h|([ap])\.?m\.?)?", re.IGNORECASE)
_DASH = re.compile(r"\s*[-\u2010-\u2015\u2212]\s*|\s+(?:to|until)\s+", re.IGNORECASE)
_LIST = re.compile(r"\s*[;,/+&|\n]\s*|\s+and\s+")
_ALL = {"", "-", "*", "all", "any", "all day", "every day", "everyday", "daily", "all days"}
_HOURS = re.compile(r"(\d{1,2})(?::|\s*h\s*)(\d\d)(?::00|\s*m\w*)?")
_AMOUNT = re.compile(r"(\d{1,4}(?:[.,]\d+)?)\s*(m|mins?|minutes?|'|h|hrs?|hours?)\.?")
_COMMA_RANGE = re.compile(r"(?<![\d:.-])(\d\d?),([0-5][05]) ?- ?(\d\d?),([0-5][05])(?![\d:.-])")
_COMMA_CLOCK = re.compile(r"(?<![\d:.])(\d\d?),(0[05]|2[5-9]|[3-5]\d)(?![\d:.])")
_DAY_LETTERS = re.compile(r"(Mo?)?(Tu|T(?!h))?(We?)?(Th|R)?(Fr?)?(Sa|S(?!u))?(Su|U)?", re.I)
_NUMBERED = re.compile(r"(?:p|period|slot)? ?(\d\d?)(?: ?- ?(?:p|period|slot)? ?(\d\d?))?")
_PARTS_OF_DAY = {"morning": "0:00-12:00", "afternoon": "12:00-18:00", "evening": "18:00-24:00"}
_SHORT_BREAK = 30  # in minutes; anything longer is a long pause, which no meeting spans


class UnevenError(InputError):
    """A length that is no whole number of timeslots."""

    def __init__(self, text: str, timeslots: float) -> None:
        super().__init__(f"{quoted(text)} is no whole number of the week's timeslots")
        self.timeslots = timeslots


def with_colons(text: str) -> str:
    """`8,30` is a time of day, but `9,10` is a list."""
    return _COMMA_CLOCK.sub(r"\1:\2", _COMMA_RANGE.sub(r"\1:\2-\3:\4", text))


def minutes_of(text: str) -> int | None:
    """Since midnight, if the text is a time of day."""
    if re.fullmatch(r"0[.,]\d{3,}", text):  # a spreadsheet's time that has lost its format
        return round(float(text.replace(",", ".")) * _MIDNIGHT)
    if not (match := _CLOCK.fullmatch(text.strip())):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3] and hour <= 12:
        hour = hour % 12 + (12 if match[3].lower() == "p" else 0)
    return 60 * hour + minute if minute < 60 and 60 * hour + minute <= _MIDNIGHT else None


def range_of(text: str) -> tuple[int, int] | None:
    text = re.sub(r"^(?:after|from) (\S+(?: ?[ap]m)?)$", r"\1-24:00", fold(text))
    text = _PARTS_OF_DAY.get(text.removesuffix("s"), text)
    text = re.sub(r"^(?:before|until) ", "0:00-", text).removeprefix("from ")
    if len(parts := _DASH.split(text)) != 2:
        return None
    start, end = map(minutes_of, parts)
    if start is None or end is None:
        return None
    if "p" in parts[1] and "m" not in parts[0] and start + _NOON < end:  # 2-4 pm
        start += _NOON
    if end <= start and (end == 0 or start < _NOON + 60) and end < _NOON and start != end:
        end = end + _NOON if end else _MIDNIGHT  # 11:30-1:00
    if end <= start:
        raise InputError(f"{quoted(text)} does not end after it starts")
    return start, end


def next_time(text: str, earlier: list[Time]) -> Time:
    """A timeslot of the Week sheet. One with only a start gets its end from `with_ends`."""
    start, end = range_of(text) or (None if text.isdigit() else minutes_of(text), None)
    last = earlier[-1] if earlier else Time("")
    if start is not None and last.start is not None:
        free_from = last.end or last.start + 1
        if start < free_from <= start + _NOON and start < 8 * 60 and not text.startswith("0"):
            start, end = start + _NOON, end and end + _NOON  # the afternoon of a 12-hour clock
        if start < free_from:
            raise InputError(f"{quoted(text)} starts before the time above it has ended")
    return Time(text.replace("\n", " "), start, end)


def with_ends(times: list[Time]) -> tuple[Time, ...]:
    """A time with no end lasts as long as most do, or until the next begins."""
    starts = [time.start for time in times if time.start is not None]
    if len(starts) < len(times):
        return tuple(
            times if all(t.end or t.start is None for t in times) else (Time(t.name) for t in times)
        )
    steps = [later - start for start, later in pairwise(starts)]
    usual = max(steps, key=steps.count, default=60)
    ends = [
        t.end or min(s + usual, n)
        for t, s, n in zip(times, starts, [*starts[1:], _MIDNIGHT], strict=True)
    ]
    return tuple(
        Time(f"{clock_time(s)}-{clock_time(e)}", s, e) for s, e in zip(starts, ends, strict=True)
    )


def long_pauses_in(times: tuple[Time, ...]) -> frozenset[int]:
    return frozenset(
        slot
        for slot, (time, later) in enumerate(pairwise(times))
        if time.end is not None and (later.start or 0) - time.end > _SHORT_BREAK
    )


def weekday_of(text: str) -> int | None:
    word = fold(text).rstrip(".")
    if word in FOREIGN_WEEKDAYS:
        return FOREIGN_WEEKDAYS[word]
    spellings = (name.casefold() + "s" for name in WEEKDAYS)
    return next(
        (k for k, name in enumerate(spellings) if len(word) > 1 and name.startswith(word)), None
    )


class WeekReader:
    """Turns text into days, timeslots and periods of one week. What lies outside it gives none."""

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
        if len(ends := _DASH.split(text)) == 2 and all(ends):
            return self._day_range(*ends)
        return self._day(text)

    def _day(self, text: str) -> list[int]:
        """`Mon` is each Monday of a fortnight."""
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
        """Those that a range overlaps, or holds `inside`. A lone time starts `lasting` many."""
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
        named = [self._times.get(fold(end)) for end in _DASH.split(text)]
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
        """`2-4` is in the afternoon if the day has not begun by 4, and `02:00-04:00` is not."""
        if re.search(r"(?<![\d:.])0\d|\d ?a\.?m", text.lower()):
            return start, end
        dawn = min(self._clocked[0][1], 7 * 60)
        is_open_ended = end == _MIDNIGHT and 60 <= start < dawn  # after 2
        if is_open_ended or (start == 0 and 60 <= end <= dawn):  # before 2
            return (start + _NOON, end) if is_open_ended else (start, end + _NOON)
        return (start + _NOON, end + _NOON) if start >= 60 and end <= dawn else (start, end)

    def when(self, text: str, inside: bool = False, lasting: int = 1) -> frozenset[int]:
        """The periods of a text such as `Mon 09:00-11:00; Thursday`."""
        if (key := (text, inside, lasting)) not in self._read:
            parts = [part for part in re.split("[;|\n]", text) if part.strip()] or [""]
            found = (self._phrase(with_colons(part), inside, lasting) for part in parts)
            self._read[key] = frozenset().union(*found)
        return self._read[key]

    def _phrase(self, text: str, inside: bool, lasting: int) -> frozenset[int]:
        """In `Mon, Wed 9-11, 2-4, Fri`, days share the times that follow them."""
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
        """The days are None if it names none."""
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
        """In timeslots."""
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
        """So many timeslots last that long wherever they are, or somewhere with their breaks."""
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
