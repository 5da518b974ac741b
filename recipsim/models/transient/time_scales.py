"""The longest time step that resolves each thing in a case, and how long a run should last."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf, sqrt, tau
from typing import NamedTuple

import numpy as np

from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.lines import follow_line
from recipsim.models.rotodynamic.characteristic import setting
from recipsim.models.rotodynamic.rotors import rated_point
from recipsim.models.transient.start import Start
from recipsim.system.devices.pipe import CheckValve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.devices.vessel import Necked, SurgeTank, Vessel
from recipsim.system.schedule import highest_value

_STEPS_A_REVOLUTION = 1440
_STEPS_A_RIGID_RUN = 20_000
_STEPS_A_RING, _LEAST_RING = 48, 0.3
_MOST_FOR_A_DISC, _MOST_FOR_A_RING, _WORK_A_REVOLUTION = 20_000, 60_000, 2e7
_REACHES = 256
_WORK_BUDGET = 2e9


class Ring(NamedTuple):
    pump: str
    period: float
    revolution: float


def last_event(start: Start) -> float:
    return max((time for times in _event_times(start) for time in times), default=0.0)


def default_duration(start: Start, period: float, travel: Floats) -> float | None:
    if not start.has_events and any(pump.first_speed for pump in start.pistons.values()):
        return None
    return last_event(start) + max(10.0, 4 * period, 20 * float(travel.max(initial=0)), *_swing_periods(start))


def longest_step(start: Start, travel: Floats, duration: float | None) -> float:
    steps = [step for pump in start.pistons.values() for step in _piston_steps(start, pump)]
    for ring in chamber_rings(start):
        affordable = max(ring.revolution / _MOST_FOR_A_RING, sqrt(ring.revolution * travel.sum() / _WORK_A_REVOLUTION))
        steps.append(max(ring.period / _STEPS_A_RING, affordable))
    steps += [period / 200 for period in _swing_periods(start)]
    if start.is_elastic:
        steps += _waves_beside_pumps(start)
    needed = min(steps, default=inf)
    wanted = min(_event_steps(start), default=inf)
    if len(travel):
        # A piston's own steps already resolve whatever waves it sends.
        if not start.pistons or start.has_events:
            wanted = min(wanted, travel.sum() / _REACHES, max(float(np.median(travel)) / 8, travel.mean() / 32))
        wanted = min([wanted, *_friction_steps(start)])
        affordable = sqrt((duration or 0.0) * float(travel.sum()) / _WORK_BUDGET)
        wanted = max(wanted, min(affordable, travel.sum() / _REACHES))
        # A lumped pipe of nearly a reach overshoots a sharp front by some per cent, so it is given that reach.
        step = min(needed, wanted)
        awkward = travel[(travel < step) & (travel > max(0.3 * step, affordable))]
        if not start.pistons:
            wanted = awkward.min(initial=wanted)
    elif duration:
        wanted = min(wanted, duration / _STEPS_A_RIGID_RUN)
    step = min(needed, wanted)
    # A spool, a dampener or a sudden event must not force millions of steps on a long run.
    return float(step if start.pistons else max(step, min((duration or 0.0) / 2e6, travel.sum() / 8 or inf)))


def _piston_steps(start: Start, pump: ReciprocatingPump) -> Iterator[float]:
    period = tau / highest_value(pump.speed)
    yield period / max(_STEPS_A_REVOLUTION, 240 * pump.cylinders)
    for valve in filter(None, (pump.suction_valve, pump.delivery_valve)):
        yield period / (2 * _STEPS_A_REVOLUTION)
        if valve.mass and valve.spring_rate:
            yield max(tau * sqrt(valve.mass / valve.spring_rate) / 40, period / _MOST_FOR_A_DISC)
        if valve.mass and pump.dead_volume:
            # The disc rings on the liquid in the chamber as it opens, and that sets the lowest head.
            stiffness = start.bulk_modulus * valve.force_coefficient * circle_area(valve.seat) ** 2 / pump.dead_volume
            yield max(tau * sqrt(valve.mass / stiffness) / 16, period / _MOST_FOR_A_DISC)


def chamber_rings(start: Start) -> Iterator[Ring]:
    """A compressible chamber opens late, with its piston under way, and the column beside it must then catch up."""
    for name, pump in start.pistons.items():
        inlet, outlet = start.case.network.ends[name]
        if not pump.dead_volume:
            continue
        speed, stroke_volume = highest_value(pump.speed), pump.chamber_areas[0] * pump.stroke
        capacity = pump.dead_volume * start.case.conditions.specific_weight / start.bulk_modulus
        share = min(capacity * abs(start.head(outlet) - start.head(inlet)) / stroke_volume, 0.5)
        opening_flow = speed * stroke_volume * sqrt(share * (1 - share))
        for flange in (inlet, outlet):
            inertance = _inertance_from(start, flange, name)
            if opening_flow * sqrt(inertance / capacity) > _LEAST_RING:
                yield Ring(name, tau * sqrt(inertance * capacity), tau / speed)


def _inertance_from(start: Start, flange: str, pump: str) -> float:
    """Of the unbranched line from a pump, with the neck of the vessel that ends it."""
    line = follow_line(start.case, flange, pump)
    end = start.case.components.get(line.nodes[-1])
    neck = end.neck_inertance(start.case.conditions.gravity) if isinstance(end, Necked) else 0.0
    return line.inertance(start.circuit) + neck


def _waves_beside_pumps(start: Start) -> Iterator[float]:
    """A pipe that a piston accelerates needs a grid, or the overshoot of its waves is lost."""
    for pump, _, line in start.pump_lines():
        speed, pipes = (
            highest_value(pump.speed),
            {name: start.pipes[name] for name in line.links if name in start.pipes},
        )
        jolt = pump.chamber_areas[0] * pump.stroke / 2 * speed**2 / start.case.conditions.gravity
        heads = {name: jolt * pipe.length / start.area(name) for name, pipe in pipes.items()}
        for name, head in heads.items():
            if head > max(0.2 * sum(heads.values()), 0.05):
                travel = start.travel_times[name]
                yield max(travel / 4, min(travel, 1e-4), tau / speed / 200_000, 2e-5 * (pipes[name].length < 1))


def _event_times(start: Start) -> Iterator[list[float]]:
    for part in start.case.components.values():
        for key in part.events:
            schedule = getattr(part, key)
            yield [time for time, _ in schedule] if isinstance(schedule, tuple) else [schedule]


def _event_steps(start: Start) -> Iterator[float]:
    for times in _event_times(start):
        if ramps := [later - earlier for earlier, later in pairwise(times) if later > earlier]:
            yield max(min(ramps) / 16, sum(ramps) / 400)
    for name, pump in start.case.of_type(RotodynamicPump):
        if pump.trip is not None and pump.inertia and (speed := setting(pump, "speed")):
            work = rated_point(pump, start.circuit.characteristics[name]).work or 0.0
            yield pump.inertia * speed**2 / (start.case.conditions.specific_weight * work or inf) / 40 or inf
    for _, valve in start.case.of_type(CheckValve):
        yield valve.closing_time / 16 or inf


def _friction_steps(start: Start) -> Iterator[float]:
    """Friction is explicit on a grid, so the loss in one reach must stay small beside the impedance."""
    slopes = start.circuit.losses(np.maximum(np.abs(start.state.flows), 0.5 * start.circuit.areas))[1]
    inertances = start.circuit.resistances["inertance"]
    for name in start.pipes:
        link = start.circuit.links[name]
        yield 0.05 * inertances[link] / slopes[link] if slopes[link] else inf


def _swing_periods(start: Start) -> Iterator[float]:
    """Of each vessel or surge tank against the pipes that meet it."""
    case = start.case
    stores: list[tuple[str, Vessel | SurgeTank]] = [*case.of_type(Vessel), *case.of_type(SurgeTank)]
    for name, store in stores:
        capacity = start.capacity(name, store)
        lengths = [
            pipe.length / circle_area(pipe.bore)
            for link in case.network.links_at[name]
            if (pipe := start.pipes.get(link))
        ]
        if capacity and lengths:
            yield tau * sqrt(capacity * max(lengths) / case.conditions.gravity)
