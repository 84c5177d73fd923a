"""The way into the engine from Python: a task's arrays, and their conversion to and from meetings.

`places` is always a timetable as an array, with the start and the room of each meeting.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.core.task import Task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.building import Built
from ctt.search.meetings.options import first_untaken
from ctt.search.meetings.parallel import Found, ParallelWalks
from ctt.search.meetings.problem import SOFT
from ctt.search.meetings.state import ANY_ROOM, no_places
from ctt.search.meetings.walk import UNLIMITED, Objective
from ctt_validator.meetings import Meeting

_CHEAPEST = Objective(UNLIMITED, 1, 0, 0, 0)
_EFFORT_FOR_TWO_LANES = 100_000


class Penalties(NamedTuple):
    """What it costs to break a weighted rule once. Temperatures are multiples of these."""

    small: float  # nine in ten cost at least this
    typical: float
    mean: float


class Engine:
    def __init__(
        self,
        task: Task,
        built: Built,
        parameters: StagedParameters,
        clock: Clock,
        rng: np.random.Generator,
    ) -> None:
        self.task, self.parameters, self.clock, self.rng = task, parameters, clock, rng
        self.built = built
        self.courses = np.array(self.built.numbering.courses, int)  # of each meeting

    def walks(
        self, places: Array, objective: Objective, lanes: int = 1, is_fixed: Array | bool = False
    ) -> ParallelWalks:
        return ParallelWalks(self.built, places, objective, self.clock, self.rng, lanes, is_fixed)

    def assess(self, places: Array, objective: Objective = _CHEAPEST) -> Found:
        """Score a timetable, after leaving out meetings until it breaks no hard rule."""
        walks = self.walks(places, objective)
        return walks.best or walks.drop_violators()

    def after(self, effort: float, until: float = 1.0) -> float:
        """The progress after `effort` iterations for each meeting, or `until` if that is sooner."""
        return min(until, self.clock.after(effort * (len(self.courses) + 20)))

    def lanes(self, until: float) -> int:
        """How many walks to run side by side until that progress.

        Under a budget in iterations the result must not depend on the number of threads, so a long
        run always has two walks.
        """
        return self.clock.lanes or (2 if self.after(_EFFORT_FOR_TWO_LANES) < until else 1)

    def places_of(self, meetings: Iterable[Meeting]) -> Array:
        """Place the pins, and then these meetings.

        A meeting is skipped if its start is closed to it, or if its course has no further meeting
        of that length. One in an unsuitable room gets ANY_ROOM.
        """
        numbering, options = self.built.numbering, self.built.options
        given = dict(options.pins)
        pinned = {(pin.course, pin.period, pin.duration): k for k, pin in given.items()}
        for meeting in meetings:
            number = pinned.get((meeting.course, meeting.period, meeting.duration))
            number = first_untaken(numbering, meeting, given) if number is None else number
            if (
                number is not None
                and meeting.period != NOWHERE
                and options.can_start[number, meeting.period]
            ):
                given[number] = meeting
        places = no_places(len(numbering))
        for number, meeting in given.items():
            if options.can_start[number, meeting.period]:
                places[number] = (
                    meeting.period,
                    meeting.room if options.can_use[number, meeting.room] else ANY_ROOM,
                )
        return places

    def meetings_of(self, places: Array) -> list[Meeting]:
        """All of the task's meetings. One without a place has the period NOWHERE."""
        numbering = self.built.numbering
        return [
            Meeting(course, start, room, duration)
            for course, duration, (start, room) in zip(
                numbering.courses, numbering.durations, places.tolist(), strict=True
            )
        ]

    def has_moved(self, places: Array) -> Array:
        """For each meeting, whether it has a place that it did not have in the task's start."""
        old = set(self.task.start or ())
        meetings = self.meetings_of(places)
        return np.array([m.period != NOWHERE and not old.issuperset(m.lectures) for m in meetings])

    @cached_property
    def penalties(self) -> Penalties:
        steps = self.built.steps[self.built.tiers[: len(self.built.steps)] == SOFT]
        if not len(steps):
            return Penalties(1.0, 1.0, 1.0)
        small, typical = np.quantile(steps, [0.1, 0.5]).tolist()
        return Penalties(small, typical, float(steps.mean()))
