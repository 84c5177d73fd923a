"""What a solver is asked to do."""

from dataclasses import dataclass

from ctt_validator import Instance
from ctt_validator.formulations import Formulation

Placement = tuple[int, int, int]  # a lecture's course, period and room


@dataclass(frozen=True)
class Task:
    instance: Instance
    formulation: Formulation
    pins: tuple[Placement, ...] = ()  # they break no hard rule among themselves
