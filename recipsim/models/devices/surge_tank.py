"""A surge tank stores liquid by the rise of its level."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Rows, models
from recipsim.models.devices.storage import NeckedModel, NeckedResults
from recipsim.models.transient.rows.plan import Channel
from recipsim.system.devices.surge_tank import SurgeTank
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


class SurgeTankResults(NeckedResults, total=False):
    level_min_m: float
    """In `rigid` and `elastic`, its lowest level."""
    level_max_m: float
    """Its highest level."""


@models(SurgeTank)
class SurgeTankModel(NeckedModel[SurgeTank, SurgeTankResults]):
    symbol = "standpipe"

    def capacity(self, head: float) -> float:
        return float(self.keys.area)

    def add_rows(self, assembly: Assembly) -> None:
        self.check_shut_in(assembly.start.circuit, assembly.start.state)
        tank, head = self.keys, assembly.start.head(self.name)
        level = head if tank.level is None else tank.level
        steady = Amount(head, "length", 4)
        if level > head + 1e-9:
            raise InputError(
                Message("it is above the steady head of {steady}, so the tank would drain at once.", steady=steady),
                key="level",
            )
        if level < tank.height:
            raise InputError(
                Message("the steady head of {steady} is below the tank's floor. Set it lower.", steady=steady),
                key="elevation",
            )
        fields = {"head_per_volume": 1 / tank.area, "most_volume": (level - tank.height) * tank.area}
        self.add_behind_neck(assembly, base_head=level, is_one_way=tank.one_way, **fields)

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        yield from super().series(assembly)
        yield "level", Channel(assembly.devices[self.name], "head")

    def add_run_results(self, simulation: Simulation, found: SurgeTankResults) -> None:
        super().add_run_results(simulation, found)
        storage = simulation.parts.devices[self.name]
        found["level_min_m"] = storage["base_head"] - storage["gas_volume_max"] / self.keys.area
        found["level_max_m"] = storage["base_head"] - storage["gas_volume_min"] / self.keys.area

    def finish_run(self, simulation: Simulation, found: SurgeTankResults) -> Iterator[str]:
        yield from super().finish_run(simulation, found)
        if self.keys.one_way and found["outflow_max_m3s"]:
            yield f"{self.name} feeds the line, and is not refilled during the run."

    def table(self, found: SurgeTankResults, show: Display) -> Rows:
        yield from super().table(found, show)
        if "level_min_m" in found:
            yield "Level", f"{show.height.number(found['level_min_m'])} to {show.height(found['level_max_m'])}"
