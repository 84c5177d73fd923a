"""A run's outcome in words."""

from collections import Counter

from ctt.core.result import Result
from ctt.core.task import Task
from ctt.report.changes import left_out_in_words, moves_in_words, unit_of
from ctt_validator import Report
from ctt_validator.errors import counted

_VIOLATIONS_SHOWN = 20
_IMPERFECTIONS_SHOWN = 10


def verdict(
    status: str, cost: float | None, lower_bound: float | None, violations: int | None
) -> str:
    match status:
        case "optimal":
            return f"cost {cost}, optimal (lower bound {lower_bound})"
        case "feasible":
            return f"cost {cost}, feasible (lower bound {lower_bound})"
        case "none found":
            return f"no feasible timetable found ({counted(violations or 0, 'violation')} left)"
    return status


def for_pins(pinned: int) -> str:
    return f"The bound or proof holds for these pins only ({counted(pinned, 'lecture')} pinned)"


def remaining_violations(result: Result) -> list[str]:
    """The hard ones, if the search left a timetable at all."""
    details = result.report.details if result.timetable else ()
    return [str(violation) for violation in details if result.report.is_hard(violation)]


def imperfections(report: Report) -> list[str]:
    """The dearest of each rule in turn, so that a common fault does not hide the others."""
    ranks: Counter[str] = Counter()
    ranked = []
    for violation in sorted(
        filter(report.cost_of, report.details), key=report.cost_of, reverse=True
    ):
        ranks[violation.rule] += 1
        ranked.append((ranks[violation.rule], violation))
    shown = [each for _, each in sorted(ranked, key=lambda pair: pair[0])[:_IMPERFECTIONS_SHOWN]]
    lines = [
        f"  +{report.cost_of(each)} {each}"
        for each in sorted(shown, key=report.cost_of, reverse=True)
    ]
    if more := len(ranked) - len(shown):
        lines.append(f"  and {more} more, which `ctt validate` lists")
    return ["Still imperfect:", *lines] if lines else ["Nothing is imperfect"]


def summary(name: str, task: Task, result: Result) -> str:
    outcome = verdict(result.status, result.cost, result.lower_bound, result.violations)
    is_too_far = not (result.timetable or task.partial) and bool(result.alternatives)
    if result.left_out:
        outcome = result.status if result.reasons else "no whole timetable found"
        outcome += f"; a partial timetable costs {result.cost}"
    elif is_too_far and not result.reasons:
        outcome = "no timetable found within so few moves"
    lines = [f"{name} {result.report.scope}: {outcome}"]
    if result.feasible or result.left_out:
        lines.append(", ".join(f"{rule} {cost}" for rule, cost in result.components.items()))
        lines += imperfections(result.report) if result.timetable.department else []
        lines += left_out_in_words(task, result) if result.left_out else []
        lines += _obstacles(result)
    else:
        lines += result.reasons or ([] if is_too_far else _unsolved(result))
        lines += _obstacles(result)
        unit = unit_of(task.instance)
        lines += [f"--partial gives a timetable that leaves out the fewest {unit}s."]
    lines += moves_in_words(task, result)
    if result.pinned:
        lines.append(for_pins(result.pinned))
    if result.iterations:
        effort = f"{result.iterations:,} iterations in {result.seconds:.1f} s"
        ending = ", interrupted" if result.interrupted else ""
        search = f"{result.solver}, configuration {result.configuration}, seed {result.seed}"
        lines.append(f"{search}: {effort}{ending}")
    return "\n  ".join(lines)


def _obstacles(result: Result) -> list[str]:
    obstacles = [f"  {each}" for each in result.obstacles]
    return ["What stood in the way, though nothing is proved:", *obstacles] if obstacles else []


def _unsolved(result: Result) -> list[str]:
    remaining = remaining_violations(result)
    if (more := len(remaining) - _VIOLATIONS_SHOWN) > 0:
        remaining[_VIOLATIONS_SHOWN:] = [f"and {more} more"]
    hint = "One may still exist: try a longer search, or `ctt bound` for a proof."
    return [*remaining, hint]
