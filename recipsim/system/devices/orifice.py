"""An orifice plate or a nozzle."""

from recipsim.system.component import Restriction
from recipsim.system.keys import Efficiency
from recipsim.system.signatures import OrificeKeys


class Orifice(OrificeKeys, Restriction):
    """A plate or a nozzle. As a free jet it passes Cd · area · √(2g · head lost); in a pipe it loses less."""

    type = "orifice"

    discharge_coefficient: Efficiency = 0.62
    """Its discharge coefficient, Cd."""

    @property
    def k(self) -> float:
        return 1 / self.discharge_coefficient**2

    @property
    def line_bore(self) -> float | None:
        return None
