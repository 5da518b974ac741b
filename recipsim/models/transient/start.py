"""The steady state of the mean flow, from which a run starts, and the scales that follow from it."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.models import compliance
from recipsim.models.compression import Compression, compression_to
from recipsim.models.network.circuit import build_circuit
from recipsim.models.network.operating_point import operate
from recipsim.models.network.posedness import check_determined
from recipsim.models.reciprocating.drive import at_mean_speeds, check_drives, likely_speeds, runs_free
from recipsim.models.reciprocating.lines import OUTFLOW, Line, follow_line
from recipsim.models.reciprocating.rating import rated
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.transient.accuracy import FULL, Accuracy
from recipsim.models.transient.free_gas import FreeGas, free_gas_in, gas_head
from recipsim.models.transient.rest import still, switched_on
from recipsim.system.case import Case
from recipsim.system.creep import Creep
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.schedule import highest_value


class Start:
    """Of the reciprocating pumps, those that are not `turning` give their mean flow without any pulsation.

    In `case`, each motor's pump has the mean speed at which it runs: the likely one, or that in `speeds`.
    """

    def __init__(
        self,
        case: Case,
        model: str,
        turning: Collection[str] | None = None,
        speeds: Mapping[str, float] | None = None,
        *,
        accuracy: Accuracy = FULL,
    ) -> None:
        self.accuracy = accuracy
        check_drives(case)
        self.stated, self.is_elastic, self.speeds = case, model == "elastic", dict(speeds or {})
        if case.run.start == "rest":
            self.case = case = switched_on(rated(case, None))
            self.circuit = build_circuit(case)
            self.state = still(case, self.circuit)
        else:
            self.case = case = self._running(case, has_speeds=speeds is not None)
            self.state = operate(self.circuit, self.circuit.fixed_flows)
        self.stalled = [name for name, speed in self.speeds.items() if not speed]
        # For a crank whose speed varies, how far it is ahead of a steady one at even steps through a cycle
        self.leads: dict[str, tuple[float, Floats]] = {}
        self.pistons = {name: pump for name, pump in case.pistons.items() if not turning or name in turning}
        self.pipes = case.pipes
        self.settings = self.circuit.settings
        self.friction = case.run.friction or ("unsteady" if self.is_elastic else "quasi-steady")
        self.has_events = case.has_events
        peaks = [pump.displacement * highest_value(pump.speed) / 2 / pump.cylinders for pump in self.pistons.values()]
        self.flow_scale = (
            max([float(np.abs(self.state.flows).max()), *peaks]) or float(self.circuit.areas.max()) or 1e-3
        )

    def _running(self, case: Case, *, has_speeds: bool) -> Case:
        """The case with its pumps as they run. It leaves the circuit of that."""
        check_determined(circuit := build_circuit(case))
        case = rated(case, circuit)
        if not has_speeds and any(map(runs_free, case.pistons.values())):
            self.speeds = likely_speeds(case, circuit)
        if (case := at_mean_speeds(case, self.speeds)) is not self.stated:
            check_determined(circuit := build_circuit(case))
        self.circuit = circuit
        return case

    def at_speeds(self, speeds: Mapping[str, float]) -> "Start":
        model, speeds = "elastic" if self.is_elastic else "rigid", {**self.speeds, **speeds}
        return Start(self.stated, model, self.pistons, speeds, accuracy=self.accuracy)

    def crank_angle(self, pump: str, time: float) -> float:
        """In a periodic run that began at crank angle 0."""
        lead = 0.0
        if pump in self.leads:
            period, leads = self.leads[pump]
            lead = np.interp(time, np.linspace(0, period, len(leads), endpoint=False), leads, period=period)
        return self.pistons[pump].first_speed * time + float(lead)

    def head(self, node: str) -> float:
        return float(self.state.heads[self.circuit.nodes[node]])

    def flow(self, link: str) -> float:
        return float(self.state.flows[self.circuit.links[link]])

    def first_flow(self, link: str) -> float:
        return float(self.first_flows[self.circuit.links[link]])

    def area(self, link: str) -> float:
        return float(self.circuit.areas[self.circuit.links[link]])

    def gauge_heads(self, link: str) -> list[float]:
        """At its inlet and its outlet."""
        return [self.head(end) - self.case.network.elevations[end] for end in self.case.network.ends[link]]

    def compression(self, pump: str) -> Compression:
        return compression_to(self.case, max(self.gauge_heads(pump)))

    @cached_property
    def wave_speeds(self) -> dict[str, float]:
        return {
            name: compliance.pipe_wave_speed(self.case, name, sum(self.gauge_heads(name)) / 2) for name in self.pipes
        }

    @cached_property
    def travel_times(self) -> dict[str, float]:
        """Of a wave along each pipe."""
        return {name: pipe.length / self.wave_speeds[name] for name, pipe in self.pipes.items()}

    @cached_property
    def creep(self) -> dict[str, tuple[Creep, ...]]:
        return {name: compliance.pipe_creep(self.case, name) for name in self.pipes}

    def pipe_gas(self, name: str) -> float:
        """Volume times head above the separation limit, for the free gas in a whole pipe."""
        return self.free_gas(name).share * self.area(name) * self.pipes[name].length * self.gas_head

    def free_gas(self, name: str) -> FreeGas:
        """In a pipe, or in a pump's full chambers."""
        return self._free_gases[name]

    @cached_property
    def _free_gases(self) -> dict[str, FreeGas]:
        return {name: free_gas_in(self.case, part) for name, part in (self.pipes | self.case.pistons).items()}

    @cached_property
    def gas_head(self) -> float:
        return gas_head(self.case)

    def capacity(self, node: str) -> float:
        return self.circuit.devices[node].capacity(self.head(node))

    def holds_head(self, node: str) -> bool:
        return node in self.circuit.devices and self.circuit.devices[node].holds_head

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
            if line.links and self.case.takes_pulses(line.nodes[-1]):
                revolution = revolve(pump)
                now = revolution.after(-(pump.crank_offset or 0.0))
                ripple = revolution.motion.flow[side, now] * pump.first_speed - pump.swept_flow
                for link, outward in zip(line.links, line.outward, strict=True):
                    flows[self.circuit.links[link]] += outward * OUTFLOW[side] * ripple
        return flows
