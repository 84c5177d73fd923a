"""The rules, written for clarity. Each is one entry: its name, its words and what it counts."""

from ctt_validator.rules import courses, days, hard
from ctt_validator.rules.entry import Rule

RULES = {
    rule.name: rule
    for module in (hard, courses, days)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
