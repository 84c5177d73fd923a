"""Find a department's cheapest timetable, and try to prove a bound if the gap is small."""

from ctt.search.meetings.engine import Engine
from ctt.search.meetings.improver import Improver
from ctt.search.meetings.parallel import Found
from ctt.solvers.proving import GAP_FOR_PARTS, raise_bound

_MOST_LECTURES = 300  # for a proof; in a larger term, the annealing makes better use of the time


def improve(engine: Engine, best: Found, bound: int, proves: bool) -> tuple[Found, int]:
    """Returns the best timetable, and a lower bound on the cost."""
    task, search = engine.task, Improver(engine, best, bound)
    search.pilot()
    step = engine.penalties.typical
    is_near = (
        task.instance.lectures <= _MOST_LECTURES
        and search.best.cost - bound <= GAP_FOR_PARTS * step
    )
    has_terms = any(task.formulation.weights.values())
    if proves and is_near and has_terms and engine.parameters.proof_factor and not search.is_done:
        from ctt.exact.prover import Prover  # which takes long, because of CP-SAT

        prover = Prover(task, engine.clock, seed=int(engine.rng.integers(2**30)))
        raise_bound(prover, engine.clock, engine.parameters, search.best.cost, step)
        search.goal = max(search.goal, prover.lower_bound)
    search.finish()
    return search.best, search.goal
