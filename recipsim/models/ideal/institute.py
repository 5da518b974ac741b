"""The Hydraulic Institute's estimate of a pump's acceleration head, and the NPSH that it leaves."""

from functools import partial

from recipsim.hydraulics import institute
from recipsim.kernels.crank import SUCTION
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.operating_point import Operation
from recipsim.models.reciprocating.lines import follow_line
from recipsim.models.reciprocating.results import PistonResults
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.rods import usual_crank
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump


def institute_results(
    case: Case, circuit: Circuit, mean: Operation, name: str, flow: float, rpm: float
) -> PistonResults:
    """All are None for a pump that has no constant."""
    pump, conditions, inlet = case.pistons[name], case.conditions, case.network.ends[name].inlet
    if (constant := pump_constant(pump)) is None:
        return {"hi_acceleration_head_m": None, "hi_metering_acceleration_head_m": None, "hi_npsh_available_m": None}
    head = metering_head = 0.0
    for link in follow_line(case, inlet, name).links:
        if pipe := case.pipes.get(link):
            velocity = flow / float(circuit.areas[circuit.links[link]])
            head_for = partial(institute.acceleration_head, pipe.length, velocity, rpm, constant)
            head += head_for(case.fluid.acceleration_factor, conditions.gravity)
            metering_head += head_for(institute.METERING_FACTOR, conditions.gravity)
    at_mean_flow = float(mean.heads[circuit.nodes[inlet]]) - pump.elevation - conditions.vapour_head
    return {
        "hi_acceleration_head_m": head,
        "hi_metering_acceleration_head_m": metering_head,
        "hi_npsh_available_m": at_mean_flow - head,
    }


def pump_constant(pump: ReciprocatingPump) -> float | None:
    """The constants are those of a usual crank, so a cam scales them by its acceleration. A pick-up has none."""
    # A bucket draws as a single-acting piston does.
    constant = institute.PUMP_CONSTANTS["double" if pump.acting == "double" else "single"].get(pump.cylinders)
    if constant is None or not pump.is_evenly_phased or pump.picks_up_at_speed:
        return None
    if not pump.motion:
        return constant
    own, usual = (revolve(pump, law).motion.flow_change[SUCTION].max() for law in (None, usual_crank(pump)))
    return constant * float(own / usual)
