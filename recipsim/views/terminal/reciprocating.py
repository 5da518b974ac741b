"""The tables of a reciprocating pump."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.result import Summary
from recipsim.units.display import PERCENT, RPM, Display
from recipsim.views.terminal.tables import facts, grid

_STROKE_COLUMNS = {
    "start": "start_m",
    "middle": "middle_m",
    "end": "end_m",
    "static": "static_head_m",
    "peak\nacceleration": "acceleration_head_m",
    "peak\nfriction": "friction_head_m",
}


def pump_tables(name: str, pump: Summary, show: Display) -> Iterator[Table]:
    if "speed_rpm" not in pump:
        yield facts(name, [("Mean flow", show.flow(pump["flow_m3s"])), ("Head", show.head(pump["head_m"]))])
        return
    yield facts(f"{name} at {RPM(pump['speed_rpm'])}", _pump_rows(pump, show))
    columns = {heading: key for heading, key in _STROKE_COLUMNS.items() if f"suction_{key}" in pump}
    table = grid(
        [f"Gauge head in the\ncylinder, {show.head.label}", *columns],
        [
            [f"  {side}", *(show.head.number(pump[f"{side}_{key}"]) for key in columns.values())]
            for side in ("suction", "delivery")
        ],
    )
    if (
        "chamber_head_min_m" in pump
        and pump["suction_start_m"] is not None
        and pump["suction_start_m"] > pump["delivery_start_m"]
    ):
        table.caption = "A stroke starts at the head of the last."
    yield table


def _pump_rows(pump: Summary, show: Display) -> Iterator[tuple[str, str]]:
    swept = f", of {show.flow(pump['theoretical_flow_m3s'])} swept (slip {PERCENT(pump['slip'], 3)})"
    yield "Flow", show.flow(pump["flow_m3s"]) + (swept if abs(pump["slip"] or 0) > 1e-4 else "")
    yield "Flow variation", f"{PERCENT(pump['flow_variation'], 3)} of the mean, peak to peak"
    yield (
        "Indicated power",
        f"{show.any_power(pump['indicated_power_w'])}, at a mean head of {show.head(pump['head_m'])}",
    )
    shaft = pump["shaft_power_w"]
    yield "Shaft power", "needs mechanical_efficiency" if shaft is None else show.any_power(shaft)
    yield "Crank torque", f"{show.torque(pump['torque_nm'])} mean, {show.torque(pump['torque_max_nm'])} peak"
    compression, tension = (show.force(pump[f"rod_{way}_max_n"]) for way in ("compression", "tension"))
    yield "Rod load", f"{compression} compression, {tension} tension"
    spare = "" if pump["npsh_margin_m"] is None else f" (margin {show.head(pump['npsh_margin_m'])})"
    yield "NPSH available", show.head(pump["npsh_available_m"]) + spare
    if pump["cavity_max_m3"]:
        collapse = "" if (angle := pump["cavity_collapse_deg"]) is None else f", collapsing at {angle:.1f}°"
        yield "Cavity", f"up to {show.volume(pump['cavity_max_m3'], 3)}{collapse}"
    for side in ("suction", "delivery"):
        lag, impact = pump[f"{side}_valve_lag_deg"], pump.get(f"{side}_valve_impact_mps")
        if lag is not None and (impact is not None or abs(lag) > 0.5):
            backflow = show.volume(pump.get(f"{side}_valve_backflow_m3"), 3)
            blow = f", at {show.velocity(impact, 3)}, after {backflow} of backflow" if impact else ""
            yield f"{side.capitalize()} valve", f"closes {abs(lag):.1f}° {'late' if lag >= 0 else 'early'}{blow}"
    if pump.get("hi_acceleration_head_m") is not None:
        estimate, left = show.head(pump["hi_acceleration_head_m"]), show.head(pump["hi_npsh_available_m"])
        yield "Hydraulic Institute", f"acceleration head {estimate}, NPSH available {left}"
