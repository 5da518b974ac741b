"""A tank holds its head, or follows the schedule of its level."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from recipsim.kernels.transient import drivers
from recipsim.models.devices.base import Device, models
from recipsim.summary import NodeResults
from recipsim.system.devices.tank import Tank
from recipsim.system.schedule import lowest_value
from recipsim.units.display import Display
from recipsim.units.quantity import Pressure

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


@models(Tank)
class TankModel(Device[Tank, NodeResults]):
    symbol = "tank"

    @property
    def holds_head(self) -> bool:
        return True

    def add_to_circuit(self, circuit: Circuit) -> None:
        circuit.fixed_heads[circuit.nodes[self.name]] = self.keys.head(self.case.conditions)

    def case_warnings(self) -> Iterator[str]:
        name, tank, conditions = self.name, self.keys, self.case.conditions
        if tank.head(conditions) - tank.first_level < conditions.vapour_head - 0.01:
            yield f"The liquid would boil at the surface of {name}. Is {name}.pressure missing?"
        if tank.height > tank.first_level:
            yield (
                f"{name} is connected above its level, and is taken as sealed there, like a siphon. "
                "For a free outfall, set its level to the height of the pipe's end."
            )

    def add_rows(self, assembly: Assembly) -> None:
        shift = assembly.start.head(self.name) - self.keys.first_level
        assembly.drive(drivers.LEVEL, assembly.nodes[self.name], self.keys.level, shift=shift)

    def assumptions(self, simulation: Simulation) -> Iterator[str]:
        if lowest_value(self.keys.level) < self.keys.height <= self.keys.first_level:
            yield f"The level of {self.name} falls below its outlet. Air would then enter, which is not modelled."
        if self.keys.boils_at_its_connection and simulation.start.is_elastic:
            yield (
                f"{self.name} is connected at its boiling surface, so a steep wave makes the top of its pipe "
                f"flash. If the connection is below the surface, state {self.name}.elevation."
            )

    @classmethod
    def caption(cls, keys: Tank, show: Display) -> str:
        level = f"level {show.length(keys.first_level)}"
        above = keys.pressure.text if isinstance(keys.pressure, Pressure) else keys.pressure
        return f"{level}, {above}" if above else level
