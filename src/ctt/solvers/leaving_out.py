"""Say why each meeting that a partial timetable leaves out has no place."""

from collections import Counter, defaultdict

from ctt.core.clock import Clock
from ctt.core.result import LeftOut
from ctt.core.task import Task, starts_of, without
from ctt.exact.cliques import members
from ctt.exact.surroundings import surroundings
from ctt.search.assignment import NOWHERE
from ctt.solvers.placement import Placement
from ctt_validator.errors import counted, listed
from ctt_validator.meetings import Meeting

_SHARE = 0.3  # of the budget that is left
_BLOCKERS_SHOWN = 5


def explain(
    placement: Placement, meetings: list[Meeting], clock: Clock
) -> tuple[tuple[str, ...], tuple[LeftOut, ...]]:
    """The proofs that no whole timetable exists, and each meeting left out with its reason."""
    task = placement.task
    missing = [each for each in meetings if each.period == NOWHERE]
    if not missing:
        return (), ()
    placed: dict[int, list[Meeting]] = defaultdict(list)
    for each in meetings:
        if each.period != NOWHERE:
            placed[each.course].append(each)
    # The shortage with the fewest courses says most about each of them.
    shortages = sorted(placement.shortages, key=lambda each: len(each.courses))
    proofs = {each.text: each.courses for each in shortages}
    unspent = {each.text: each.meetings(task.instance) for each in shortages}  # what each explains
    until = clock.progress + _SHARE * (1 - clock.progress)
    left_out = []
    for index, meeting in enumerate(missing):
        relevant = [text for text, courses in proofs.items() if meeting.course in courses]
        if reason := next((text for text in relevant if unspent.get(text)), None):
            unspent[reason] -= 1
        elif placement.left_out_bound and clock.progress < until:
            from ctt.exact.infeasibility import decide, in_words

            # With all others out, only courses that include this one can be at fault.
            alone = without(task, missing[:index] + missing[index + 1 :])
            end = clock.progress + (until - clock.progress) / min(3, len(missing) - index)
            suspects = _suspects(placement, meeting.course)
            core = decide(alone, clock, end, suspects, narrow_until=end).core
            if core and (core.is_narrow or not relevant):
                proofs[reason := in_words(task, core)] = core.courses
        reason = reason or next(iter(relevant), None) or _obstacles(task, meeting, placed)
        course = task.instance.courses[meeting.course]
        attendees = course.teachers, task.instance.course_curricula[meeting.course]
        left_out.append(LeftOut(course.name, meeting.duration, *attendees, reason))
    reasons = (placement.reason,) if placement.reason else tuple(proofs)
    if placement.left_out_bound and not reasons:
        reasons = (_unexplained(task),)
    return reasons, tuple(left_out)


def _unexplained(task: Task) -> str:
    most = task.moves.most if task.moves else None
    within = "" if most is None else f", within {counted(most, 'move')} of the start"
    return f"The lectures cannot all fit in the periods and rooms open to them{within}"


def _suspects(placement: Placement, course: int) -> list[int]:
    near = surroundings(placement.task.instance, course)
    return sorted(
        placement.search.hardest_first,
        key=lambda c: (c != course, *(c not in each for each in near)),
    )


def _obstacles(task: Task, meeting: Meeting, placed: dict[int, list[Meeting]]) -> str:
    """Say what stands in the meeting's way. `placed` has the timetable's meetings by course."""
    instance, course = task.instance, meeting.course
    rivals = instance.rivals[course] | 1 << course
    starts = set(starts_of(instance, course, meeting.duration))
    blockers: Counter[str] = Counter()
    clashing: set[int] = set()
    for other in (each for rival in members(rivals) for each in placed[rival]):
        if own := starts.intersection(
            range(other.period - meeting.duration + 1, other.periods.stop)
        ):
            blockers[instance.courses[other.course].name] += len(own)
            clashing |= own
    names = listed([name for name, _ in blockers.most_common()], _BLOCKERS_SHOWN)
    rest = "have no free room that suits it"
    if task.instance.constraints:
        rest += ", or would break a hard constraint"
    if task.moves and task.moves.most is not None:
        rest += ", or would be a move too many"
    parts = [(len(clashing), f"would clash with {names}"), (len(starts - clashing), rest)]
    told = " and ".join(f"{times} {text}" for times, text in parts if times)
    text = f"Of the {counted(len(starts), 'time')} open to it, {told}"
    row = instance.courses[course].row
    return f"{text}. See {row}" if row else text
