"""Prove how many meetings must be left out, and how many must move.

The proofs model ever more of the courses. A solution of such a model is no timetable yet, so it
goes to a `Completion`, which tries to make it one and returns the least number reached so far.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ortools.sat.python.cp_model import LinearExpr

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact import cpsat
from ctt.exact.infeasibility import growing
from ctt.exact.placing import Placing
from ctt.exact.shortages import Shortage
from ctt.exact.surroundings import surroundings, with_rivals
from ctt_validator import Instance
from ctt_validator.meetings import Meeting

Completion = Callable[[list[Meeting]], int]

_LARGEST_PART = 150  # courses
_SMALL_MODEL = 6_000  # starts, up to which all courses may as well be free


def left_out_by_parts(
    task: Task, missing: list[int], shortages: list[Shortage], clock: Clock, until: float
) -> int:
    """Separate causes add up. `missing` has the course of each meeting that found no place."""
    task, instance = replace(task, moves=None), task.instance
    bound = sum(each.meetings(instance) for each in shortages)
    used = {course for each in shortages for course in each.courses}
    for course in dict.fromkeys(missing):
        if course in used or clock.progress >= until:
            continue
        best, part, tried = 0, set[int](), set[int]()
        for courses in (each - used for each in surroundings(instance, course)):
            end = clock.progress + (until - clock.progress) / min(4, len(missing))
            if courses == tried or len(courses) > _LARGEST_PART:
                continue
            if not cpsat.can_place(instance, sorted(tried := courses), clock, end):
                break
            reached = sum(each in courses for each in missing)
            if (found := _leave_out(task, sorted(courses), reached, clock, end)[1].bound) > best:
                best, part = found, courses
            if found == reached:
                break
        bound, used = bound + best, used | part
    return bound


def least_left_out(
    task: Task,
    suspects: Sequence[int],
    reached: int,
    complete: Completion,
    clock: Clock,
    until: float,
) -> int:
    """`suspects` are all courses, the hardest to place first."""
    task, bound = replace(task, moves=None), 0
    for courses in growing(suspects):
        if bound >= reached or not cpsat.can_place(task.instance, courses, clock, until):
            break
        is_whole = len(courses) == len(suspects)
        end = clock.progress + (until - clock.progress) / (1 if is_whole else 3)
        placing, outcome = _leave_out(task, courses, reached, clock, end)
        bound = max(bound, outcome.bound)
        if outcome.has_solution and is_whole:
            reached = complete(placing.solution(outcome.solver))
    return bound


class MoveProver:
    """Its bound holds for every timetable that leaves out at most `left_out` meetings.

    Only some courses are free. A meeting of any other may vanish, at the price of a move; where
    one does, its course is free in the next model.
    """

    def __init__(self, task: Task, left_out: int, complete: Completion, clock: Clock) -> None:
        self.bound = 0
        self._task, self._left_out, self._complete, self._clock = task, left_out, complete, clock
        self._free: set[int] = set()
        self._tells_rooms_apart = False

    def prove(self, reached: int, until: float) -> int:
        """Raise the bound towards the number `reached`, from where the last call ended."""
        task, clock, left_out = self._task, self._clock, self._left_out
        while self.bound < reached and cpsat.can_place(
            task.instance, free := sorted(self._free), clock, until
        ):
            held = (
                course for course in range(len(task.instance.courses)) if course not in self._free
            )
            choices = cpsat.reach(clock, until) / 3 * self._tells_rooms_apart
            placing = Placing(task, free, held, optional=left_out > 0, choices=choices)
            placing.model.add(placing.missing(free) <= left_out)
            moves = task.meetings - left_out - LinearExpr.sum(placing.stays)
            outcome = _minimise(placing, moves, reached, clock, until)
            self.bound = max(self.bound, outcome.bound)
            if outcome.has_solution and self.bound < reached:
                reached = self._complete(placing.solution(outcome.solver))
            if not outcome.is_optimal:
                break
            if vanished := set(placing.short_of_meetings(outcome.solver)) - self._free:
                self._free = _widened(task.instance, self._free, vanished)
            elif self._tells_rooms_apart:
                break
            else:
                self._tells_rooms_apart = True
        return self.bound


def _widened(instance: Instance, free: set[int], vanished: set[int]) -> set[int]:
    """A free meeting can mostly push out any of its rivals, and they are best freed at once."""
    for wider in (set(range(len(instance.courses))), with_rivals(instance, free)) if free else ():
        if cpsat.starts_in(instance, sorted(wider | vanished)) <= _SMALL_MODEL:
            return wider | vanished
    return free | vanished


def _leave_out(
    task: Task, courses: list[int], reached: int, clock: Clock, until: float
) -> tuple[Placing, cpsat.Outcome]:
    placing = Placing(task, courses, optional=True, choices=cpsat.reach(clock, until) / 3)
    return placing, _minimise(placing, placing.missing(courses), reached, clock, until)


def _minimise(
    placing: Placing, count: LinearExpr, reached: int, clock: Clock, until: float
) -> cpsat.Outcome:
    """Only a count below `reached` is of interest, so to have no solution proves that one least."""
    placing.model.add(count < reached)
    placing.model.minimize(count)
    outcome = cpsat.run(placing.model, clock, until, linearization_level=2)
    return outcome._replace(bound=reached if outcome.is_infeasible else min(reached, outcome.bound))
