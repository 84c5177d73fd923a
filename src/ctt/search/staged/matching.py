"""Give each period's lectures the rooms with the least penalties."""

from collections.abc import Callable

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # loads far faster than SciPy

from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.jit import Array
from ctt.search.problem import Problem
from ctt.search.staged.full_state import HARD_WEIGHT

_LARGE = 30_000  # lectures times rooms, from which a flow would take longer than the search


def match_rooms(
    problem: Problem, periods: Array, must_hurry: Callable[[], bool] = bool
) -> Assignment:
    """No period may hold more lectures than there are rooms. In a hurry, rooms may not suit."""
    rooms = np.full_like(periods, NOWHERE)
    for period in np.unique(periods[periods != NOWHERE]):
        lectures = np.flatnonzero(periods == period)
        courses = problem.course[lectures]
        cost = problem.room_penalty[courses] + np.int64(HARD_WEIGHT) * problem.forbidden[courses]
        is_large = cost.size > _LARGE and not problem.forbidden[courses].any()
        if (is_large or must_hurry()) and not problem.pinned[lectures].any():
            # By size, which is the cheapest if all rooms suit.
            largest_first = lectures[np.argsort(-cost.sum(axis=1), kind="stable")]
            rooms[largest_first] = np.argsort(-problem.seats, kind="stable")[: len(lectures)]
            continue
        is_pin = problem.pins.room[lectures, None] == np.arange(len(problem.seats))
        rooms[lectures] = _cheapest_columns(cost, allowed=is_pin | ~problem.pinned[lectures, None])
    return Assignment(periods.copy(), rooms)


def _cheapest_columns(cost: Array, allowed: Array) -> Array:
    """A different column for each row: a flow from rows, through columns, to a sink."""
    (height, width), (rows, columns) = cost.shape, np.nonzero(allowed)
    sink, flow = height + width, SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(rows, height + columns, 1, cost[allowed])
    flow.add_arcs_with_capacity_and_unit_cost(np.arange(height, sink), sink, 1, 0)
    flow.set_nodes_supplies(np.arange(height), 1)
    flow.set_node_supply(sink, -height)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"no matching of {height} lectures to {width} rooms: {status}")
    return columns[flow.flows(arcs) > 0]
