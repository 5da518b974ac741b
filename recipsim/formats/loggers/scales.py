"""What a sensor's signal stands for: "4..20 mA = 0..100 bar", "6 bar/V" or "100 mV/bar"."""

import re
from collections.abc import Sequence
from contextlib import suppress
from math import isfinite
from typing import NamedTuple

from recipsim.errors import InputError
from recipsim.formats.loggers.names import CURRENT, ELECTRICAL, FULL_SCALE, OF_FLOW, OF_PRESSURE
from recipsim.formats.tables.headings import Column, measures
from recipsim.units.conversion import kind_of, to_si
from recipsim.units.numerals import plain, split

_MEASURED = Column("scale", OF_PRESSURE + OF_FLOW, "")
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)*|\.\d+)(?:[eE][-+]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER}) ?([^\d.]*?) ?(?:\.{{2,3}}|-|to|:) ?({_NUMBER}) ?(.*)")
_EXAMPLES = '"4..20 mA = 0..100 bar", "6 bar/V" or "100 mV/bar"'


class Scale(NamedTuple):
    """A straight line through two points. `target` is the column or the place that it is for, or "" for any."""

    text: str
    target: str
    signals: tuple[float, float]
    signal_unit: str
    readings: tuple[float, float]
    unit: str

    def size_of(self, unit: str) -> float | None:
        """Of a column's unit in that of the signal, or None if the scale is not for it. No unit suits any."""
        if not unit or not self.signal_unit or unit.casefold() == self.signal_unit.casefold():
            return 1.0
        kind = kind_of(self.signal_unit, ELECTRICAL)
        if kind and kind_of(unit, (kind,)):
            return to_si(1.0, unit, kind) / to_si(1.0, self.signal_unit, kind)
        return None

    @property
    def is_current_loop(self) -> bool:
        return self.signals == (4, 20) and self.signal_unit.casefold() == "ma"


def read_scales(given: str | Sequence[str]) -> list[Scale]:
    return [_read_scale(text) for text in ([given] if isinstance(given, str) else given)]


def _read_scale(text: str) -> Scale:
    # A place has colons and a scale has an equals sign, so each is tried as the end of the target.
    for start in (0, *(found.end() for found in re.finditer("[=:]", text))):
        target, rest = text[:start][:-1].strip(), plain(text[start:])
        if line := _between_points(rest) or _by_gain(rest):
            scale = Scale(text, target, *line)
            _check(scale)
            return scale
    raise InputError(f'"{text}" is not a scale. Write, for example, {_EXAMPLES}, or "CH1=6 bar/V" for one column.')


_Line = tuple[tuple[float, float], str, tuple[float, float], str]


def _between_points(text: str) -> _Line | None:
    sides = re.split(r" ?(?:=>|=|->|→) ?", text)
    if len(sides) != 2:
        sides = re.split(r"(?<=[^\W\d]) ?: ?", text)
    if len(sides) != 2 or ("=" in text and ":" in text and not all(map(_RANGE.fullmatch, sides))):
        return None
    first, second = map(_span, sides)
    if not first or not second or bool(_RANGE.fullmatch(sides[0])) != bool(_RANGE.fullmatch(sides[1])):
        return None
    for signal, reading in ((first, second), (second, first)):
        if measures(reading[1], _MEASURED) and not measures(signal[1], _MEASURED):
            return *signal, *reading
    return None


def _span(text: str) -> tuple[tuple[float, float], str] | None:
    """A range, or one value, which stands for the range from 0 to it."""
    if found := _RANGE.fullmatch(text):
        low, first_unit, high, unit = found.groups()
        if first_unit not in ("", unit):
            return None
        return (split(f"{low} {unit}")[0], split(f"{high} {unit}")[0]), unit
    with suppress(InputError):
        number, unit = split(text)
        return (0.0, number), unit
    return None


def _by_gain(text: str) -> _Line | None:
    if not (span := _span(text)) or _RANGE.fullmatch(text):
        return None
    ends, unit = span
    for slash in re.finditer(" ?/ ?| per ", unit):
        above, below = unit[: slash.start()].strip("()"), unit[slash.end() :].strip("()")
        if measures(above, _MEASURED) and _is_signal(below):
            return (0.0, 1.0), below, ends, above
        if _is_signal(above) and measures(below, _MEASURED):
            return ends, above, (0.0, 1.0), below
    return None


def _is_signal(unit: str) -> bool:
    return unit in (FULL_SCALE, "count", "counts") or kind_of(unit, ELECTRICAL) is not None


def _check(scale: Scale) -> None:
    if any(low == high or not isfinite(high - low) for low, high in (scale.signals, scale.readings)):
        raise InputError(f'"{scale.text}" must span two different values on each side.')
    if kind_of(scale.signal_unit, ELECTRICAL) is CURRENT and not _RANGE.search(plain(scale.text)):
        raise InputError(f'"{scale.text}" does not say whether 0 or 4 mA is zero. Write "4..20 mA = 0..100 bar".')
