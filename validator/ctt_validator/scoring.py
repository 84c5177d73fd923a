"""Score a timetable under a formulation."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ctt_validator.formulations import OWN, constraints_in, formulation_for
from ctt_validator.model import Instance, Timetable
from ctt_validator.rules import RULES, STATED_RULES
from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation

_DECIMALS = 8  # which drops only the error of adding floats


@dataclass(frozen=True)
class Report:
    formulation: str
    hard: dict[str, int]  # violations of each hard rule
    components: dict[str, float]  # weighted cost of each soft rule
    details: tuple[Violation, ...] = field(repr=False)  # hard ones first
    warnings: tuple[str, ...] = field(repr=False)  # what was assumed, and the rows skipped
    weights: dict[str, int] = field(default_factory=dict, repr=False)  # of the soft rules
    scale: int = field(default=1, repr=False)  # a weight of this much makes a cost of 1

    @property
    def violations(self) -> int:
        return sum(self.hard.values())

    @property
    def feasible(self) -> bool:
        return self.violations == 0

    @property
    def cost(self) -> float:
        """The total cost. It is a whole number, except for a FET file."""
        return round(sum(self.components.values()), _DECIMALS)

    @property
    def verdict(self) -> str:
        state = "Feasible" if self.feasible else f"Infeasible (hard violations: {self.violations})"
        return f"{state}, cost {self.cost} {self.scope}"

    @property
    def scope(self) -> str:
        return scope_of(self.formulation)

    def is_hard(self, violation: Violation) -> bool:
        """Whether a violation is hard.

        A rule may be hard in one constraint and weighted in another.
        """
        if violation.constraint:
            return violation.constraint.weight is None
        return violation.rule in self.hard

    def cost_of(self, violation: Violation) -> float:
        """What a violation costs, which is 0 for a hard one."""
        weighted = _weight(violation, self.weights) * violation.count
        return weighted if self.scale == 1 else weighted / self.scale

    def _label(self, violation: Violation) -> str:
        return "hard" if self.is_hard(violation) else f"+{self.cost_of(violation)}"

    def __str__(self) -> str:
        """Every violation in words, then the totals."""
        details = [f"{self._label(violation):>6}  {violation}" for violation in self.details]
        width = max(22, *map(len, (*self.hard, *self.components)))
        totals = [f"{rule:<{width}}{count:>8}  hard" for rule, count in self.hard.items()]
        totals += [f"{rule:<{width}}{cost:>8}" for rule, cost in self.components.items()]
        return "\n\n".join("\n".join(block) for block in (details, totals, [self.verdict]) if block)


def scope_of(formulation: str) -> str:
    return "by its own rules" if formulation == OWN else f"in {formulation}"


def validate(instance: Instance, timetable: Timetable, formulation: str | None = None) -> Report:
    """Score `timetable` exactly as the official validator does, and list each violation.

    The formulation is by default a department's own rules, and otherwise UD2.
    """
    rules = formulation_for(instance, formulation)
    schedule = Schedule(instance, timetable)
    constraints = constraints_in(instance, rules)
    hard = dict.fromkeys([*rules.hard, *(c.rule for c in constraints if c.weight is None)], 0)
    soft = dict.fromkeys([*rules.weights, *(c.rule for c in constraints if c.weight)], 0)

    def found(names: Iterable[str], are_hard: bool) -> Iterator[Violation]:
        for name in names:
            yield from RULES[name].violations(schedule)
        for constraint in constraints:
            if (constraint.weight is None) == are_hard:
                yield from STATED_RULES[constraint.rule].violations(schedule, constraint)

    broken, penalties = list(found(rules.hard, True)), list(found(rules.weights, False))
    for violation in broken:
        hard[violation.rule] += violation.count
    for violation in penalties:
        soft[violation.rule] += _weight(violation, rules.weights) * violation.count
    return Report(
        formulation=rules.name,
        hard=hard,
        components={rule: rules.in_costs(weighted) for rule, weighted in soft.items()},
        details=(*broken, *penalties),
        warnings=(*timetable.warnings, *schedule.skipped),
        weights=dict(rules.weights),
        scale=rules.scale,
    )


def _weight(violation: Violation, weights: Mapping[str, int]) -> int:
    if violation.constraint:
        return violation.constraint.weight or 0
    return weights.get(violation.rule, 0)
