"""A recorded turn beside the healthy and the diagnosed pump's, with the evidence marked."""

import numpy as np
from matplotlib.axes import Axes

from recipsim.kernels.compiler import Floats
from recipsim.result import Result
from recipsim.summary import DiagnosisStudy, SensorReading
from recipsim.units.display import Display
from recipsim.views.figures.style import BLUE, INK, ORANGE, PLATE, RED, legend_below

# In degrees. A chamber's turn is drawn from before its dead centre, so that its fall is whole.
_BEGINS_AT = -45
# In degrees. An edge that has moved by less is not marked.
_LEAST_MARKED = 1.0


def sensor_numbers(result: Result) -> list[str]:
    """Each chamber that has a fault, or else the first, and then each line."""
    if not (study := result.summary.get("study")) or study["kind"] != "diagnosis":
        return []
    faulty = {cylinder for fault in study["faults"] for cylinder in fault["cylinders"]}
    numbered = [(str(number), one.get("cylinder")) for number, one in enumerate(study["sensors"], start=1)]
    chambers = [number for number, cylinder in numbered if cylinder in faulty]
    first = [number for number, cylinder in numbered if cylinder][:1]
    return (chambers or first) + [number for number, cylinder in numbered if not cylinder]


def draw_sensor(axes: Axes, result: Result, show: Display, number: str) -> None:
    study: DiagnosisStudy = result.summary["study"]
    reading = study["sensors"][int(number) - 1]
    start = _BEGINS_AT if "cylinder" in reading else 0
    angles = (result.curves["study.angle"] - start) % 360 + start
    order, prefix = angles.argsort(), f"study.sensor_{number}_"
    curves = {
        name.removeprefix(prefix): result.curves[name][order] / show.head.size
        for name in result.curves
        if name.startswith(prefix)
    }
    angles = angles[order]
    axes.plot(angles, curves["recorded_head"], color=ORANGE, linewidth=3, label="recorded")
    if "healthy_head" in curves:
        axes.plot(angles, curves["healthy_head"], color=BLUE, linewidth=1.2, linestyle="--", label="healthy pump")
        if any(fault["kinds"] for fault in study["faults"]):
            axes.plot(angles, curves["diagnosed_head"], color=INK, linewidth=1, label="diagnosed pump")
    if "cylinder" in reading:
        _mark_edges(axes, reading, curves["recorded_head"])
        end = ", crank end" if reading["is_crank_end"] else ""
        axes.set(title=f"Chamber of cylinder {reading['cylinder']}{end}", xlabel="Its own crank's angle (°)")
    else:
        _mark_line(axes, study, reading, angles, curves, show)
        along = "Crank angle (°)" if study["marks_the_crank"] else "Angle from one cylinder's dead centre (°)"
        axes.set(title=f"Line at {reading['place']}", xlabel=along)
    axes.set(ylabel=f"Gauge {show.head_word} ({show.head.label})", xlim=(start, start + 360))
    axes.set(xticks=range(start, start + 361, 45))
    axes.margins(y=0.12)
    legend_below(axes, 4)


def _mark_edges(axes: Axes, reading: SensorReading, heads: Floats) -> None:
    if "rise_deg" not in reading:
        return
    middle = float(np.mean(np.quantile(heads, (0.1, 0.9))))
    edges = (
        ("rises", reading["rise_deg"], reading["rise_late_deg"]),
        ("falls", reading["fall_deg"], reading["fall_late_deg"]),
    )
    for verb, angle, late in edges:
        if abs(late) >= _LEAST_MARKED:
            angle = (angle - _BEGINS_AT) % 360 + _BEGINS_AT
            axes.plot([angle - late, angle], [middle, middle], color=RED, linewidth=2, marker="|", markersize=12)
            words = f"{verb} {abs(late):.1f}°\n{'late' if late > 0 else 'early'}"
            beside = (max(angle, angle - late), middle)
            axes.annotate(words, beside, (9, 0), textcoords="offset points", va="center", color=RED, bbox=PLATE)


def _mark_line(
    axes: Axes, study: DiagnosisStudy, reading: SensorReading, angles: Floats, curves: dict[str, Floats], show: Display
) -> None:
    if not study["faults"]:
        return
    if all(fault["is_of_whole_pump"] or not fault["kinds"] for fault in study["faults"]):
        recorded, healthy = show.pressure(reading["ripple_pa"], 2), show.pressure(reading["healthy_ripple_pa"], 2)
        # The ringing of the valves is no part of that ripple, so the mark is on the smooth curve.
        marked, words = curves["diagnosed_head"], f"ripple of {recorded} without the ringing,\nand {healthy} if healthy"
        if not any(fault["kinds"] for fault in study["faults"]):
            return
    else:
        marked, words = curves["first_order_head"], f"{show.pressure(reading['first_order_pa'], 2)} once a turn"
        axes.plot(angles, marked, color=RED, linewidth=1.4, linestyle=":", label="first order")
    peak = int(marked.argmax())
    angle = float(angles[peak])
    axes.plot([angle, angle], [marked.min(), marked[peak]], color=RED, linewidth=2, marker="_", markersize=12)
    offset, side = (9, "left") if angle < 180 else (-9, "right")
    place = (angle, float(marked.min()))
    axes.annotate(words, place, (offset, 0), textcoords="offset points", ha=side, va="center", color=RED, bbox=PLATE)
