"""Warnings about a run in time."""

from collections.abc import Iterator, Mapping
from math import inf, tau

import numpy as np

from recipsim.hydraulics.waves import joukowsky_head
from recipsim.messages import Message
from recipsim.models.compliance import likely_wave_speed
from recipsim.models.devices.pipe import PipeResults
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.wavelengths import pulse_reaches, too_long_for_a_column
from recipsim.models.transient.free_gas import gas_without_effect, released_in
from recipsim.models.transient.periodic.search import Search
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.start import Start
from recipsim.models.warnings import listed, unused_keys
from recipsim.summary import Solver
from recipsim.system.profile import elevation_holder

# A judgement: on a coarser grid, a cavity is placed too roughly for the peak as it closes.
_FEWEST_REACHES = 6
# Nothing real makes energy, or makes or loses liquid, and a sound run keeps such errors under a tenth of this.
_MOST_UNEXPLAINED = 0.01
# Energy goes as the square of a swing, so this takes 2 % off one: as much as the check of convergence allows.
_MOST_ENERGY_LOST = 0.04
_WALL_KEYS = ("wave_speed", "material", "youngs_modulus")
# Of Joukowsky's head. A larger swing means that the flow changed within a few round trips of a wave.
_FAST_SWING = 0.1
# In m. A smaller swing is not worth a warning, however fast it is.
_LEAST_FAST_SWING = 1.0
# In m. A wave returns along a shorter pipe in some hundredths of a second, which few events outrun.
_SHORTEST_FOR_WAVES = 20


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
        yield from _endless_ringing(simulation)
    elif stated := unused_keys(case, "rigid"):
        yield f"The rigid model ignores {listed(stated)}."
    if case.run.gas_release and not (start.is_elastic and any(released_in(case, pipe) for pipe in case.pipes.values())):
        yield (
            "run.gas_release is ignored. It needs the elastic model, some free_gas, no reciprocating pump, and a "
            "liquid that does not boil at atmospheric pressure."
        )
    if idle := gas_without_effect(case):
        yield (
            f"The run ignores {listed(idle)}. That is a share at atmospheric pressure, at which this liquid boils, "
            "and so holds no other gas."
        )
    if lumped := [name for name in case.output.points if name not in simulation.parts.grids]:
        yield f"output.points is ignored for {listed(lumped)}: in a rigid column, heads run straight between the ends."
    for device in start.circuit.devices.values():
        yield from device.assumptions(simulation)


def outcome_warnings(simulation: Simulation, results: Mapping[str, PipeResults]) -> Iterator[str]:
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


def run_warnings(
    simulation: Simulation, search: Search | None, solver: Solver, objection: str | None, *, is_creeping: bool
) -> list[str]:
    """`objection` is why the extremes may not be past, and `is_creeping` tells that it is only a mud's creep."""
    stepping, warnings = simulation.stepping, []
    if search and not search.is_periodic:
        cause = f"no periodic state was found in {search.cycles} revolutions"
        cause = "the periodic state is unstable" if search.is_unstable else cause
        cause = cause if stepping.cycle else "the pumps' speeds have no short common period"
        warning = f"Each revolution differs: {cause}. The results come from a few, and others may be worse."
        if search.swing_scatter:
            warning += f" Allow for swings of head that are {search.swing_scatter:.0%} wider."
        warnings.append(warning)
    if search and solver["duration_s"] < 0.999 * stepping.cycle * stepping.time_step:
        warnings.append("run.duration is less than a revolution, so the extremes cover only a part of one.")
    if objection and is_creeping:
        warnings.append(
            Message(
                "The surge is over when the run ends at {end:.4g} s, but the liquid still creeps, so its extremes may "
                "not be past: {objection}. State a longer run.duration to follow that.",
                end=solver["duration_s"],
                objection=objection,
            )
        )
    elif objection and stepping.is_open_ended:
        warnings.append(
            f"The run was given up at {solver['duration_s']:.4g} s, and its extremes may not be past: {objection}. "
            "State a longer run.duration to follow it further."
        )
    elif objection:
        warnings.append(
            f"The run ends at {solver['duration_s']:.4g} s, and its extremes may not be past: {objection}. "
            "Lengthen run.duration, or leave it out."
        )
    return [*warnings, *balance_warnings(solver["volume_balance_error"], solver["energy_balance_error"])]


def balance_warnings(volume_error: float, energy_error: float) -> Iterator[str]:
    """The errors are shares, and positive where something is missing at the end."""
    if abs(volume_error) > _MOST_UNEXPLAINED:
        yield f"The volume balance is out by {volume_error:.1%}. Shorten run.time_step."
    if energy_error > _MOST_ENERGY_LOST:
        yield (
            f"The energy balance does not close: {energy_error:.1%} is lost that no law of loss counts. An impact, "
            "such as a cavity's collapse, rightly loses some. But so does too long a time step, and later peaks are "
            "then too low. Shorten run.time_step, and trust the peaks that stay."
        )
    elif energy_error < -_MOST_UNEXPLAINED:
        yield (
            f"The energy balance does not close: the run gains {-energy_error:.1%} from nowhere. No real system does, "
            "so its swings and peaks are uncertain. Shorten run.time_step until the gain is gone."
        )


def wavelength_warnings(start: Start) -> Iterator[str]:
    if not start.is_elastic:
        reaches = pulse_reaches(start.case, start.circuit, start.state.heads)
        for name, pump in start.pistons.items():
            yield from too_long_for_a_column(
                reaches, name, revolve(pump).highest_order * pump.first_speed / tau, "rigid"
            )


def _endless_ringing(simulation: Simulation) -> Iterator[str]:
    """A lossless pipe magnifies a harmonic that meets one of its notes without limit, however high both are."""
    start = simulation.start
    start = simulation.start
    for pump, _, line in start.pump_lines():
        pipes = [start.pipes[link] for link in line.links if link in simulation.parts.grids]
        is_lossless = all(pipe.is_frictionless and not (pipe.loss_coefficient or pipe.creep) for pipe in pipes)
        if pump.is_bare and 0 < len(pipes) == len(line.links) and is_lossless and line.nodes[-1] in start.case.tanks:
            yield (
                f"Nothing damps the waves in {listed(list(line.links))}, so they may build up from stroke to stroke "
                "as in no real pipe. State a roughness in place of a friction factor of 0."
            )


def _too_fast(simulation: Simulation) -> Iterator[str]:
    """The pipes whose flow changed too fast for a rigid column."""
    start = simulation.start
    for name, pipe in start.pipes.items():
        link, speed = simulation.parts.links[name], likely_wave_speed(start.case, name)
        change = (link["flow_max"] - link["flow_min"]) / start.area(name)
        swing = max(node["head_max"] - node["head_min"] for node in simulation.parts.ends(name))
        joukowsky = joukowsky_head(speed, change, start.case.conditions.gravity)
        if swing > max(_FAST_SWING * joukowsky, _LEAST_FAST_SWING) and pipe.length > _SHORTEST_FOR_WAVES:
            yield name


def _hidden_high_points(simulation: Simulation, results: Mapping[str, PipeResults]) -> Iterator[str]:
    """A main left lying flat may really climb to its tank, and would then separate sooner."""
    case = simulation.start.case
    network, limit = case.network, case.conditions.separation_head
    for name, tank in case.tanks.items():
        if tank.elevation is not None or tank.first_level <= tank.height:
            continue
        for link in network.links_at[name]:
            if (pipe := simulation.start.pipes.get(link)) is None:
                continue
            far = network.other_end(link, name)
            holder, height = elevation_holder(network, case.components, link, far), network.elevations[far]
            envelope = simulation.envelope(link)
            lows = envelope.lows + envelope.heights
            along = np.linspace(0, pipe.length, 101)
            lows = np.interp(
                along, np.linspace(0, pipe.length, len(lows)), lows[:: 1 if network.ends[link].inlet == far else -1]
            )
            is_hidden = (lows - np.minimum(height + along, tank.first_level)).min() < limit
            if is_hidden and not results[link]["cavity_max_m3"]:
                yield (
                    f"The default elevation of {name} may hide separation: {link} would separate if it climbed early "
                    f"from {holder} to the tank's level. State that elevation, and put a junction at each high point."
                )
