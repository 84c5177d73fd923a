"""A run's outcome in a few words."""

from ctt_validator.errors import counted


def verdict(status: str, cost: int | None, lower_bound: int | None, violations: int | None) -> str:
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
