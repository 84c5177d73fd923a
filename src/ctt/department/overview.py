"""What was understood of a department, as plain data: `ctt check` and the editor show it."""

from collections.abc import Sequence
from typing import Any

from ctt.department.sheets.answers import Question, line_of
from ctt.department.sheets.reading import Reading
from ctt.department.sheets.rules_sheet import DEFAULT_WEIGHTS
from ctt_validator import Instance
from ctt_validator.constraints import Constraint, MeetingId
from ctt_validator.errors import counted, listed
from ctt_validator.formulations import constraints_in, formulation_for
from ctt_validator.rules import STATED_RULES
from ctt_validator.week import WeekNames

_LOADS_SHOWN = 3  # of teachers, and of curricula
_NAMES_SHOWN = 6


def overview(reading: Reading) -> dict[str, Any]:
    """The reading as JSON data. If faults leave no instance, what needs one is None or empty."""
    instance = reading.instance
    return {
        "clear": reading.is_clear,
        "sheets": [sheet._asdict() for sheet in reading.sheets],
        "week": instance and _week(instance),
        "totals": instance and _totals(instance),
        "loads": _loads(instance) if instance else [],
        "rules": instance and _rules(instance),
        "constraints": _constraints(instance) if instance else [],
        "assumed": list(reading.assumed),
        "unread": list(reading.unread),
        "warnings": list(reading.warnings),
        "faults": list(reading.faults),
        "questions": list(map(_question, reading.questions)),
        "remedies": list(map(_question, reading.remedies)),
        "answers_file": reading.answers_path,
        "unused_answers": list(reading.unused_answers),
    }


def _question(question: Question) -> dict[str, Any]:
    """`own_answer` is the start of a line, to which a value in double quotes may be added."""
    return {
        "text": question.text,
        "choices": [{"label": each.label, "lines": each.lines} for each in question.choices],
        "own_answer": question.open_key and line_of(question.open_key, "").removesuffix('""'),
    }


def _week(instance: Instance) -> dict[str, list[str]]:
    return {
        "days": [instance.week.day(day) for day in range(instance.days)],
        "times": [instance.week.time(timeslot) for timeslot in range(instance.timeslots)],
    }


def _totals(instance: Instance) -> dict[str, float | None]:
    lengths = [t.end - t.start for t in instance.week.times if t.end and t.start is not None]
    usual = max(lengths, key=lengths.count, default=None)
    return {
        "courses": len(instance.courses),
        "meetings": sum(len(course.meetings) for course in instance.courses),
        "timeslots": instance.lectures,
        "hours": usual and round(instance.lectures * usual / 60, 1),
        "teachers": len(instance.teachers),
        "curricula": len(instance.curricula),
        "rooms": len(instance.rooms),
        "courses_without_teacher": sum(not course.teachers for course in instance.courses),
        "courses_without_curriculum": sum(not own for own in instance.course_curricula),
    }


def _loads(instance: Instance) -> list[dict[str, Any]]:
    """For the busiest people, the timeslots needed in their fullest week and those open to them."""
    courses, loads = instance.courses, []

    def busy(attended: tuple[int, ...], has_choice: bool) -> int:
        """A basket takes as long as its longest course."""
        longest: dict[str | int, int] = {}
        for index in attended:
            key = courses[index].basket if has_choice and courses[index].basket else index
            longest[key] = max(longest.get(key, 0), courses[index].lectures)
        return sum(longest.values())

    for kind, people in (
        ("teacher", instance.teacher_records.values()),
        ("curriculum", instance.undivided),
    ):
        own = [
            (
                max(busy(each, kind == "curriculum") for each in weeks),
                instance.periods - len(person.closed_periods),
                person.title or person.name,
            )
            for person in people
            if (weeks := instance.by_week(instance.courses_of(person)))
        ]
        own.sort(key=lambda each: -each[0] / max(each[1], 0.5))
        loads += [(kind, name, needs, has) for needs, has, name in own[:_LOADS_SHOWN]]
    if instance.rooms:
        seated = tuple(index for index, course in enumerate(courses) if course.needs_room)
        needs = max((busy(each, False) for each in instance.by_week(seated)), default=0)
        has = sum(instance.periods - len(room.closed_periods) for room in instance.rooms)
        loads.append(("rooms", "all", needs, has))
    return [dict(zip(("kind", "name", "needs", "has"), each, strict=True)) for each in loads]


def _rules(instance: Instance) -> dict[str, Any]:
    rules = formulation_for(instance)
    is_used = {*rules.hard, *rules.weights}
    return {
        "hard": list(rules.hard),
        "weights": {rule: rules.in_costs(weight) for rule, weight in rules.weights.items()},
        "off": [rule for rule in DEFAULT_WEIGHTS if instance.rules and rule not in is_used],
    }


def _constraints(instance: Instance) -> list[dict[str, Any]]:
    rules = formulation_for(instance)
    return [
        {
            "rule": each.rule,
            "text": _in_words(instance, each),
            "weight": each.weight and rules.in_costs(each.weight),
            "row": each.row,
        }
        for each in constraints_in(instance, rules)
    ]


def _in_words(instance: Instance, constraint: Constraint) -> str:
    def names(item: Sequence[MeetingId]) -> list[str]:
        """Only in a FET file does an item hold several courses."""
        if len(item) == 1 < len(instance.courses[item[0].course].meetings):
            return [f"{instance.courses[item[0].course].name} #{item[0].number + 1}"]
        return list(dict.fromkeys(instance.courses[each.course].name for each in item))

    rule, words = STATED_RULES[constraint.rule], constraint.rule
    if constraint.rooms:
        words += f" ({listed([instance.rooms[k].name for k in sorted(constraint.rooms)], 4)})"
    elif rule.limit:
        words += f" ({counted(constraint.limit, rule.limit)})"
    items = (name for item in constraint.items for name in names(item))
    words += f": {listed([*constraint.teachers, *constraint.curricula, *items], _NAMES_SHOWN)}"
    if constraint.tag:
        words += f", counting only {constraint.tag}"
    if constraint.periods is not None:
        words += f"; {_times(instance.week, instance.timeslots, constraint.periods)}"
    return words


def _times(week: WeekNames, timeslots: int, periods: frozenset[int]) -> str:
    """The periods in words, such as `Monday, Tuesday 12:00-14:00`."""
    runs: list[list[int]] = []
    for period in sorted(periods):
        if runs and runs[-1][-1] == period - 1 and period % timeslots:
            runs[-1].append(period)
        else:
            runs.append([period])
    days: dict[str, list[str]] = {}
    for run in runs:
        day, first = divmod(run[0], timeslots)
        days.setdefault(week.time(first, len(run)), []).append(week.day(day))
    return "; ".join(f"{', '.join(own)} {time}" for time, own in days.items())
