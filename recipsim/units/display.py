"""The units in which results are shown."""

from math import floor, log10
from typing import NamedTuple

from recipsim.errors import InputError
from recipsim.units import kinds
from recipsim.units.conversion import to_si


class Unit(NamedTuple):
    label: str
    size: float

    def number(self, value: float | None, figures: int = 4) -> str:
        return "–" if value is None else significant(value / self.size, figures)

    def __call__(self, value: float | None, figures: int = 4) -> str:
        return "–" if value is None else f"{self.number(value, figures)} {self.label}".strip()


class HeadUnit(Unit):
    def number(self, value: float | None, figures: int = 4) -> str:
        # Heads are compared down a column, so they keep a fixed number of decimals.
        return "–" if value is None else f"{value / self.size:z.2f}"


class Display:
    def __init__(self, system: str) -> None:
        if system.lower() not in ("si", "us"):
            raise InputError(f'"{system}" is not known. Write "si" or "us".', key="units")
        self._us = system.lower() == "us"
        self.head = HeadUnit(*self._unit(kinds.LENGTH, "m", "ft"))
        self.length = self._unit(kinds.LENGTH, "m", "ft")
        self.size = self._unit(kinds.LENGTH, "mm", "in")
        self.flow = self._unit(kinds.FLOW, "L/s", "gpm")
        self.volume = self._unit(kinds.VOLUME, "L", "gal")
        self.velocity = self._unit(kinds.VELOCITY, "m/s", "ft/s")
        self.power = self._unit(kinds.POWER, "kW", "hp")
        self.work = self._unit(kinds.TORQUE, "N·m", "lbf·ft")._replace(label="ft·lbf" if self._us else "J")
        self.force = self._unit(kinds.FORCE, "kN", "lbf")
        self.torque = self._unit(kinds.TORQUE, "N·m", "lbf·ft")
        self.pressure = self._unit(kinds.PRESSURE, "kPa", "psi")
        self.density = self._unit(kinds.DENSITY, "kg/m³", "lb/ft³")

    def power_for(self, watts: float) -> Unit:
        """The unit that suits a power of this size."""
        return self.power if self._us or abs(watts) >= 1e3 else Unit("W", 1.0)

    def any_power(self, watts: float | None) -> str:
        return self.power_for(watts or 0.0)(watts)

    def _unit(self, kind: kinds.Kind, si: str, us: str) -> Unit:
        label = us if self._us else si
        return Unit(label, to_si(1.0, label.replace("·", "*").replace("³", "^3"), kind))


PERCENT, RPM, PLAIN, SECONDS = Unit("%", 0.01), Unit("rpm", 1.0), Unit("", 1.0), Unit("s", 1.0)


def significant(value: float, figures: int = 4) -> str:
    """Rounded to so many figures, without an exponent at any everyday size.

    >>> significant(12345.6), significant(0.0123456), significant(30.0)
    ('12346', '0.01235', '30')
    """
    if abs(value) < 1e-12:
        return "0"
    if not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{figures}g}"
    text = f"{value:.{max(figures - 1 - floor(log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
