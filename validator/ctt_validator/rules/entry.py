"""What a rule is made of."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation

Breaches = Iterator[dict[str, Any]]


class Rule(NamedTuple):
    name: str
    sentence: str  # with gaps that `Violation` fills
    official: str  # the official validators' line, if they know the rule
    find: Callable[[Schedule], Breaches]

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        instance = schedule.instance
        for facts in self.find(schedule):
            if "period" in facts:
                facts["day"], facts["timeslot"] = divmod(facts.pop("period"), instance.timeslots)
            yield Violation(self.name, **facts, sentence=self.sentence, week=instance.week)


def rule(
    name: str, sentence: str, official: str = ""
) -> Callable[[Callable[[Schedule], Breaches]], Rule]:
    return lambda find: Rule(name, sentence, official, find)


def breach(count: int, **facts: Any) -> dict[str, Any]:
    """The facts are fields of `Violation`; a `period` stands for its day and timeslot."""
    return {"count": count, **facts}
