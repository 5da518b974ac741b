"""A centrifugal, mixed-flow or axial pump follows its curve, and in time all four quadrants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from recipsim.errors import InputError, located
from recipsim.kernels.devices.rotodynamic_pump import Rotor
from recipsim.kernels.rotodynamic import Pump
from recipsim.kernels.transient import drivers
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, Rows, models
from recipsim.models.rotodynamic.characteristic import characteristic, setting
from recipsim.models.rotodynamic.duty import PumpDuty, npsh_required
from recipsim.models.rotodynamic.results import RotodynamicResults
from recipsim.models.rotodynamic.rotors import full_row, rated_point, steady_row
from recipsim.models.rotodynamic.table import duty_rows, duty_verdict, suction_rows
from recipsim.models.rotodynamic.warnings import pump_warnings
from recipsim.models.transient.rows.plan import Channel
from recipsim.models.warnings import fixed_through_events
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.units import kinds
from recipsim.units.display import RPM, Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start


@models(RotodynamicPump)
class RotodynamicModel(Device[RotodynamicPump, RotodynamicResults]):
    symbol = "rotor pump"
    assembly_order = 1

    def add_to_circuit(self, circuit: Circuit) -> None:
        pump, link = self.keys, circuit.links[self.name]
        if pump.flow:
            circuit.fixed_flows[link] = pump.flow
            return
        with located(table=self.name):
            curve = circuit.characteristics[self.name] = characteristic(pump, self.case.conditions)
        circuit.pump_rows.append(steady_row(pump, curve, circuit.knots) | {"link": link})
        circuit.one_way[link] = pump.check_valve

    def add_duty(self, circuit: Circuit, state: Operation, found: RotodynamicResults) -> Iterable[str]:
        found.update(PumpDuty(self.case, circuit, state, self.name, self.keys).results())
        return list(pump_warnings(self.case, circuit, state, self.name, self.keys, found))

    def add_rows(self, assembly: Assembly) -> None:
        name, pump, start = self.name, self.keys, assembly.start
        if pump.flow:
            assembly.add_fixed_flow(name, pump.flow)
            return
        curve, speed, flow = start.circuit.characteristics[name], setting(pump, "speed"), start.flow(name)
        row = assembly.plan.add(Pump, **full_row(pump, curve, assembly.knots, flow))
        rotor = assembly.devices[name] = assembly.plan.add(
            Rotor, least_slope=0.02 * curve.typical_slope, speed=row.fields["speed"], tried_flow=flow
        )
        pairs = pump.speed if speed and isinstance(pump.speed, tuple) else ()
        shares = tuple((time, value / (speed or 1.0)) for time, value in pairs)
        assembly.steer(name, drivers.ROTOR_SPEED, rotor, shares or 1.0, row.fields["speed"], 1.0)
        if pump.may_trip and pump.inertia:
            work = rated_point(pump, curve).work
            if not (speed and work):
                raise InputError(
                    "a trip needs this, to find how fast the pump slows.", key="efficiency" if speed else "speed"
                )
            rotor.fields["deceleration"] = self.case.conditions.specific_weight * work / (pump.inertia * speed**2)
        if pump.trip is not None:
            assembly.drive(drivers.TRIP, rotor, ((pump.trip, 0.0), (pump.trip, 1.0)))
        low = 0.0 if pump.check_valve else -inf
        link = assembly.links[name] = assembly.link(*assembly.ends(name), flow, row=rotor, low=low)
        link.fields["tolerance"] = 1e-5 * row.fields["rated_flow"]

    def event_steps(self, start: Start) -> Iterator[float]:
        pump = self.keys
        if pump.may_trip and pump.inertia and (speed := setting(pump, "speed")):
            work = rated_point(pump, start.circuit.characteristics[self.name]).work or 0.0
            yield pump.inertia * speed**2 / (self.case.conditions.specific_weight * work or inf) / 40 or inf

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        if (rotor := assembly.devices.get(self.name)) and (speed := setting(self.keys, "speed")):
            yield "speed", Channel(rotor, "speed", speed / kinds.RPM)

    def add_run_results(self, simulation: Simulation, found: RotodynamicResults) -> None:
        inlet, _ = simulation.parts.ends(self.name)
        found["npsh_available_min_m"] = inlet["head_min"] - self.keys.elevation - self.case.conditions.vapour_head
        if (rotor := simulation.parts.devices.get(self.name)) and (speed := setting(self.keys, "speed")):
            found["speed_min_rpm"] = rotor["speed_min"] * speed / kinds.RPM
            found["speed_max_rpm"] = rotor["speed_max"] * speed / kinds.RPM

    def finish_run(self, simulation: Simulation, found: RotodynamicResults) -> Iterable[str]:
        return self._after_events(simulation, found) if self.case.has_events else self._beside_a_piston(found)

    def assumptions(self, simulation: Simulation) -> Iterable[str]:
        return fixed_through_events(self.name, self.case) if self.keys.flow else ()

    def headlines(self, found: RotodynamicResults, model: str, show: Display) -> Iterator[tuple[str, bool]]:
        if model == "steady":
            yield duty_verdict(self.name, found, show)
        if (lowest := found.get("npsh_available_min_m", inf)) < (needed := found["npsh_required_m"] or 0.0):
            yield (
                f'"{self.name}" may cavitate: its NPSH falls to {show.height(lowest)}, '
                f"and it needs {show.height(needed)}.",
                True,
            )

    def title(self, found: RotodynamicResults) -> str:
        return f"{self.name} at {RPM(found['speed_rpm'])}" if found["speed_rpm"] else self.name

    def table(self, found: RotodynamicResults, show: Display) -> Rows:
        return [*duty_rows(found, show), *suction_rows(found, show)]

    def _after_events(self, simulation: Simulation, found: RotodynamicResults) -> Iterator[str]:
        name, (inlet, outlet), lowest = self.name, simulation.parts.ends(self.name), found["npsh_available_min_m"]
        found["final_flow_m3s"] = simulation.parts.links[name]["flow"]
        found["final_head_m"] = outlet["head"] - inlet["head"]
        if rotor := simulation.parts.devices.get(name):
            found["final_speed_share"] = rotor["speed"]
        curve, flows = simulation.start.circuit.characteristics.get(name), np.linspace(0, found["flow_max_m3s"], 20)
        needs = [npsh_required(self.case, self.keys, curve, flow, found["final_head_m"]) for flow in flows.tolist()]
        needed = max((need for need in needs if need is not None), default=None)
        if self.keys.starts_at_rest:
            found["npsh_available_m"], found["npsh_required_m"] = lowest, needed
            found["npsh_margin_m"] = None if needed is None else lowest - needed
            found["thoma_number"] = found["max_suction_lift_m"] = None
        if needed is not None and lowest < needed:
            yield Message(
                "During the run, the NPSH at {name} falls {short} short of what it needs at full speed, "
                "so it may cavitate. The loss of head from that is not modelled.",
                name=name,
                short=Amount(needed - lowest, "length"),
            )

    def _beside_a_piston(self, found: RotodynamicResults) -> Iterator[str]:
        """A piston's pulsation reaches the inlet of its charge pump."""
        lowest, needed = found["npsh_available_min_m"], found["npsh_required_m"]
        wanted = (needed or 0.0) + self.case.conditions.head(self.keys.npsh_allowance)
        if lowest < wanted and lowest < found["npsh_available_m"] - 0.01:
            against = "" if needed is None else Message(", and it needs {needed}", needed=Amount(needed, "length"))
            yield Message(
                "Pulsation pulls the NPSH at {name} down to {lowest}{against}, so it may cavitate. "
                "Put a vessel between it and the reciprocating pump.",
                name=self.name,
                lowest=Amount(round(lowest, 2), "length"),
                against=against,
            )

    @classmethod
    def caption(cls, keys: RotodynamicPump, show: Display) -> str:
        return RPM(keys.running_speed / kinds.RPM) if keys.running_speed else super().caption(keys, show)
