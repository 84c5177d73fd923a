"""When to ask CP-SAT for a bound, and how much of the budget to give it."""

from typing import TYPE_CHECKING

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters

if TYPE_CHECKING:
    from ctt.exact.prover import Prover

# Gaps between cost and bound, in steps: the cheapest penalty that is common.
GAP_FOR_PARTS = 100
_GAP_FOR_ROOMS = 10
# Shares of the budget, and caps on them in iterations.
_PARTS_SHARE, _PARTS_MOST = 0.05, 3e7
_ROOMS_SHARE, _ROOMS_MOST = 0.02, 4e6
_ATTEMPTS = ((25, 0.15, 6e7), (10, 0.15, 1e8), (10, 0.2, 1.5e8))  # gap, share and cap of each
_LONG_BUDGET, _LONG_REACH = 5e8, 1.4  # the caps make attempts cheap there, so wider gaps get them
PROOF_SHARE = _PARTS_SHARE + _ROOMS_SHARE + sum(share for _, share, _ in _ATTEMPTS)
_MOST_PROOF_FACTOR = 1.5  # which leaves the main round a share
_PART_SIZE = 16


def proof_factor(parameters: StagedParameters) -> float:
    return min(_MOST_PROOF_FACTOR, parameters.proof_factor)


def deadline(clock: Clock, parameters: StagedParameters, share: float, most: float) -> float:
    return clock.after(min(most, share * clock.expected_iterations) * proof_factor(parameters))


def raise_bound(
    prover: "Prover",
    clock: Clock,
    parameters: StagedParameters,
    cost: int,
    step: float,
    rooms_matter: bool = True,
    cost_without_rooms: float = float("inf"),
) -> None:
    """Towards the `cost` of the best timetable, with ever longer attempts while the gap is small.

    A model without rooms proves no more than the lowest `cost_without_rooms` seen.
    """

    def is_within(gap: float) -> bool:
        return 0 < cost - prover.lower_bound <= gap * step and clock.progress < 1

    prover.bound_parts(_PART_SIZE, deadline(clock, parameters, _PARTS_SHARE, _PARTS_MOST))
    if rooms_matter and is_within(_GAP_FOR_ROOMS):
        prover.bound_rooms(deadline(clock, parameters, _ROOMS_SHARE, _ROOMS_MOST))
    reach = _LONG_REACH if clock.expected_iterations >= _LONG_BUDGET else 1
    for gap, share, most in _ATTEMPTS:
        if is_within(reach * gap) and cost_without_rooms > prover.lower_bound:
            prover.bound_whole(deadline(clock, parameters, share, most), enough=cost)
