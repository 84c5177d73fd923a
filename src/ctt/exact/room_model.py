"""The problem without periods: a bound on what rooms cost, room stability included."""

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from ctt.core.seating import seating_of
from ctt.core.task import Task


def room_model(task: Task) -> CpModel:
    """Share out the courses' lectures among rooms that each hold one a period."""
    instance, stability = task.instance, task.formulation.weight("RoomStability")
    seating = seating_of(instance, task.formulation)
    model = CpModel()
    held: list[dict[int, IntVar]] = [{} for _ in instance.rooms]  # [room][course]
    costs = []
    for index, course in enumerate(instance.courses):
        if not (course.lectures and course.needs_room):
            continue
        shares, uses = [], []
        for room in np.flatnonzero(~seating.forbidden[index]):
            shares.append(model.new_int_var(0, course.lectures, ""))
            uses.append(model.new_bool_var(""))
            model.add(shares[-1] <= course.lectures * uses[-1])
            held[room][index] = shares[-1]
            costs.append(int(seating.penalty[index, room]) * shares[-1])
        model.add(LinearExpr.sum(shares) == course.lectures)
        further_rooms = model.new_int_var(0, course.lectures - 1, "")
        model.add(LinearExpr.sum(uses) == 1 + further_rooms)
        costs.append(stability * further_rooms)
    for week in instance.weeks.values():
        for by_course in held:
            shares = [share for course, share in by_course.items() if course in week]
            model.add(LinearExpr.sum(shares) <= instance.periods)
    model.minimize(LinearExpr.sum(costs))
    return model
