"""A tank: a free surface that sets the head."""

from typing import Annotated, Final, Literal

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.system.component import Node
from recipsim.system.keys import Height, Reader, example, measured
from recipsim.system.schedule import Schedule, first_value, lowest_value, scheduled
from recipsim.system.signatures import TankKeys
from recipsim.units import kinds
from recipsim.units.quantity import Pressure, read_pressure

SATURATED: Final = "saturated"
_Surface = Pressure | Literal["saturated"]


def _read_surface(given: object) -> _Surface:
    if not (isinstance(given, str) and given.strip().isalpha()):
        return read_pressure(given, "bar")
    if given.strip().lower() != SATURATED:
        raise InputError(f'"{given}" is not known. Write a pressure, such as "2 bar", or "{SATURATED}".')
    return SATURATED


class Tank(TankKeys, Node):
    """A free surface at a `level`, under a gauge `pressure` if the tank is closed."""

    type = "tank"
    has_surface = has_level = True
    scheduled_keys = ("level",)

    elevation: Height | None = None
    """The height of its connection, by default the lower of 0 and its level."""
    level: Annotated[Schedule, scheduled(measured(kinds.LENGTH, "m")), example('"-3 m"')]
    """The height of its surface. For a free outfall, that of the end of the pipe."""
    pressure: Annotated[_Surface, Reader(_read_surface, kinds.PRESSURE, "bar")] | None = None
    """The gauge pressure on the surface of a closed tank, or `saturated` for the liquid's vapour pressure."""

    @property
    def is_saturated(self) -> bool:
        return self.pressure == SATURATED

    @property
    def boils_at_its_connection(self) -> bool:
        return self.is_saturated and self.height == lowest_value(self.level)

    @property
    def first_level(self) -> float:
        return first_value(self.level)

    @property
    def height(self) -> float:
        if self.elevation is not None:
            return self.elevation
        return min(0.0, lowest_value(self.level))

    @property
    def takes_pulses(self) -> bool:
        return True

    def head(self, conditions: Conditions) -> float:
        """Before any event."""
        if isinstance(self.pressure, Pressure):
            return self.first_level + conditions.head(self.pressure)
        return self.first_level + (conditions.vapour_head if self.is_saturated else 0.0)

    def surface_pressure(self, conditions: Conditions) -> float:
        """Absolute, in Pa."""
        return conditions.atmosphere + (self.head(conditions) - self.first_level) * conditions.specific_weight

    def check(self, conditions: Conditions) -> None:
        if self.is_saturated and conditions.separation_pressure > conditions.vapour_pressure:
            raise InputError(
                "a liquid under its own vapour holds no air, and separates at its vapour pressure. "
                "Remove fluid.separation_pressure, which is higher, or state this pressure.",
                key="pressure",
            )
        if isinstance(self.pressure, Pressure) and self.surface_pressure(conditions) < -1e-6:
            raise InputError(
                f'"{self.pressure.text}" is below a perfect vacuum. This key is gauge unless its unit '
                'says otherwise, as in "0.3 bara".',
                key="pressure",
            )
