"""A relief valve is a disc without mass. Only the models in time let it lift."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.devices.disc import Disc
from recipsim.models.devices.base import models
from recipsim.models.devices.vent import Vent, VentResults
from recipsim.system.devices.relief_valve import ReliefValve

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


@models(ReliefValve)
class ReliefValveModel(Vent[ReliefValve]):
    def check(self, found: VentResults, model: str) -> Iterator[str]:
        set_head = self.keys.height + self.case.conditions.head(self.keys.set_pressure)
        if model in ("steady", "ideal") and (found["head_max_m"] or 0.0) > set_head:
            yield f"{self.name} would lift, but only the rigid and elastic models let it. These heads are too high."

    def add_rows(self, assembly: Assembly) -> None:
        name, valve, conditions = self.name, self.keys, self.case.conditions
        set_head, gauge = conditions.head(valve.set_pressure), assembly.start.head(name) - valve.height
        # With a piston pump, the search for the periodic state lets the valve find its own lift.
        is_searched = any(pump.first_speed for pump in assembly.start.pistons.values())
        if set_head <= (0 if is_searched else max(gauge, 0)):
            steady = gauge * conditions.specific_weight / 1e3
            raise InputError(f"it must be above 0 and above the steady {steady:.4g} kPa here.", key="set_pressure")
        disc = assembly.plan.add(
            Disc,
            preload=set_head,
            spring_rate=valve.overpressure * set_head,
            max_lift=1.0,
            curtain=valve.discharge_coefficient * circle_area(valve.diameter),
            jet_loss=velocity_head(1.0, conditions.gravity),
        )
        assembly.inner_link(name, assembly.nodes[name], assembly.open_air(name, valve.height), 0.0, row=disc)

    def finish_run(self, simulation: Simulation, found: VentResults) -> Iterator[str]:
        if found["vented_volume_m3"] and not self.case.has_events:
            yield f"{self.name} opens in steady running."
