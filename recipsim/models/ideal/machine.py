"""The pump and its lines, set up once and then turned at any speed."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from math import degrees, inf, tau
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError
from recipsim.kernels.column import ChainState
from recipsim.kernels.compiler import Floats
from recipsim.models.compliance import likely_wave_speed
from recipsim.models.ideal.lines import follow_settings, pulsating_line
from recipsim.models.network.circuit import build_circuit
from recipsim.models.network.operating_point import Operation, operate
from recipsim.models.network.places import ROUND_OFF, Places, first_lowest
from recipsim.models.network.posedness import check_determined
from recipsim.models.reciprocating.lines import OUTFLOW, SIDES, Line, node_sides
from recipsim.models.reciprocating.moments import moment_of
from recipsim.models.reciprocating.pick_up import refuse_rigid_columns
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.rods import missing_rods
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.models.reciprocating.wavelengths import Reach, pulse_reaches, too_long_for_a_column
from recipsim.models.warnings import case_warnings, ignored_keys
from recipsim.summary import Where
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump


class Cycle(NamedTuple):
    """One revolution: the balance of the mean flows, each line through it, each node's lowest head, each margin."""

    speed: float
    mean: Operation
    lines: list[ChainState]
    lowest_heads: Floats
    margins: Floats


class Machine:
    def __init__(self, case: Case) -> None:
        pumps = case.pistons
        if len(pumps) != 1:
            remedy = "the rigid or the elastic model, which take any number" if pumps else "the steady model"
            raise InputError(
                f"the ideal model needs exactly one reciprocating_pump, and this has {len(pumps)}. "
                f"Use {remedy}: --model {'elastic' if pumps else 'steady'}.",
                key="layout",
            )
        [(self.name, self.pump)] = pumps.items()
        if not self.pump.first_speed:
            raise InputError(
                "the ideal model needs a pump that turns. Use rigid or elastic.", table=self.name, key="speed"
            )
        refuse_rigid_columns(case, self.name, "ideal")
        self.case, self.circuit = case, build_circuit(case)
        check_determined(self.circuit)
        self.lines = [pulsating_line(case, self.name, side) for side in OUTFLOW]
        self.line_nodes = [np.array([self.circuit.nodes[node] for node in line.nodes]) for line in self.lines]
        self.line_links = [np.array([self.circuit.links[link] for link in line.links], int) for line in self.lines]
        self.revolution, self._swept_a_radian = revolve(self.pump), self.pump.displacement / tau
        self.law, self._settings = stroke_law(self.pump), self.circuit.settings
        self._reaches: list[Reach] = []
        self.places = Places(case, self.circuit)
        self.sides = node_sides(case, self.name)
        levels = [(self.sides.get(name), float(tank.first_level)) for name, tank in case.tanks.items()]
        self.highest_levels = [max((level for at, level in levels if at == side), default=-inf) for side in OUTFLOW]
        self.standing_warnings = [*case_warnings(case, self.circuit), *missing_rods(case), *ignored_keys(case, "ideal")]
        self._place_sides = np.array([self.sides.get(place.node, -1) for place in self.places.all])

    def with_speed_of(self, pump: ReciprocatingPump) -> "Machine | None":
        """A copy for a pump that differs only in its speed, or None if more than its flow would follow from that.

        The copy shares this `case`, so its speed is to be read from `pump`.
        """
        is_scheduled = isinstance(pump.speed, tuple) or isinstance(self.pump.speed, tuple)
        if is_scheduled or pump.measured_flow or pump.motor or self.circuit.regulators:
            return None
        machine, fixed_flows = copy(self), self.circuit.fixed_flows.copy()
        fixed_flows[self.circuit.links[self.name]] = pump.mean_flow
        machine.pump, machine.circuit = pump, replace(self.circuit, fixed_flows=fixed_flows)
        return machine

    def turn(self, speed: float) -> Cycle:
        """Slip is a steady leak back past the pump: it lowers the mean flow and leaves the ripple alone."""
        fixed_flows = self.circuit.fixed_flows.copy()
        fixed_flows[self.circuit.links[self.name]] *= speed / self.pump.first_speed
        mean = operate(self.circuit, fixed_flows)
        states = [self.drive(line, side, speed, mean) for side, line in enumerate(self.lines)]
        lowest_heads = mean.heads.copy()
        for nodes, state in zip(self.line_nodes, states, strict=True):
            lowest_heads[nodes] = state.heads.min(axis=1)
        return Cycle(speed, mean, states, lowest_heads, self.places.margins(lowest_heads))

    def wavelength_warnings(self, cycle: Cycle) -> Iterator[str]:
        # The reaches serve all speeds, unless the capacity of a vessel follows its head.
        if not self._reaches or self.case.vessels:
            self._reaches[:] = pulse_reaches(self.case, self.circuit, cycle.mean.heads)
        return too_long_for_a_column(
            self._reaches, self.name, self.revolution.highest_order * cycle.speed / tau, "ideal"
        )

    def wave_margin(self, cycle: Cycle) -> float:
        """The least margin, if a wave overshoots by the whole of the largest step in the acceleration head.

        That doubles the acceleration head of a simplex, whose stroke starts from rest. Where one chamber takes over
        from another, the step is from slowing to speeding, and so up to twice as large.
        """
        lowest_heads = cycle.lowest_heads.copy()
        for side, nodes in enumerate(self.line_nodes):
            lowest_heads[nodes[:-1]] -= self.wave_overshoots(side, cycle.speed)
        return float(self.places.margins(lowest_heads).min())

    def wave_overshoots(self, side: int, speed: float) -> Floats:
        """That overshoot at each node of a line but the last, from the pump outwards."""
        inertances = self.circuit.resistances["inertance"][self.line_links[side]]
        to_the_far_end: Floats = np.cumsum(inertances[::-1])[::-1]
        return to_the_far_end * self._sudden_change(self.ripple_rate(side, speed), side, speed)

    def _sudden_change(self, rate: Floats, side: int, speed: float) -> float:
        """A cam's acceleration need not step. A change is as good as a step if it is over before a wave returns."""
        step, angles = np.abs(rate - np.roll(rate, 1)).max(), self.revolution.angles
        if not self.pump.motion:
            return float(step)
        pipes = [link for link in self.lines[side].links if link in self.case.pipes]
        travel_time = sum(self.case.pipes[pipe].length / likely_wave_speed(self.case, pipe) for pipe in pipes)
        earlier = np.interp((angles - min(2 * travel_time * speed, tau / 4)) % tau, angles, rate)
        return float(max(step, np.abs(rate - earlier).max()))

    def waves_could_overturn(self, cycle: Cycle) -> bool:
        """Whether the liquid holds together here, but may not in pipes that carry waves."""
        if cycle.margins.min() < -ROUND_OFF:
            return False
        return self.wave_margin(cycle) < -ROUND_OFF or any(self.wavelength_warnings(cycle))

    def ripple(self, side: int, speed: float) -> Floats:
        """Flow out of the pump on one side, less its mean."""
        swept: Floats = self.revolution.motion.flow[side]
        return OUTFLOW[side] * speed * (swept - self._swept_a_radian)

    def ripple_rate(self, side: int, speed: float) -> Floats:
        change: Floats = self.revolution.motion.flow_change[side]
        return OUTFLOW[side] * speed**2 * change

    def drive(self, line: Line, side: int, speed: float, mean: Operation) -> ChainState:
        state = line.drive(self.circuit, mean, self.ripple(side, speed), self.ripple_rate(side, speed))
        if self._settings:
            follow_settings(self._settings, line, state)
        return state

    def friction_powers(self, state: ChainState) -> Floats:
        return self.case.conditions.specific_weight * self.revolution.mean(state.flows * state.losses)

    def margins(self, cycle: Cycle, side: int | None = None) -> Floats:
        """The margin at each place, or infinity at those that are not on the given side."""
        return cycle.margins if side is None else np.where(self._place_sides == side, cycle.margins, np.inf)

    def least_margin(self, cycle: Cycle, side: int | None = None) -> Where:
        """Where and when the margin is least."""
        place = self.places.all[first_lowest(self.margins(cycle, side))]
        side, angle = self.sides.get(place.node), None
        if side is not None and place.node in self.lines[side].nodes[:-1]:
            heads = cycle.lines[side].heads[self.lines[side].nodes.index(place.node)]
            # Of equal lows, quote the one on the first chamber's own stroke.
            first = self.revolution.after(self.law.strokes[side].start)
            sample = (first + first_lowest(np.concatenate((heads[first:], heads[:first])))) % len(heads)
            angle = round(degrees(self.revolution.angles[sample]), 9) if cycle.speed else None
        return {
            "component": place.component,
            "place": f'in the cylinder of "{self.name}"' if place.component == self.name else place.words,
            "stroke": None if side is None else SIDES[side],
            "crank_angle_deg": angle,
            **moment_of(self.pump, angle),
        }
