"""A pipe loses head, has inertia and, in the elastic model, carries waves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.hydraulics.waves import CREEPING_WALLS, MATERIALS, joukowsky_head
from recipsim.kernels.compiler import Floats
from recipsim.kernels.friction import (
    BLASIUS,
    HAZEN_WILLIAMS_BORE_POWER,
    HAZEN_WILLIAMS_CONSTANT,
    HAZEN_WILLIAMS_POWER,
    RESISTANCE,
)
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, models
from recipsim.summary import LinkResults
from recipsim.system.devices.pipe import Pipe
from recipsim.units.display import Display

if TYPE_CHECKING:
    from recipsim.models.ideal.machine import Cycle, Machine
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation


# A Young's modulus in Pa that parts the listed plastics, which creep, from the stiffer materials.
_STIFFEST_PLASTIC = 8e9
# The Reynolds number up to which Blasius's law fits a smooth pipe.
_END_OF_BLASIUS = 100_000


class PipeResults(LinkResults, total=False):
    velocity_max_mps: float
    """The greatest velocity in it."""
    friction_power_w: float
    """The mean power that its wall and its fittings take."""
    force_peak_n: float | None
    """The greatest unbalanced force along it, taken as one straight run."""
    rating_margin_pa: float
    """Its `rating`, less its highest pressure."""
    cavity_max_m3: float
    """In `rigid` and `elastic`, as are all below: the largest cavity in it or at its ends."""
    head_min_m: float
    """The lowest head anywhere along it."""
    pressure_min_pa: float
    """The lowest gauge pressure anywhere along it."""
    pressure_min_at_m: float
    """The distance of that from its inlet."""
    pressure_min_time_s: float
    """The time of that."""
    head_max_m: float | None
    """The highest head anywhere along it."""
    pressure_max_pa: float | None
    """The highest gauge pressure anywhere along it."""
    pressure_max_at_m: float | None
    """The distance of that from its inlet."""
    pressure_max_time_s: float | None
    """The time of that."""
    wave_speed_mps: float
    """In `elastic`, as are all below: the speed of its waves."""
    reaches: int
    """The reaches between the stations of its grid, or 0 if it is lumped."""
    round_trip_s: float
    """2L/a, the time in which a wave returns."""
    joukowsky_head_m: float
    """The rise in head if its steady flow were stopped at once."""


@models(Pipe)
class PipeModel(Device[Pipe, PipeResults]):
    symbol = "pipe"
    assembly_order = 3

    def add_to_circuit(self, circuit: Circuit) -> None:
        pipe, conditions, link = self.keys, self.case.conditions, circuit.links[self.name]
        length, diameter, area = pipe.length + pipe.equivalent_length, pipe.bore, circle_area(pipe.bore)
        per_flow_squared = velocity_head(1 / area, conditions.gravity)
        darcy = pipe.darcy or 4 * (pipe.fanning or 0.0)
        terms = {
            "square_law": (pipe.loss_coefficient + darcy * length / diameter) * per_flow_squared,
            "inertance": pipe.length / (conditions.gravity * area),
        }
        if pipe.hazen_williams:
            capacity = pipe.hazen_williams**HAZEN_WILLIAMS_POWER * diameter**HAZEN_WILLIAMS_BORE_POWER
            terms["hazen_williams"] = HAZEN_WILLIAMS_CONSTANT * length / capacity
        if rheology := conditions.rheology:
            terms |= {
                "mud_wall": 4 * length / (conditions.gravity * diameter),
                "yield_stress": rheology.yield_stress / conditions.density,
                "consistency": rheology.consistency / conditions.density,
                "flow_index": rheology.flow_index,
                "bore": diameter,
                "relative_roughness": (pipe.roughness or 0.0) / diameter,
            }
            terms["yield_head"] = terms["mud_wall"] * terms["yield_stress"]
        elif pipe.roughness is not None or pipe.blasius:
            terms["rough_wall"] = length / diameter * per_flow_squared
            terms["reynolds_per_flow"] = conditions.density * diameter / (area * conditions.viscosity)
            terms["relative_roughness"] = BLASIUS if pipe.roughness is None else pipe.roughness / diameter
        circuit.areas[link] = area
        circuit.resistances[link] = tuple(terms.get(name, 0.0) for name in RESISTANCE.names or ())

    def check(self, found: PipeResults, model: str) -> Iterator[str]:
        viscosity = self.case.conditions.viscosity / self.case.conditions.density
        if self.keys.blasius and (reynolds := found["velocity_max_mps"] * self.keys.bore / viscosity) > _END_OF_BLASIUS:
            yield (
                f"The Reynolds number in {self.name} reaches {reynolds:,.0f}. Beyond {_END_OF_BLASIUS:,}, Blasius's "
                "law gives too little friction."
            )
        if not (rating := self.keys.rating):
            return
        name, conditions, network = self.name, self.case.conditions, self.case.network
        if "pressure_max_pa" in found:
            peak = found["pressure_max_pa"]
        else:
            ends = zip((found["inlet_head_max_m"], found["outlet_head_max_m"]), network.ends[name], strict=True)
            peak = conditions.specific_weight * max((head or 0.0) - network.elevations[end] for head, end in ends)
        allowed = conditions.head(rating) * conditions.specific_weight
        if peak is None:
            yield Message(
                "{name} may exceed its rating of {rating}: this model cannot resolve its peak.",
                name=name,
                rating=Amount(allowed, "pressure", 4),
            )
            return
        found["rating_margin_pa"] = allowed - peak
        if found["rating_margin_pa"] < 0:
            yield Message(
                "{name} exceeds its rating of {rating}: its pressure reaches {peak}.",
                name=name,
                rating=Amount(allowed, "pressure", 4),
                peak=Amount(peak, "pressure", 4),
            )

    def _force(self, head: float) -> float:
        return head * self.case.conditions.specific_weight * circle_area(self.keys.bore)

    def add_steady_results(self, circuit: Circuit, state: Operation, found: PipeResults) -> Iterable[str]:
        found["force_peak_n"] = 0.0
        return ()

    def add_ideal_results(self, machine: Machine, cycle: Cycle, found: PipeResults) -> dict[str, Floats]:
        inertance = machine.circuit.resistances["inertance"][machine.circuit.links[self.name]]
        rates = (
            machine.ripple_rate(side, cycle.speed) for side, line in enumerate(machine.lines) if self.name in line.links
        )
        found["force_peak_n"] = self._force(float(inertance * max((np.abs(rate).max() for rate in rates), default=0.0)))
        return {}

    def add_rows(self, assembly: Assembly) -> None:
        assembly.pipes.add(self.name, self.keys)

    def assumptions(self, simulation: Simulation) -> Iterator[str]:
        pipe = self.keys
        modulus = MATERIALS[pipe.material][0] if pipe.material else pipe.youngs_modulus or inf
        is_plastic = pipe.hose or modulus < _STIFFEST_PLASTIC
        if is_plastic and simulation.start.is_elastic and "creep" not in pipe.model_fields_set:
            named = f'creep = "{pipe.material}"' if pipe.material in CREEPING_WALLS else "its creep"
            yield (
                f"{self.name} is {'a hose' if pipe.hose else 'plastic'}, but is taken not to creep. Real waves in it "
                f"are slower and die sooner, so its resonances lie lower than these. State {named}."
            )

    def add_run_results(self, simulation: Simulation, found: PipeResults) -> None:
        start, conditions = simulation.start, self.case.conditions
        envelope, weight = simulation.envelope(self.name), conditions.specific_weight
        distances, heights = envelope.distances, envelope.heights
        found["cavity_max_m3"] = envelope.cavity
        row = simulation.parts.grids.get(self.name) or simulation.parts.links[self.name].fields["row"]
        found["force_peak_n"] = self._force(row["push_max"])
        # Of equal extremes, that at an end is quoted: it is the cause of the others.
        bias = np.where((distances == 0) | (distances == distances[-1]), 1e-3, 0.0)
        low, high = int((envelope.lows - bias).argmin()), int((envelope.highs + bias).argmax())
        found["head_min_m"] = float((envelope.lows + heights).min())
        found["pressure_min_pa"], found["pressure_min_at_m"] = float(envelope.lows[low]) * weight, float(distances[low])
        found["pressure_min_time_s"] = envelope.time_of_lowest
        found["head_max_m"] = float((envelope.highs + heights).max())
        found["pressure_max_pa"] = float(envelope.highs[high]) * weight
        found["pressure_max_at_m"] = float(distances[high])
        found["pressure_max_time_s"] = envelope.time_of_highest
        if start.is_elastic:
            speed, velocity = start.wave_speeds[self.name], abs(start.flow(self.name)) / start.area(self.name)
            found["wave_speed_mps"], found["reaches"] = speed, envelope.reaches
            found["round_trip_s"] = 2 * self.keys.length / speed
            found["joukowsky_head_m"] = joukowsky_head(speed, velocity, conditions.gravity)

    @classmethod
    def caption(cls, keys: Pipe, show: Display) -> str:
        return f"{show.length(keys.length)} × {show.size(keys.bore, 3)}"
