"""Every rule as one function, and the one way in which kernels call them."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline, switch
from ctt.search.meetings.problem import Problem, Record
from ctt.search.meetings.rules import days, links, own, sets, travel
from ctt.search.meetings.rules.days import resource_day
from ctt.search.meetings.rules.entry import DAY, LINK, SET, WEEK, Entry, Pair, breach
from ctt.search.meetings.rules.sets import place_of
from ctt.search.meetings.state import State

ENTRIES = {
    entry.name: entry
    for module in (days, links, sets, travel, own)
    for entry in vars(module).values()
    if isinstance(entry, Entry)
}
_DAYS, _LINKS, _OTHERS = (
    [entry for entry in ENTRIES.values() if entry.shape in shapes]
    for shapes in ([DAY], [LINK], [WEEK, SET])
)
KINDS = {entry.name: kind for kind, entry in enumerate([*_DAYS, *_LINKS, *_OTHERS])}
_FIRST_LINK, _FIRST_OTHER = len(_DAYS), len(_DAYS) + len(_LINKS)
_count_day, _count_link, _count_other = (
    switch([entry.count for entry in entries]) for entries in (_DAYS, _LINKS, _OTHERS)
)


@inline
def count(problem: Problem, state: State, check: Record) -> int:
    """What the check counts at present. An empty day breaks no rule of a day."""
    if check.kind < _FIRST_LINK:
        day = resource_day(problem, state, check, check.day)
        return max(0, _count_day(check.kind, (day, check))) if day.busy else 0
    if check.kind >= _FIRST_OTHER:
        return max(0, _count_other(check.kind - _FIRST_OTHER, (problem, state, check)))
    first = place_of(problem, state, problem.lists[check.members.first])
    second = place_of(problem, state, problem.lists[check.members.first + 1])
    if min(first.day, second.day) == NOWHERE:
        return 0
    pair = Pair(first, second, problem.masks[check.closed, first.day], problem.long_pauses)
    return breach(check, _count_link(check.kind - _FIRST_LINK, (pair, check)))
