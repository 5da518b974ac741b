"""A turbine passes its flow, and takes whatever head the pipes leave."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from recipsim.errors import SolveError
from recipsim.hydraulics.power import water_power
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, Rows, models
from recipsim.models.warnings import fixed_through_events
from recipsim.summary import LinkResults
from recipsim.system.devices.turbine import Turbine
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


class TurbineResults(LinkResults, total=False):
    net_head_m: float
    """The head that the pipes leave to it."""
    efficiency: float
    """Its stated efficiency."""
    water_power_w: float
    """The power that the liquid gives up."""
    shaft_power_w: float
    """The power at its shaft."""


@models(Turbine)
class TurbineModel(Device[Turbine, TurbineResults]):
    symbol = "turbine"
    assembly_order = 1

    def add_to_circuit(self, circuit: Circuit) -> None:
        circuit.fixed_flows[circuit.links[self.name]] = self.keys.flow

    def add_duty(self, circuit: Circuit, state: Operation, found: TurbineResults) -> Iterable[str]:
        turbine = self.keys
        conditions = self.case.conditions
        head = -circuit.rise(circuit.links[self.name], state.heads)
        if head < 0:
            raise SolveError(
                Message(
                    'the pipes cannot bring "{name}" its flow: they would need {lack} more head.',
                    name=self.name,
                    lack=Amount(-head, "length"),
                )
            )
        water = water_power(turbine.flow, head, density=conditions.density, gravity=conditions.gravity)
        found["net_head_m"], found["efficiency"] = head, float(turbine.efficiency)
        found["water_power_w"], found["shaft_power_w"] = water, water * turbine.efficiency
        return ()

    def add_rows(self, assembly: Assembly) -> None:
        assembly.add_fixed_flow(self.name, self.keys.flow)

    def assumptions(self, simulation: Simulation) -> Iterable[str]:
        return fixed_through_events(self.name, self.case)

    def headlines(self, found: TurbineResults, model: str, show: Display) -> Iterator[tuple[str, bool]]:
        if model == "steady":
            yield (
                f'"{self.name}" gives {show.any_power(found["shaft_power_w"])} from {show.head(found["net_head_m"])}.',
                False,
            )

    def table(self, found: TurbineResults, show: Display) -> Rows:
        yield "Net head", f"{show.head(found['net_head_m'])} at {show.flow(found['flow_m3s'])}"
        yield "Power", f"water {show.any_power(found['water_power_w'])}, shaft {show.any_power(found['shaft_power_w'])}"
