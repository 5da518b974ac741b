"""The units in which numbers go into a formula.

Each system is coherent, so a calculator gives every step without a factor: m, kg and s, or ft, slug and s.
"""

from typing import NamedTuple

from recipsim.kernels.friction import HAZEN_WILLIAMS_BORE_POWER, HAZEN_WILLIAMS_POWER
from recipsim.units import kinds

_FOOT = kinds.LENGTH.units["ft"]
_POUND_FORCE = kinds.FORCE.units["lbf"]
_SLUG = _POUND_FORCE / _FOOT
# The power of length in the constant of Hazen and Williams, whose formula has a flow and a bore.
_OF_LENGTH = HAZEN_WILLIAMS_BORE_POWER - 3 * HAZEN_WILLIAMS_POWER


class Measure(NamedTuple):
    """A unit in SI and in US units. `everyday` names the reader's own unit in a `Display`, which an answer adds."""

    si: str
    us: str
    us_size: float = 1.0
    everyday: str = ""

    @property
    def in_ascii(self) -> str:
        """The SI unit, as a case file spells it."""
        return self.si.translate(str.maketrans({"²": "^2", "³": "^3", "⁵": "^5", "·": "*", "°": "deg"}))


NUMBER = Measure("", "")
SHARE = Measure("", "", everyday="share")
ANGLE = Measure("°", "°")
TIME = Measure("s", "s")
RPM = Measure("rpm", "rpm")
ANGULAR_SPEED = Measure("rad/s", "rad/s")
LENGTH = Measure("m", "ft", _FOOT, "length")
SIZE = Measure("m", "ft", _FOOT, "size")
# A level or an NPSH, which is always a length. A `HEAD` stands for a pressure.
HEIGHT = Measure("m", "ft", _FOOT, "height")
HEAD = Measure("m", "ft", _FOOT, "head")
AREA = Measure("m²", "ft²", _FOOT**2)
VOLUME = Measure("m³", "ft³", _FOOT**3, "volume")
VELOCITY = Measure("m/s", "ft/s", _FOOT, "velocity")
ACCELERATION = Measure("m/s²", "ft/s²", _FOOT)
FLOW = Measure("m³/s", "ft³/s", _FOOT**3, "flow")
FLOW_CHANGE = Measure("m³/s²", "ft³/s²", _FOOT**3)
DENSITY = Measure("kg/m³", "slug/ft³", _SLUG / _FOOT**3, "density")
VISCOSITY = Measure("Pa·s", "lbf·s/ft²", _POUND_FORCE / _FOOT**2)
PRESSURE = Measure("Pa", "lbf/ft²", _POUND_FORCE / _FOOT**2, "pressure")
MODULUS = PRESSURE._replace(everyday="modulus")
POWER = Measure("W", "ft·lbf/s", _POUND_FORCE * _FOOT, "power")
RESISTANCE = Measure("s²/m⁵", "s²/ft⁵", _FOOT**-5)
HAZEN_WILLIAMS = Measure(
    f"s^{HAZEN_WILLIAMS_POWER}/m^{-_OF_LENGTH:.3f}",
    f"s^{HAZEN_WILLIAMS_POWER}/ft^{-_OF_LENGTH:.3f}",
    _FOOT**_OF_LENGTH,
)
