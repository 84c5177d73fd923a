"""Score a timetable under a formulation."""

from dataclasses import dataclass, field

from ctt_validator.formulations import OWN, formulation_for
from ctt_validator.model import Instance, Timetable
from ctt_validator.rules import RULES
from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation


@dataclass(frozen=True)
class Report:
    formulation: str
    hard: dict[str, int]  # violations of each hard rule
    components: dict[str, int]  # weighted cost of each soft rule
    details: tuple[Violation, ...] = field(repr=False)  # hard ones first
    warnings: tuple[str, ...] = field(repr=False)  # what was assumed, and the rows skipped
    weights: dict[str, int] = field(default_factory=dict, repr=False)  # of the soft rules

    @property
    def violations(self) -> int:
        return sum(self.hard.values())

    @property
    def feasible(self) -> bool:
        return self.violations == 0

    @property
    def cost(self) -> int:
        return sum(self.components.values())

    @property
    def verdict(self) -> str:
        state = "Feasible" if self.feasible else f"Infeasible (hard violations: {self.violations})"
        return f"{state}, cost {self.cost} {self.scope}"

    @property
    def scope(self) -> str:
        return scope_of(self.formulation)

    def cost_of(self, violation: Violation) -> int:
        """0 for a hard one."""
        return self.weights.get(violation.rule, 0) * violation.count

    def _label(self, violation: Violation) -> str:
        return "hard" if violation.rule in self.hard else f"+{self.cost_of(violation)}"

    def __str__(self) -> str:
        """Every violation in words, then the totals."""
        details = [f"{self._label(violation):>6}  {violation}" for violation in self.details]
        totals = [f"{rule:<22}{count:>8}  hard" for rule, count in self.hard.items()]
        totals += [f"{rule:<22}{cost:>8}" for rule, cost in self.components.items()]
        return "\n\n".join("\n".join(block) for block in (details, totals, [self.verdict]) if block)


def scope_of(formulation: str) -> str:
    return "by its own rules" if formulation == OWN else f"in {formulation}"


def validate(instance: Instance, timetable: Timetable, formulation: str | None = None) -> Report:
    """Score `timetable` exactly as the official validator does, and list each violation.

    The formulation is by default a department's own rules, and otherwise UD2.
    """
    rules = formulation_for(instance, formulation)
    schedule = Schedule(instance, timetable)
    found = {rule: list(RULES[rule].violations(schedule)) for rule in (*rules.hard, *rules.weights)}
    counts = {rule: sum(violation.count for violation in found[rule]) for rule in found}
    return Report(
        formulation=rules.name,
        hard={rule: counts[rule] for rule in rules.hard},
        components={rule: weight * counts[rule] for rule, weight in rules.weights.items()},
        details=tuple(violation for violations in found.values() for violation in violations),
        warnings=(*timetable.warnings, *schedule.skipped),
        weights=dict(rules.weights),
    )
