"""Cutoff-based cooling on an iteration budget."""

import math

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import PaperParameters
from ctt.search.assignment import Assignment
from ctt.search.cooling import Plateau, Schedule, cool
from ctt.search.paper.moves import sample
from ctt.search.paper.state import State, random_state
from ctt.search.problem import Problem
from ctt.search.record import Solution, best_score, best_solution


def anneal(
    problem: Problem,
    start: Assignment,
    parameters: PaperParameters,
    goal: int,
    clock: Clock,
    rng: np.random.Generator,
) -> Solution:
    state = random_state(problem, start, goal, rng)
    schedule = Schedule.at_rate(
        parameters.start_temperature, parameters.end_temperature, parameters.cooling_rate
    )
    for plateau in cool(schedule, state.record, clock, until=1.0):
        samples = clock.expected_iterations / schedule.plateaus
        cutoff = max(1, math.ceil(parameters.accepted_ratio * samples))
        _visit(problem, state, parameters, clock, plateau, cutoff)
        clock.found(*best_score(state.record))
    return best_solution(state.record)


def _visit(
    problem: Problem,
    state: State,
    parameters: PaperParameters,
    clock: Clock,
    plateau: Plateau,
    cutoff: int,
) -> None:
    """Stay at one temperature until its samples are drawn or `cutoff` of them are accepted."""
    settings = float(parameters.swap_rate), float(parameters.hard_weight), plateau.temperature

    def step(iterations: int) -> int:
        nonlocal cutoff
        done, accepted = sample(problem, state, *settings, iterations, cutoff)
        cutoff -= accepted
        return done

    clock.run(step, plateau.until)
