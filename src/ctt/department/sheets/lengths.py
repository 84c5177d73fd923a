"""How many meetings a course has, how long each lasts, and the times that are open to them."""

import math
import re
from collections import Counter
from typing import NamedTuple

from ctt.department.sheets.answers import Choice, Key, Question
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.extents import extent_of
from ctt.department.sheets.hints import hints_at
from ctt.department.sheets.names import fold
from ctt.department.sheets.offerings import Offering
from ctt.department.sheets.times import range_of, with_colons
from ctt.department.sheets.week_reader import UnevenError, WeekReader
from ctt_validator.errors import InputError, quoted

_MOST_GROUPINGS = 5_000  # of a course's lectures into meetings, which the validator goes through
_KINDS = ("lecture", "tutorial", "lab")
_TOTALS = ("Timeslots a week", "Hours a week", "Hours a term")
_AMOUNT = re.compile(r"(\d{1,4}(?:[.,]\d+)?)\s*(h|hrs?|hours?|min|mins|minutes?)?\.?")
_ROUNDING = "length", "rounding"
WEEK_HINT = "The Week sheet, or the answers week.days and week.times, give its days and times"
_LONGEST_FIXED_MEETING = 6 * 60  # a longer range is the time within which a course may meet


class Part(NamedTuple):
    kind: str  # such as "lab", or empty if the row is one course
    durations: tuple[int, ...]


class Lengths:
    def __init__(self, week: WeekReader, has_week: bool, notes: Notes) -> None:
        self._week, self._has_week, self._notes = week, has_week, notes
        self._closed: dict[frozenset[int], frozenset[int]] = {}

    def parts(self, offering: Offering) -> list[Part]:
        hours = {kind: offering.cell(f"{kind.title()} hours") for kind in _KINDS}
        if not (split := offering.cell("L-T-P")).is_empty:
            texts = re.split(r"\s*[-:/ ]\s*", split.text)
            hours = {kind: split._replace(text=t) for kind, t in zip(_KINDS, texts, strict=False)}
        if all(cell.is_empty for cell in hours.values()):
            return [Part("", self._durations(offering))]
        parts = []
        for kind, cell in hours.items():
            with self._notes.about(cell):
                if total := self._hours(cell):
                    parts.append(Part(kind, _cut(total, self._usual_length(kind, total))))
        return parts or [Part("", ())]

    def _durations(self, offering: Offering) -> tuple[int, ...]:
        meetings, notes = offering.cell("Meetings"), self._notes
        columns = ("Duration", "Duration in hours", "Duration in minutes")
        column = next((each for each in columns if each in offering.cells), "Duration")
        cell = offering.cell(column)
        if "+" in meetings.text and cell.is_empty:
            meetings, cell = cell, meetings
        count = notes.number(meetings, "Meetings", most=len(self._week.everything))
        is_unset = cell.text == "0" and not offering.cells.keys().isdisjoint(_TOTALS)
        with notes.about(cell):
            texts = [] if cell.is_empty or is_unset else cell.text.split("+")
            lengths = tuple(self._length(cell._replace(text=each), column) for each in texts)
            if len(lengths) < 2:
                return self._repeated(offering, count, max(lengths, default=None))
            if count not in (None, len(lengths)):
                raise InputError(f"{quoted(cell.text)} is {len(lengths)} meetings, not {count}")
            if math.prod(each + 1 for each in Counter(lengths).values()) > _MOST_GROUPINGS:
                raise InputError("too many meetings of different lengths; put them on two rows")
            return lengths
        return (1,)

    def _repeated(
        self, offering: Offering, count: int | None, length: int | None
    ) -> tuple[int, ...]:
        """The durations of meetings that are alike.

        If their number or their length is missing, a weekly total or fixed times settle it.
        """
        if count == 0 or (count and length):
            return (length or 1,) * count
        total = self._total(offering)
        length = length or self._fixed_length(offering)
        if total is None or (count and not total):  # such as a course that earns no credits
            length = length or self._answered_length("meeting") or 1
            return (length,) * (count or self._fixed_days(offering))
        if count:
            short, longer = divmod(max(total, count), count)
            return (short + 1,) * longer + (short,) * (count - longer)
        kind = "term's" if "Hours a term" in offering.cells else "meeting"
        if any(hints_at(offering.cell(name).text, "lab course") for name in ("Course", "Rooms")):
            kind = "lab"
        return _cut(total, length or self._usual_length(kind, total))

    def _total(self, offering: Offering) -> int | None:
        """The course's timeslots a week, if a column gives a total."""
        for column in _TOTALS:
            if not (cell := offering.cell(column)).is_empty:
                with self._notes.about(cell):
                    if column == "Timeslots a week":
                        return self._whole(cell, _amount(cell))
                    return self._hours(cell, self._weeks() if column == "Hours a term" else 1)
        return None

    def _weeks(self) -> int:
        key, labels = ("length", "term"), {str(n): f"{n} weeks" for n in (15, 14, 12, 16, 18)}
        answer = self._notes.ask(key, "How many weeks of teaching has the term?", labels, True)
        if not re.fullmatch(r"[1-9]\d?", answer):
            raise self._notes.answers.fault("expected a number of weeks", *key)
        return int(answer)

    def _usual_length(self, kind: str, total: int) -> int:
        """The length of a meeting, where the sheet gives only a total."""
        hour = max(1, 60 // (self._week.usual_minutes or 60))
        labels = {str(n): f"{n} of the week's timeslots" for n in (2 * hour, 3 * hour, hour)}
        if kind == "lab" and total > hour:
            labels = {"all": "As long as all of its week's hours", **labels}
            self._notes.ask(("length", kind), "How long is a meeting of a lab?", labels, True)
        elif kind == "term's":
            kind = "meeting"
            self._notes.ask(("length", kind), "How long is a meeting?", labels, True)
        if fold(self._notes.answers.get("length", kind) or "") == "all":
            return min(max(1, total), len(self._week.week.times))
        if length := self._answered_length(kind) or self._answered_length("meeting"):
            return length
        if total > hour:
            span = "one timeslot" if hour == 1 else "an hour"
            self._notes.assumed.append(f"a week's hours are taught in meetings of {span}")
        return hour

    def _answered_length(self, kind: str) -> int | None:
        answer = self._notes.answers.get("length", kind)
        try:
            return self._week.duration(answer) if answer and fold(answer) != "all" else None
        except InputError as error:
            raise self._notes.answers.fault(error.cause, "length", kind) from None

    def _length(self, cell: Cell, column: str) -> int:
        is_plain = re.fullmatch(r"[\d., ]+", cell.text)
        try:
            if not is_plain or column == "Duration":
                length = self._week.duration(cell.text)
            elif column == "Duration in hours":
                length = self._hours(cell)
            else:
                length = self._minutes(cell, round(_amount(cell)))
        except UnevenError as error:
            length = self._whole(cell, error.timeslots)
        return self._week.duration(str(length))

    def _minutes(self, cell: Cell, minutes: int) -> int:
        try:
            return self._week.duration(f"{minutes} min")
        except UnevenError as error:
            return self._whole(cell, error.timeslots)

    def _hours(self, cell: Cell, weeks: int = 1) -> int:
        """A cell's hours as timeslots.

        A timeslot of 45 to 60 minutes is what offices call an hour.
        """
        hours, usual = 0 if cell.is_empty else _amount(cell) / weeks, self._week.usual_minutes
        hour = self._notes.answers.among(["timeslot", "45 min", "60 min"], "length", "hour")
        if hour == "timeslot" or usual is None or (hour is None and 45 <= usual <= 60):
            if usual != 60 and hour is None:
                self._notes.assumed.append("an hour of teaching is one timeslot")
            return self._whole(cell, hours)
        others = [
            Choice(label, {("length", "hour"): value})
            for value, label in (
                ("timeslot", "An hour of teaching is one timeslot"),
                ("45 min", "An hour of teaching lasts 45 minutes"),
            )
            if hour is None
        ]
        return self._whole(cell, hours * (45 if hour == "45 min" else 60) / usual, others)

    def _whole(self, cell: Cell, timeslots: float, others: list[Choice] | None = None) -> int:
        if timeslots > len(self._week.everything):
            raise InputError(f"{quoted(cell.text)} is more than the week's timeslots")
        if math.isclose(timeslots, round(timeslots)):
            return round(timeslots)
        if self._rounding(cell, "is no whole number of the week's timeslots", others) == "up":
            return math.ceil(timeslots)
        return max(1, math.floor(timeslots + 0.5))

    def _rounding(self, cell: Cell, cause: str, others: list[Choice] | None = None) -> str:
        answers = self._notes.answers
        if answers.among(["up", "nearest"], *_ROUNDING) is None:
            choices = [
                Choice("Round such lengths up to whole timeslots", {_ROUNDING: "up"}),
                Choice("Round them to the nearest", {_ROUNDING: "nearest"}),
                *(others or ()),
            ]
            if not self._has_week and answers.get("week", "times") is None:
                finer: dict[Key, str] = {("week", "times"): "08:00-18:00 every 30 min"}
                choices.append(Choice("Use timeslots of half an hour", finer))
            text = cell.says(f"{quoted(cell.text)} {cause}. What should ctt do?")
            self._notes.add_question(Question(text, choices))
        return answers.among(["up", "nearest"], *_ROUNDING) or "up"

    def _fixed_time(self, offering: Offering) -> Cell:
        ends = [offering.cell(name) for name in ("Start", "End") if name in offering.cells]
        if "Start" not in offering.cells:
            return offering.cell("Time")
        return ends[0]._replace(text="-".join(cell.text for cell in ends))

    def _fixed_length(self, offering: Offering) -> int | None:
        cell = self._fixed_time(offering)
        with self._notes.about(cell):
            match = re.search(r"\d.*", with_colons(cell.text))
            span = match and range_of(match[0])
            if match and span and span[1] - span[0] <= _LONGEST_FIXED_MEETING:
                return len(self._week.timeslots(match[0]))
        return None

    def _fixed_days(self, offering: Offering) -> int:
        periods = self._fixed(offering, 1)
        has_day = "Day" in offering.cells or re.match(r"[^\W\d]", offering.cell("Time").text)
        days = {period // len(self._week.week.times) for period in periods or ()}
        return len(days) if has_day and days else 1

    def _fixed(self, offering: Offering, lasting: int) -> frozenset[int] | None:
        """The periods that the columns for a day and a time give."""
        day, time, week = offering.cell("Day"), self._fixed_time(offering), self._week
        if fold(day.text) in ("tba", "tbd") or fold(time.text) in ("tba", "tbd", "tba-tba"):
            return None
        if day.is_empty and time.is_empty:
            return None
        self._notes.assumed.append("a course's Day and Time are fixed")
        periods = week.everything
        for cell in (each for each in (day, time) if not each.is_empty):
            with self._notes.about(cell):
                own = week.when(cell.text, lasting=lasting)
                is_numbered = cell is time and week.first_number is not None
                if not own or not (is_numbered or extent_of(cell.text).lies_within(week.week)):
                    raise InputError(f"{quoted(cell.text)} is not within the week. {WEEK_HINT}")
                if own != week.when(cell.text, inside=True, lasting=lasting):
                    self._rounding(cell, "does not start and end with the week's timeslots")
                periods &= own
        return periods

    def closed(self, offering: Offering, lasting: int) -> frozenset[int]:
        periods, cell = self._fixed(offering, lasting), offering.cell("When")
        if not cell.is_empty:
            with self._notes.about(cell):
                if not (own := self._week.when(cell.text, inside=True, lasting=lasting)):
                    cause = f"{quoted(cell.text)} holds no whole timeslot of the week"
                    raise InputError(f"{cause}. {WEEK_HINT}")
                periods = own if periods is None else periods & own
        if periods is None:
            return frozenset()
        return self._closed.setdefault(periods, self._week.everything - periods)


def _amount(cell: Cell) -> float:
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)", cell.text.strip()):
        return int(clock[1]) + int(clock[2]) / 60
    if not (match := _AMOUNT.fullmatch(fold(cell.text))):
        raise InputError(f"expected a number, not {quoted(cell.text)}")
    amount = float(match[1].replace(",", "."))
    return amount / 60 if (match[2] or "h").startswith("m") else amount


def _cut(total: int, length: int) -> tuple[int, ...]:
    whole, rest = divmod(total, length)
    return (length,) * whole + ((rest,) if rest else ())
