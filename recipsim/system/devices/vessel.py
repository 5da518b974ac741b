"""Nodes that store or vent liquid: vessels, surge tanks, accumulators, air valves and relief valves."""

from typing import Annotated, Self

from pydantic import StrictBool, model_validator

from recipsim.errors import InputError
from recipsim.hydraulics.basics import circle_area
from recipsim.system.component import Node
from recipsim.system.keys import (
    Coefficient,
    Efficiency,
    Height,
    Length,
    PressureOrHead,
    Size,
    Volume,
    example,
    measured,
)
from recipsim.units import kinds

_NECK_KEYS = ("neck_diameter", "neck_length", "k_in", "k_out")


class Necked(Node):
    """A store behind a neck, which loses `k_in` velocity heads as it fills and `k_out` as it empties."""

    neck_diameter: Size | None = None
    neck_length: Annotated[float, measured(kinds.LENGTH, "m", least=0)] = 0.0
    k_in: Coefficient = 0.0
    k_out: Coefficient = 0.0

    def neck_inertance(self, gravity: float) -> float:
        return self.neck_length / (gravity * circle_area(self.neck_diameter)) if self.neck_diameter else 0.0

    @model_validator(mode="after")
    def _check_neck(self) -> Self:
        if not self.neck_diameter and (self.neck_length or self.k_in or self.k_out):
            raise InputError("neck_length, k_in and k_out need this.", key="neck_diameter")
        return self


class Vessel(Necked):
    """A gas vessel. Without a size it is infinitely large."""

    type = "vessel"
    transient_keys = ("gas_volume", "volume", "precharge", "exponent", *_NECK_KEYS)

    gas_volume: Volume | None = None
    volume: Volume | None = None
    precharge: PressureOrHead | None = None
    exponent: Annotated[float, measured(kinds.NUMBER, least=1, most=1.7)] = 1.2

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("gas_volume", "precharge")
        if self.precharge and not self.volume:
            raise InputError("a precharge needs the volume that it fills.", key="volume")
        if self.volume and not (self.precharge or self.gas_volume):
            raise InputError("a volume needs one of these, to say how much is gas.", key="gas_volume or precharge")
        if self.volume and self.gas_volume and self.gas_volume > self.volume:
            raise InputError("it is more than the vessel's whole volume.", key="gas_volume")
        return self


class SurgeTank(Necked):
    """An open standpipe. A `one_way` tank stands at its own `level`, and only ever feeds the line."""

    type = "surge_tank"
    transient_keys = ("area", "level", *_NECK_KEYS)

    area: Annotated[float, measured(kinds.AREA, "m^2", above=0), example('"5 m^2"')]
    one_way: StrictBool = False
    level: Height | None = None

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.one_way != (self.level is not None):
            raise InputError("a one-way tank needs this, and an open one takes the head of its line.", key="level")
        if self.level is not None and self.level <= self.height:
            raise InputError("it must be above the tank's elevation, which is its floor.", key="level")
        return self


class Accumulator(Node):
    """A ram that carries a `mass`. With a `travel`, it starts halfway."""

    type = "accumulator"
    transient_keys = ("friction", "travel")

    ram: Size
    mass: Annotated[float, measured(kinds.MASS, "kg", above=0), example('"8000 kg"')]
    friction: Annotated[float, measured(kinds.FORCE, "N", least=0)] = 0.0
    travel: Length | None = None


class AirValve(Node):
    """Lets air in below atmospheric pressure, and out again above it."""

    type = "air_valve"
    transient_keys = ("inlet_diameter", "outlet_diameter", "discharge_coefficient")

    inlet_diameter: Size
    outlet_diameter: Annotated[float, measured(kinds.LENGTH, "mm", least=0), example('"5 mm"')]
    discharge_coefficient: Efficiency = 0.6


class ReliefValve(Node):
    """Opens to the air in proportion, from `set_pressure` to a share `overpressure` above it."""

    type = "relief_valve"
    transient_keys = ("diameter", "overpressure", "discharge_coefficient")

    set_pressure: Annotated[PressureOrHead, example('"10 bar"')]
    diameter: Size
    overpressure: Annotated[float, measured(kinds.NUMBER, least=0.001, most=1)] = 0.1
    discharge_coefficient: Efficiency = 0.65
