"""What the page can ask about the week, and do to it."""

from collections.abc import Callable

from ctt.core.task import Moves
from ctt.editor.advice import Advice
from ctt.editor.fields import Fields
from ctt.editor.session import Session
from ctt.editor.solving import SearchRequest
from ctt.editor.week import NOWHERE, Week
from ctt.report.labels import course_label
from ctt_validator import InputError
from ctt_validator.errors import choose, counted

_LONGEST_SEARCH = 24 * 3600
_MOST_MOVES = 100_000


def _places(advice: Advice, week: Week, fields: Fields) -> object:
    return advice.places(week, fields.meeting(week), fields.room(week))


def _swaps(advice: Advice, week: Week, fields: Fields) -> object:
    return advice.swaps(week, fields.meeting(week), fields.room(week))


def _rooms(advice: Advice, week: Week, fields: Fields) -> object:
    return advice.rooms(week, fields.meeting(week))


def _reasons(advice: Advice, week: Week, fields: Fields) -> object:
    fields.number("start", 0)
    return advice.reasons(week, *fields.moved(week))


def _offers(advice: Advice, week: Week, fields: Fields) -> object:
    fields.number("start", 0)
    return advice.offers(week, fields.meeting(week), fields.start(week), fields.room(week))


def _label(week: Week, number: int) -> str:
    return course_label(week.instance.courses[week.meetings[number].course])


def _move(session: Session, week: Week, fields: Fields) -> None:
    """Make some moves as one step. The first is the user's, and the others make way for it."""
    if not (moves := dict(each.moved(week) for each in fields.each("moves"))):
        raise InputError("There is nothing to move")
    first = next(iter(moves))
    label = f"{'Park' if moves[first].period == NOWHERE else 'Move'} {_label(week, first)}"
    if len(moves) > 1:
        label += f" and {counted(len(moves) - 1, 'other')}"
    session.step(label, week.changed(moves))


def _pin(session: Session, week: Week, fields: Fields) -> None:
    numbers = [each.meeting(week) for each in fields.each("meetings")]
    what = _label(week, numbers[0]) if len(numbers) == 1 else counted(len(numbers), "meeting")
    if fields.flag("isPinned"):
        session.step(f"Pin {what}", week.changed({}, week.pinned.union(numbers)))
    else:
        session.step(f"Unpin {what}", week.changed({}, week.pinned.difference(numbers)))


def _solve(session: Session, week: Week, fields: Fields) -> None:
    seconds = fields.number("seconds", 1, _LONGEST_SEARCH)
    match choose("mode", fields.text("mode"), ["afresh", "improve", "repair", "place"]):
        case "afresh":
            request = SearchRequest("Solve", week, seconds, starts_afresh=True)
        case "improve":
            moves = (
                Moves(most=fields.number("most", 0, _MOST_MOVES)) if fields.has("most") else None
            )
            request = SearchRequest("Improve the rest", week, seconds, moves=moves)
        case "repair":
            request = SearchRequest("Repair", week, seconds, moves=Moves(fewest=True))
        case _:
            number, meeting = fields.moved(week)
            wanted = Week(week.instance, week.changed({number: meeting}, {*week.pinned, number}))
            label = f"Move and pin {_label(week, number)}"
            request = SearchRequest(
                label, wanted, seconds, moves=Moves(fewest=True), must_be_whole=True
            )
    session.start_search(request)


QUESTIONS: dict[str, Callable[[Advice, Week, Fields], object]] = {
    "places": _places,
    "swaps": _swaps,
    "rooms": _rooms,
    "reasons": _reasons,
    "offers": _offers,
}
CHANGES: dict[str, Callable[[Session, Week, Fields], None]] = {
    "move": _move,
    "pin": _pin,
    "solve": _solve,
    "undo": lambda session, *_: session.commit(session.work.undo()),
    "redo": lambda session, *_: session.commit(session.work.redo()),
}
