"""What has moved and what is left out, in words."""

from collections.abc import Sequence

from ctt.core.result import Result
from ctt.core.task import Task
from ctt_validator import Change, Instance
from ctt_validator.changes import count_moved, whom
from ctt_validator.errors import counted, printable


def unit_of(instance: Instance) -> str:
    return "meeting" if instance.is_department else "lecture"


def tally(instance: Instance, changes: Sequence[Change], total: int | None = None) -> str:
    moved, unit = count_moved(changes), unit_of(instance)
    new, gone = sum(each.old is None for each in changes), len(changes) - moved
    count = counted(moved, unit) if total is None else f"{moved} of {counted(total, unit)}"
    line = f"{count} moved ({new} of them new)" if new else f"{count} moved"
    return f"{line}, {gone} removed" if gone else line


def moves_in_words(task: Task, result: Result) -> list[str]:
    lines = []
    if result.changes is not None and (result.feasible or task.partial):
        line = tally(task.instance, result.changes, task.meetings - len(result.left_out))
        if result.moved == result.moved_bound:
            line += ", proved least"
        elif task.moves and result.moved_bound:
            line += f"; at least {result.moved_bound} must"
        if task.moves and task.moves.fewest and result.moved != result.moved_bound:
            line += ". A longer search may move fewer, or prove that it cannot"
        elif task.needs_repair and not task.moves and result.moved:
            line += "; --fewest-moves moves as few as possible"
        lines = [line, *(f"  {change}" for change in result.changes)]
    if result.alternatives:
        lines.append("What other numbers of moves would buy, with --max-moves:")
        lines += [
            f"  {counted(each.moved, 'move')}: cost {each.cost}" for each in result.alternatives
        ]
    elif result.alternatives is not None and result.cost and not result.optimal:
        lines.append("A short search found nothing that some more moves would buy")
    return lines


def left_out_in_words(task: Task, result: Result) -> list[str]:
    """Each reason once, below all that it explains."""
    line = f"{len(result.left_out)} of {counted(task.meetings, unit_of(task.instance))} left out"
    if len(result.left_out) == result.left_out_bound:
        line += ", proved least"
    else:
        if result.left_out_bound:
            line += f"; at least {result.left_out_bound} must be"
        line += ". A longer search may place more"
    by_reason: dict[str, list[str]] = {}
    for each in result.left_out:
        length = f" ({counted(each.duration, 'timeslot')})" if task.instance.is_department else ""
        what = f"  {printable(each.course)}{length}{whom((*each.teachers, *each.curricula))}"
        by_reason.setdefault(each.reason, []).append(what)
    lines = [line]
    for reason, names in by_reason.items():
        lines += [*names, f"    Why: {reason}"]
    return lines + [reason for reason in result.reasons if reason not in by_reason]
