"""Warnings about a run in time."""

from collections.abc import Iterator
from math import inf, tau

import numpy as np

from recipsim.hydraulics.waves import joukowsky_head
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.devices import KINDS
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.compliance import likely_wave_speed
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.wavelengths import pulse_reaches, too_long_for_a_column
from recipsim.models.transient.add_nodes import is_infinite
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.start import Start
from recipsim.models.transient.time_scales import chamber_rings
from recipsim.models.warnings import short_of_npsh
from recipsim.result import Summary
from recipsim.system.devices.pipe import Valve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump, Turbine
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.vessel import Accumulator, AirValve, ReliefValve, SurgeTank, Vessel
from recipsim.system.profile import elevation_holder
from recipsim.system.schedule import is_gradual, lowest_value

_FEWEST_REACHES = 6
_ERROR_OF_A_DIP, _FEWEST_STEPS_A_RING = 0.1, 20
_WALL_KEYS = ("wave_speed", "material", "youngs_modulus")


def listed(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def setting_warnings(simulation: Simulation) -> Iterator[str]:
    """What was assumed or ignored, whatever the speed."""
    start, case = simulation.start, simulation.start.case
    if start.is_elastic:
        bare = [name for name, pipe in start.pipes.items() if not any(getattr(pipe, key) for key in _WALL_KEYS)]
        if bare and not case.run.wave_speed:
            yield (
                f"The walls of {listed(bare)} are taken as rigid, which gives the fastest waves. "
                "State wave_speed, or wall and material; or run.wave_speed for all."
            )
        beside = [link for _, _, line in start.pump_lines() for link in line.links if link in start.pipes]
        if lumped := [name for name in beside if name not in simulation.parts.grids and start.pipes[name].length >= 1]:
            yield f"The time step is too long for waves in {listed(lumped)}, so their overshoot may be lost."
    else:
        stated = [
            f"{name}.{key}"
            for name, pipe in start.pipes.items()
            for key in pipe.transient_keys
            if key in pipe.model_fields_set
        ]
        if stated:
            yield f"The rigid model ignores {listed(stated)}."
    yield from _chamber_warnings(simulation)
    if lumped := [name for name in case.output.points if name not in simulation.parts.grids]:
        yield f"output.points is ignored for {listed(lumped)}: in a rigid column, heads run straight between the ends."
    if start.has_events:
        for name, part in case.components.items():
            if is_infinite(part):
                yield f"{name} has no size, so it holds its head through every event, as a tank would."
            elif isinstance(part, RotodynamicPump | Turbine) and part.flow:
                yield f"{name} keeps its fixed flow through every event, whatever head that takes."
            elif isinstance(part, Valve) and not part.k and is_gradual(part.opening):
                yield f"{name} has k = 0, so it throttles nothing until it is fully shut, and then slams. Give it a k."
            elif isinstance(part, Tank) and lowest_value(part.level) < part.height <= part.first_level:
                yield f"The level of {name} falls below its outlet. Air would then enter, which is not modelled."


def _chamber_warnings(simulation: Simulation) -> Iterator[str]:
    for name, pump in simulation.start.pistons.items():
        if not pump.dead_volume and any(valve and valve.mass for valve in (pump.suction_valve, pump.delivery_valve)):
            yield (
                f"The discs of {name} close late on incompressible chambers. That is an impact, so the lowest and "
                f"highest heads depend on the time step. State {name}.dead_volume."
            )
    ring = min(chamber_rings(simulation.start), key=lambda ring: ring.period, default=None)
    if ring and ring.period < _FEWEST_STEPS_A_RING * simulation.stepping.time_step:
        yield (
            f"The liquid beside {ring.pump} rings on its chambers faster than the time step follows, so the "
            f'margin may be too hopeful. Try run.time_step = "{ring.period / 50:.1e} s".'
        )


def outcome_warnings(simulation: Simulation, results: dict[str, Summary]) -> Iterator[str]:
    case, parts = simulation.start.case, simulation.parts
    for name, part in case.components.items():
        found = results[name]
        if any(link["kind"] == KINDS[Storage] for link in parts.inner_links.get(name, ())):
            yield from _store_warnings(simulation, name, part)
        if isinstance(part, AirValve) and found["air_volume_max_m3"]:
            yield f"{name} lets in up to {found['air_volume_max_m3']:.3g} m³ of air, which is taken to stay beside it."
        if isinstance(part, ReliefValve) and found["vented_volume_m3"] and not simulation.start.has_events:
            yield f"{name} opens in steady running."
        if isinstance(part, ReciprocatingPump):
            yield from _piston_warnings(simulation, name, part, found)
    yield from _hidden_high_points(simulation, results)
    yield from wavelength_warnings(simulation.start)
    coarse = [name for name in simulation.start.pipes if results[name].get("reaches", inf) < _FEWEST_REACHES]
    if parted := [name for name in coarse if results[name]["cavity_max_m3"]]:
        yield (
            f"A cavity opens in {listed(parted)}, on a grid too coarse for the peak as it closes. "
            "Shorten run.time_step until that peak stays."
        )
    if simulation.start.has_events and not simulation.start.is_elastic and (fast := list(_too_fast(simulation))):
        yield (
            f"The flow in {listed(fast)} changes too fast for the rigid model, which has no pressure waves. "
            "Its extremes may be far off, either way: use the elastic model."
        )


def wavelength_warnings(start: Start) -> Iterator[str]:
    if not start.is_elastic:
        reaches = pulse_reaches(start.case, start.circuit, start.state.heads)
        for name, pump in start.pistons.items():
            yield from too_long_for_a_column(
                reaches, name, revolve(pump).highest_order * pump.first_speed / tau, "rigid"
            )


def _piston_warnings(simulation: Simulation, name: str, pump: ReciprocatingPump, found: Summary) -> Iterator[str]:
    if (found["npsh_margin_m"] or 0.0) < 0:
        yield short_of_npsh(name, -found["npsh_margin_m"])
    if pump.suction_valve and pump.suction_valve.mass and pump.dead_volume:
        lowest = found["chamber_head_min_m"]
        dip = found["inlet_head_min_m"] - pump.elevation - lowest
        if HELD_UP <= lowest - simulation.start.case.conditions.separation_head < _ERROR_OF_A_DIP * dip:
            yield (
                f"The head in {name} dips as its suction valve opens, and the margin left is within the error of "
                "that dip. Cavitation may have begun: try a quarter of the run.time_step."
            )


def _too_fast(simulation: Simulation) -> Iterator[str]:
    """A swing past a tenth of Joukowsky's means that the flow changed within a few round trips of a wave."""
    start = simulation.start
    for name, pipe in start.pipes.items():
        link, speed = simulation.parts.links[name], likely_wave_speed(start.case, pipe)
        change = (link["flow_max"] - link["flow_min"]) / start.area(name)
        swing = max(node["head_max"] - node["head_min"] for node in simulation.parts.ends(name))
        if swing > max(0.1 * joukowsky_head(speed, change, start.case.conditions.gravity), 1.0) and pipe.length > 20:
            yield name


def _store_warnings(simulation: Simulation, name: str, part: object) -> Iterator[str]:
    store, [link] = simulation.parts.devices[name], simulation.parts.inner_links[name]
    if store["gas_volume_max"] >= store["most_volume"] - 1e-9 * abs(store["most_volume"]):
        has_bladder = isinstance(part, Vessel) and part.precharge
        after = (
            "no longer protects the line"
            if has_bladder or isinstance(part, Accumulator)
            else "would let gas into the line"
        )
        is_flat = store["gas_volume_min"] >= store["most_volume"] - 1e-9 * abs(store["most_volume"])
        fault = "stays empty, and so never protects the line" if is_flat else f"empties, and then {after}"
        yield f"{name} {fault}. {'Lower its precharge or make' if has_bladder else 'Make'} it larger."
    if isinstance(part, Accumulator):
        if store["gas_volume_min"] <= store["least_volume"] + 1e-9 * abs(store["least_volume"]):
            yield f"The ram of {name} reaches the top of its travel."
        inflow = link["flow_sum"] / simulation.clock["step"]
        if not simulation.start.has_events and abs(inflow) > 1e-3 * simulation.start.flow_scale:
            yield f"The ram of {name} keeps {'rising' if inflow > 0 else 'falling'}: it gains {inflow * 1e3:.3g} L/s."
    elif isinstance(part, SurgeTank) and part.one_way and link["flow_min"] < 0:
        yield f"{name} feeds the line, and is not refilled during the run."


def _hidden_high_points(simulation: Simulation, results: dict[str, Summary]) -> Iterator[str]:
    """A main left lying flat may really climb to its tank, and would then separate sooner."""
    case = simulation.start.case
    network, limit = case.network, case.conditions.separation_head
    for name, tank in case.of_type(Tank):
        if tank.elevation is not None or tank.first_level <= tank.height:
            continue
        for link in network.links_at[name]:
            if (pipe := simulation.start.pipes.get(link)) is None:
                continue
            far = network.other_end(link, name)
            holder, height = elevation_holder(network, case.components, link, far), network.elevations[far]
            lows = np.array([simulation.parts.nodes[end]["head_min"] for end in network.ends[link]])
            if grid := simulation.parts.grids.get(link):
                lows = simulation.grid_lows(link) + np.linspace(
                    grid["inlet_floor"], grid["outlet_floor"], grid["count"]
                )
            along = np.linspace(0, pipe.length, 101)
            lows = np.interp(
                along, np.linspace(0, pipe.length, len(lows)), lows[:: 1 if network.ends[link][0] == far else -1]
            )
            is_hidden = (lows - np.minimum(height + along, tank.first_level)).min() < limit
            if is_hidden and not results[link]["cavity_max_m3"]:
                yield (
                    f"The default elevation of {name} may hide separation: {link} would separate if it climbed early "
                    f"from {holder} to the tank's level. State that elevation, and put a junction at each high point."
                )
