"""The charts of a result."""

from collections.abc import Iterable, Iterator
from typing import cast

from matplotlib.axes import Axes

from recipsim.result import Result, SpeedLimit
from recipsim.units.display import Display
from recipsim.views.charts.canvas import Canvas
from recipsim.views.charts.marks import Json
from recipsim.views.figures.margin import limit_panels
from recipsim.views.figures.menu import FIGURES, Panel, panels

# The figures of a run that a canvas can take, with their names for a menu
OF_A_RUN = {
    "indicator": "Indicator diagram",
    "heads": "Heads",
    "flows": "Flows",
    "lift": "Valve lift",
    "margin": "Margin against speed",
    "torque": "Torque",
    "cavity": "Cavity",
    "station": "Pumps together",
    "curve": "Pump curve",
    "losses": "From Euler's line to the curve",
    "efficiency": "Efficiency",
    "power": "Power",
    "npsh": "NPSH",
    "history": "Heads in time",
    "profile": "Along the pipes",
    "flow-history": "Flows in time",
    "speed-history": "Speeds in time",
    "vessel": "Vessels",
    "map": "Map of the waves",
}


def result_charts(result: Result, show: Display, names: Iterable[str], most: int | None = None) -> list[Json]:
    """Those of these figures that the result can give, with at `most` so many charts of each."""
    chosen = ((name, subject) for name in names for subject in FIGURES[name].subjects(result)[:most])
    keys = (f"{name}:{subject}" for name, subject in chosen)
    return [chart for key in keys for chart in _charts(key, panels(result, show, key)[0])]


def limit_charts(limit: SpeedLimit, show: Display) -> list[Json]:
    return [chart for at, panel in enumerate(limit_panels(limit, show)) for chart in _charts(f"limit:{at}", panel)]


def _charts(key: str, panel: Panel) -> Iterator[Json]:
    """An inset becomes a chart of its own, so that it can be zoomed."""
    panel(cast(Axes, canvas := Canvas()))
    yield canvas.chart() | {"key": key}
    yield from (inset.chart(canvas) | {"key": f"inset of {key}"} for inset in canvas.child_axes)
