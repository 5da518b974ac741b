"""The tables of rotodynamic pumps, turbines and a selection from a catalogue."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.result import Summary
from recipsim.units.display import PERCENT, PLAIN, RPM, Display
from recipsim.views.terminal.tables import facts, grid, new_console


def rotodynamic_table(name: str, pump: Summary, show: Display) -> Table:
    speed = f" at {RPM(pump['speed_rpm'])}" if pump["speed_rpm"] else ""
    return facts(f"{name}{speed}", [*_duty_rows(pump, show), *_suction_rows(pump, show)])


def _duty_rows(pump: Summary, show: Display) -> Iterator[tuple[str, str]]:
    yield (
        "Before any event" if "final_flow_m3s" in pump else "Operating point",
        f"{show.flow(pump['flow_m3s'])} at {show.head(pump['head_m'])}",
    )
    if "final_flow_m3s" in pump:
        yield "At the end of the run", f"{show.flow(pump['final_flow_m3s'])} at {show.head(pump['final_head_m'])}"
    if pump.get("speed_max_rpm") not in (None, pump["speed_min_rpm"]):
        yield "Speed in the run", f"{RPM.number(pump['speed_min_rpm'])} to {RPM(pump['speed_max_rpm'])}"
    if pump["best_flow_m3s"]:
        best = f"{PERCENT(pump['best_efficiency'], 3)} at {show.flow(pump['best_flow_m3s'])}"
        yield "Best efficiency", f"{best}; the pump runs at {PERCENT(pump['flow_over_best'], 3)} of that flow"
    if "euler_head_m" in pump:
        manometric = PERCENT(pump["manometric_efficiency"], 3)
        yield "Euler head", f"{show.head(pump['euler_head_m'])}; manometric efficiency {manometric}"
    powers = {"water": "water_power_w", "shaft": "shaft_power_w", "motor input": "motor_input_w"}
    yield (
        "Power",
        ", ".join(f"{word} {show.any_power(pump[key])}" for word, key in powers.items() if pump[key] is not None),
    )
    if pump["motor_rating_w"]:
        yield "Motor rating", f"at least {show.any_power(pump['motor_rating_w'])}"
    if pump["energy_kwh_per_m3"]:
        yield "Energy", f"{PLAIN(pump['energy_kwh_per_day'])} kWh a day, {PLAIN(pump['energy_kwh_per_m3'], 3)} kWh/m³"
    if pump["cost_per_day"]:
        yield "Cost", f"{PLAIN(pump['cost_per_day'])} a day, {PLAIN(pump['cost_per_year'])} a year"
    if pump["suggested_type"]:
        both = f"{PLAIN(pump['specific_speed_si'], 3)} (SI) or {PLAIN(pump['specific_speed_us'], 3)} (US)"
        yield "Specific speed", f"{both}, which suggests: {pump['suggested_type']}"


def _suction_rows(pump: Summary, show: Display) -> Iterator[tuple[str, str]]:
    npsh = f"{show.head(pump['npsh_available_m'])} available"
    if pump["npsh_required_m"] is not None:
        npsh += f", {show.head(pump['npsh_required_m'])} required, margin {show.head(pump['npsh_margin_m'])}"
    if (lowest := pump.get("npsh_available_min_m")) is not None:
        npsh += f"; {show.head(lowest)} at the worst instant"
    yield "NPSH", npsh
    if pump["max_suction_lift_m"] is not None:
        yield "Highest suction lift", f"{show.head(pump['max_suction_lift_m'])}, with no margin"
    if pump["thoma_number"] is not None:
        yield "Thoma number", PLAIN(pump["thoma_number"], 3)
    if pump["suction_specific_speed_rad"]:
        yield "Suction specific speed", PLAIN(pump["suction_specific_speed_rad"], 3)


def turbine_table(name: str, turbine: Summary, show: Display) -> Table:
    water, shaft = (show.any_power(turbine[f"{kind}_power_w"]) for kind in ("water", "shaft"))
    duty = f"{show.head(turbine['net_head_m'])} at {show.flow(turbine['flow_m3s'])}"
    return facts(name, [("Net head", duty), ("Power", f"water {water}, shaft {shaft}")])


def show_selection(summary: Summary, units: str) -> None:
    console, show, pumps = new_console(), Display(units), summary["pumps"]
    duty = f"{show.flow(summary['duty']['flow_m3s'])} at {show.head(summary['duty']['head_m'])}"
    verdict = f"Best for {duty}: {pumps[0]['name']}." if pumps else f"No pump in this catalogue suits {duty}."
    console.print(verdict, style="bold green" if pumps else "bold red", soft_wrap=True)
    head = show.head.label
    if pumps:
        headings = [f"impeller\n{show.size.label}", "speed\nrpm", "stages", "efficiency\n%", "of best\nflow, %"]
        headings += [f"shaft\n{show.power.label}", f"NPSH\nneeded, {head}", f"highest\nlift, {head}"]
        console.print()
        console.print(grid(["Pump", "by", *headings], [_selection_row(pump, show) for pump in pumps]))
    if rejected := summary["rejected"]:
        console.print()
        console.print(facts("Not suited", [(pump["name"], pump["reason"]) for pump in rejected[:40]]))


def _selection_row(pump: Summary, show: Display) -> list[str]:
    return [
        f"  {pump['name']}",
        pump["adjusted_by"],
        show.size.number(pump["diameter_m"]),
        RPM.number(pump["speed_rpm"]),
        str(pump["stages"]),
        PERCENT.number(pump["efficiency"], 3),
        PERCENT.number(pump["flow_over_best"], 3),
        show.power.number(pump["shaft_power_w"], 3),
        show.head.number(pump["npsh_required_m"]),
        show.head.number(pump["max_suction_lift_m"]),
    ]
