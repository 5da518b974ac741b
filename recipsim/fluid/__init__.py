"""The one fluid model: a liquid, and the atmosphere and gravity around it."""

from dataclasses import dataclass

from recipsim.fluid.liquids import Liquid
from recipsim.fluid.rheology import Rheology
from recipsim.units.quantity import Pressure


@dataclass(frozen=True)
class Conditions:
    """Everything that a model needs of the fluid and the site, in SI. Pressures are absolute.

    `liquid` is there if its compression is known. Otherwise the bulk modulus is constant.
    A mud has a `rheology`, and its `viscosity` is then the apparent one, which serves everything but its pipes.
    """

    density: float
    viscosity: float
    vapour_pressure: float
    separation_pressure: float
    bulk_modulus: float | None
    atmosphere: float
    gravity: float
    liquid: Liquid | None = None
    rheology: Rheology | None = None

    @property
    def specific_weight(self) -> float:
        return self.density * self.gravity

    @property
    def atmosphere_head(self) -> float:
        """What an absolute head exceeds a gauge head by, in m."""
        return self.atmosphere / self.specific_weight

    @property
    def holds_gas(self) -> bool:
        """Whether a share of gas at atmospheric pressure means anything. It does not if the liquid boils there."""
        return self.separation_pressure < self.atmosphere

    @property
    def separation_head(self) -> float:
        """Gauge head in m at which the liquid separates."""
        return (self.separation_pressure - self.atmosphere) / self.specific_weight

    @property
    def vapour_head(self) -> float:
        """Gauge head in m at which the liquid boils."""
        return (self.vapour_pressure - self.atmosphere) / self.specific_weight

    def head(self, pressure: Pressure) -> float:
        """Head in m of a pressure difference or of a pressure that is gauge unless it says otherwise."""
        offset = self.atmosphere if pressure.datum == "absolute" else 0.0
        return (pascals(pressure, self.specific_weight) - offset) / self.specific_weight


def pascals(pressure: Pressure, specific_weight: float) -> float:
    return pressure.value * specific_weight if pressure.is_head else pressure.value


def standard_atmosphere(altitude: float) -> float:
    """Pressure in Pa of the US Standard Atmosphere 1976 at an altitude in m."""
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(altitude).P)
