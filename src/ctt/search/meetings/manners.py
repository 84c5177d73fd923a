"""How a walk goes about each of its jobs."""

from ctt.core.parameters import StagedParameters
from ctt.search.meetings.state import MOST_STEPS
from ctt.search.meetings.walk import Manner

_CHAIN_SHARE = 13 / 24  # meetings in a chain, for each lecture that the staged solver's may have


def placing(parameters: StagedParameters) -> Manner:
    """To break no hard rule, whatever the cost."""
    return Manner(
        hard_rate=float(parameters.aiming_rate),
        moved_rate=0.0,
        soft_rate=0.0,
        room_rate=0.15,
        chain_rate=0.7,
        longest_chain=min(MOST_STEPS, max(2, round(_CHAIN_SHARE * parameters.chain_length))),
        mirror_rate=0.35,
        keeping_rate=0.3,
        snug_rate=0.5,
        evicting_rate=0.0,
        margin=3.0,
        hard_rise=float(parameters.price_rise),
        soft_rise=0.0,
        missing_rise=float(parameters.price_rise),
        growth=0.0,
        fall=float(parameters.price_fall),
    )


def improving(parameters: StagedParameters, is_lax: bool) -> Manner:
    """To lower the cost of a timetable that has been feasible."""
    return placing(parameters)._replace(
        soft_rate=0.7,
        snug_rate=0.75,
        chain_rate=0.9 if is_lax else 1.0,
        longest_chain=min(MOST_STEPS, max(2, round(parameters.chain_length))),
        keeping_rate=0.1,
        margin=1.0 if is_lax else 0.0,
        hard_rise=2.0 * parameters.price_rise,
        fall=min(1.0, 3.0 * parameters.price_fall),
        missing_rise=0.0,
    )
