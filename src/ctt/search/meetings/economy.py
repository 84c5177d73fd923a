"""Lower the cost while a changing price on moves holds their number near an aim."""

from ctt.core.task import Moves
from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule, plateaus_of
from ctt.search.jit import Array
from ctt.search.meetings import manners
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.problem import MOVED
from ctt.search.meetings.team import Factors, Found
from ctt.search.meetings.walk import UNLIMITED, Aim

# Temperatures are in typical costs.
_FIRST_TEMPERATURES = (1.0, 0.3, 3.0, 0.1)  # of the rounds in turn
_LAST_TEMPERATURE = 0.04
_PLATEAUS = 100
_FIRST_PRICE, _PRICE_STEP = 6.0, 1.25  # in temperatures; and its change from plateau to plateau
_LEAST_PRICE, _MOST_PRICE = 0.01, 1e7  # the least is on top of the user's, against idle moves
_TIDYING_SHARE = 0.06
# Iterations for each move aimed at: of the first round, and without gain before giving up.
_FIRST_EFFORT, _PATIENCE = 15_000, 150_000
_GROWTH = 1.4


def rank(found: Found, moves: Moves, scale: int) -> tuple[bool, int, int]:
    """`scale` is the formulation's."""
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
    """Ever longer rounds from the best so far, for as long as they gain or up to the `goal`."""
    clock, scale = engine.clock, engine.task.formulation.scale
    most, price = UNLIMITED if moves.most is None else moves.most, moves.price * scale
    if most == 0:
        return best
    aim = Aim(most, 1, price, 0, -UNLIMITED)
    is_fixed = is_fixed | (best.places["start"] == NOWHERE)

    def cool(start: Found, schedule: Schedule, wanted: int, end: float) -> Found:
        team, toll = (
            engine.team(start.places, aim, is_fixed=is_fixed),
            _FIRST_PRICE * schedule.start,
        )
        manner = manners.placing(engine.parameters)._replace(
            moved_rate=0.5, soft_rate=0.5, missing_rise=0.0, hard_rise=0.3, fall=0.05, growth=0.2
        )
        for temperature, plateau_end, _ in plateaus_of(schedule, clock, end):
            toll = min(_MOST_PRICE * unit, max(toll, price + _LEAST_PRICE * unit))
            hard = 3.0 + toll / temperature
            team.run(Factors(hard, 1 / temperature, toll / temperature), manner, plateau_end)
            clock.note(temperature / scale, team.cost)
            toll *= _PRICE_STEP if team.leader.totals[MOVED] > wanted else 1 / _PRICE_STEP
        return min(start, team.best or start, key=lambda each: rank(each, moves, scale))

    unit = engine.penalties.typical
    tidying = until - _TIDYING_SHARE * (until - clock.progress)
    rounds, began = 0, clock.iterations
    gained = began
    while clock.progress < tidying and best.cost > goal:
        wanted = min(most, 2 * best.moved + 4 if price else len(best.places))
        if clock.iterations - gained > max(patience * _PATIENCE * (wanted + 4), gained - began):
            break
        effort = min(_FIRST_EFFORT * (wanted + 4) * _GROWTH**rounds, clock.expected_until(tidying))
        if rounds < 2:  # a small budget still tries several temperatures
            effort = min(effort, clock.expected_until(tidying) / 3)
        first = _FIRST_TEMPERATURES[rounds % len(_FIRST_TEMPERATURES)]
        schedule = Schedule(first * unit, _LAST_TEMPERATURE * unit, _PLATEAUS)
        found = cool(best, schedule, wanted, min(tidying, clock.after(max(effort, _PLATEAUS))))
        if found is not best:
            best, gained = found, clock.iterations
        rounds += 1
    cold = Schedule(_LEAST_PRICE * unit / 8, _LEAST_PRICE * unit / 16, 2)
    return cool(best, cold, most, min(until, clock.after(_FIRST_EFFORT * best.moved)))
