"""Turn the numbers of a column into SI, by its unit and any scale."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.formats.loggers.choice import Pick
from recipsim.formats.loggers.names import CURRENT, ELECTRICAL, FULL_SCALE, OF_FLOW, OF_PRESSURE
from recipsim.formats.loggers.recording import Floats
from recipsim.formats.loggers.scales import Scale
from recipsim.units import kinds
from recipsim.units.conversion import kind_of, to_si
from recipsim.units.quantity import read_pressure, split_datum

# In mA. A transmitter of 4 to 20 mA measures a little past its range, and beyond these it signals a fault.
_LIVE_LOOP = (3.6, 21.0)
# Loggers write these in place of a reading that they lack.
_PLACEHOLDERS = (-9999.0, -99999.0, -999.25)
# Instruments write numbers such as 9.9e37 for a reading that is over their range.
_LARGEST_READING = 1e15


class Line(NamedTuple):
    quantity: str
    size: float
    zero: float


class Gauge:
    """Of one signal. It keeps the quantities, the scales and any unit that its cells turned out to need."""

    def __init__(self, pick: Pick, scales: Sequence[Scale], conditions: Conditions) -> None:
        self._pick, self._conditions = pick, conditions
        self._own_scales = [scale for scale in scales if pick.is_called(scale.target)]
        self._common_scales = [scale for scale in scales if not scale.target]
        self.quantities: set[str] = set()
        self.scales_used: set[Scale] = set()
        self.assumed_unit = ""

    def __call__(self, numbers: Floats, cell_unit: str) -> Floats:
        unit = cell_unit or self._pick.unit
        is_lost = np.isin(numbers, _PLACEHOLDERS) | (np.abs(numbers) > _LARGEST_READING)
        numbers = np.where(is_lost, np.nan, numbers)
        if not kind_of(split_datum(unit)[0], OF_FLOW + OF_PRESSURE):
            numbers, unit = self._scaled(numbers, unit)
        elif self._own_scales:
            raise InputError(f'it is in {unit} already, so remove the scale "{self._own_scales[0].text}".')
        line = self._line(unit)
        self.quantities.add(line.quantity)
        return numbers * line.size + line.zero

    def _scaled(self, numbers: Floats, unit: str) -> tuple[Floats, str]:
        scales = self._own_scales or self._common_scales
        suited = [(scale, size) for scale in scales if (size := scale.size_of(unit))]
        if len(suited) > 1:
            raise InputError(f'several scales suit it. Name the column in each, as in "{self._pick.at + 1}=6 bar/V".')
        if not suited:
            raise InputError(self._lack_of_a_scale(unit, scales))
        scale, size = suited[0]
        if unit == FULL_SCALE and max(map(abs, scale.signals)) > 1:
            raise InputError(self._lack_of_a_scale(unit, scales))
        self.scales_used.add(scale)
        if not unit:
            self.assumed_unit = scale.signal_unit
        signals = numbers * size
        if scale.is_current_loop:
            signals = np.where((signals < _LIVE_LOOP[0]) | (signals > _LIVE_LOOP[1]), np.nan, signals)
        (first, last), (low, high) = scale.signals, scale.readings
        return low + (signals - first) * (high - low) / (last - first), scale.unit

    def _lack_of_a_scale(self, unit: str, unsuited: Sequence[Scale]) -> str:
        if not unit:
            return (
                f'there is no unit. Put it in the heading, or give --table "units.{self._pick.key}=bar", or for a '
                'signal --scale "6 bar/V".'
            )
        if unit == FULL_SCALE:
            return 'a sound file runs from -1 to 1 of its full scale. Say what that is, as in --scale "100 bar/FS".'
        kind = kind_of(unit, ELECTRICAL)
        example = "4..20 mA = 0..100 bar" if kind is CURRENT else "6 bar/V" if kind else f"0..100 {unit} = 0..60 bar"
        which = f'and the scale "{unsuited[0].text}" is not' if unsuited else "which is no pressure or flow"
        return f'it is in {unit}, {which}. Say what it stands for, as in --scale "{example}".'

    def _line(self, unit: str) -> Line:
        if kind := kind_of(unit, OF_FLOW):
            return Line("flow" if kind is kinds.FLOW else "velocity", to_si(1.0, unit, kind), 0.0)
        if self._pick.is_absolute and not split_datum(unit)[1]:
            unit += " absolute"
        zero, one = (self._conditions.head(read_pressure(f"{number} {unit}")) for number in (0, 1))
        return Line("head", one - zero, zero)


def axis_in_si(pick: Pick, numbers: Floats, cell_unit: str) -> Floats:
    """Times with no unit are left as they are, since a rate or their size may yet tell it."""
    unit, kind = cell_unit or pick.unit, pick.column.kinds[0]
    if not unit and kind is kinds.TIME:
        return numbers
    if not unit:
        raise InputError(f'there is no unit. Put it in the heading, or give --table "units.{pick.key}=…".')
    if not kind_of(unit, (kind,)):
        raise InputError(f'"{unit}" is not a unit of {pick.key}.')
    return numbers * to_si(1.0, unit, kind)
