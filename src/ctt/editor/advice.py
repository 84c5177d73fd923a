"""Answer the page's questions about where a meeting may go.

The engine rates the places and finds the *offers*: other moves that make an impossible place
possible. Each reason and each offer's cost comes from the validator.
"""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ctt.editor.week import Week, broken_rules, imperfections
from ctt.report.labels import Labels, course_label
from ctt.report.page_data import Json
from ctt_validator import InputError, Instance, Report
from ctt_validator.meetings import Meeting
from ctt_validator.violation import Violation

if TYPE_CHECKING:
    from ctt.solvers.suggestions import PlaceCost, Suggester

_REASONS_SHOWN = 6
_OFFER_SECONDS, _SWAP_SECONDS = 1.0, 0.3


class Advice:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._labels = instance, Labels(instance)
        self._lock = threading.Lock()
        self._suggester: Suggester | None = None
        self._is_preparing = False

    @property
    def is_ready(self) -> bool:
        return self._suggester is not None

    def prepare(self) -> None:
        """Load the engine in the background, since the first time compiles it."""

        def load() -> None:
            with self._lock:
                self._load()

        if not self._is_preparing:
            self._is_preparing = True
            threading.Thread(target=load, daemon=True).start()

    def _load(self) -> "Suggester":
        from ctt.solvers.suggestions import Suggester

        self._suggester = self._suggester or Suggester(self._instance)
        return self._suggester

    @contextmanager
    def _about(self, week: Week) -> Iterator["Suggester"]:
        with self._lock:
            suggester = self._load()
            suggester.show(week.meetings, week.pinned)
            yield suggester

    def places(self, week: Week, number: int, room: int | None) -> list[Json]:
        """A rating for each period, in `room` or else in the best room for that period."""
        with self._about(week) as suggester:
            return [self._shade(place) for place in suggester.by_start(number, room)]

    def swaps(self, week: Week, number: int, room: int | None) -> list[int]:
        """The impossible starts that one other move would make possible."""
        with self._about(week) as suggester:
            starts = suggester.one_move_away(number, room, _SWAP_SECONDS)
        meeting = week.meetings[number]
        return [each for each in starts if not week.fault(number, meeting._replace(period=each))]

    def rooms(self, week: Week, number: int) -> list[Json]:
        """A rating for each room that suits the meeting, at its present time."""
        with self._about(week) as suggester:
            return [self._shade(place) for place in suggester.by_room(number)]

    def _shade(self, place: "PlaceCost") -> Json:
        kind = "worse" if place.cost > 0 else "same"
        if not place.is_possible:
            kind = "impossible"
        elif place.mends or place.cost < 0:
            kind = "better"
        return {"kind": kind, "change": place.cost, "room": place.room}

    def reasons(self, week: Week, number: int, meeting: Meeting) -> Json:
        """What moving there would break, cost and mend."""
        where = self.place_in_words(meeting._replace(duration=1))
        if fault := week.fault(number, meeting):
            return {"place": where, "broken": [fault], "canForce": False}
        before, after = week.report, Week(week.instance, week.changed({number: meeting})).report
        broken = broken_rules(after)
        if meeting != week.meetings[number]:
            broken = _beyond(broken, broken_rules(before))
        new = _beyond(imperfections(after), imperfections(before))
        gone = _beyond(imperfections(before), imperfections(after))
        return {
            "place": self.place_in_words(meeting),
            "canForce": True,
            "cost": after.cost,
            "broken": _in_words(broken, after),
            "added": _in_words([each for each in new if not after.is_hard(each)], after),
            "mended": _in_words(gone, before),
        }

    def offers(self, week: Week, number: int, start: int, room: int | None) -> Json:
        with self._about(week) as suggester:
            found = suggester.offers(number, start, room, _OFFER_SECONDS)
        offers, most_broken = [], _count(broken_rules(week.report))
        for moves in found or ():
            with suppress(InputError):  # two meetings of a course at once
                after = Week(week.instance, week.changed(moves)).report
                if _count(broken_rules(after)) <= most_broken:
                    offers.append(self._offer(week, number, moves) | {"cost": after.cost})
        return {"offers": offers, "isClosed": found is None}

    def _offer(self, week: Week, number: int, moves: Mapping[int, Meeting]) -> Json:
        labels, others = self._labels, [other for other in moves if other != number]
        courses = [moves[other].course for other in others]
        teachers = [name for course in courses for name in labels.teachers_of(course)]
        curricula = [name for course in courses for name in labels.curricula_of(course)]
        return {
            "moves": [
                {"meeting": each, "start": moves[each].period, "room": moves[each].room}
                for each in (number, *others)
            ],
            "place": self.place_in_words(moves[number]),
            "others": [self._other(week.meetings[other], moves[other]) for other in others],
            "affected": list(dict.fromkeys([*teachers, *curricula])),
        }

    def _other(self, old: Meeting, new: Meeting) -> Json:
        return {
            "course": course_label(self._instance.courses[old.course]),
            "from": self.place_in_words(old, old.room != new.room),
            "to": self.place_in_words(new, old.room != new.room),
        }

    def place_in_words(self, meeting: Meeting, has_room: bool = True) -> str:
        day, timeslot = divmod(meeting.period, self._instance.timeslots)
        when = self._labels.week.when(day, timeslot, meeting.duration)
        room = self._labels.place(meeting)
        return f"{when}, {room}" if room and has_room else when


def _count(violations: list[Violation]) -> int:
    return sum(violation.count for violation in violations)


def _beyond(violations: list[Violation], others: list[Violation]) -> list[Violation]:
    """The violations that are not among the others."""
    known, found = Counter(map(str, others)), []
    for violation in violations:
        known[text := str(violation)] -= 1
        if known[text] < 0:
            found.append(violation)
    return found


def _in_words(violations: list[Violation], report: Report) -> list[str]:
    lines = [
        str(each) if report.is_hard(each) else f"{each} ({report.cost_of(each)})"
        for each in violations[:_REASONS_SHOWN]
    ]
    if (more := len(violations) - len(lines)) > 0:
        lines.append(f"and {more} more")
    return lines
