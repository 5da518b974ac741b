"""Tanks and junctions."""

from typing import Annotated, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.component import Node
from recipsim.system.keys import PressureOrHead, example, measured
from recipsim.system.schedule import Schedule, first_value, lowest_value, scheduled
from recipsim.units import kinds


class Tank(Node):
    """A free surface at a `level`, under a gauge `pressure` if the tank is closed."""

    type = "tank"
    scheduled_keys = ("level",)

    level: Annotated[Schedule, scheduled(measured(kinds.LENGTH, "m")), example('"-3 m"')]
    pressure: PressureOrHead | None = None

    @property
    def first_level(self) -> float:
        return first_value(self.level)

    @property
    def height(self) -> float:
        if self.elevation is not None:
            return self.elevation
        return min(0.0, lowest_value(self.level))


class Junction(Node):
    """A meeting of links, from which a `demand` may be drawn. `burst` is the effective area of a hole."""

    type = "junction"
    scheduled_keys = ("demand", "burst")

    demand: Annotated[Schedule, scheduled(measured(kinds.FLOW, "L/s"))] = 0.0
    burst: Annotated[Schedule, scheduled(measured(kinds.AREA, "mm^2", least=0))] = 0.0

    @model_validator(mode="after")
    def _check_burst(self) -> Self:
        if first_value(self.burst):
            raise InputError('a burst starts from nothing: [["1 s", "0 mm^2"], ["1.1 s", "500 mm^2"]].', key="burst")
        return self
