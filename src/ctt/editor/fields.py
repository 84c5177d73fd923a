"""The fields of a request, checked."""

import math
from collections.abc import Mapping
from typing import Any

from ctt.editor.week import NOWHERE, Week
from ctt_validator import InputError
from ctt_validator.meetings import Meeting


class Fields:
    def __init__(self, values: object) -> None:
        if not isinstance(values, Mapping):
            raise InputError("The request must be a JSON object")
        self._values: Mapping[str, Any] = values

    def has(self, name: str) -> bool:
        return self._values.get(name) is not None

    def text(self, name: str) -> str:
        if not isinstance(value := self._values.get(name, ""), str):
            raise InputError(f"{name} must be text")
        return value.encode(errors="replace").decode().strip()

    def flag(self, name: str) -> bool:
        return self._values.get(name) is True

    def number(self, name: str, least: int, most: float = math.inf) -> int:
        value = self._values.get(name)
        if type(value) is not int or not least <= value <= most:
            raise InputError(f"{name} must be a whole number from {least} to {most}")
        return value

    def each(self, name: str) -> list["Fields"]:
        if not isinstance(values := self._values.get(name), list):
            raise InputError(f"{name} must be a list")
        return [Fields(value) for value in values]

    def meeting(self, week: Week) -> int:
        return self.number("meeting", 0, len(week.meetings) - 1)

    def start(self, week: Week) -> int:
        return self.number("start", NOWHERE, week.instance.periods - 1)

    def room(self, week: Week) -> int | None:
        return self.number("room", 0, week.instance.no_room) if self.has("room") else None

    def moved(self, week: Week) -> tuple[int, Meeting]:
        """A meeting's number, and the meeting at its new place."""
        number, room = self.meeting(week), self.room(week)
        meeting = week.meetings[number]._replace(period=self.start(week))
        return number, meeting if room is None else meeting._replace(room=room)
