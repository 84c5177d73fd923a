"""The five formulations: which rules are hard, and what the soft ones weigh."""

from collections.abc import Mapping
from dataclasses import dataclass

from ctt_validator.errors import InputError, choose
from ctt_validator.model import Instance


@dataclass(frozen=True)
class Formulation:
    name: str
    weights: Mapping[str, int]  # the soft rules, in the official validator's order
    hard: tuple[str, ...] = ("Lectures", "Conflicts", "Availability", "RoomOccupation")

    def weight(self, rule: str) -> int:
        return self.weights.get(rule, 0)


FORMULATIONS = {
    formulation.name: formulation
    for formulation in (
        Formulation("UD1", {"RoomCapacity": 1, "MinWorkingDays": 5, "IsolatedLectures": 1}),
        Formulation(
            "UD2",
            {"RoomCapacity": 1, "MinWorkingDays": 5, "IsolatedLectures": 2, "RoomStability": 1},
        ),
        Formulation(
            "UD3",
            {"RoomCapacity": 1, "CurriculumCompactness": 4, "RoomConstraints": 3, "StudentLoad": 2},
        ),
        Formulation(
            "UD4",
            {
                "RoomCapacity": 1,
                "MinWorkingDays": 1,
                "CurriculumCompactness": 1,
                "DoubleLectures": 1,
                "StudentLoad": 1,
            },
            hard=(*Formulation.hard, "RoomConstraints"),
        ),
        Formulation(
            "UD5",
            {
                "RoomCapacity": 1,
                "MinWorkingDays": 5,
                "CurriculumCompactness": 2,
                "StudentLoad": 2,
                "TravelDistance": 2,
                "IsolatedLectures": 1,
            },
        ),
    )
}


def formulation_for(instance: Instance, name: str) -> Formulation:
    """The named formulation, provided that the instance has the data it needs."""
    formulation = FORMULATIONS[choose("formulation", name, FORMULATIONS)]
    if instance.daily_lectures is None and formulation.weight("StudentLoad"):
        raise InputError(
            f"{formulation.name} needs daily loads, sites and room constraints, which the .ctt "
            f"format of instance {instance.name!r} lacks; use UD1, UD2 or an .ectt file"
        )
    return formulation
