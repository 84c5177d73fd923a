"""The rules that a constraint can state about two meetings."""

from ctt_validator.cases import ANY_TWO, ANY_TWO_OF_A_WEEK, IN_ORDER, MATCHED, MATCHED_IN_ORDER
from ctt_validator.rules.stated import Placed, View, link

_BOTH = "{0} and {1} "


@link("Days apart", ANY_TWO, _BOTH + "are too few days apart; the least is {limit}", "day")
def days_apart(view: View, one: Placed, other: Placed) -> int:
    """Any two of the meetings are at least so many days apart; 1 means on different days."""
    return view.limit - abs(one.day - other.day)


@link("Max days apart", ANY_TWO, _BOTH + "are too many days apart; the most is {limit}", "day")
def max_days_apart(view: View, one: Placed, other: Placed) -> int:
    """Any two of the meetings are at most so many days apart."""
    return abs(one.day - other.day) - view.limit


@link("Min gap", ANY_TWO_OF_A_WEEK, _BOTH + "are too close; the least gap is {limit}", "timeslot")
def min_gap(view: View, one: Placed, other: Placed) -> int:
    """Any two of the meetings that share a day have at least so many timeslots between them."""
    gap = other.start - one.end if one.start < other.start else one.start - other.end
    return view.limit - gap if one.day == other.day else 0


@link("Min gap after", IN_ORDER, "{1} comes too soon after {0}; the least is {limit}", "timeslot")
def min_gap_after(view: View, first: Placed, second: Placed) -> int:
    """Where the next follows on the same day, at least so many timeslots lie between them."""
    gap = second.start - first.end
    return view.limit - gap if first.day == second.day and gap >= 0 else 0


@link("Same day", ANY_TWO, _BOTH + "should be on the same day")
def same_day(_: View, one: Placed, other: Placed) -> int:
    """All of the meetings are on one day."""
    return one.day != other.day


@link("Same time of day", ANY_TWO, _BOTH + "should start at the same time of day")
def same_time_of_day(_: View, one: Placed, other: Placed) -> int:
    """All of the meetings start at the same time of day, on whichever days."""
    return one.start != other.start


@link("Same room", ANY_TWO, _BOTH + "should be in the same room")
def same_room(_: View, one: Placed, other: Placed) -> int:
    """All of the meetings that have a room have the same one."""
    return _rooms_differ(one, other)


@link("Same room if adjacent", ANY_TWO, _BOTH + "are adjacent, so should be in the same room")
def same_room_if_adjacent(view: View, one: Placed, other: Placed) -> int:
    """Any two of the meetings that follow each other directly have the same room."""
    return _are_adjacent(view, one, other) and _rooms_differ(one, other)


@link("Not at once", ANY_TWO_OF_A_WEEK, _BOTH + "should not overlap")
def not_at_once(_: View, one: Placed, other: Placed) -> int:
    """No two of the meetings overlap."""
    overlap = min(one.end, other.end) - max(one.start, other.start)
    return overlap if one.day == other.day else 0


@link("Before", IN_ORDER, "{0} should end before {1} starts")
def before(_: View, first: Placed, second: Placed) -> int:
    """All meetings of each course end before any of the next course starts."""
    return (first.day, first.end) > (second.day, second.start)


@link("Before if same day", IN_ORDER, "{0} should end before {1} starts, or be on another day")
def before_if_same_day(_: View, first: Placed, second: Placed) -> int:
    """Like Before, for the meetings that share a day."""
    return first.day == second.day and first.end > second.start


@link("Same time", MATCHED, _BOTH + "should start together")
def same_time(_: View, one: Placed, other: Placed) -> int:
    """The courses start together: first meeting with first, second with second."""
    return (one.day, one.start) != (other.day, other.start)


@link("Back to back", MATCHED_IN_ORDER, "{1} should come straight after {0}")
def back_to_back(view: View, first: Placed, second: Placed) -> int:
    """Each course comes straight after the one before: first meeting after first, and so on."""
    return not view.follows(first, second)


@link("Adjacent", MATCHED_IN_ORDER, _BOTH + "should be adjacent")
def adjacent(view: View, one: Placed, other: Placed) -> int:
    """Like Back to back, in either order."""
    return not _are_adjacent(view, one, other)


@link("Adjacent if same day", ANY_TWO, _BOTH + "should be adjacent, or on different days")
def adjacent_if_same_day(view: View, one: Placed, other: Placed) -> int:
    """Any two of the meetings that share a day follow each other directly."""
    return one.day == other.day and not _are_adjacent(view, one, other)


def _are_adjacent(view: View, one: Placed, other: Placed) -> bool:
    return view.follows(one, other) or view.follows(other, one)


def _rooms_differ(one: Placed, other: Placed) -> bool:
    return None not in (one.room, other.room) and one.room != other.room
