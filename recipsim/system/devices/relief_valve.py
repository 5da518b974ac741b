"""A valve that lets liquid out when the pressure is too high."""

from typing import Annotated, Self

from pydantic import model_validator

from recipsim.system.component import Node
from recipsim.system.keys import Efficiency, Flow, Overpressure, PressureOrHead, Size, example
from recipsim.system.signatures import ReliefValveKeys


class ReliefValve(ReliefValveKeys, Node):
    """Opens in proportion, from `set_pressure` to a share `overpressure` above it."""

    type = "relief_valve"
    transient_keys = ("diameter", "rated_flow", "overpressure", "discharge_coefficient", "returns_to")

    set_pressure: Annotated[PressureOrHead, example('"10 bar"')]
    """The gauge pressure at which it starts to open."""
    diameter: Size | None = None
    """The bore through which it vents. Give this or `rated_flow`."""
    rated_flow: Flow | None = None
    """What it passes when fully open, at its overpressure."""
    returns_to: str | None = None
    """A tank or another node, or a pump for its suction. Without it, the valve vents to the air."""
    overpressure: Overpressure = 0.1
    """The share of the set pressure above which it is fully open."""
    discharge_coefficient: Efficiency = 0.65
    """Its discharge coefficient when fully open."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("diameter", "rated_flow", missing='Write, for example, diameter = "25 mm".')
        self._one_of("rated_flow", "discharge_coefficient")
        return self
