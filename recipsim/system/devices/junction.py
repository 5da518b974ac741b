"""A meeting of links."""

from typing import Annotated, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.component import Node
from recipsim.system.keys import measured
from recipsim.system.schedule import Schedule, first_value, scheduled
from recipsim.units import kinds


class Junction(Node):
    """A meeting of links, from which a `demand` may be drawn."""

    type = "junction"
    is_bare = True
    scheduled_keys = ("demand", "burst")

    demand: Annotated[Schedule, scheduled(measured(kinds.FLOW, "L/s"))] = 0.0
    """A flow that is drawn off, whatever the pressure. It is negative for a supply."""
    burst: Annotated[Schedule, scheduled(measured(kinds.AREA, "mm^2", least=0))] = 0.0
    """The effective area (Cd times area) of a hole to the air, as a schedule that starts from 0."""

    @model_validator(mode="after")
    def _check_burst(self) -> Self:
        if first_value(self.burst):
            raise InputError('a burst starts from nothing: [["1 s", "0 mm^2"], ["1.1 s", "500 mm^2"]].', key="burst")
        return self
