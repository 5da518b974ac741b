"""A junction gives its demand, which may follow its pressure, and may leak or burst."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.hydraulics.basics import velocity_head
from recipsim.kernels.devices.junction import Outlet
from recipsim.kernels.outflow import outflow_share
from recipsim.kernels.transient import drivers
from recipsim.kernels.valve import GLOBE
from recipsim.models.devices.base import models
from recipsim.models.devices.vent import Vent, VentResults
from recipsim.models.network.circuit import Outflow
from recipsim.models.transient.rows.plan import Channel, Row
from recipsim.system.devices.junction import Junction
from recipsim.system.schedule import first_value, highest_value, lowest_value
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.start import Start

# In m, either way, to take the slope of an outflow. At a single head that can be infinite, or have a kink.
_SWING = 0.1


class JunctionResults(VentResults, total=False):
    demand_met_m3s: float
    """With a `required_pressure`, the steady flow that it does draw."""
    emitter_flow_m3s: float
    """The steady flow through its emitters."""


@models(Junction)
class JunctionModel(Vent[Junction, JunctionResults]):
    symbol = "junction"

    def _demand(self, node: int) -> Outflow | None:
        """If pressure drives it."""
        junction, flow = self.keys, first_value(self.keys.demand)
        if not junction.required_pressure:
            return None
        least, required = junction.demand_heads(self.case.conditions)
        return Outflow(node, junction.height + least, flow, required - least, junction.demand_exponent, high=flow)

    def _emitters(self, node: int) -> Iterator[Outflow]:
        for one in self.keys.emitter:
            head = self.case.conditions.head(one.pressure)
            yield Outflow(node, self.keys.height, one.flow, head, one.exponent, -inf if one.backflow else 0.0)

    def add_to_circuit(self, circuit: Circuit) -> None:
        node = circuit.nodes[self.name]
        if not (demand := self._demand(node)):
            circuit.demands[node] = first_value(self.keys.demand)
        elif demand.flow:
            circuit.outflows.append(demand)
        circuit.outflows.extend(self._emitters(node))

    def add_duty(self, circuit: Circuit, state: Operation, found: JunctionResults) -> Iterator[str]:
        if not (self.keys.required_pressure or self.keys.emitter):
            return
        head = float(state.heads[node := circuit.nodes[self.name]])
        if demand := self._demand(node):
            found["demand_met_m3s"] = _flow_at(demand, head)
        if self.keys.emitter:
            found["emitter_flow_m3s"] = sum(_flow_at(emitter, head) for emitter in self._emitters(node))
            if found["emitter_flow_m3s"] < -1e-9:
                yield f"The pressure at {self.name} is below the atmosphere's, so its emitter draws liquid in."

    def add_rows(self, assembly: Assembly) -> None:
        name, junction, node = self.name, self.keys, assembly.nodes[self.name]
        if area := highest_value(junction.burst):
            outside = assembly.open_air(name, junction.height)
            hole = assembly.inner_link(name, node, outside, 0.0, 30 * area, square_law=inf, low=0.0)
            law = velocity_head(1 / area, self.case.conditions.gravity)
            assembly.drive(drivers.OPENING, hole, junction.burst, 1 / area, shape=GLOBE, k=1.0, velocity_head=law)
        if highest_value(junction.demand) > 0 and (demand := self._demand(0) or self._orifice(assembly)):
            assembly.drive(drivers.OUTFLOW, self._add_outlet(assembly, demand), junction.demand)
        else:
            node.fields["demand"] = first_value(junction.demand)
            assembly.drive(drivers.DEMAND, node, junction.demand)
        for emitter in self._emitters(0):
            self._add_outlet(assembly, emitter)

    def _orifice(self, assembly: Assembly) -> Outflow | None:
        if self.case.run.demands != "orifice" or lowest_value(self.keys.demand) < 0:
            return None
        if (head := assembly.start.head(self.name) - self.keys.height) <= 0:
            raise InputError(
                "no orifice gives this, with no pressure above the atmosphere's. State a required_pressure.",
                key="demand",
            )
        return Outflow(0, self.keys.height, first_value(self.keys.demand), head, 0.5)

    def _add_outlet(self, assembly: Assembly, outflow: Outflow) -> Row:
        fields = {"flow": outflow.flow, "head": outflow.head, "exponent": outflow.exponent}
        outlet = assembly.plan.add(Outlet, is_capped=outflow.high < inf, **fields)
        ends = assembly.nodes[self.name], assembly.open_air(self.name, outflow.base)
        flow, usual = _flow_at(outflow, assembly.start.head(self.name)), highest_value(self.keys.demand)
        area = max(outflow.usual_flow, usual)
        assembly.inner_link(self.name, *ends, flow, area, row=outlet, low=outflow.low, high=outflow.high)
        return outlet

    def conductance(self, start: Start) -> float:
        outflows = [*filter(None, [self._demand(0)]), *self._emitters(0)]
        head = start.head(self.name)
        return sum(_flow_at(one, head + _SWING) - _flow_at(one, head - _SWING) for one in outflows) / (2 * _SWING)

    def vents(self, assembly: Assembly) -> list[Row]:
        return [link for link in super().vents(assembly) if "row" not in link.fields]

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        yield from super().series(assembly)
        outlets = [link for link in assembly.inner_links.get(self.name, ()) if "row" in link.fields]
        names = [f"emitter_{number}_flow" for number in range(1, len(self.keys.emitter) + 1)]
        for name, link in zip(["demand_flow"] * (len(outlets) - len(names)) + names, outlets, strict=True):
            yield name, Channel(link, "flow")

    @classmethod
    def caption(cls, keys: Junction, show: Display) -> str:
        place, demand = f"at {show.length(keys.height)}", first_value(keys.demand)
        return f"{place}, draws {show.flow(demand, 3)}" if demand else place


def _flow_at(outflow: Outflow, head: float) -> float:
    flow = outflow.flow * outflow_share((head - outflow.base) / outflow.head, outflow.exponent)[0]
    return min(max(flow, outflow.low), outflow.high)
