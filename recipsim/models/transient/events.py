"""What a pump's steady results leave unsaid in a run with events or pulsation."""

import numpy as np

from recipsim.models.rotodynamic.duty import npsh_required
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Summary
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump

_OF_RUNNING: tuple[str, ...] = (
    "discharge_coefficient",
    "slip",
    "flow_variation",
    "head_m",
    "torque_nm",
    "shaft_power_w",
)
_OF_RUNNING += tuple(f"{side}_{at}_m" for side in ("suction", "delivery") for at in ("start", "middle", "end"))


def add_event_results(simulation: Simulation, results: dict[str, Summary]) -> list[str]:
    """Add to the results, and return the warnings."""
    case, parts, warnings = simulation.start.case, simulation.parts, []
    for name, piston in case.of_type(ReciprocatingPump):
        if not piston.first_speed:
            stopped = dict.fromkeys(("speed_rpm", "theoretical_flow_m3s", "indicated_power_w"), 0.0)
            results[name] |= stopped | dict.fromkeys(_OF_RUNNING)
    for name, pump in case.of_type(RotodynamicPump):
        found, (inlet, outlet) = results[name], parts.ends(name)
        found |= {"final_flow_m3s": parts.links[name]["flow"], "final_head_m": outlet["head"] - inlet["head"]}
        lowest = found["npsh_available_min_m"] = _least_npsh(simulation, name, pump)
        curve = simulation.start.circuit.characteristics.get(name)
        flows = np.linspace(0, found["flow_max_m3s"], 20).tolist()
        needs = [npsh_required(case, pump, curve, flow, found["final_head_m"]) for flow in flows]
        needed = max((need for need in needs if need is not None), default=None)
        if pump.starts_at_rest:
            margin = None if needed is None else lowest - needed
            found |= {"npsh_available_m": lowest, "npsh_required_m": needed, "npsh_margin_m": margin}
            found |= dict.fromkeys(("thoma_number", "max_suction_lift_m"))
        if needed is not None and lowest < needed:
            warnings.append(
                f"During the run, the NPSH at {name} falls {needed - lowest:.2f} m short of what it needs at full "
                "speed, so it may cavitate. The loss of head from that is not modelled."
            )
    return warnings


def add_pulsating_npsh(simulation: Simulation, results: dict[str, Summary]) -> list[str]:
    """The same for steady running beside a piston, whose pulsation reaches the inlet of its charge pump."""
    case, warnings = simulation.start.case, []
    for name, pump in case.of_type(RotodynamicPump):
        found = results[name]
        lowest = found["npsh_available_min_m"] = _least_npsh(simulation, name, pump)
        needed = found["npsh_required_m"]
        wanted = (needed or 0.0) + case.conditions.head(pump.npsh_allowance)
        if lowest < wanted and lowest < found["npsh_available_m"] - 0.01:
            against = "" if needed is None else f", and it needs {needed:.2f} m"
            warnings.append(
                f"Pulsation pulls the NPSH at {name} down to {lowest:z.2f} m{against}, so it may cavitate. "
                "Put a vessel between it and the reciprocating pump."
            )
    return warnings


def _least_npsh(simulation: Simulation, name: str, pump: RotodynamicPump) -> float:
    inlet = simulation.parts.ends(name)[0]
    return float(inlet["head_min"] - pump.elevation - simulation.start.case.conditions.vapour_head)
