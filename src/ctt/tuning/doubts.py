"""When a race's winner is not to be trusted: rivals far from it survive, or none was tried near."""

from collections.abc import Mapping, Sequence

from ctt.tuning.configuration import Configuration, format_value
from ctt.tuning.ranges import Choices, Interval
from ctt.tuning.space import Space

_FAR = 0.2  # of a range


def doubts(
    space: Space, tried: Mapping[str, Configuration], survivors: Sequence[str]
) -> dict[str, list[str]]:
    """Phrases about parameters, under `apart` and `unexplored`. The first survivor has won."""
    found: dict[str, list[str]] = {"apart": [], "unexplored": []}
    winner = tried[survivors[0]]
    for name, axis in ((name, axis) for name, axis in space.ranges.items() if name in winner):
        values = [tried[each][name] for each in survivors if name in tried[each]]
        if isinstance(axis, Choices):
            if len(words := dict.fromkeys(map(format_value, values))) > 1:
                found["apart"].append(f"{name} is {' or '.join(words)}")
            continue
        least, most = min(values, key=axis.share), max(values, key=axis.share)
        others = [own[name] for own in tried.values() if name in own]
        if axis.share(most) - axis.share(least) > _FAR:
            found["apart"].append(f"{name} goes from {format_value(least)} to {format_value(most)}")
        elif gap := _gap(axis, winner[name], others):
            found["unexplored"].append(f"{name} between {gap}")
    return {kind: phrases for kind, phrases in found.items() if phrases}


def _gap(axis: Interval, value: object, tried: list[object]) -> str | None:
    """The winner's nearest neighbours on both sides, if the best could lie anywhere far between."""
    own = axis.share(value)
    below = max((v for v in tried if axis.share(v) < own), key=axis.share, default=axis.value(0))
    above = min((v for v in tried if axis.share(v) > own), key=axis.share, default=axis.value(1))
    has_room = not axis.is_integer or axis.most - axis.least > 2 / _FAR
    if has_room and axis.share(above) - axis.share(below) > _FAR:
        return f"{format_value(below)} and {format_value(above)}"
    return None
