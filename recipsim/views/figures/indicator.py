"""The indicator diagram."""

from math import degrees, tau
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from recipsim.models.reciprocating.moments import stroke_names
from recipsim.models.reciprocating.results import PistonResults
from recipsim.models.reciprocating.revolution import own_angles, revolve
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.result import Result
from recipsim.summary import results_of
from recipsim.units.display import RPM, Display
from recipsim.views.figures.style import BLUE, GREY, INK, ORANGE, PLATE, legend_below, mark_limits, nth_line

if TYPE_CHECKING:
    from matplotlib.axes._secondary_axes import SecondaryAxis

# Of a stroke. Past its middle, so that the two labels do not stand one above the other.
_LABELLED_AT = 5 / 9


def draw_indicator(axes: Axes, result: Result, show: Display, name: str) -> None:
    _draw_loop(axes, result, show, name)
    travel = result.series[f"{name}.piston_travel"] / show.size.size
    head = result.series[f"{name}.chamber_head"] / show.head.size
    pump = result.case.pistons[name]
    out, back = stroke_law(pump).strokes
    # From the start of suction.
    angles = own_angles(pump, result.series[f"{name}.crank_angle"])
    angles = (angles - degrees(out.start)) % 360 if out.start else angles
    suction = head[(angles > 1) & (angles < degrees(out.length) - 1) | (angles == angles.min())]
    low, high = min(head.min(), result.case.conditions.separation_head / show.head.size), max(np.median(suction), 0)
    is_squeezed = high - low < 0.08 * np.ptp(head)
    offsets = (14 if is_squeezed else -16, 16)
    for stroke, way, words, offset in zip((out, back), (1, -1), stroke_names(pump), offsets, strict=True):
        near = np.abs(angles - degrees(stroke.start - out.start + _LABELLED_AT * stroke.length)) < 2
        if not near.any():
            continue
        # At the local mean, since the trace itself may ring.
        tip = (float(travel[near].mean()), float(head[near].mean()))
        tail = (tip[0] - way * 1e-3 * travel.max(), tip[1])
        axes.annotate(words, tip, (0, offset), textcoords="offset points", ha="center", va="center", bbox=PLATE)
        axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": INK, "mutation_scale": 22})

    speed = results_of(result.summary, name, PistonResults)["speed_rpm"]
    axes.set_title(f"Indicator diagram at {RPM(speed)}" if speed else "Indicator diagram, from rest")
    axes.set_xlabel(f"Piston travel from the head end ({show.size.label})")
    axes.set_ylabel(f"Gauge {show.head_word} ({show.head.label})")
    absolute = _add_absolute_scale(axes, result, show)
    absolute.set_ylabel(f"Absolute {show.head_word} ({show.head.label})")
    axes.margins(0.04, 0.1)
    legend_below(axes, 3)
    if is_squeezed:
        # At a high delivery pressure the suction stroke, where separation is decided, would be one line.
        inset = axes.inset_axes((0.22, 0.27, 0.62, 0.34))
        _draw_loop(inset, result, show, name)
        high = max(high, np.quantile(suction, 0.8))
        inset.set_ylim(low - 0.15 * (high - low), high + 0.4 * (high - low))
        inset.set_title("Suction stroke, enlarged", fontsize=9, fontweight="normal")
        inset.tick_params(labelsize=8)
        _add_absolute_scale(inset, result, show).tick_params(labelsize=8)


def _add_absolute_scale(axes: Axes, result: Result, show: Display) -> "SecondaryAxis":
    """On the right, as textbooks give the heads in the cylinder."""
    atmosphere = result.case.conditions.atmosphere_head / show.head.size
    conversions = (lambda gauge: np.add(gauge, atmosphere), lambda absolute: np.subtract(absolute, atmosphere))
    return axes.secondary_yaxis("right", functions=conversions)


def _draw_loop(axes: Axes, result: Result, show: Display, name: str) -> None:
    travel = result.series[f"{name}.piston_travel"] / show.size.size
    if result.summary["model"] != "ideal":
        _draw_simulated_loop(axes, result, show, name)
        return
    head, static, acceleration = (
        result.series[f"{name}.{part}_head"] / show.head.size for part in ("chamber", "static", "acceleration")
    )
    tilted = static + acceleration
    axes.fill(travel, static, facecolor="#f0f0f0", edgecolor=GREY, linestyle=":", label="static head")
    turn = int(travel.argmax()) + 1
    for stroke, is_first in ((slice(turn), True), (slice(turn, None), False)):
        for label, low, high, colour, hatch in (
            ("acceleration head", static, tilted, BLUE, "///"),
            ("friction head", tilted, head, ORANGE, "...."),
        ):
            axes.fill_between(
                travel[stroke],
                low[stroke],
                high[stroke],
                facecolor=to_rgba(colour, 0.2),
                edgecolor=colour,
                linewidth=0.8,
                hatch=hatch,
                label=label if is_first else None,
            )
    axes.plot(
        np.append(travel, travel[0]), np.append(head, head[0]), color=INK, label=f"{show.head_word} in the cylinder"
    )
    mark_limits(axes, result, show)


def _draw_simulated_loop(axes: Axes, result: Result, show: Display, name: str) -> None:
    if f"{name}.textbook_head" in result.curves:
        travel, head = (result.curves[f"{name}.textbook_{part}"] for part in ("travel", "head"))
        axes.fill(
            travel / show.size.size,
            head / show.head.size,
            facecolor="#f0f0f0",
            edgecolor=BLUE,
            linestyle="--",
            label="textbook",
        )
    travel, head = (result.series[f"{name}.{part}"] for part in ("piston_travel", "chamber_head"))
    axes.plot(
        travel / show.size.size,
        head / show.head.size,
        color=INK,
        linewidth=1,
        label=f"{show.head_word} in the cylinder",
    )
    _draw_faulty_loops(axes, result, show, name)
    mark_limits(axes, result, show)


def _draw_faulty_loops(axes: Axes, result: Result, show: Display, name: str) -> None:
    """Each other chamber that has a fault, against the travel of its own piston."""
    pump = result.case.pistons[name]
    places = sorted({fault.place for fault in pump.faults} - {pump.chamber_places[0]})
    for index, place in enumerate(place for place in places if f"{name}.{place.series}" in result.series):
        angles = (
            np.radians(own_angles(pump, result.series[f"{name}.crank_angle"])) - pump.crank_lags[place.cylinder - 1]
        )
        revolution = revolve(pump)
        travel = np.interp(angles % tau, revolution.angles, revolution.motion.travel)
        head = result.series[f"{name}.{place.series}"]
        axes.plot(
            travel / show.size.size, head / show.head.size, linewidth=1.4, label=str(place), **nth_line(index + 1)
        )
