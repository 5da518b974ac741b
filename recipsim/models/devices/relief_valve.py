"""A relief valve is a disc without mass. Only the models in time let it lift."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt
from typing import TYPE_CHECKING

from recipsim.errors import InputError, suggestion
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.devices.disc import Disc
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import models
from recipsim.models.devices.vent import Vent, VentResults
from recipsim.system.devices.relief_valve import ReliefValve
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start


@models(ReliefValve)
class ReliefValveModel(Vent[ReliefValve, VentResults]):
    symbol = "relief valve"

    def way_back(self) -> str | None:
        """The node that it returns to."""
        if (target := self.keys.returns_to) is None:
            return None
        places = [*self.case.nodes, *self.case.pistons, *self.case.rotodynamic_pumps]
        if target not in (places := [place for place in places if place != self.name]):
            problem = f'"{target}" is no other node, and no pump. {suggestion(target, places)}'
            raise InputError(problem, table=self.name, key="returns_to")
        return self.case.network.ends[target].inlet if target in self.case.links else target

    def add_to_circuit(self, circuit: Circuit) -> None:
        if self.way_back() == self.name:
            raise InputError("it stands on that pump's suction itself.", table=self.name, key="returns_to")

    def check(self, found: VentResults, model: str) -> Iterator[str]:
        set_head = self.keys.height + self.case.conditions.head(self.keys.set_pressure)
        if model in ("steady", "ideal") and (found["head_max_m"] or 0.0) > set_head:
            yield f"{self.name} would lift, but only the rigid and elastic models let it. These heads are too high."

    def _heads(self, behind: float) -> tuple[float, float]:
        """The drop at which it cracks, and the further rise that opens it fully."""
        valve, set_head = self.keys, self.case.conditions.head(self.keys.set_pressure)
        # It is set in place, against the steady head behind it. A rise of that head holds it shut for longer.
        if (cracking := valve.height + set_head - behind) <= 0:
            raise InputError(
                f'the steady pressure at "{valve.returns_to}" is above the set pressure.', key="returns_to"
            )
        return cracking, valve.overpressure * set_head

    def _fully_open(self, behind: float) -> tuple[float, float]:
        """The area and the speed of its jet, at its overpressure."""
        valve, speed = self.keys, sqrt(sum(self._heads(behind)) / velocity_head(1.0, self.case.conditions.gravity))
        area = valve.discharge_coefficient * circle_area(valve.diameter or 0.0)
        return area or (valve.rated_flow or 0.0) / speed, speed

    def _head_behind(self, start: Start) -> float:
        return start.head(back) if (back := self.way_back()) else self.keys.height

    def cracking_head(self, start: Start) -> float:
        """The drop across it at which it starts to open."""
        return self._heads(self._head_behind(start))[0]

    def full_flow(self, start: Start) -> float:
        area, speed = self._fully_open(self._head_behind(start))
        return self.keys.rated_flow or area * speed

    def add_rows(self, assembly: Assembly) -> None:
        name, valve, conditions = self.name, self.keys, self.case.conditions
        set_head, gauge = conditions.head(valve.set_pressure), assembly.start.head(name) - valve.height
        # With a piston pump, the search for the periodic state lets the valve find its own lift.
        is_searched = any(pump.first_speed for pump in assembly.start.pistons.values())
        if set_head <= (0 if is_searched else max(gauge, 0)):
            steady = Amount(gauge * conditions.specific_weight, "pressure", 4)
            raise InputError(
                Message("it must be above 0 and above the steady {steady} here.", steady=steady), key="set_pressure"
            )
        back = self.way_back()
        outside = assembly.nodes[back] if back else assembly.open_air(name, valve.height)
        cracking, rise = self._heads(behind := outside.fields["head"])
        area, jet_loss = self._fully_open(behind)[0], velocity_head(1.0, conditions.gravity)
        disc = assembly.plan.add(
            Disc, preload=cracking, spring_rate=rise, max_lift=1.0, curtain=area, jet_loss=jet_loss
        )
        assembly.inner_link(name, assembly.nodes[name], outside, 0.0, row=disc)

    def finish_run(self, simulation: Simulation, found: VentResults) -> Iterator[str]:
        if found["vented_volume_m3"] and not self.case.has_events:
            yield f"{self.name} opens in steady running."

    @classmethod
    def caption(cls, keys: ReliefValve, show: Display) -> str:
        return f"lifts at {keys.set_pressure.text}"
