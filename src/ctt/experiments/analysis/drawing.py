"""What all plots share: type, colours and axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter

STYLE: Any = {
    "text.parse_math": False,  # a name with dollar signs stays text
    "font.size": 7,
    "axes.titlesize": 7.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9")
_MARKERS = "osD^v<>PX"


def look(number: int) -> dict[str, Any]:
    colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 3.5}


def plain_ticks(axis: Axis) -> None:
    """Write ticks in full, without an offset or a power of ten in the corner."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def cost_axis(panel: Axes) -> None:
    """Make the axis logarithmic from 0 on. Its ticks are set, as a narrow range would get none."""
    costs = np.concatenate([np.asarray(line.get_ydata()) for line in panel.lines])
    low, high = np.log1p([costs.min(), costs.max()])
    margin = 0.08 * (high - low) or 0.05
    panel.set_yscale("function", functions=(_logarithm, np.expm1))
    panel.set_ylim(np.expm1(low - margin), np.expm1(high + margin))
    decimals = 2 if np.ptp(costs) < 4 and np.any(costs % 1) else 0
    panel.set_yticks(np.unique(np.expm1(np.linspace(low, high, 4)).round(decimals)))
    plain_ticks(panel.yaxis)


def _logarithm(costs: Any) -> Any:
    return np.log1p(np.maximum(costs, -0.99))
