"""Group a course's lectures into its meetings.

A timetable lists lectures only, and two meetings may follow each other in one room. So three in a
row can be a meeting of 3, or of 2 and 1, and the course's other lectures decide which.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple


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
    course: int,
    durations: tuple[int, ...],
    rooms: Mapping[int, int],
    timeslots: int,
    prefer: Preference,
) -> list[Meeting]:
    """The whole meetings that hold the most lectures, and of those the ones that score most.

    `rooms` has the room of each period that the course uses, in order.
    """
    periods, wanted = list(rooms), Counter(durations)
    # For so many lectures dealt with, and the durations left: the best way to get there.
    ways: list[dict[tuple[int, ...], tuple[int, int, tuple[Meeting, ...]]]]
    ways = [{} for _ in range(len(periods) + 1)]
    ways[0][tuple(wanted.values())] = (0, 0, ())
    for position, period in enumerate(periods):
        starting = [Meeting(course, period, rooms[period], duration) for duration in wanted]
        whole = [(k, each) for k, each in enumerate(starting) if _is_whole(each, rooms, timeslots)]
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


def _is_whole(meeting: Meeting, rooms: Mapping[int, int], timeslots: int) -> bool:
    is_within_day = meeting.period % timeslots + meeting.duration <= timeslots
    return is_within_day and all(rooms.get(period) == meeting.room for period in meeting.periods)
