"""A reciprocating pump's results from a run in time."""

from __future__ import annotations

from math import degrees, inf, tau
from typing import TYPE_CHECKING

from recipsim.kernels.crank import SUCTION
from recipsim.kernels.transient.devices import DISC
from recipsim.models.reciprocating.drive import motor_results
from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.reciprocating.results import PistonResults, for_side
from recipsim.models.transient.envelope import vapour_cavity
from recipsim.models.transient.results.separation import node_cavity
from recipsim.models.transient.rows.plan import Row
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.faults import LATE_VALVES

if TYPE_CHECKING:
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start


# Of a chamber's volume. A trace of gas that swells to less is no cavity.
_LEAST_GAS_POCKET = 1e-4


def piston_results(simulation: Simulation, name: str, pump: ReciprocatingPump) -> PistonResults:
    parts, conditions, steps = simulation.parts, simulation.start.case.conditions, int(simulation.clock["step"])
    crank, chambers, weight = parts.devices[name], parts.chambers[name], conditions.specific_weight
    time_step = simulation.stepping.time_step
    swept = pump.displacement / tau * crank["turned"] / (steps * time_step)
    power, flow = weight * crank["work"] / steps, crank["flow_sum"] / steps
    available = parts.ends(name)[SUCTION]["head_min"] - pump.elevation - conditions.vapour_head
    cavity, worst = max(
        ((_cavity(simulation.start, node), node) for node in chambers), key=lambda one: round(one[0], 12)
    )
    has_collapsed = cavity and worst["collapse_time"] >= 0 and not pump.events
    # The cavity closed somewhere in the step before that time.
    collapse = degrees(simulation.start.crank_angle(name, worst["collapse_time"] - time_step / 2)) % 360
    found: PistonResults = {
        "speed_rpm": swept / pump.displacement * 60,
        "speed_variation": (crank["speed_max"] - crank["speed_min"]) * pump.displacement / tau / swept
        if swept
        else None,
        "theoretical_flow_m3s": swept,
        "discharge_coefficient": flow / swept if swept else None,
        "slip": 1 - flow / swept if swept else None,
        "flow_variation": (crank["flow_max"] - crank["flow_min"]) / swept if swept else None,
        "head_m": power / (weight * swept) if swept else None,
        "indicated_power_w": power,
        "shaft_power_w": power / pump.mechanical_efficiency if pump.mechanical_efficiency else None,
        "torque_nm": power * pump.displacement / (tau * swept) if swept else None,
        "torque_min_nm": weight * crank["torque_min"],
        "torque_max_nm": weight * crank["torque_max"],
        "rod_compression_max_n": max(0.0, weight * crank["rod_load_max"]),
        "rod_tension_max_n": max(0.0, -weight * crank["rod_load_min"]),
        "chamber_head_min_m": min(node["head_min"] for node in chambers) - pump.elevation,
        "chamber_head_max_m": max(node["head_max"] for node in chambers) - pump.elevation,
        "npsh_available_m": available,
        "npsh_margin_m": available - conditions.head(pump.npsh_required) if pump.npsh_required else None,
        "cavity_max_m3": cavity,
        "cavity_collapse_deg": collapse if has_collapsed else None,
    }
    load = (found["torque_nm"] or 0.0) / (pump.mechanical_efficiency or 1.0)
    if name in simulation.start.stalled:
        found.update(motor_results(simulation.start.stated.pistons[name], load, load))
        found["speed_variation"], found["stalls"] = None, True
    else:
        found.update(motor_results(pump, load, weight * crank["drive_max"]))
    for side, port, late in zip(SIDES, parts.ports[name], LATE_VALVES, strict=False):
        heads = {f"{at}_m": crank[f"{side}_{at}"] - pump.elevation for at in ("start", "middle", "end")}
        latest = max([port["lag"], *(fault.size for fault in pump.faults if fault.kind == late)])
        lag, valve = degrees(latest) if latest > -inf else None, port.fields["link"]
        found.update(for_side(side, **(heads if crank["turned"] > 6.28 else dict.fromkeys(heads)), valve_lag_deg=lag))
        if valve["kind"] == DISC:
            backflow = valve["backflow_sum"] * time_step * tau / (crank["turned"] or inf)
            found.update(for_side(side, valve_impact_mps=port["impact"], valve_backflow_m3=backflow))
    return found


def _cavity(start: Start, chamber: Row) -> float:
    swollen = node_cavity(start, chamber)
    return vapour_cavity(chamber) or (swollen if swollen > _LEAST_GAS_POCKET * chamber["volume"] > 0 else 0.0)
