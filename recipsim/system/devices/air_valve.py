"""A valve that lets air into a main, so that it does not separate."""

from typing import Annotated

from recipsim.system.component import Node
from recipsim.system.keys import Efficiency, Size, example, measured
from recipsim.units import kinds


class AirValve(Node):
    """Lets air in below atmospheric pressure, and out again above it."""

    type = "air_valve"
    transient_keys = ("inlet_diameter", "outlet_diameter", "discharge_coefficient")

    inlet_diameter: Size
    """The bore through which air enters."""
    outlet_diameter: Annotated[float, measured(kinds.LENGTH, "mm", least=0), example('"5 mm"')]
    """The bore through which air leaves."""
    discharge_coefficient: Efficiency = 0.6
    """The discharge coefficient of both."""
