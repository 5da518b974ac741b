"""What valves and orifices share: a loss of so many velocity heads, in a link with no length."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import inf, sqrt
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.models.devices.base import Device
from recipsim.models.transient.rows.plan import Row
from recipsim.summary import LinkResults
from recipsim.system.component import Restriction

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly


Keys = TypeVar("Keys", bound=Restriction)
Results = TypeVar("Results", bound=LinkResults)


class RestrictionModel(Device[Keys, Results], ABC):
    symbol = "valve"
    assembly_order = 1
    is_one_way: ClassVar[bool] = False

    @property
    @abstractmethod
    def k(self) -> float:
        """The velocity heads that it loses before any event. Infinite if it is shut."""

    @property
    def velocity_head(self) -> float:
        """At unit flow."""
        return velocity_head(1 / circle_area(self.keys.diameter), self.case.conditions.gravity)

    def add_to_circuit(self, circuit: Circuit) -> None:
        self.set_resistance(circuit, self.k)

    def set_resistance(self, circuit: Circuit, k: float) -> None:
        link = circuit.links[self.name]
        if k == inf:
            circuit.fixed_flows[link], k = 0.0, 1.0
        circuit.one_way[link] |= self.is_one_way
        # The area sets the scale of flows, which a throttled valve narrows.
        circuit.areas[link] = circle_area(self.keys.diameter) / sqrt(max(k / 100, 1))
        circuit.resistances["square_law"][link] = k * self.velocity_head

    def add_rows(self, assembly: Assembly) -> None:
        self.add_link(assembly, self.k)

    def add_link(self, assembly: Assembly, k: float) -> Row:
        flow, area = assembly.start.first_flow(self.name), circle_area(self.keys.diameter)
        fields: dict[str, Any] = {"square_law": k * self.velocity_head, "low": 0.0 if self.is_one_way else -inf}
        assembly.links[self.name] = assembly.link(*assembly.ends(self.name), flow, area, **fields)
        return assembly.links[self.name]
