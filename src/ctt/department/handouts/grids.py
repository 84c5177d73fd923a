"""The week of each curriculum, teacher and room, as meetings."""

from typing import NamedTuple

from ctt_validator import Instance
from ctt_validator.meetings import Meeting


class Owner(NamedTuple):
    name: str
    meetings: list[Meeting]


def owners(instance: Instance, meetings: list[Meeting]) -> dict[str, list[Owner]]:
    by_course: list[list[Meeting]] = [[] for _ in instance.courses]
    by_room: list[list[Meeting]] = [[] for _ in range(instance.no_room + 1)]
    for meeting in meetings:
        by_course[meeting.course].append(meeting)
        by_room[meeting.room].append(meeting)

    def owner(name: str, courses: tuple[int, ...]) -> Owner:
        return Owner(name, [meeting for course in courses for meeting in by_course[course]])

    return {
        "Curricula": [owner(each.name, each.courses) for each in instance.curricula],
        "Teachers": [owner(name, instance.teachers[name]) for name in instance.teachers],
        "Rooms": [Owner(room.name, by_room[index]) for index, room in enumerate(instance.rooms)],
    }


def boxes(meetings: list[Meeting]) -> list[tuple[range, list[Meeting]]]:
    """The periods of each box in a grid. Meetings share one only if they clash."""
    found: list[tuple[range, list[Meeting]]] = []
    for meeting in sorted(meetings, key=lambda each: each.period):
        if found and meeting.period in found[-1][0]:
            periods, sharing = found.pop()
            found.append(
                (range(periods.start, max(periods.stop, meeting.periods.stop)), [*sharing, meeting])
            )
        else:
            found.append((meeting.periods, [meeting]))
    return found
