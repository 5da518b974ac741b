"""The end of a pipe that reflects no wave."""

from typing import Annotated, Self

from pydantic import model_validator

from recipsim.system.component import Node
from recipsim.system.keys import PressureOrHead, measured
from recipsim.system.signatures import AnechoicEndKeys
from recipsim.units import kinds


class AnechoicEnd(AnechoicEndKeys, Node):
    """Its pipe seems to go on for ever. In steady flow it has a `pressure`, or takes a `demand`."""

    type = "anechoic_end"

    pressure: PressureOrHead | None = None
    """Its steady gauge pressure. Give this or `demand`."""
    demand: Annotated[float, measured(kinds.FLOW, "L/s")] | None = None
    """The steady flow that leaves through it. It is negative for a supply."""

    @model_validator(mode="after")
    def _check_state(self) -> Self:
        self._one_of("pressure", "demand", missing='Write, for example, pressure = "3 bar".')
        return self
