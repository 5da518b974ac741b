"""The tables of vessels and other devices that stand on a node, and of the solver."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.result import Summary
from recipsim.units.display import PERCENT, PLAIN, SECONDS, Display
from recipsim.views.terminal.tables import facts


def device_tables(name: str, device: Summary, show: Display) -> Iterator[Table]:
    if rows := list(_device_rows(device, show)):
        yield facts(name, rows)


def _device_rows(device: Summary, show: Display) -> Iterator[tuple[str, str]]:
    if "inflow_max_m3s" in device:
        yield "Peak flow", f"{show.flow(device['inflow_max_m3s'])} in, {show.flow(device['outflow_max_m3s'])} out"
        strokes = f", or {PLAIN(share, 3)} of one stroke" if (share := device.get("volume_swing_strokes")) else ""
        yield "Volume swing", show.volume(device["volume_swing_m3"]) + strokes
    if (share := device.get("friction_saved_fraction")) is not None:
        saved = show.any_power(device["friction_saved_w"])
        yield "Friction saved", f"{saved}, or {PERCENT(share, 3)} of that in the pipes beyond it"
    if least := device.get("gas_volume_min_m3"):
        yield "Gas volume", f"{show.volume.number(least)} to {show.volume(device['gas_volume_max_m3'])}"
    if "level_min_m" in device:
        yield "Level", f"{show.head.number(device['level_min_m'])} to {show.head(device['level_max_m'])}"
    if "ram_travel_m" in device:
        yield "Ram travel", show.size(device["ram_travel_m"])
    if "air_volume_max_m3" in device:
        yield "Air let in", f"up to {show.volume(device['air_volume_max_m3'])}"
    if "vented_volume_m3" in device:
        yield "Vented", f"{show.volume(device['vented_volume_m3'])}, up to {show.flow(device['vented_flow_max_m3s'])}"


def solver_table(solver: Summary, show: Display) -> Table:
    step = SECONDS(solver["time_step_s"], 3)
    rows = [("Time step", f"{step}; {solver['steps']:,} steps, {solver['friction']} friction")]
    if points := solver["grid_points"]:
        rows.append(("Grid", f"{points:,} points; wave speeds changed by at most {solver['wave_speed_change']:.2%}"))
    if solver["cycles"]:
        state = f"{'found' if solver['periodic'] else 'not found'} in {solver['cycles']} revolutions"
        rows.append(("Periodic state", f"{state}; the last changed it by {solver['periodic_change']:.0e}"))
    volume, energy = solver["volume_balance_error"], solver["energy_balance_error"]
    rows.append(("Balance errors", f"volume {volume:z.3%}, energy {energy:z.3%}"))
    if check := solver.get("convergence"):
        change = f"{abs(check['largest_head_change_m']) / show.head.size:.3g} {show.head.label}"
        rows.append(("At half the step", f"no head changes by more than {change} ({check['of']})"))
    return facts("Solver", rows)
