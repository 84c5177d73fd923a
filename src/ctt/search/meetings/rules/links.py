"""The rules about two meetings, both of which have a place."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline
from ctt.search.meetings.problem import Record
from ctt.search.meetings.rules.entry import (
    IN_STEP,
    LINK,
    TO_ITS_DAY,
    TO_ITS_TIME,
    Pair,
    Place,
    rule,
)


@rule("Days apart", LINK)
def days_apart(pair: Pair, check: Record) -> int:
    return check.limit - abs(pair.first.day - pair.second.day)


@rule("Max days apart", LINK)
def max_days_apart(pair: Pair, check: Record) -> int:
    return abs(pair.first.day - pair.second.day) - check.limit


@rule("Min gap", LINK)
def min_gap(pair: Pair, check: Record) -> int:
    one, other = pair.first, pair.second
    gap = other.start - one.end if one.start < other.start else one.start - other.end
    return check.limit - gap if _share_a_day(pair) else 0


@rule("Min gap after", LINK)
def min_gap_after(pair: Pair, check: Record) -> int:
    gap = pair.second.start - pair.first.end
    return check.limit - gap if _share_a_day(pair) and gap >= 0 else 0


@rule("Same day", LINK, follows=TO_ITS_DAY)
def same_day(pair: Pair, _: Record) -> int:
    return 0 if _share_a_day(pair) else 1


@rule("Same time of day", LINK, follows=TO_ITS_TIME)
def same_time_of_day(pair: Pair, _: Record) -> int:
    return 0 if pair.first.start == pair.second.start else 1


@rule("Same room", LINK, shares_rooms=True)
def same_room(pair: Pair, _: Record) -> int:
    return 1 if _rooms_differ(pair) else 0


@rule("Same room if adjacent", LINK, reads_rooms=True)
def same_room_if_adjacent(pair: Pair, _: Record) -> int:
    return 1 if _are_adjacent(pair) and _rooms_differ(pair) else 0


@rule("Not at once", LINK)
def not_at_once(pair: Pair, _: Record) -> int:
    overlap = min(pair.first.end, pair.second.end) - max(pair.first.start, pair.second.start)
    return overlap if _share_a_day(pair) else 0


@rule("Before", LINK)
def before(pair: Pair, _: Record) -> int:
    if _share_a_day(pair):
        return 1 if pair.first.end > pair.second.start else 0
    return 1 if pair.first.day > pair.second.day else 0


@rule("Before if same day", LINK)
def before_if_same_day(pair: Pair, _: Record) -> int:
    return 1 if _share_a_day(pair) and pair.first.end > pair.second.start else 0


@rule("Same time", LINK, follows=IN_STEP)
def same_time(pair: Pair, _: Record) -> int:
    return 0 if _share_a_day(pair) and pair.first.start == pair.second.start else 1


@rule("Back to back", LINK, follows=IN_STEP)
def back_to_back(pair: Pair, _: Record) -> int:
    return 0 if follows(pair.first, pair.second, pair.breaks, pair.long_pauses) else 1


@rule("Adjacent", LINK, follows=IN_STEP)
def adjacent(pair: Pair, _: Record) -> int:
    return 0 if _are_adjacent(pair) else 1


@rule("Adjacent if same day", LINK)
def adjacent_if_same_day(pair: Pair, _: Record) -> int:
    return 1 if _share_a_day(pair) and not _are_adjacent(pair) else 0


@inline
def follows(first: Place, second: Place, breaks: int, long_pauses: int) -> bool:
    """Whether nothing but breaks lies between the two."""
    if first.day != second.day or first.end > second.start:
        return False
    between = (1 << second.start) - (1 << first.end)
    return between & ~breaks == 0 and (between | 1 << (first.end - 1)) & long_pauses == 0


@inline
def _are_adjacent(pair: Pair) -> bool:
    one, other, breaks, long_pauses = pair
    return follows(one, other, breaks, long_pauses) or follows(other, one, breaks, long_pauses)


@inline
def _share_a_day(pair: Pair) -> bool:
    return pair.first.day == pair.second.day


@inline
def _rooms_differ(pair: Pair) -> bool:
    one, other = pair.first.room, pair.second.room
    return one != other and min(one, other) != NOWHERE
