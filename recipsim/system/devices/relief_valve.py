"""A valve that vents to the air when the pressure is too high."""

from typing import Annotated

from recipsim.system.component import Node
from recipsim.system.keys import Efficiency, PressureOrHead, Size, example, measured
from recipsim.units import kinds


class ReliefValve(Node):
    """Opens to the air in proportion, from `set_pressure` to a share `overpressure` above it."""

    type = "relief_valve"
    transient_keys = ("diameter", "overpressure", "discharge_coefficient")

    set_pressure: Annotated[PressureOrHead, example('"10 bar"')]
    """The gauge pressure at which it starts to open."""
    diameter: Size
    """The bore through which it vents."""
    overpressure: Annotated[float, measured(kinds.NUMBER, least=0.001, most=1)] = 0.1
    """The share of the set pressure above which it is fully open."""
    discharge_coefficient: Efficiency = 0.65
    """Its discharge coefficient when fully open."""
