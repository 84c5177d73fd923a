"""Group a course's lectures into its meetings.

A timetable lists lectures only, and two meetings may follow each other in one room. So three in a
row can be a meeting of 3, or of 2 and 1, and the course's other lectures decide which.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ctt_validator.model import Instance


class Meeting(NamedTuple):
    course: int
    period: int  # of its first lecture
    room: int
    duration: int

    @property
    def periods(self) -> range:
        return range(self.period, self.period + self.duration)

    @property
    def lectures(self) -> list[tuple[int, int, int]]:
        return [(self.course, period, self.room) for period in self.periods]


Preference = Callable[[Meeting], int]


def group_lectures(
    instance: Instance, course: int, rooms: Mapping[int, int], prefer: Preference
) -> list[Meeting]:
    """The whole meetings that hold the most lectures, and of those the ones that score most.

    `rooms` has the room of each period that the course uses, in order.
    """
    periods, wanted = list(rooms), Counter(instance.courses[course].meetings)
    # For so many lectures dealt with, and the durations left: the best way to get there.
    ways: list[dict[tuple[int, ...], tuple[int, int, tuple[Meeting, ...]]]]
    ways = [{} for _ in range(len(periods) + 1)]
    ways[0][tuple(wanted.values())] = (0, 0, ())
    for position, period in enumerate(periods):
        starting = [Meeting(course, period, rooms[period], duration) for duration in wanted]
        whole = [(k, each) for k, each in enumerate(starting) if _is_whole(instance, each, rooms)]
        for left, way in ways[position].items():
            steps = [(1, left, way)]
            for k, meeting in whole:
                if left[k]:
                    longer = way[0] + meeting.duration, way[1] + prefer(meeting), (*way[2], meeting)
                    steps.append(
                        (meeting.duration, (*left[:k], left[k] - 1, *left[k + 1 :]), longer)
                    )
            for step, rest, found in steps:
                ahead = ways[position + step]
                if rest not in ahead or found[:2] > ahead[rest][:2]:
                    ahead[rest] = found
    return list(max(ways[-1].values(), key=lambda way: way[:2])[2])


def _is_whole(instance: Instance, meeting: Meeting, rooms: Mapping[int, int]) -> bool:
    is_in_one_room = all(rooms.get(period) == meeting.room for period in meeting.periods)
    return is_in_one_room and instance.can_hold(meeting.period, meeting.duration)
