"""How a walk goes about each of its jobs."""

from ctt.core.parameters import StagedParameters
from ctt.search.meetings.state import MOST_STEPS
from ctt.search.meetings.walk import Manner

_CHAIN_SHARE = 13 / 24  # meetings in a chain, for each lecture that the staged solver's may have


def placing(parameters: StagedParameters) -> Manner:
    """To break no hard rule, whatever the cost."""
    return Manner(
        hard_rate=0.8,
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
        interval=1000,
        hard_rise=1.0,
        soft_rise=0.0,
        missing_rise=1.0,
        growth=0.0,
        fall=0.007,
        soft_fall=0.05,
        soft_share=10.0,
        soft_ceiling=8.0,
    )


def improving(parameters: StagedParameters) -> Manner:
    """To lower the cost of a timetable that has been feasible."""
    return placing(parameters)._replace(soft_rate=0.3, hard_rise=0.3, missing_rise=0.0)
