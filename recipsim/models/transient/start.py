"""The steady state of the mean flow, from which a run starts, and the scales that follow from it."""

from collections.abc import Iterator
from functools import cached_property
from math import degrees, sqrt, tau

import numpy as np

from recipsim.errors import InputError
from recipsim.hydraulics.waves import MATERIALS, wave_speed
from recipsim.kernels.compiler import Floats
from recipsim.models.circuit import build_circuit
from recipsim.models.control_valves import followed_settings
from recipsim.models.lines import Line, follow_line, holds_its_head
from recipsim.models.operating import operate
from recipsim.models.posedness import check_determined
from recipsim.models.revolution import revolve
from recipsim.system.case import Case
from recipsim.system.conduits import Pipe
from recipsim.system.protection import SurgeTank, Vessel
from recipsim.system.reciprocating import ReciprocatingPump
from recipsim.system.schedule import highest_value

FREE_GAS = 1e-7


def _gas_in_pipes(case: Case) -> float:
    return FREE_GAS if case.run.free_gas is None else case.run.free_gas


def most_gas(case: Case) -> float:
    """The largest share of free gas, in the pipes or in any chamber."""
    return max([_gas_in_pipes(case), *(pump.free_gas or 0.0 for _, pump in case.of_type(ReciprocatingPump))])


class Start:
    def __init__(self, case: Case, model: str) -> None:
        self.case, self.is_elastic = case, model == "elastic"
        self.circuit = build_circuit(case)
        check_determined(self.circuit)
        self.state = operate(self.circuit, self.circuit.fixed_flows)
        self.pistons = dict(case.of_type(ReciprocatingPump))
        self.pipes = dict(case.of_type(Pipe))
        self.settings = followed_settings(case)
        self.friction = case.run.friction or ("unsteady" if self.is_elastic else "quasi-steady")
        self.free_gas = _gas_in_pipes(case)
        self.has_events = any(part.events for part in case.components.values())
        peaks = [pump.displacement * highest_value(pump.speed) / 2 / pump.cylinders for pump in self.pistons.values()]
        self.flow_scale = (
            max([float(np.abs(self.state.flows).max()), *peaks]) or float(self.circuit.areas.max()) or 1e-3
        )

    def head(self, node: str) -> float:
        return float(self.state.heads[self.circuit.nodes[node]])

    def flow(self, link: str) -> float:
        return float(self.state.flows[self.circuit.links[link]])

    def area(self, link: str) -> float:
        return float(self.circuit.areas[self.circuit.links[link]])

    @property
    def bulk_modulus(self) -> float:
        if not (modulus := self.case.conditions.bulk_modulus):
            raise InputError('this model needs it for this liquid: "1.5 GPa".', table="fluid", key="bulk_modulus")
        return modulus

    @cached_property
    def wave_speeds(self) -> dict[str, float]:
        return {name: self._wave_speed(pipe) for name, pipe in self.pipes.items()}

    @cached_property
    def travel_times(self) -> dict[str, float]:
        """Of a wave along each pipe."""
        return {name: pipe.length / self.wave_speeds[name] for name, pipe in self.pipes.items()}

    def capacity(self, name: str, store: Vessel | SurgeTank) -> float:
        """The volume that a store takes in for each metre of head, in a small swing about the steady state."""
        if isinstance(store, SurgeTank):
            return float(store.area)
        conditions = self.case.conditions
        vacuum = -conditions.atmosphere / conditions.specific_weight
        absolute, gas = max(self.head(name) - store.height - vacuum, 1.0), store.gas_volume or 0.0
        if store.precharge and store.volume:
            gas = store.volume * min((conditions.head(store.precharge) - vacuum) / absolute, 1.0)
        return max(gas, 0.0) / (store.exponent * absolute)

    def pump_lines(self) -> Iterator[tuple[ReciprocatingPump, int, Line]]:
        """The unbranched line from each side of each piston pump."""
        for name, pump in self.pistons.items():
            for side, node in enumerate(self.case.network.ends[name]):
                yield pump, side, follow_line(self.case, node, name)

    @cached_property
    def first_flows(self) -> Floats:
        """The mean flows, but where a piston dictates the flow, that at crank angle 0: a start with no jolt."""
        flows = self.state.flows.copy()
        for pump, side, line in self.pump_lines():
            if line.links and holds_its_head(self.case, line.nodes[-1]):
                revolution = revolve(pump)
                now = revolution.after(degrees(-(pump.crank_offset or 0.0) % tau))
                ripple = revolution.motion.flow[side, now] * pump.first_speed - pump.swept_flow
                for link, outward in zip(line.links, line.outward, strict=True):
                    flows[self.circuit.links[link]] += outward * (2 * side - 1) * ripple
        return flows

    def _wave_speed(self, pipe: Pipe) -> float:
        if pipe.wave_speed:
            return float(pipe.wave_speed)
        modulus, poisson = MATERIALS[pipe.material] if pipe.material else (pipe.youngs_modulus, 0.3)
        density, wall = self.case.conditions.density, pipe.wall_thickness
        if not (modulus and wall):
            return float(self.case.run.wave_speed or sqrt(self.bulk_modulus / density))
        poisson = poisson if pipe.poisson_ratio is None else pipe.poisson_ratio
        return wave_speed(self.bulk_modulus, density, pipe.bore, wall, modulus, poisson, pipe.restraint)
