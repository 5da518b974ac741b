"""The figures that there are, and which of them a result can give."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from recipsim.errors import InputError, suggestion
from recipsim.models.reciprocating.results import PistonResults
from recipsim.result import Result
from recipsim.summary import results_of
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.units.display import Display
from recipsim.views.figures import (
    crank,
    diagnosis,
    fields,
    histories,
    indicator,
    margin,
    profile,
    pump_curves,
    review,
    sketch,
    studies,
    traces,
    triangles,
)

Panel = Callable[[Axes], None]

# Three rows of two, which still read on one page.
_MOST_PANELS = 6


class _Figure(NamedTuple):
    """`subjects` lists what the figure can be drawn for: as a rule, the names of pumps."""

    draw: Callable[[Axes, Result, Display, str], None]
    subjects: Callable[[Result], list[str]]


def _cranks(*needed: str) -> Callable[[Result], list[str]]:
    """The reciprocating pumps for which these quantities were recorded."""
    return lambda result: [
        name
        for name in result.case.pistons
        if all(f"{name}.{quantity}" in result.series for quantity in ("crank_angle", *needed))
    ]


def _in_time(*quantities: str) -> Callable[[Result], list[str]]:
    return lambda result: [""] if len(result.time) > 1 and histories.recorded(result, *quantities) else []


def _with_curve(name: str) -> Callable[[Result], list[str]]:
    return lambda result: [""] if name in result.curves else []


def _with_discs(result: Result) -> list[str]:
    return list(dict.fromkeys(_cranks("suction_valve_lift")(result) + _cranks("delivery_valve_lift")(result)))


def _stores(result: Result) -> list[str]:
    return [name.partition(".")[0] for name in histories.recorded(result, "gas_head", "level")]


def _pumps(test: Callable[[Result, str, RotodynamicPump], object]) -> Callable[[Result], list[str]]:
    return lambda result: [name for name, pump in result.case.rotodynamic_pumps.items() if test(result, name, pump)]


def _with_result(key: str) -> Callable[[Result], list[str]]:
    return _pumps(lambda result, name, _: key in result.summary["components"][name])


def _has_efficiency(result: Result, name: str, _: RotodynamicPump) -> bool:
    return bool((curve := pump_curves.curve_of(result, name)) and (curve.efficiency or curve.work))


def _family(key: str) -> _Figure:
    return _Figure(partial(fields.draw_family, key=key), _pumps(lambda _, __, pump: fields.family_values(pump, key)))


def _spectra(result: Result) -> list[str]:
    """A pulsation study has one, and a review one for each side."""
    return _with_curve("study.limit_share")(result) or review.sides_with_a_spectrum(result)


def _draw_spectrum(axes: Axes, result: Result, show: Display, side: str) -> None:
    (review.draw_spectrum if side else studies.draw_spectrum)(axes, result, show, side)


FIGURES = {
    "indicator": _Figure(indicator.draw_indicator, _cranks("chamber_head", "piston_travel")),
    "margin": _Figure(margin.draw_margin, _with_curve("separation.speed")),
    "heads": _Figure(crank.draw_heads, _cranks("chamber_head", "inlet_head", "outlet_head")),
    "flows": _Figure(crank.draw_flows, _cranks("flow", "inlet_flow")),
    "torque": _Figure(crank.draw_torque, _cranks("torque")),
    "lift": _Figure(crank.draw_lifts, _with_discs),
    "cavity": _Figure(crank.draw_cavity, _cranks("cavity_volume")),
    "vessel": _Figure(histories.draw_vessel, _stores),
    "history": _Figure(histories.draw_head_history, _in_time("head", "inlet_head", "outlet_head")),
    "flow-history": _Figure(histories.draw_flow_history, _in_time("flow", "outlet_flow", "vented_flow")),
    "speed-history": _Figure(histories.draw_speed_history, _in_time("speed")),
    "map": _Figure(histories.draw_map, _in_time("profile_head", "inlet_head")),
    "station": _Figure(
        pump_curves.draw_station, _pumps(lambda result, name, _: f"{name}.station_duty_flow" in result.curves)
    ),
    "curve": _Figure(pump_curves.draw_curve, _pumps(lambda *_: True)),
    "efficiency": _Figure(pump_curves.draw_efficiency, _pumps(_has_efficiency)),
    "power": _Figure(pump_curves.draw_power, _pumps(_has_efficiency)),
    "npsh": _Figure(
        pump_curves.draw_npsh, _pumps(lambda result, name, _: f"{name}.npsh_available_head" in result.curves)
    ),
    "speeds": _family("speed"),
    "diameters": _family("diameter"),
    "blade-angles": _family("blade_angle"),
    "triangle": _Figure(triangles.draw_outlet_triangle, _with_result("blade_speed_mps")),
    "inlet-triangle": _Figure(triangles.draw_inlet_triangle, _with_result("inlet_blade_speed_mps")),
    "losses": _Figure(pump_curves.draw_losses, _pumps(lambda _, __, pump: pump.impeller)),
    "spectrum": _Figure(_draw_spectrum, _spectra),
    "harmonics": _Figure(studies.draw_harmonics, _with_curve("study.limit_by_speed_share")),
    "trace": _Figure(traces.draw_trace, _with_curve("study.trace_head")),
    "trace-diagram": _Figure(traces.draw_trace_diagram, _with_curve("study.trace_head")),
    "channel": _Figure(traces.draw_channel, traces.channel_numbers),
    "diagnosis": _Figure(diagnosis.draw_sensor, diagnosis.sensor_numbers),
    "layout": _Figure(sketch.draw_sketch, lambda _: [""]),
    "profile": _Figure(profile.draw_profile, lambda result: [""] if result.case.pipes else []),
}


def check_figure(figure: str) -> None:
    if (name := figure.partition(":")[0]) not in FIGURES:
        raise InputError(f'"{name}" is not known. {suggestion(name, FIGURES)}', key="figure")


def panels(result: Result, show: Display, figure: str | None) -> list[Panel]:
    """`figure` is a name, or "name:subject". Without one, the main figures of the result."""
    chosen = _asked(result, figure) if figure else overview(result)
    if not chosen:
        raise InputError("this case has no pump and no pipe, so there is nothing to draw.", file=result.case.source)
    return [partial(_draw, name, result, show, subject) for name, subject in chosen[:_MOST_PANELS]]


def _draw(name: str, result: Result, show: Display, subject: str, axes: Axes) -> None:
    FIGURES[name].draw(axes, result, show, subject)


def _asked(result: Result, figure: str) -> list[tuple[str, str]]:
    name, _, subject = figure.partition(":")
    subjects = FIGURES[name].subjects(result)
    if not subjects:
        offered = ", ".join(other for other, entry in FIGURES.items() if entry.subjects(result))
        raise InputError(f'this result does not hold what "{name}" needs. It gives: {offered}.', key="figure")
    if subject and subjects != [""] and subject not in subjects:
        raise InputError(f'"{name}" cannot be drawn for "{subject}". {suggestion(subject, subjects)}', key="figure")
    return [(name, one) for one in ([subject] if subject else subjects)]


def overview(result: Result) -> list[tuple[str, str]]:
    summary, events = result.summary, {key for part in result.case.components.values() for key in part.events}
    names = ["indicator", "margin", "heads", "flows"]
    if "study" in summary and summary["study"]["kind"] in ("pulsation", "compare", "diagnosis"):
        names = [
            "spectrum",
            "harmonics",
            "diagnosis",
            "trace-diagram",
            "channel" if "channels" in summary["study"] else "trace",
        ]
        return [(name, subject) for name in names for subject in FIGURES[name].subjects(result)]
    if "solver" in summary and (events or not _cranks()(result)):
        names = ["history", "profile", "flow-history"]
        if summary["solver"]["grid_points"] and result.case.output.record is None:
            names.append("map")
        if events & {"speed", "trip"}:
            names.append("speed-history")
        names.append("vessel")
    elif "solver" in summary:
        has_cavity = any(results_of(summary, name, PistonResults)["cavity_max_m3"] for name in _cranks()(result))
        names = ["indicator", "heads", "profile", "lift", "cavity", "vessel", "flows"]
        if not has_cavity:
            names.remove("cavity")
    elif not _cranks()(result):
        is_alone = len(FIGURES["curve"].subjects(result)) == 1
        names = ["curve", "efficiency", "power", "npsh"] if is_alone else ["station", "curve"]
    chosen = [(name, subject) for name in names for subject in FIGURES[name].subjects(result)]
    if "profile" not in names and (len(chosen) < 4 or len(chosen) % 2):
        chosen += [("profile", subject) for subject in FIGURES["profile"].subjects(result)]
    return chosen
