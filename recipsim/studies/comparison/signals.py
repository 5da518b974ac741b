"""The measured channels of a trace, and the simulated signals that they are laid over."""

from math import tau
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.revolution import first_turn
from recipsim.result import Result
from recipsim.studies.base.sensors import Sensor
from recipsim.studies.base.turns import Turns


class Record(NamedTuple):
    """A trace, with the sensor and the values of each of its channels. A long one has the `turns` of its crank."""

    trace: Trace
    sensors: list[Sensor]
    values: list[Floats]
    turns: Turns | None = None


class Signal(NamedTuple):
    """Against time in a run with an event. Otherwise against phase, which a crank of even speed has as its angle."""

    along: Floats
    values: Floats
    is_periodic: bool

    def at(self, places: Floats) -> Floats:
        return np.asarray(np.interp(places % tau if self.is_periodic else places, self.along, self.values))

    def like(self, places: Floats, rows: int, spacing: float) -> Floats:
        """One row of values or, for a band, the lowest and the highest within the spacing of its rows."""
        if rows == 1:
            return self.at(places)[None]
        size = round(spacing / np.ptp(self.along) * len(self.along)) // 2 * 2 + 1
        mode = "wrap" if self.is_periodic else "nearest"
        edges = (extreme(self.values, size, mode=mode) for extreme in (minimum_filter1d, maximum_filter1d))
        return np.array([self._replace(values=edge).at(places) for edge in edges])


def signal_of(result: Result, pump: str | None, axis: str, values: Floats) -> Signal:
    """Of the first recorded revolution, or without a pump of the whole run."""
    if pump is None:
        return Signal(np.asarray(result.time), np.asarray(values), is_periodic=False)
    piston = result.case.pistons[pump]
    samples, angles = first_turn(piston, result.series[f"{pump}.crank_angle"])
    along = np.radians(angles)
    if axis == "time" and piston.inertia:
        along = (result.time[samples] - result.time[samples[0]]) * piston.first_speed % tau
        along = along[0] + np.append(0.0, np.cumsum(np.diff(along) % tau)) + np.radians(angles[0])
    return Signal(along, values[samples], is_periodic=True)


def signals_of(result: Result, pump: str | None, records: list[Record]) -> list[list[Signal]]:
    return [
        [signal_of(result, pump, record.trace.axis, sensor.read(result)) for sensor in record.sensors]
        for record in records
    ]
