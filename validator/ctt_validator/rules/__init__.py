"""The rules, written for clarity. Each is one entry: its name, its words and what it counts.

A formulation switches the `RULES` on for the whole instance. A constraint states one of the
`STATED_RULES` for the people or meetings that it names.
"""

from ctt_validator.rules import courses, days, hard, links, people, sets
from ctt_validator.rules.entry import Rule
from ctt_validator.rules.stated import StatedRule

RULES = {
    rule.name: rule
    for module in (hard, courses, days)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
STATED_RULES = {
    rule.name: rule
    for module in (people, links, sets)
    for rule in vars(module).values()
    if isinstance(rule, StatedRule)
}
