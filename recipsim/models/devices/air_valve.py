"""An air valve holds a pocket of air beside its node, in the models in time."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from recipsim.errors import InputError
from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.devices.air_valve import AirPocket, free_air
from recipsim.kernels.transient.state import AT_HIGH
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, Rows, models
from recipsim.models.splines import Spline
from recipsim.models.transient.rows.plan import Channel
from recipsim.summary import NodeResults
from recipsim.system.devices.air_valve import AirCurve, AirValve
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


# The isothermal one, √(RT), of dry air at 20 °C.
_AIR_SOUND_SPEED = sqrt(287.05 * 293.15)


class AirValveResults(NodeResults, total=False):
    air_volume_max_m3: float
    """In `rigid` and `elastic`, the largest volume of its pocket of air."""


@models(AirValve)
class AirValveModel(Device[AirValve, AirValveResults]):
    symbol = "air valve"

    def add_rows(self, assembly: Assembly) -> None:
        name, valve, conditions = self.name, self.keys, self.case.conditions
        if assembly.start.head(name) < valve.height - 1e-9:
            raise InputError(
                "the steady pressure here is below the atmosphere, so air would enter at once. A run starts with full "
                "pipes, and cannot follow the filling of a main that drains past its summit."
            )
        atmosphere = conditions.atmosphere / conditions.specific_weight
        pocket = assembly.devices[name] = assembly.plan.add(
            AirPocket,
            elevation=valve.height,
            atmosphere=atmosphere,
            **assembly.knots.add("inflow", self._gains(valve.inflow, valve.inlet_diameter, -atmosphere)),
            **assembly.knots.add("outflow", self._gains(valve.outflow, valve.outlet_diameter, atmosphere)),
        )
        link = assembly.inner_link(name, assembly.nodes[name], assembly.datum, 0.0, row=pocket)
        link.fields["mode"] = link.fields["last_mode"] = AT_HIGH

    def _gains(self, curve: AirCurve, diameter: float | None, atmosphere: float) -> Spline:
        """At each point of a curve, the nozzle that passes the same. `atmosphere` is negative for air that enters."""
        heads = [(self.case.conditions.head(drop), flow) for drop, flow in curve if drop.value]
        if heads and heads[-1][0] / atmosphere <= -1:
            raise InputError("its last pressure is below a perfect vacuum.", key="inflow")
        of_the_bore = self.keys.discharge_coefficient * _AIR_SOUND_SPEED * circle_area(diameter or 0.0)
        points = [(head, flow / free_air(head / atmosphere), 0.0) for head, flow in heads] or [(1.0, of_the_bore, 0.0)]
        return Spline(np.transpose(points))

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        yield "inflow", Channel(assembly.inner_links[self.name][0], "flow")
        yield "air_volume", Channel(assembly.devices[self.name], "pocket")

    def add_run_results(self, simulation: Simulation, found: AirValveResults) -> None:
        found["air_volume_max_m3"] = simulation.parts.devices[self.name]["pocket_max"]

    def finish_run(self, simulation: Simulation, found: AirValveResults) -> Iterator[str]:
        if volume := found["air_volume_max_m3"]:
            yield Message(
                "{name} lets in up to {volume} of air, which is taken to stay beside it.",
                name=self.name,
                volume=Amount(volume, "volume"),
            )

    def table(self, found: AirValveResults, show: Display) -> Rows:
        if "air_volume_max_m3" in found:
            yield "Air let in", f"up to {show.volume(found['air_volume_max_m3'])}"
