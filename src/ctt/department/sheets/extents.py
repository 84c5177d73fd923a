"""The days and hours that a text names, whether or not the department's week has them."""

from functools import lru_cache
from typing import NamedTuple

from ctt.department.sheets.times import WEEKDAYS, weekday_of
from ctt.department.sheets.week_reader import WeekReader
from ctt_validator.errors import InputError
from ctt_validator.week import Time, WeekNames

_STEP = 5  # minutes
_TIMES = tuple(Time(f"#{start}", start, start + _STEP) for start in range(7 * 60, 24 * 60, _STEP))


class Extent(NamedTuple):
    """Weekdays, and times in minutes. A set is empty if the text means the whole week or day."""

    weekdays: frozenset[int] = frozenset()
    starts: frozenset[int] = frozenset()  # of ranges, and lone times
    ends: frozenset[int] = frozenset()

    def lies_within(self, week: WeekNames) -> bool:
        """Whether the week has these days and times, as far as the names of its own tell."""
        weekdays = set(map(weekday_of, week.days))
        first, last = week.times[0].start or 0, week.times[-1].end or 24 * 60
        return (
            (None in weekdays or self.weekdays <= weekdays)
            and all(first <= start < last for start in self.starts)
            and all(end <= last for end in self.ends)
        )


@lru_cache(maxsize=10_000)
def extent_of(text: str) -> Extent:
    try:
        periods = WeekReader(WeekNames(WEEKDAYS, _TIMES)).when(text)
    except InputError:  # which is reported where the cell is read
        return Extent()
    days = {period // len(_TIMES) for period in periods}
    slots = {period % len(_TIMES) for period in periods}
    if len(slots) == len(_TIMES):
        slots = set()
    firsts = [slot for slot in slots if slot - 1 not in slots]
    lasts = [slot for slot in slots if slot + 1 not in slots and slot - 1 in slots]
    return Extent(
        frozenset(days if len(days) < len(WEEKDAYS) else ()),
        frozenset(_TIMES[slot].start or 0 for slot in firsts),
        frozenset(_TIMES[slot].end or 0 for slot in lasts),
    )
