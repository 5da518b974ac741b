"""A reciprocating pump gives its mean flow to the steady circuit, and turns its crank in the other models.

The parts of it are in `models/reciprocating`. Those for a run in time are imported only when there is one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import degrees, inf
from typing import TYPE_CHECKING

from recipsim.kernels.crank import SUCTION
from recipsim.kernels.transient.node import HELD_UP
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, Rows, models
from recipsim.models.reciprocating import time_scales
from recipsim.models.reciprocating.air_lock import (
    LEAST_DELIVERY,
    air_lock_warning,
    closed_form_warnings,
    is_air_locked,
    is_locked_between,
)
from recipsim.models.reciprocating.drive import motor_warnings, torque_line
from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.reciprocating.results import PistonResults, for_side
from recipsim.models.reciprocating.slip import divide_slip, slip_warnings
from recipsim.models.reciprocating.table import pump_rows
from recipsim.models.transient.rows.plan import Channel
from recipsim.models.warnings import short_of_npsh
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.schedule import highest_value
from recipsim.units import kinds
from recipsim.units.display import RPM, Display

if TYPE_CHECKING:
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start


# The dip as a suction disc opens is right within about 2 %, so a margin under this share of it is unsure.
_ERROR_OF_A_DIP = 0.03
# With fewer, the time step itself damps the ringing of a column on its chamber, and hides the dip.
_FEWEST_STEPS_A_RING = 20
# In m²/s. A judgement of where the laminar loss in a suction valve is too large to leave out in silence.
_VISCOUS = 1e-4
# Of the swept flow. A sound pump seldom slips more, so a wrong unit or speed is the likelier cause.
_LEAST_LIKELY_DELIVERY = 0.75
# Of the swept flow. Only the error of a measurement, or liquid that coasts through, gives more than 1.
_MOST_LIKELY_DELIVERY = 1.02
# Of its greatest speed, the change between two points of a cam. A harmonic stroke in seven steps has about this.
_ROUGHEST_CAM = 0.45
# Of the stroke. With less, the peak acceleration of the usual cams comes out within about 5 %.
_MOST_SCATTER = 5e-4
# Of the peak acceleration. Rounding a usual cam's table to three decimals leaves less ripple than this.
_MOST_RIPPLE = 0.1


@models(ReciprocatingPump)
class PistonModel(Device[ReciprocatingPump, PistonResults]):
    symbol = "piston pump"
    assembly_order = 2

    def add_to_circuit(self, circuit: Circuit) -> None:
        circuit.fixed_flows[circuit.links[self.name]] = self.keys.mean_flow

    def case_warnings(self) -> Iterator[str]:
        name, pump = self.name, self.keys
        if pump.piston_rod and pump.acting == "single":
            yield f'{name}.piston_rod has no effect on a single-acting pump. Is acting = "double" missing?'
        yield from _motion_warnings(name, pump)
        if (
            pump.rated_flow
            and pump.delivered_share < _LEAST_LIKELY_DELIVERY
            and "discharge_coefficient" not in pump.model_fields_set
        ):
            yield (
                f"{name}.rated_flow is only {pump.delivered_share:.0%} of the swept flow, and the rest is taken to "
                "leak. Check the units, the speed and the number of cylinders."
            )
        if pump.measured_flow and not _LEAST_LIKELY_DELIVERY <= pump.delivered_share <= _MOST_LIKELY_DELIVERY:
            yield (
                f"{name}.measured_flow is {pump.delivered_share:.0%} of the swept flow, which is unlikely. "
                "It holds only at the speed at which it was measured: to vary that, state discharge_coefficient."
            )

    def _gauge_heads(self, circuit: Circuit, state: Operation) -> list[float]:
        return [state.heads[circuit.nodes[end]] - self.keys.elevation for end in self.case.network.ends[self.name]]

    def add_duty(self, circuit: Circuit, state: Operation, found: PistonResults) -> Iterable[str]:
        found["air_locked"] = is_air_locked(self.case, self.name)
        return slip_warnings(self.case, self.name, *self._gauge_heads(circuit, state))

    def check(self, found: PistonResults, model: str) -> Iterator[str]:
        if model in ("steady", "ideal"):
            # The mildest heads of the cycle, since the valves open wherever they can.
            inlet = (found["inlet_head_max_m"] or 0.0) - self.keys.elevation
            outlet = found["outlet_head_min_m"] - self.keys.elevation
            yield from closed_form_warnings(self.case, self.name, inlet, outlet, is_locked=found["air_locked"])
        yield from motor_warnings(self.name, found, has_events=self.case.has_events and model != "ideal")
        if self.keys.design and model in ("steady", "ideal"):
            yield (
                f"The {model} model leaves out the valves and chambers that {self.name}.design estimates. "
                "Use --model elastic, or recipsim check."
            )
        if self.keys.inertia and model in ("steady", "ideal"):
            yield f"The {model} model takes the heads and flows of {self.name} at its stated speed, held steady."
        viscosity = self.case.conditions.viscosity / self.case.conditions.density
        if viscosity > _VISCOUS and not (self.keys.suction_valve and model in ("rigid", "elastic")):
            yield (
                f"At {viscosity * 1e6:.4g} cSt the suction valves of {self.name} lose much head, which is left out, "
                "so the margin is too hopeful. State its suction_valve, and use the rigid or the elastic model."
            )

    def add_steady_results(self, circuit: Circuit, state: Operation, found: PistonResults) -> Iterable[str]:
        pump, head = self.keys, circuit.rise(circuit.links[self.name], state.heads)
        found["theoretical_flow_m3s"], found["discharge_coefficient"] = pump.swept_flow, float(pump.delivered_share)
        found["head_m"] = head = head * divide_slip(self.case, pump, *self._gauge_heads(circuit, state)).work
        found["indicated_power_w"] = self.case.conditions.specific_weight * pump.swept_flow * head
        return [
            f"The steady model takes {self.name} at its mean flow. It leaves out the acceleration head, so its "
            "separation margin is too hopeful: use the ideal model for that."
        ]

    def longest_steps(self, start: Start) -> Iterable[float]:
        return time_scales.longest_steps(start, self.name, self.keys) if self.name in start.pistons else ()

    def add_rows(self, assembly: Assembly) -> None:
        from recipsim.models.reciprocating.rows import add_mean_flow, add_piston

        (add_piston if self.name in assembly.start.pistons else add_mean_flow)(assembly, self.name, self.keys)

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        if not (crank := assembly.devices.get(self.name)):
            return
        weight, chamber = self.case.conditions.specific_weight, assembly.chambers[self.name][0]
        yield "flow", Channel(crank, "outlet_flow")
        yield "inlet_flow", Channel(crank, "inlet_flow")
        yield "speed", Channel(crank, "speed", 1 / kinds.RPM)
        yield "crank_angle", Channel(crank, "angle", degrees(1))
        yield "piston_travel", Channel(crank, "travel")
        yield "torque", Channel(crank, "torque", weight)
        yield "rod_load", Channel(crank, "rod_load", weight)
        for place, node in zip(self.keys.chamber_places, assembly.chambers[self.name], strict=True):
            yield place.series, Channel(node, "head", 1.0, -self.keys.elevation)
        yield "cavity_volume", Channel(chamber, "void")
        for side, port in zip(SIDES, assembly.ports[self.name], strict=False):
            if disc := port.fields["link"].fields.get("row"):
                yield f"{side}_valve_lift", Channel(disc, "lift")

    def add_run_results(self, simulation: Simulation, found: PistonResults) -> None:
        from recipsim.models.reciprocating.run_results import piston_results

        if self.name in simulation.start.pistons:
            found.update(piston_results(simulation, self.name, self.keys))

    def finish_run(self, simulation: Simulation, found: PistonResults) -> Iterator[str]:
        name, pump = self.name, self.keys
        if name not in simulation.start.pistons:
            return
        if not pump.first_speed:
            _clear_means(found)
        found["air_locked"] = self._is_locked_in(simulation, found)
        if found["air_locked"]:
            yield air_lock_warning(name)
        if (margin := found["npsh_margin_m"] or 0.0) < 0:
            yield short_of_npsh(name, -margin)
        if pump.suction_valve and pump.suction_valve.mass and pump.is_cushioned:
            lowest = found["chamber_head_min_m"]
            dip = found["inlet_head_min_m"] - pump.elevation - lowest
            if HELD_UP <= lowest - self.case.conditions.separation_head < _ERROR_OF_A_DIP * dip:
                yield (
                    f"The head in {name} dips as its suction valve opens, and the margin left is within the error of "
                    "that dip. Cavitation may have begun: try a quarter of the run.time_step."
                )

    def _is_locked_in(self, simulation: Simulation, found: PistonResults) -> bool:
        """By its flow before any event, or by the heads at which the events leave it."""
        name, start, share = self.name, simulation.start, found["discharge_coefficient"]
        if share is not None and share < LEAST_DELIVERY and is_air_locked(self.case, name, share):
            return True
        if not (start.has_events and simulation.parts.devices[name]["speed"]):
            return False
        inlet, outlet = (node["head"] - self.keys.elevation for node in simulation.parts.ends(name))
        # A passing dip in the suction line is no lock.
        return is_locked_between(self.case, name, max(inlet, start.gauge_heads(name)[SUCTION]), outlet)

    def assumptions(self, simulation: Simulation) -> Iterator[str]:
        name, pump = self.name, self.keys
        if not pump.is_cushioned and any(valve and valve.mass for valve in (pump.suction_valve, pump.delivery_valve)):
            yield (
                f"The discs of {name} close late on incompressible chambers. That is an impact, so the lowest and "
                f"highest heads depend on the time step. State {name}.dead_volume."
            )
        if pump.picks_up_at_speed and not pump.is_cushioned and time_scales.strikes_a_column(simulation, name):
            yield (
                f"Lost motion drives the incompressible chambers of {name} against a rigid column. That is an impact, "
                f"so the lowest and highest heads depend on the time step. State {name}.dead_volume."
            )
        if pump.dead_volume is not None:
            known_to, weight = simulation.start.compression(name).known_to, self.case.conditions.specific_weight
            if max(simulation.start.gauge_heads(name)) > known_to * (1 + 1e-9):
                yield Message(
                    'The data of "{liquid}" end at {pressure}, where it may freeze. '
                    "Beyond that its density is extrapolated, so the flow of {name} is uncertain.",
                    liquid=self.case.fluid.name,
                    pressure=Amount(known_to * weight, "pressure", 4),
                    name=name,
                )
        ring = min(time_scales.ring_periods(simulation.start, name, pump), default=inf)
        if name in simulation.start.pistons and ring < _FEWEST_STEPS_A_RING * simulation.stepping.time_step:
            yield (
                f"The liquid beside {name} rings on its chambers faster than the time step follows, so the "
                f'margin may be too hopeful. Try run.time_step = "{ring / 50:.1e} s".'
            )

    def headlines(self, found: PistonResults, model: str, show: Display) -> Iterator[tuple[str, bool]]:
        if found.get("air_locked"):
            yield f'"{self.name}" is air-locked: trapped gas takes up its whole stroke, and it delivers nothing.', True
        if found.get("stalls"):
            most, peak = torque_line(self.keys).most, found["motor_torque_max_nm"]
            needs = f"It would need {show.torque(peak)}." if peak > 1.001 * most else "Its load rises to that."
            yield f'The motor of "{self.name}" stalls: it gives at most {show.torque(most)}. {needs}', True
        if (margin := found.get("npsh_margin_m") or 0.0) < 0:
            yield f'"{self.name}" cavitates: its NPSH is {show.height(-margin)} short of that required.', True

    def title(self, found: PistonResults) -> str:
        if found.get("speed_rpm") == 0:
            full = RPM(highest_value(self.keys.speed) / kinds.RPM)
            return f"{self.name}, on standby for {full}" if self.keys.standby else f"{self.name}, from rest to {full}"
        return f"{self.name} at {RPM(found['speed_rpm'])}" if "speed_rpm" in found else self.name

    def table(self, found: PistonResults, show: Display) -> Rows:
        return pump_rows(found, show)

    @classmethod
    def caption(cls, keys: ReciprocatingPump, show: Display) -> str:
        speed = RPM(keys.first_speed / kinds.RPM)
        return f"{keys.cylinders} cylinders, {speed}" if keys.cylinders > 1 else speed


def _motion_warnings(name: str, pump: ReciprocatingPump) -> Iterator[str]:
    if not pump.motion:
        return
    cam = pump.motion.cam
    if cam.roughness > _ROUGHEST_CAM:
        yield (
            f"The points of {name}.motion are too far apart to fix its acceleration, and the true one may be far "
            "higher. Add points where the piston starts and stops."
        )
    elif cam.scatter > _MOST_SCATTER and not cam.is_smoothed:
        yield (
            f"The points of {name}.motion are too few to tell noise from shape, so they were taken as they stand. If "
            f"they were measured, they may scatter by {cam.scatter:.2%} of the stroke, and the acceleration heads may "
            "be up to twice too high. Give two dozen points or more at which the piston moves."
        )
    elif cam.scatter > _MOST_SCATTER:
        yield (
            f"The points of {name}.motion scatter by {cam.scatter:.2%} of the stroke, so they were smoothed. Its "
            "acceleration heads may be out by a tenth or more."
        )
    elif cam.ripple > _MOST_RIPPLE:
        yield (
            f"The acceleration of {name}.motion wavers within a stroke. Unless the cam is cut so, a point is wrong or "
            "too coarsely rounded, and the acceleration heads may be far too high."
        )


def _clear_means(found: PistonResults) -> None:
    """A bare name is the value before any event, when this pump still stood."""
    found["speed_rpm"] = found["theoretical_flow_m3s"] = found["indicated_power_w"] = 0.0
    found["discharge_coefficient"] = found["slip"] = found["flow_variation"] = found["speed_variation"] = None
    found["head_m"] = found["torque_nm"] = found["shaft_power_w"] = None
    for side in SIDES:
        found.update(for_side(side, start_m=None, middle_m=None, end_m=None))
