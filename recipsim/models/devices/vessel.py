"""A vessel stores liquid against its gas. Without a size it holds its head, as a tank does."""

from __future__ import annotations

from collections.abc import Iterator
from math import expm1, inf
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Rows, Swing, models
from recipsim.models.devices.storage import NeckedModel, NeckedResults
from recipsim.models.transient.rows.plan import Channel
from recipsim.models.vessel_gas import vessel_gas
from recipsim.system.devices.vessel import Vessel
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


# Of the absolute pressure. A judgement of where a vessel is too small to stand for an infinite one.
_LARGE_SWING = 0.2
# Above this pressure, nitrogen is over a third stiffer than the default exponent says.
_FAR_FROM_IDEAL = 100e5
# Within this factor of its first pressure, the volume of a real gas is right within 4 % of its change, to 700 bar.
_WIDEST_FACTOR = 1.6


@models(Vessel)
class VesselModel(NeckedModel[Vessel, NeckedResults]):
    symbol = "vessel"

    @property
    def holds_head(self) -> bool:
        return self.keys.is_infinite

    @property
    def keeps_its_gas(self) -> bool:
        return bool(self.keys.precharge)

    @property
    def remedy(self) -> str:
        return "Lower its precharge or make it larger." if self.keys.precharge else super().remedy

    def _absolute(self, head: float) -> float:
        conditions = self.case.conditions
        return head - self.keys.height + conditions.atmosphere / conditions.specific_weight

    def _filled(self, absolute: float) -> tuple[float, float]:
        """The absolute head and the volume of its gas. A line is filled slowly, so the gas keeps its temperature."""
        vessel = self.keys
        if not (vessel.precharge and vessel.volume):
            return absolute, vessel.gas_volume or 0.0
        charge = self._absolute(self.case.conditions.head(vessel.precharge) + vessel.height)
        if charge <= 0:
            raise InputError(
                f'"{vessel.precharge.text}" is not above a perfect vacuum.', table=self.name, key="precharge"
            )
        before, after = (vessel_gas(self.case, self.name, head) for head in (charge, max(absolute, charge)))
        return max(absolute, charge), vessel.volume * after.molar_volume / before.molar_volume

    def capacity(self, head: float) -> float:
        absolute = max(self._absolute(head), 1.0)
        volume = self._filled(absolute)[1]
        return volume and volume / (vessel_gas(self.case, self.name, absolute).stiffness * absolute)

    def swing(self, head: float) -> Swing | None:
        if (swing := super().swing(head)) and self.keys.thermal_lag:
            exponent = vessel_gas(self.case, self.name, max(self._absolute(head), 1.0)).exponent
            return swing._replace(thermal_lag=self.keys.thermal_lag, exponent=exponent)
        return swing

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
        stiffness = vessel_gas(self.case, name, max(self._absolute(found["head_m"]), 1.0)).stiffness if size else 0.0
        if size and (swing := stiffness * found["volume_swing_m3"] / size) > _LARGE_SWING:
            yield (
                f"{name} is taken as infinitely large, but at its stated size the absolute pressure in it would "
                f"swing by roughly {swing:.0%}. The real margins are likely smaller than these."
            )

    def add_rows(self, assembly: Assembly) -> None:
        vessel = self.keys
        self.check_shut_in(assembly.start.circuit, assembly.start.state)
        if vessel.is_infinite:
            if vessel.neck_diameter:
                raise InputError(
                    "a vessel with a neck needs a size. State it, or find it with recipsim size.", key="gas_volume"
                )
            return
        if (absolute := self._absolute(assembly.start.head(self.name))) <= 0:
            raise InputError("at the mean flow, the pressure here is below a perfect vacuum. Set the vessel lower.")
        absolute, volume = self._filled(absolute)
        gas = vessel_gas(self.case, self.name, absolute)
        free = gas.free_share * volume
        self.add_behind_neck(
            assembly,
            base_head=-self._absolute(0.0),
            gas_head=absolute,
            exponent=gas.exponent,
            gas_volume=free,
            charge_volume=free,
            covolume=volume - free,
            most_volume=(vessel.volume or inf) - (volume - free),
            cooling=-expm1(-assembly.time_step / vessel.thermal_lag) if vessel.thermal_lag else 0.0,
        )

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        if storage := assembly.devices.get(self.name):
            yield from super().series(assembly)
            yield "gas_volume", Channel(storage, "gas_volume", 1.0, storage.fields["covolume"])
            yield "gas_head", Channel(storage, "head")

    def add_run_results(self, simulation: Simulation, found: NeckedResults) -> None:
        found["gas_volume_min_m3"] = found["gas_volume_max_m3"] = None
        if storage := simulation.parts.devices.get(self.name):
            super().add_run_results(simulation, found)
            found["gas_volume_min_m3"] = storage["gas_volume_min"] + storage["covolume"]
            found["gas_volume_max_m3"] = storage["gas_volume_max"] + storage["covolume"]

    def finish_run(self, simulation: Simulation, found: NeckedResults) -> Iterator[str]:
        if self.keys.is_infinite:
            return
        yield from super().finish_run(simulation, found)
        storage, weight = simulation.parts.devices[self.name], self.case.conditions.specific_weight
        least, most = (self._absolute(storage[end]) for end in ("head_min", "head_max"))
        if most * weight < _FAR_FROM_IDEAL:
            return
        if not self.keys.model_fields_set & {"gas", "exponent"}:
            yield Message(
                "At {most} a real gas is much stiffer than the ideal one in {name}, so the true swing is larger. "
                'State {name}.gas = "nitrogen".',
                most=Amount(most * weight, "pressure"),
                name=self.name,
            )
        elif self.keys.gas and max(most / storage["gas_head"], storage["gas_head"] / least) > _WIDEST_FACTOR:
            yield Message(
                "The gas in {name} goes from {least} to {most}. "
                "Its law is fitted at its first pressure, so that far off its change of volume may be out by a tenth.",
                name=self.name,
                least=Amount(least * weight, "pressure"),
                most=Amount(most * weight, "pressure"),
            )

    def assumptions(self, simulation: Simulation) -> Iterator[str]:
        if self.keys.is_infinite and self.case.has_events:
            yield f"{self.name} has no size, so it holds its head through every event, as a tank would."
        vessel, start, conditions = self.keys, simulation.start, self.case.conditions
        is_still = not any(start.flow(link) for link in self.case.network.links_at[self.name])
        if is_still and vessel.precharge and vessel.initial_pressure is None:
            gauge = start.head(self.name) - vessel.height
            if gauge < conditions.head(vessel.precharge):
                yield Message(
                    "{name} starts empty, at the {pressure} of the line around it. "
                    "If it is shut in at a higher pressure, state {name}.initial_pressure.",
                    name=self.name,
                    pressure=Amount(gauge * conditions.specific_weight, "pressure"),
                )

    def table(self, found: NeckedResults, show: Display) -> Rows:
        yield from super().table(found, show)
        if least := found.get("gas_volume_min_m3"):
            yield "Gas volume", f"{show.volume.number(least)} to {show.volume(found['gas_volume_max_m3'])}"

    @classmethod
    def caption(cls, keys: Vessel, show: Display) -> str:
        if keys.volume:
            return show.volume(keys.volume, 3)
        return f"{show.volume(keys.gas_volume, 3)} of gas" if keys.gas_volume else "very large"
