"""Gather one cycle into a result."""

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.crank import DELIVERY
from recipsim.models.ideal.machine import Cycle, Machine
from recipsim.models.ideal.pump import PumpCycle
from recipsim.models.ideal.vessels import VesselCycle
from recipsim.models.ideal.warnings import cycle_warnings, result_warnings
from recipsim.models.network.places import ROUND_OFF
from recipsim.models.orifices import orifice_warnings
from recipsim.models.results import Envelope, component_results, component_series, whole_summary
from recipsim.models.steady.machines import add_machine_results
from recipsim.models.steady.model import steady_friction_powers
from recipsim.models.warnings import add_rating_margins, lifted_relief_valves
from recipsim.result import Result
from recipsim.system.devices.vessel import Accumulator, SurgeTank, Vessel


def solve_ideal(machine: Machine, *, has_series: bool = True) -> Result:
    case, circuit = machine.case, machine.circuit
    cycle = machine.turn(machine.pump.first_speed)
    pump = PumpCycle(machine, cycle)
    heads, flows, friction_powers = _whole_network(machine, cycle, pump)
    results = component_results(case, circuit, _envelope(machine, heads), _envelope(machine, flows), friction_powers)

    details: dict[str, PumpCycle | VesselCycle] = {machine.name: pump}
    for name, _ in (*case.of_type(Vessel), *case.of_type(SurgeTank)):
        details[name] = VesselCycle(machine, cycle, name)
    for name, detail in details.items():
        results[name] |= detail.results()

    margin = float(cycle.margins.min())
    occurs = margin < -ROUND_OFF
    results[machine.name] |= {"cavity_max_m3": None if occurs else 0.0, "cavity_collapse_deg": None}
    warnings = [*machine.standing_warnings, *cycle_warnings(machine, cycle).values()]
    warnings += [*result_warnings(machine, results), *add_machine_results(case, circuit, cycle.mean, results)]
    warnings += [*add_rating_margins(case, results), *lifted_relief_valves(case, results)]
    warnings += orifice_warnings(case, results)
    warnings += machine.wavelength_warnings(cycle)
    warnings += [
        f"The ideal model holds the ram of {name} still: its inertia needs rigid."
        for name, _ in case.of_type(Accumulator)
    ]
    if occurs:
        warnings.insert(
            0,
            "The liquid separates. The ideal model lets it go on following the piston, so these heads, "
            "flows and powers are not those of the real pump.",
        )
    separation = {
        "margin_m": margin,
        "occurs": occurs,
        "incipient": False,
        "cavity_share": None,
        **machine.least_margin(cycle),
    }
    summary = whole_summary(case, "ideal", results, separation, warnings)
    if not has_series:
        return Result(case, summary, np.empty(0), {})
    series = component_series(case, circuit, heads, flows)
    for name, detail in details.items():
        series |= {f"{name}.{quantity}": values for quantity, values in detail.series().items()}
    return Result(case, summary, _times(machine), series)


def _whole_network(machine: Machine, cycle: Cycle, pump: PumpCycle) -> tuple[Floats, Floats, Floats]:
    """Heads and flows through the cycle, and mean friction powers: steady, but for the two lines."""
    circuit, mean, samples = machine.circuit, cycle.mean, len(machine.revolution.angles)
    heads, flows = (values[:, None].repeat(samples, axis=1) for values in (mean.heads, mean.flows))
    friction_powers = steady_friction_powers(machine.case, circuit, mean)
    flows[circuit.links[machine.name]] = pump.flows[DELIVERY]
    for nodes, links, state in zip(machine.line_nodes, machine.line_links, cycle.lines, strict=True):
        heads[nodes], flows[links], friction_powers[links] = state.heads, state.flows, machine.friction_powers(state)
    return heads, flows, friction_powers


def _envelope(machine: Machine, values: Floats) -> Envelope:
    low, high = values.min(axis=1), values.max(axis=1)
    # Clipping keeps round-off out of the mean of a constant.
    return Envelope(np.minimum(np.maximum(machine.revolution.mean(values), low), high), low, high)


def _times(machine: Machine) -> Floats:
    """The first of two samples at one angle is set a hair early, so that time can serve as an index."""
    angles = machine.revolution.angles.copy()
    angles[:-1][np.diff(angles) == 0] -= 1e-9
    return angles / machine.pump.first_speed
