"""The kinds of quantity, each with its everyday units.

Starting pint takes a third as long as a whole warm run, and it lacks or misreads several units of
the trade. So the everyday units are listed here, and tested against pint, which reads all others.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi, tau

# In m/s², exact by definition.
STANDARD_GRAVITY = 9.80665
# One revolution a minute, in rad/s.
RPM = tau / 60
# The international inch in m, exact by definition.
_INCH = 0.0254
# Twelve such inches, written out so that it has no round-off.
_FOOT = 0.3048
# The international pound in kg, exact by definition.
_POUND = 0.45359237
# The US gallon, which is defined in cubic inches.
_GALLON = 231 * _INCH**3
_POUND_FORCE = _POUND * STANDARD_GRAVITY
# Each unit of time is in seconds.
_MINUTE = 60
# The seconds in an hour.
_HOUR = 3600
# The seconds in a day.
_DAY = 86400
# In kg/m³. Catalogues, textbooks and a specific gravity all take cold water as this.
WATER_DENSITY = 1000.0


@dataclass(frozen=True, eq=False)
class Kind:
    """What a quantity measures. `units` gives the size in SI of each unit; the first is the SI unit."""

    name: str
    units: dict[str, float]

    @cached_property
    def si(self) -> str:
        return next(iter(self.units))


NUMBER = Kind("a plain number", {"": 1, "%": 0.01})
LENGTH = Kind(
    "a length",
    {
        "m": 1,
        "mm": 1e-3,
        "cm": 1e-2,
        "km": 1e3,
        "in": _INCH,
        '"': _INCH,
        "ft": _FOOT,
        "'": _FOOT,
        "feet": _FOOT,
        "inches": _INCH,
        "metres": 1,
        "meters": 1,
        "mil": _INCH / 1000,
        "mlc": 1,
    },
)
AREA = Kind("an area", {"m^2": 1, "mm^2": 1e-6, "cm^2": 1e-4, "in^2": _INCH**2, "ft^2": _FOOT**2})
VOLUME = Kind(
    "a volume",
    {"m^3": 1, "L": 1e-3, "mL": 1e-6, "cm^3": 1e-6, "cc": 1e-6, "gal": _GALLON, "in^3": _INCH**3, "ft^3": _FOOT**3},
)
TIME = Kind(
    "a time",
    {"s": 1, "ms": 1e-3, "min": _MINUTE, "h": _HOUR, "hr": _HOUR, "day": _DAY, "sec": 1, "second": 1, "seconds": 1},
)
ANGLE = Kind("an angle", {"rad": 1, "deg": pi / 180, "°": pi / 180, "degrees": pi / 180, "°CA": pi / 180})
SPEED = Kind(
    "a rotational speed",
    {"rad/s": 1, "rpm": RPM, "rev/min": RPM, "r/min": RPM, "1/min": RPM, "rev/s": tau, "Hz": tau, "spm": RPM}
    | dict.fromkeys(("strokes/min", "stroke/min", "strokes/minute", "strokes*per*minute"), RPM)
    | dict.fromkeys(("strokes/h", "stroke/h", "strokes/hr", "strokes/hour", "strokes*per*hour", "sph"), tau / _HOUR),
)
VELOCITY = Kind("a velocity", {"m/s": 1, "ft/s": _FOOT, "fps": _FOOT})
ACCELERATION = Kind("an acceleration", {"m/s^2": 1, "ft/s^2": _FOOT})
FLOW = Kind(
    "a flow",
    {
        "m^3/s": 1,
        "m^3/min": 1 / _MINUTE,
        "m^3/h": 1 / _HOUR,
        "m^3/hr": 1 / _HOUR,
        "m^3/day": 1 / _DAY,
        "L/s": 1e-3,
        "lps": 1e-3,
        "L/min": 1e-3 / _MINUTE,
        "lpm": 1e-3 / _MINUTE,
        "L/h": 1e-3 / _HOUR,
        "L/hr": 1e-3 / _HOUR,
        "lph": 1e-3 / _HOUR,
        "mL/min": 1e-6 / _MINUTE,
        "mL/h": 1e-6 / _HOUR,
        "L/sec": 1e-3,
        "igpm": 4.54609e-3 / _MINUTE,
        "gpm": _GALLON / _MINUTE,
        "gph": _GALLON / _HOUR,
        "gpd": _GALLON / _DAY,
        "bpm": 42 * _GALLON / _MINUTE,
        "MGD": 1e6 * _GALLON / _DAY,
        "MLD": 1e3 / _DAY,
        "bph": 42 * _GALLON / _HOUR,
        "bpd": 42 * _GALLON / _DAY,
        "kbpd": 42e3 * _GALLON / _DAY,
        "cfs": _FOOT**3,
        "cfm": _FOOT**3 / _MINUTE,
    },
)
MASS = Kind("a mass", {"kg": 1, "g": 1e-3, "lb": _POUND})
DENSITY = Kind(
    "a density",
    {"kg/m^3": 1, "g/cm^3": 1e3, "kg/L": 1e3, "lb/ft^3": _POUND / _FOOT**3, "ppg": _POUND / _GALLON, "SG": 1e3},
)
FORCE = Kind("a force", {"N": 1, "kN": 1e3, "lbf": _POUND_FORCE})
TORQUE = Kind("a torque", {"N*m": 1, "Nm": 1, "lbf*ft": _POUND_FORCE * _FOOT})
POWER = Kind("a power", {"W": 1, "kW": 1e3, "hp": 550 * _POUND_FORCE * _FOOT, "CV": 75 * STANDARD_GRAVITY})
INERTIA = Kind("a moment of inertia", {"kg*m^2": 1, "kgm^2": 1, "lb*ft^2": _POUND * _FOOT**2})
RESISTANCE = Kind("a head over a flow squared", {"s^2/m^5": 1})
STIFFNESS = Kind("a spring rate", {"N/m": 1, "N/mm": 1e3, "lbf/in": _POUND_FORCE / _INCH})
DAMPING = Kind("a force per velocity", {"N*s/m": 1, "Ns/m": 1})
PRESSURE = Kind(
    "a pressure",
    {
        "Pa": 1,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "bar": 1e5,
        "mbar": 1e2,
        "atm": 101325,
        "Torr": 101325 / 760,
        "psi": _POUND_FORCE / _INCH**2,
        "kg/cm^2": STANDARD_GRAVITY * 1e4,
        "kgf/cm^2": STANDARD_GRAVITY * 1e4,
        "mH2O": STANDARD_GRAVITY * 1e3,
        "mmH2O": STANDARD_GRAVITY,
        "lbf/100ft^2": _POUND_FORCE / (100 * _FOOT**2),
    },
)
COMPLIANCE = Kind(
    "a volume per pressure",
    {"m^3/Pa": 1, "mL/bar": 1e-11, "cm^3/bar": 1e-11, "L/bar": 1e-8, "in^3/psi": _INCH**5 / _POUND_FORCE},
)
VISCOSITY = Kind("a viscosity", {"Pa*s": 1, "mPa*s": 1e-3, "cP": 1e-3, "cps": 1e-3, "mPas": 1e-3})
KINEMATIC_VISCOSITY = Kind("a kinematic viscosity", {"m^2/s": 1, "mm^2/s": 1e-6, "cSt": 1e-6})
TEMPERATURE = Kind(
    "a temperature",
    {"K": 1, "degC": 1, "°C": 1, "C": 1, "degF": 5 / 9, "°F": 5 / 9, "F": 5 / 9},
)
SCALE_ZERO = dict.fromkeys(("degC", "°C", "C"), 273.15) | dict.fromkeys(("degF", "°F", "F"), 459.67 * 5 / 9)

DIMENSIONAL = tuple(kind for kind in list(globals().values()) if isinstance(kind, Kind) and kind is not NUMBER)
