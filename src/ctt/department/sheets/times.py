"""Weekdays and clock times as people write them. The caller adds the cell to any error."""

import re
from itertools import pairwise

from ctt.department.sheets.names import fold
from ctt_validator.errors import InputError, quoted
from ctt_validator.week import Time, clock_time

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
NOON, MIDNIGHT = 12 * 60, 24 * 60
_CLOCK = re.compile(r"(\d{1,2})(?:[:.,h]?(\d\d)(?::00)?)?\s*(?:h|([ap])\.?m\.?)?", re.IGNORECASE)
DASH = re.compile(r"\s*[-\u2010-\u2015\u2212]\s*|\s+(?:to|until)\s+", re.IGNORECASE)
_COMMA_RANGE = re.compile(r"(?<![\d:.-])(\d\d?),([0-5][05]) ?- ?(\d\d?),([0-5][05])(?![\d:.-])")
_COMMA_CLOCK = re.compile(r"(?<![\d:.])(\d\d?),(0[05]|2[5-9]|[3-5]\d)(?![\d:.])")
_PARTS_OF_DAY = {"morning": "0:00-12:00", "afternoon": "12:00-18:00", "evening": "18:00-24:00"}
_SHORT_BREAK = 30  # in minutes; anything longer is a long pause, which no meeting spans


def with_colons(text: str) -> str:
    """Write times such as `8,30` with a colon. `9,10` is a list, and stays as it is."""
    return _COMMA_CLOCK.sub(r"\1:\2", _COMMA_RANGE.sub(r"\1:\2-\3:\4", text))


def minutes_of(text: str) -> int | None:
    """The minutes since midnight, or None if the text is no time of day."""
    if re.fullmatch(r"0[.,]\d{3,}", text):  # a spreadsheet's time that has lost its format
        return round(float(text.replace(",", ".")) * MIDNIGHT)
    if not (match := _CLOCK.fullmatch(text.strip())):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3] and hour <= 12:
        hour = hour % 12 + (12 if match[3].lower() == "p" else 0)
    return 60 * hour + minute if minute < 60 and 60 * hour + minute <= MIDNIGHT else None


def range_of(text: str) -> tuple[int, int] | None:
    text = re.sub(r"^(?:after|from) (\S+(?: ?[ap]m)?)$", r"\1-24:00", fold(text))
    text = _PARTS_OF_DAY.get(text.removesuffix("s"), text)
    text = re.sub(r"^(?:before|until) ", "0:00-", text).removeprefix("from ")
    if len(parts := DASH.split(text)) != 2:
        return None
    start, end = map(minutes_of, parts)
    if start is None or end is None:
        return None
    if "p" in parts[1] and "m" not in parts[0] and start + NOON < end:  # 2-4 pm
        start += NOON
    if end <= start and (end == 0 or start < NOON + 60) and end < NOON and start != end:
        end = end + NOON if end else MIDNIGHT  # 11:30-1:00
    if end <= start:
        raise InputError(f"{quoted(text)} does not end after it starts")
    return start, end


def next_time(text: str, earlier: list[Time]) -> Time:
    """Read the timeslot that follows the `earlier` ones. `with_ends` supplies a missing end."""
    start, end = range_of(text) or (None if text.isdigit() else minutes_of(text), None)
    last = earlier[-1] if earlier else Time("")
    if start is not None and last.start is not None:
        free_from = last.end or last.start + 1
        if start < free_from <= start + NOON and start < 8 * 60 and not text.startswith("0"):
            start, end = start + NOON, end and end + NOON  # the afternoon of a 12-hour clock
        if start < free_from:
            raise InputError(f"{quoted(text)} starts before the time above it has ended")
    return Time(text.replace("\n", " "), start, end)


def with_ends(times: list[Time]) -> tuple[Time, ...]:
    """Give each time an end: it lasts as long as most do, or until the next begins."""
    starts = [time.start for time in times if time.start is not None]
    if len(starts) < len(times):
        return tuple(
            times if all(t.end or t.start is None for t in times) else (Time(t.name) for t in times)
        )
    steps = [later - start for start, later in pairwise(starts)]
    usual = max(steps, key=steps.count, default=60)
    ends = [
        t.end or min(s + usual, n)
        for t, s, n in zip(times, starts, [*starts[1:], MIDNIGHT], strict=True)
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
