"""Lower the cost of a published timetable while few of its meetings move.

Each moved meeting has a price. It rises while too many have moved, and falls otherwise.
"""

from ctt.core.task import Moves
from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.jit import Array
from ctt.search.meetings import strategies
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.parallel import Factors, Found
from ctt.search.meetings.problem import MOVED
from ctt.search.meetings.walk import UNLIMITED, Objective

# Temperatures and prices are multiples of the typical penalty, unless a comment says otherwise.
_FIRST_TEMPERATURES = (1.0, 0.3, 3.0, 0.1)  # the rounds take these in turn
_LAST_TEMPERATURE = 0.04
_PLATEAUS = 100
_FIRST_PRICE = 6.0  # of a move, as a multiple of the first temperature
_PRICE_STEP = 1.25  # the factor by which that price changes after each plateau
_LEAST_PRICE, _MOST_PRICE = 0.01, 1e7  # the least is added to the user's, so no move is free
_CLEANUP_SHARE = 0.06
# Iterations for each move allowed: in the first round, and without a gain before giving up.
_FIRST_EFFORT, _PATIENCE = 15_000, 150_000
_GROWTH = 1.4


def rank(found: Found, moves: Moves, scale: int) -> tuple[bool, int, int]:
    """A key that sorts the best timetable first. `scale` is the formulation's."""
    is_beyond = moves.most is not None and found.moved > moves.most
    return is_beyond, found.cost + moves.price * scale * found.moved, found.moved


def improve_within(
    engine: Engine,
    best: Found,
    moves: Moves,
    goal: int,
    until: float,
    patience: float = 1.0,
    is_fixed: Array | bool = False,
) -> Found:
    """Anneal from the best timetable so far, in ever longer rounds.

    It stops at the progress `until`, at the cost `goal`, or when the rounds have gained nothing for
    a while. `patience` scales how long that is.
    """
    clock, scale = engine.clock, engine.task.formulation.scale
    most, price = UNLIMITED if moves.most is None else moves.most, moves.price * scale
    if most == 0:
        return best
    objective = Objective(most, 1, price, 0, -UNLIMITED)
    is_fixed = is_fixed | (best.places["start"] == NOWHERE)

    def cool(start: Found, schedule: Schedule, wanted: int, end: float) -> Found:
        walks = engine.walks(start.places, objective, is_fixed=is_fixed)
        move_price = _FIRST_PRICE * schedule.start
        strategy = strategies.placing(engine.parameters)._replace(
            moved_rate=0.5, soft_rate=0.5, missing_rise=0.0, hard_rise=0.3, fall=0.05, growth=0.2
        )
        for temperature, plateau_end, _ in plateaus_of(schedule, clock, end):
            move_price = min(_MOST_PRICE * unit, max(move_price, price + _LEAST_PRICE * unit))
            hard = 3.0 + move_price / temperature
            walks.run(
                Factors(hard, 1 / temperature, move_price / temperature), strategy, plateau_end
            )
            clock.note(temperature / scale, walks.cost)
            move_price *= _PRICE_STEP if walks.leader.totals[MOVED] > wanted else 1 / _PRICE_STEP
        return min(start, walks.best or start, key=lambda each: rank(each, moves, scale))

    unit = engine.penalties.typical
    cleanup_from = until - _CLEANUP_SHARE * (until - clock.progress)
    rounds, began = 0, clock.iterations
    gained = began
    while clock.progress < cleanup_from and best.cost > goal:
        wanted = min(most, 2 * best.moved + 4 if price else len(best.places))
        if clock.iterations - gained > max(patience * _PATIENCE * (wanted + 4), gained - began):
            break
        effort = min(
            _FIRST_EFFORT * (wanted + 4) * _GROWTH**rounds, clock.expected_until(cleanup_from)
        )
        if rounds < 2:  # a small budget still tries several temperatures
            effort = min(effort, clock.expected_until(cleanup_from) / 3)
        first = _FIRST_TEMPERATURES[rounds % len(_FIRST_TEMPERATURES)]
        schedule = Schedule(first * unit, _LAST_TEMPERATURE * unit, _PLATEAUS)
        found = cool(best, schedule, wanted, min(cleanup_from, clock.after(max(effort, _PLATEAUS))))
        if found is not best:
            best, gained = found, clock.iterations
        rounds += 1
    cold = Schedule(_LEAST_PRICE * unit / 8, _LEAST_PRICE * unit / 16, 2)
    return cool(best, cold, most, min(until, clock.after(_FIRST_EFFORT * best.moved)))
