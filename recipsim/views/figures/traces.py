"""Measured traces over the simulation."""

from typing import cast

from matplotlib.axes import Axes

from recipsim.kernels.compiler import Floats
from recipsim.result import Result
from recipsim.units.display import Display
from recipsim.views.figures.crank import crank_angles, label_crank_axes
from recipsim.views.figures.indicator import draw_indicator
from recipsim.views.figures.style import INK, ORANGE, legend_below


def channel_numbers(result: Result) -> list[str]:
    channels = result.summary["study"].get("channels", ()) if "study" in result.summary else ()
    return [str(number + 1) for number in range(len(channels))]


def draw_trace_diagram(axes: Axes, result: Result, show: Display, _subject: str) -> None:
    travel, head = result.curves["study.trace_travel"], result.curves["study.trace_head"]
    _dots(axes, travel / show.size.size, head / show.head.size)
    draw_indicator(axes, result, show, result.summary["study"]["pump"])
    # The absolute scale is a child too, but holds no lines.
    for inset in (child for child in axes.child_axes if child.has_data()):
        _dots(cast(Axes, inset), travel / show.size.size, head / show.head.size)


def draw_trace(axes: Axes, result: Result, show: Display, _subject: str) -> None:
    pump = result.summary["study"]["pump"]
    _dots(axes, result.curves["study.trace_angle"], result.curves["study.trace_head"] / show.head.size)
    _line(axes, crank_angles(result, pump), result.series[f"{pump}.chamber_head"] / show.head.size)
    label_crank_axes(axes, "Trace and simulation", f"Gauge {show.head_word} ({show.head.label})")


def draw_channel(axes: Axes, result: Result, show: Display, number: str) -> None:
    prefix, channel = f"study.channel_{number}_", result.summary["study"]["channels"][int(number) - 1]
    own = {name.removeprefix(prefix): result.curves[name] for name in result.curves if name.startswith(prefix)}
    axis, quantity = "angle" if "angle" in own else "time", "flow" if "flow" in own else "head"
    unit, along, simulated = show.flow if quantity == "flow" else show.head, own[axis], own[f"simulated_{axis}"]
    if f"low_{quantity}" in own:
        low, high = (own[f"{edge}_{quantity}"] / unit.size for edge in ("low", "high"))
        axes.vlines(along, low, high, color=ORANGE, linewidth=1.5, label="band", rasterized=True)
    else:
        _dots(axes, along, own[quantity] / unit.size)
    # The scale is that of what was measured, which may be a small part of the whole swing.
    shown = (simulated >= along.min()) & (simulated <= along.max())
    _line(axes, simulated[shown], own[f"simulated_{quantity}"][shown] / unit.size)
    title = f"{channel['file']} at {channel['place']}"
    label = "Flow" if quantity == "flow" else f"Gauge {show.head_word}"
    if axis == "angle":
        label_crank_axes(axes, title, f"{label} ({unit.label})")
    else:
        axes.set(title=title, xlabel="Time (s)", ylabel=f"{label} ({unit.label})")
        legend_below(axes, 2)


def _line(axes: Axes, along: Floats, values: Floats) -> None:
    axes.plot(along, values, color=INK, linewidth=1, label="simulated")


def _dots(axes: Axes, along: Floats, values: Floats) -> None:
    axes.plot(along, values, ".", color=ORANGE, markersize=4, label="trace", rasterized=True, zorder=1.5)
