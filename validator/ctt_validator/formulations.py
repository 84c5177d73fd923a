"""The formulations: which rules are hard, and what the soft ones weigh."""

from ctt_validator.constraints import Constraint
from ctt_validator.errors import InputError, choose
from ctt_validator.model import Formulation, Instance

__all__ = [
    "FORMULATIONS",
    "FORMULATION_NAMES",
    "OWN",
    "Formulation",
    "constraints_in",
    "formulation_for",
    "own_rules",
]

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
OWN = "own"  # a department's own rules
FORMULATION_NAMES = (*FORMULATIONS, OWN)
_DEPARTMENT_HARD = (*Formulation.hard, "Meetings", "RoomConstraints")


def own_rules(weights: dict[str, int], hard: tuple[str, ...] = ()) -> Formulation:
    """A department's formulation. `hard` adds to the rules that are hard in every department."""
    return Formulation(OWN, weights, _DEPARTMENT_HARD + hard)


def constraints_in(instance: Instance, formulation: Formulation) -> list[Constraint]:
    """The constraints that count in a formulation. Weighted ones count only in the department's
    own.

    Each basket adds one constraint, by which its courses meet at the same times.
    """
    baskets: dict[str, list[int]] = {}
    for index, course in enumerate(instance.courses):
        if course.basket:
            baskets.setdefault(course.basket, []).append(index)
    return [
        *(
            Constraint(
                "Same time", items=tuple(map(instance.meetings_of, own)), row=f"basket {name}"
            )
            for name, own in baskets.items()
        ),
        *(
            each
            for each in instance.constraints
            if each.weight is None or (each.weight and formulation.name == OWN)
        ),
    ]


def formulation_for(instance: Instance, name: str | None = None) -> Formulation:
    """The named formulation, if the instance has its data. By default its own rules, or UD2."""
    if name is None:
        return instance.rules or FORMULATIONS["UD2"]
    if (name := choose("formulation", name, FORMULATION_NAMES)) == OWN:
        if instance.rules is None:
            raise InputError(f"{instance.name!r} has no rules of its own; choose from UD1 to UD5")
        return instance.rules
    formulation = FORMULATIONS[name]
    if instance.is_department:  # its meetings and its lists of rooms stay hard
        soft = {rule: w for rule, w in formulation.weights.items() if rule not in _DEPARTMENT_HARD}
        return Formulation(name, soft, _DEPARTMENT_HARD)
    if instance.daily_lectures is None and formulation.weight("StudentLoad"):
        raise InputError(
            f"{formulation.name} needs daily loads, sites and room constraints, which the .ctt "
            f"format of instance {instance.name!r} lacks; use UD1, UD2 or an .ectt file"
        )
    return formulation
