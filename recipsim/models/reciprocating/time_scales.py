"""The time steps that a reciprocating pump needs."""

from __future__ import annotations

from collections.abc import Iterator
from math import hypot, inf, pi, sqrt, tau
from typing import TYPE_CHECKING

from recipsim.hydraulics.basics import circle_area
from recipsim.models.compliance import least_capacity
from recipsim.models.reciprocating.lines import exposed_links, follow_line
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.system.devices.reciprocating_pump import PumpValve, ReciprocatingPump
from recipsim.system.schedule import highest_value

if TYPE_CHECKING:
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start


# A quarter of a degree, which draws a smooth diagram and divides the dead centres of most pumps evenly.
_STEPS_A_REVOLUTION = 1440
# In a stroke, however quick or short. With these, a stroke of 45° takes the usual step.
_STEPS_A_STROKE = 180
# For each cylinder, in a long run with perfect valves. That still follows the shape of each pulse.
_FEWEST_STEPS = 120
# In grid points times steps, which is some seconds. Such a run takes longer steps to stay within it.
_WORK_A_RUN = 1.5e9
# Of a column on its chamber. A longer step damps the dip that follows the late opening of a perfect valve.
_STEPS_A_RING = 48
# Half as many, since a disc opens gradually, and so rings the column less.
_STEPS_A_RING_OF_DISCS = 24
# In m of head. A column that rings by less is not worth a shorter step.
_LEAST_RING = 0.3
# In m. A pipe with less acceleration head is not worth a grid.
_LEAST_FOR_A_GRID = 0.05
# A disc flutters on its spring, which whole steps must follow.
_STEPS_A_FLUTTER = 40
# It rings far faster on the liquid. Whole steps need only be short enough to divide into parts.
_STEPS_A_DISC_RING = 4
# With these, the dip as it opens is right within about 2 %.
_PARTS_A_DISC_RING = 64
# A bare delivery pipe carries that ringing as sharp fronts. With these, their peaks are right within 2 % of the swing.
_STEPS_A_RING_IN_A_PIPE = 9
# The same in a bare suction pipe, where the chamber's gas rounds them off.
_STEPS_A_RING_IN_A_SUCTION_PIPE = 6
# Steps in a revolution. It bounds the cost of a very light disc, which rings at any rate.
_MOST_FOR_A_DISC = 6_000
# Steps in a revolution. It bounds the cost of a very stiff chamber, and a warning tells if it is too few.
_MOST_FOR_A_RING = 60_000


def longest_steps(start: Start, name: str, pump: ReciprocatingPump) -> Iterator[float]:
    revolution = tau / highest_value(pump.speed)
    yield from _for_valves(start, pump)
    # A disc opens over a millisecond or so, which leaves the column beside it little to ring with.
    steps, most = (_STEPS_A_RING_OF_DISCS, _MOST_FOR_A_DISC) if has_discs(pump) else (_STEPS_A_RING, _MOST_FOR_A_RING)
    yield from (max(period / steps, revolution / most) for period in ring_periods(start, name, pump))
    if start.is_elastic:
        yield from _for_waves(start, name, pump)


def ring_periods(start: Start, name: str, pump: ReciprocatingPump) -> Iterator[float]:
    """A compressible chamber opens late, with its piston under way, and the column beside it must then catch up."""
    if not pump.is_cushioned:
        return
    inlet, outlet = start.case.network.ends[name]
    speed, stroke_volume = highest_value(pump.speed), pump.head_end_volume
    capacity = least_capacity(start.case, pump)
    share = min(capacity * abs(start.head(outlet) - start.head(inlet)) / stroke_volume, 0.5)
    law = stroke_law(pump)
    opening_flow = speed * max(
        2 * law.radius * pump.chamber_areas[0] * law.quickness * sqrt(share * (1 - share)),
        law.pick_up * pump.chamber_areas[0],
    )
    for flange in (inlet, outlet):
        inertance = inertance_from(start, flange, name)
        if opening_flow * sqrt(inertance / capacity) > _LEAST_RING:
            # The quarter wave of an elastic pipe is slower still. With discs, the chamber's own ring sets the dip.
            pipes = follow_line(start.case, flange, name).links if start.is_elastic and not has_discs(pump) else ()
            travel = sum(start.travel_times.get(link, 0.0) for link in pipes)
            yield hypot(tau * sqrt(inertance * capacity), 4 * travel)


def has_discs(pump: ReciprocatingPump) -> bool:
    return bool(pump.suction_valve and pump.delivery_valve)


def _for_valves(start: Start, pump: ReciprocatingPump) -> Iterator[float]:
    period = tau / highest_value(pump.speed)
    usual, coarsest = period / max(_STEPS_A_REVOLUTION, 240 * pump.cylinders), period / (_FEWEST_STEPS * pump.cylinders)
    quickest = min(stroke.length for stroke in stroke_law(pump).strokes)
    usual, coarsest = min(usual, period * quickest / tau / _STEPS_A_STROKE), coarsest * quickest / pi
    if has_discs(pump):
        usual *= start.accuracy.step_factor_with_discs
    # Minutes of a long line would otherwise cost minutes. Perfect valves have nothing quick to miss.
    travel = sum(start.travel_times.values()) if start.is_elastic and not pump.opens_late else 0.0
    yield max(usual, min(sqrt((start.case.run.duration or 0.0) * travel / _WORK_A_RUN), coarsest))
    valves = (pump.suction_valve, pump.delivery_valve)
    if any(valves) != all(valves) or (pump.compliance and not any(valves)):
        # A perfect valve that opens with its piston under way is right only to half a step.
        yield period / (2 * _STEPS_A_REVOLUTION)
    for valve in filter(None, valves):
        if valve.mass and valve.spring_rate:
            yield max(tau * sqrt(valve.mass / valve.spring_rate) / _STEPS_A_FLUTTER, period / _MOST_FOR_A_DISC)
        if ring := disc_ring(start, pump, valve):
            yield max(ring / _STEPS_A_DISC_RING, period / _MOST_FOR_A_DISC)


def disc_ring(start: Start, pump: ReciprocatingPump, valve: PumpValve) -> float:
    """The period at which a disc rings on the liquid in the chamber as it opens, or 0 if it does not."""
    if not (valve.mass and pump.is_cushioned):
        return 0.0
    pressure_per_volume = start.case.conditions.specific_weight / least_capacity(start.case, pump)
    return tau * sqrt(valve.mass / (pressure_per_volume * valve.force_coefficient * circle_area(valve.seat) ** 2))


def steps_for_fronts(start: Start, name: str, pump: ReciprocatingPump) -> Iterator[float]:
    """The swing in a bare pipe needs these. The cavity in a chamber, and so a verdict on separation, does not."""
    inlet, outlet = start.case.network.ends[name]
    for flange, valve, steps in (
        (inlet, pump.suction_valve, _STEPS_A_RING_IN_A_SUCTION_PIPE),
        (outlet, pump.delivery_valve, _STEPS_A_RING_IN_A_PIPE),
    ):
        if start.is_elastic and valve and start.pipes.keys() & exposed_links(start.case, flange, name):
            ring = disc_ring(start, pump, valve) or inf
            yield max(ring / steps, tau / highest_value(pump.speed) / _MOST_FOR_A_DISC)


def longest_parts(start: Start, pump: ReciprocatingPump) -> Iterator[float]:
    """Of a time step, while a disc opens. Its ring sets the lowest head."""
    for valve in filter(None, (pump.suction_valve, pump.delivery_valve)):
        yield tau / highest_value(pump.speed) / (4 * _STEPS_A_REVOLUTION)
        if ring := disc_ring(start, pump, valve):
            yield ring / _PARTS_A_DISC_RING


def inertance_from(start: Start, flange: str, pump: str) -> float:
    """Of the unbranched line from a pump, with the neck of the vessel that ends it."""
    line = follow_line(start.case, flange, pump)
    end = start.case.nodes.get(line.nodes[-1])
    return line.inertance(start.circuit) + (end.neck_inertance(start.case.conditions.gravity) if end else 0.0)


def strikes_a_column(simulation: Simulation, pump: str) -> bool:
    """Whether the first inertia beside a pump is that of a neck, or of a pipe too short for a grid."""
    start = simulation.start
    for flange in start.case.network.ends[pump]:
        pipes = [link for link in follow_line(start.case, flange, pump).links if link in start.pipes]
        if inertance_from(start, flange, pump) and not (pipes and pipes[0] in simulation.parts.grids):
            return True
    return False


def _for_waves(start: Start, name: str, pump: ReciprocatingPump) -> Iterator[float]:
    """A pipe that a piston accelerates needs a grid, or the overshoot of its waves is lost."""
    speed = highest_value(pump.speed)
    law = stroke_law(pump)
    jolt = pump.chamber_areas[0] * law.radius * law.sharpness * speed**2 / start.case.conditions.gravity
    # A pick-up sends the same wave into a pipe however short it is.
    least_head = 0.0 if law.pick_up else _LEAST_FOR_A_GRID
    for flange in start.case.network.ends[name]:
        pipes = {link: start.pipes[link] for link in follow_line(start.case, flange, name).links if link in start.pipes}
        heads = {link: jolt * pipe.length / start.area(link) for link, pipe in pipes.items()}
        for link, head in heads.items():
            if head > max(0.2 * sum(heads.values()), least_head):
                travel = start.travel_times[link]
                shortest = 2e-5 if pipes[link].length < 1 else 0.0
                yield max(travel / 4, min(travel, 1e-4), tau / speed / 200_000, shortest)
