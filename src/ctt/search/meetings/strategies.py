"""The strategies of a walk, for placing all meetings and for lowering the cost."""

from ctt.core.parameters import StagedParameters
from ctt.search.meetings.state import MOST_STEPS
from ctt.search.meetings.walk import Strategy

_CHAIN_SHARE = 13 / 24  # of the parameter `chain_length`, which was tuned in lectures


def placing(parameters: StagedParameters) -> Strategy:
    """The strategy for finding a timetable that breaks no hard rule, whatever its cost."""
    return Strategy(
        hard_rate=float(parameters.aiming_rate),
        moved_rate=0.0,
        soft_rate=0.0,
        room_rate=0.15,
        chain_rate=0.7,
        longest_chain=min(MOST_STEPS, max(2, round(_CHAIN_SHARE * parameters.chain_length))),
        mirror_rate=0.35,
        keeping_rate=0.3,
        adjacent_rate=0.5,
        evicting_rate=0.0,
        margin=3.0,
        hard_rise=float(parameters.price_rise),
        soft_rise=0.0,
        missing_rise=float(parameters.price_rise),
        growth=0.0,
        fall=float(parameters.price_fall),
    )


def improving(parameters: StagedParameters, is_lax: bool) -> Strategy:
    """The strategy for lowering the cost of a feasible timetable."""
    return placing(parameters)._replace(
        soft_rate=0.7,
        adjacent_rate=0.75,
        chain_rate=0.9 if is_lax else 1.0,
        longest_chain=min(MOST_STEPS, max(2, round(parameters.chain_length))),
        keeping_rate=0.1,
        margin=1.0 if is_lax else 0.0,
        hard_rise=2.0 * parameters.price_rise,
        fall=min(1.0, 3.0 * parameters.price_fall),
        missing_rise=0.0,
    )
