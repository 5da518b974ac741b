"""A junction gives its demand, and may burst."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from recipsim.hydraulics.basics import velocity_head
from recipsim.kernels.transient import drivers
from recipsim.kernels.valve import GLOBE
from recipsim.models.devices.base import models
from recipsim.models.devices.vent import Vent
from recipsim.system.devices.junction import Junction
from recipsim.system.schedule import first_value, highest_value

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly


@models(Junction)
class JunctionModel(Vent[Junction]):
    marker = "."

    def add_to_circuit(self, circuit: Circuit) -> None:
        circuit.demands[circuit.nodes[self.name]] = first_value(self.keys.demand)

    def add_rows(self, assembly: Assembly) -> None:
        name, junction, node = self.name, self.keys, assembly.nodes[self.name]
        node.fields["demand"] = first_value(junction.demand)
        assembly.drive(drivers.DEMAND, node, junction.demand)
        if area := highest_value(junction.burst):
            outside = assembly.open_air(name, junction.height)
            hole = assembly.inner_link(name, node, outside, 0.0, 30 * area, square_law=inf, low=0.0)
            law = velocity_head(1 / area, self.case.conditions.gravity)
            assembly.drive(drivers.OPENING, hole, junction.burst, 1 / area, shape=GLOBE, k=1.0, velocity_head=law)
