"""An anechoic end is a resistance of its pipe's own impedance, about the steady state."""

from __future__ import annotations

from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.models.devices.base import Device, models
from recipsim.summary import NodeResults
from recipsim.system.devices.anechoic_end import AnechoicEnd

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.start import Start


@models(AnechoicEnd)
class AnechoicEndModel(Device[AnechoicEnd, NodeResults]):
    symbol = "endless line"

    @property
    def _pipe(self) -> str:
        pipe, *others = self.case.network.links_at[self.name]
        if others or pipe not in self.case.pipes:
            raise InputError("it must stand at the end of one pipe, and meet nothing else.", table=self.name)
        return pipe

    def add_to_circuit(self, circuit: Circuit) -> None:
        end, node = self.keys, circuit.nodes[self.name]
        if self._pipe and end.pressure:
            circuit.fixed_heads[node] = end.height + self.case.conditions.head(end.pressure)
        circuit.demands[node] = end.demand or 0.0

    def conductance(self, start: Start) -> float:
        return self.case.conditions.gravity * start.area(self._pipe) / start.wave_speeds[self._pipe]

    def add_rows(self, assembly: Assembly) -> None:
        start, impedance = assembly.start, 1 / self.conductance(assembly.start)
        flow = start.flow(self._pipe) * (1 if self.case.network.ends[self._pipe].outlet == self.name else -1)
        node, beyond = assembly.nodes[self.name], assembly.open_air(self.name, start.head(self.name))
        node.fields["demand"] = flow
        assembly.inner_link(self.name, node, beyond, 0.0, square_law=0.0, resistance=impedance)
