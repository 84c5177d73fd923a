"""How a rule that constraints can state is declared, and what it is shown of a timetable."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ctt_validator.cases import Case, Scope
from ctt_validator.constraints import Constraint
from ctt_validator.errors import counted, listed, titled
from ctt_validator.meetings import Meeting
from ctt_validator.model import NO_SITE, Curriculum, Teacher
from ctt_validator.rules.entry import Breaches
from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation

Unit = Literal["", "timeslot", "day", "time", "meeting", "room", "room name"]
When = Literal["", "optional", "required"]
_MEETINGS_SHOWN = 6


class Placed(NamedTuple):
    """Where a meeting is. It ends before the timeslot `end`."""

    day: int
    start: int
    end: int
    room: int | None


@dataclass
class View:
    """A timetable as one case of a constraint sees it."""

    schedule: Schedule
    constraint: Constraint
    case: Case

    @property
    def limit(self) -> int:
        return self.constraint.limit

    @cached_property
    def meetings(self) -> list[Meeting]:
        """The case's meetings that have a place."""
        numbered = self.schedule.numbered
        return [numbered[each] for each in self.case.meetings if each in numbered]

    @property
    def has_all_meetings(self) -> bool:
        """Whether all have a place. Until they do, a rule that asks for a least number holds."""
        return len(self.meetings) == len(self.case.meetings)

    @property
    def places(self) -> list[Placed]:
        instance, places = self.schedule.instance, []
        for _, period, room, duration in self.meetings:
            day, start = divmod(period, instance.timeslots)
            room_or_none = None if room == instance.no_room else room
            places.append(Placed(day, start, start + duration, room_or_none))
        return places

    @property
    def days(self) -> dict[int, list[int]]:
        """The diary's working days, each with its busy timeslots in order."""
        assert self.case.diary
        return self.schedule.busy(self.case.diary.courses)

    def rooms(self, day: int) -> dict[int, int]:
        """The diary's room in each of the day's timeslots within When in which it has one, in
        order.
        """
        assert self.case.diary
        rooms = {}
        for timeslot in (each for each in self.days[day] if self.is_when(day, each)):
            for course in self.case.diary.courses:
                room = self.schedule.rooms[course].get(self._period(day, timeslot))
                if room is not None and room != self.schedule.instance.no_room:
                    rooms[timeslot] = room
        return rooms

    def sites(self, day: int) -> dict[int, int]:
        """Like `rooms`, but with each room's site. Rooms that are on no site are left out."""
        rooms = self.schedule.instance.rooms
        sites = {timeslot: rooms[room].site for timeslot, room in self.rooms(day).items()}
        return {timeslot: site for timeslot, site in sites.items() if site != NO_SITE}

    def is_closed(self, day: int, timeslot: int) -> bool:
        """Whether that time is closed to the diary's teacher or curriculum."""
        assert self.case.diary
        return self._period(day, timeslot) in self.case.diary.person.closed_periods

    def is_when(self, day: int, timeslot: int) -> bool:
        periods = self.constraint.periods
        return periods is None or self._period(day, timeslot) in periods

    def has_pause(self, first: int, last: int) -> bool:
        """Whether the week has a long pause somewhere between these timeslots."""
        return self.schedule.instance.week.spans_pause(first, last - first + 1)

    def follows(self, first: Placed, second: Placed) -> bool:
        """Whether nothing but the constraint's breaks lies between the two."""
        between = (self._period(first.day, each) for each in range(first.end, second.start))
        return (
            first.day == second.day
            and first.end <= second.start
            and self.constraint.breaks.issuperset(between)
            and not self.has_pause(first.end - 1, second.start)
        )

    def _period(self, day: int, timeslot: int) -> int:
        return day * self.schedule.instance.timeslots + timeslot


class StatedRule(NamedTuple):
    name: str
    scope: Scope
    limit: Unit  # what its Limit counts; empty if it takes none
    when: When  # whether it takes times
    sentence: str  # about a breach, with gaps that `_words` fills
    meaning: str  # for the template and the manual
    find: Callable[[View], Breaches]

    @property
    def is_about_people(self) -> bool:
        return not self.scope.least_items

    def violations(self, schedule: Schedule, constraint: Constraint) -> Iterator[Violation]:
        for case in self.scope.cases(schedule.instance, constraint):
            view = View(schedule, constraint, case)
            for facts in self.find(view):
                if facts["count"] > 0:
                    yield self._violation(view, facts)

    def _violation(self, view: View, facts: dict[str, Any]) -> Violation:
        instance, constraint = view.schedule.instance, view.constraint
        person = view.case.diary and view.case.diary.person
        courses = [instance.courses[each.course] for each in view.meetings]
        if 0 < len(courses) <= 2:
            facts = {"day": view.places[0].day, "timeslot": view.places[0].start, **facts}
        source = f"{self.name}, {constraint.row}" if constraint.row else self.name
        return Violation(
            self.name,
            count=1 if constraint.counts_once else facts["count"],
            found=facts.get("found", 0),
            wanted=constraint.limit,
            course=courses[0] if courses else None,
            other=courses[1] if len(courses) == 2 else None,
            curriculum=person if isinstance(person, Curriculum) else None,
            teacher=person.name if isinstance(person, Teacher) else None,
            day=facts.get("day"),
            timeslot=facts.get("timeslot"),
            cause=f"{self._words(view, facts)} ({source})",
            constraint=constraint,
            case=view.case,
            sentence="{cause}",
            week=instance.week,
        )

    def _words(self, view: View, facts: dict[str, Any]) -> str:
        week, diary, tag = view.schedule.instance.week, view.case.diary, view.constraint.tag
        meetings = [_in_words(view, meeting) for meeting in view.meetings]
        day, found = facts.get("day", 0), facts.get("found", 0)
        text = self.sentence.format(
            *meetings,
            all=listed(meetings, _MEETINGS_SHOWN),
            who=person_in_words(diary.person) if diary else "",
            today=f"on {week.day(day)}",
            when=f"on {week.when(day, facts.get('timeslot', 0))}",
            found=counted(found, facts.get("unit") or self.limit),
            limit=view.limit,
        )
        if tag:
            text += f", counting only {tag}"
        if diary and diary.week:
            text += f", in week {diary.week} and those like it"
        return text


def person_in_words(person: Teacher | Curriculum) -> str:
    return titled(type(person).__name__, person.title or person.name)


def _in_words(view: View, meeting: Meeting) -> str:
    instance = view.schedule.instance
    when = instance.week.when(*divmod(meeting.period, instance.timeslots), meeting.duration)
    room = instance.room_name(meeting.room)
    return f"{instance.courses[meeting.course].name} ({when}{f', {room}' if room else ''})"


def stated(
    name: str, scope: Scope, sentence: str, limit: Unit = "", when: When = ""
) -> Callable[[Callable[[View], Breaches]], StatedRule]:
    """Declare a rule. The function's docstring is shown to users as the rule's meaning.

    A breach that counts 0 or less is ignored.
    """
    return lambda find: StatedRule(name, scope, limit, when, sentence, find.__doc__ or "", find)


def link(
    name: str, scope: Scope, sentence: str, limit: Unit = ""
) -> Callable[[Callable[[View, Placed, Placed], int]], StatedRule]:
    """Declare a rule about two meetings. It holds while either of them has no place."""

    def entry(count: Callable[[View, Placed, Placed], int]) -> StatedRule:
        def find(view: View) -> Breaches:
            if len(places := view.places) == 2:
                yield {"count": int(count(view, *places))}

        return StatedRule(name, scope, limit, "", sentence, count.__doc__ or "", find)

    return entry
