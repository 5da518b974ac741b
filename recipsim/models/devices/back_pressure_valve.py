"""A back-pressure valve is a control valve whose held head rises with its flow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from recipsim.errors import located
from recipsim.hydraulics.basics import velocity_head
from recipsim.kernels.transient.state import INLET
from recipsim.models.devices.base import Device, models
from recipsim.models.devices.valve import follow_setting
from recipsim.models.network.circuit import Regulator
from recipsim.models.network.settings import Setting
from recipsim.summary import LinkResults
from recipsim.system.devices.back_pressure_valve import BackPressureValve
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly


@models(BackPressureValve)
class BackPressureValveModel(Device[BackPressureValve, LinkResults]):
    symbol = "loaded valve"
    assembly_order = 1

    @property
    def _area(self) -> float:
        """It has no bore. This only sets the scale of its flows, at about 1 m/s."""
        return (
            self.keys.rated_flow or max((pump.swept_flow for pump in self.case.pistons.values()), default=0.0) or 1e-3
        )

    def setting(self) -> Setting:
        """Fully open, it loses its overpressure at its rated flow."""
        valve = self.keys
        with located(table=self.name):
            head = valve.set_head(self.case.conditions)
        droop = valve.overpressure * head / valve.rated_flow if valve.rated_flow else 0.0
        return Setting(INLET, valve.elevation + head, None, droop / (valve.rated_flow or 1.0), droop)

    def add_to_circuit(self, circuit: Circuit) -> None:
        link, setting = circuit.links[self.name], self.setting()
        unit = velocity_head(1 / self._area, self.case.conditions.gravity)
        circuit.regulators.append(Regulator(link, setting, unit))
        circuit.one_way[link], circuit.areas[link] = True, self._area
        circuit.resistances["square_law"][link] = max(setting.open_law, unit)

    def add_rows(self, assembly: Assembly) -> None:
        flow = assembly.start.first_flow(self.name)
        link = assembly.links[self.name] = assembly.link(*assembly.ends(self.name), flow, square_law=0.0, low=0.0)
        follow_setting(assembly, link, self.setting(), 0.0)

    def check(self, found: LinkResults, model: str) -> Iterator[str]:
        if (rated := self.keys.rated_flow) and found["flow_max_m3s"] > 1.001 * rated:
            yield (
                f"The flow through {self.name} peaks at {found['flow_max_m3s'] / rated:.2g} times its rated_flow. "
                "A real valve may then be fully open, and the pressure before it much higher."
            )

    @classmethod
    def caption(cls, keys: BackPressureValve, show: Display) -> str:
        return f"holds {keys.set_pressure.text}"
