"""A vessel stores liquid against its gas. Without a size it holds its head, as a tank does."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.models.devices.base import Rows, models
from recipsim.models.devices.storage import NeckedModel, NeckedResults
from recipsim.models.transient.rows.plan import Channel
from recipsim.system.devices.vessel import Vessel
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


_LARGE_SWING = 0.2


@models(Vessel)
class VesselModel(NeckedModel[Vessel, NeckedResults]):
    marker = "h"

    @property
    def holds_head(self) -> bool:
        return self.keys.is_infinite

    @property
    def keeps_its_gas(self) -> bool:
        return bool(self.keys.precharge)

    @property
    def remedy(self) -> str:
        return "Lower its precharge or make it larger." if self.keys.precharge else super().remedy

    def capacity(self, head: float) -> float:
        vessel, conditions = self.keys, self.case.conditions
        vacuum = -conditions.atmosphere / conditions.specific_weight
        absolute, gas = max(head - vessel.height - vacuum, 1.0), vessel.gas_volume or 0.0
        if vessel.precharge and vessel.volume:
            gas = vessel.volume * min((conditions.head(vessel.precharge) - vacuum) / absolute, 1.0)
        return max(gas, 0.0) / (vessel.exponent * absolute)

    def check(self, found: NeckedResults, model: str) -> Iterator[str]:
        name, vessel = self.name, self.keys
        if model != "ideal":
            return
        if vessel.precharge and self.case.conditions.head(vessel.precharge) >= found["head_m"] - vessel.height:
            yield (
                f"{name} is charged above the pressure of its line, so it stays empty and does nothing. "
                "These results are too hopeful: lower its precharge, or take it out of the layout."
            )
        # A bladder's gas takes less than its whole volume, so there the swing is at least this.
        size = vessel.gas_volume or vessel.volume
        if size and (swing := vessel.exponent * found["volume_swing_m3"] / size) > _LARGE_SWING:
            yield (
                f"{name} is taken as infinitely large, but at its stated size the absolute pressure in it would "
                f"swing by roughly {swing:.0%}. The real margins are likely smaller than these."
            )

    def add_rows(self, assembly: Assembly) -> None:
        vessel, conditions = self.keys, self.case.conditions
        if vessel.is_infinite:
            if vessel.neck_diameter:
                raise InputError(
                    "a vessel with a neck needs a size. State it, or find it with recipsim size.", key="gas_volume"
                )
            return
        base = vessel.height - conditions.atmosphere / conditions.specific_weight
        absolute, gas = assembly.start.head(self.name) - base, vessel.gas_volume or 0.0
        if absolute <= 0:
            raise InputError("at the mean flow, the pressure here is below a perfect vacuum. Set the vessel lower.")
        if vessel.precharge and vessel.volume:
            charge = conditions.head(vessel.precharge) + vessel.height - base
            if charge <= 0:
                raise InputError(f'"{vessel.precharge.text}" is not above a perfect vacuum.', key="precharge")
            # The line is filled slowly, so the gas stays at its temperature.
            absolute = max(absolute, charge)
            gas = vessel.volume * charge / absolute
        fields = {"gas_head": absolute, "charge_volume": gas, "exponent": vessel.exponent}
        self.add_behind_neck(assembly, base_head=base, gas_volume=gas, most_volume=vessel.volume or inf, **fields)

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        if storage := assembly.devices.get(self.name):
            yield from super().series(assembly)
            yield "gas_volume", Channel(storage, "gas_volume")
            yield "gas_head", Channel(storage, "head")

    def add_run_results(self, simulation: Simulation, found: NeckedResults) -> None:
        found["gas_volume_min_m3"] = found["gas_volume_max_m3"] = None
        if storage := simulation.parts.devices.get(self.name):
            super().add_run_results(simulation, found)
            found["gas_volume_min_m3"], found["gas_volume_max_m3"] = (
                storage["gas_volume_min"],
                storage["gas_volume_max"],
            )

    def finish_run(self, simulation: Simulation, found: NeckedResults) -> Iterator[str]:
        if not self.keys.is_infinite:
            yield from super().finish_run(simulation, found)

    def assumptions(self, simulation: Simulation) -> Iterator[str]:
        if self.keys.is_infinite and self.case.has_events:
            yield f"{self.name} has no size, so it holds its head through every event, as a tank would."

    def table(self, found: NeckedResults, show: Display) -> Rows:
        yield from super().table(found, show)
        if least := found.get("gas_volume_min_m3"):
            yield "Gas volume", f"{show.volume.number(least)} to {show.volume(found['gas_volume_max_m3'])}"
