"""A recording, folded onto one turn of the crank."""

from math import tau
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError, located
from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Floats
from recipsim.studies.base.sensors import Sensor, find_sensor
from recipsim.studies.base.turns import ANGLES, FEWEST_TURNS, fold, follow, harmonics
from recipsim.studies.diagnosis.hum import without_hum
from recipsim.system.case import Case
from recipsim.units.kinds import RPM

# The turns are averaged in at most so many groups, whose scatter gives the noise within about a fifth.
_MOST_GROUPS = 12
# With fewer samples in a turn, a chamber's edge falls between two, and a line's harmonics fold onto each other.
_FEWEST_SAMPLES = 60
# An order with so many times the power of the noise is a pulsation, even in two turns.
_ABOVE_NOISE = 8
# Matching the turns makes noise alone seem to repeat, with up to about half this many times its power.
_CLEAR = 40
# At a wrong speed, some orders still repeat. So what does must be this many times stronger than what does not.
_STEADIER = 2


class Channel(NamedTuple):
    """`groups` has a row of gauge heads for each group of turns.

    `scatter` is the standard deviation of single turns. `unsteady` is the amplitude of the part of that which is a
    pulsation, and not noise.
    """

    sensor: Sensor
    groups: Floats
    scatter: float
    unsteady: float

    @property
    def heads(self) -> Floats:
        return np.asarray(self.groups.mean(axis=0))

    def from_angle(self, zero: float) -> Floats:
        """Its heads through the turn that begins at this angle of the recording."""
        return np.asarray(np.interp(ANGLES + zero, ANGLES, self.heads, period=tau))


class Recording(NamedTuple):
    """With a trigger, a turn begins at crank angle 0. Without one it begins anywhere."""

    file: str
    speed: float
    turns: int
    has_trigger: bool
    channels: list[Channel]

    @property
    def chambers(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.sensor.chamber]

    @property
    def lines(self) -> list[Channel]:
        return [channel for channel in self.channels if not channel.sensor.chamber]


def folded(case: Case, pump: str, trace: Trace, notes: list[str]) -> Recording:
    with located(file=trace.file):
        sensors = _sensors(case, pump, trace)
        trace = without_hum(trace, case.pistons[pump], notes)
        time, heads = trace.along, np.array([channel.values.mean(axis=0) for channel in trace.channels])
        turns = follow(trace, sensors, case.pistons[pump])
        speed = turns.mean_speed(time)
        if (samples := tau / speed / np.median(np.diff(time))) < _FEWEST_SAMPLES:
            rate = _FEWEST_SAMPLES * speed / tau
            raise InputError(f"it has only {samples:.0f} samples in a turn. Record at {rate:.3g} Hz or more.")
        values = fold(time, heads, turns)
        if (count := values.shape[1]) < FEWEST_TURNS:
            raise InputError(f"it has {count} whole turns without a gap. Record at least {FEWEST_TURNS}.")
    channels = []
    for sensor, own in zip(sensors, values, strict=True):
        groups = np.array([group.mean(axis=0) for group in np.array_split(own, min(count, _MOST_GROUPS))])
        channels.append(Channel(sensor, groups, float(np.sqrt(own.var(axis=0, ddof=1).mean())), _unsteady(own)))
    if not (trace.marks is not None or any(map(_repeats, channels))):
        raise InputError(
            f"it does not repeat near the case's speed of {case.pistons[pump].first_speed / RPM:.4g} rpm. State the "
            "speed at which the pump ran, or add a trigger. Its ripple may also be lost in the noise.",
            file=trace.file,
        )
    return Recording(trace.file, speed, count, trace.marks_its_zero, channels)


def _repeats(channel: Channel) -> bool:
    """Whether its strongest order stands clear of the noise, and of any pulsation at another speed."""
    groups = harmonics(channel.groups, _FEWEST_SAMPLES // 2)
    powers, noise = np.abs(groups.mean(axis=0)) ** 2, np.median(groups.var(axis=0, ddof=1)) / len(groups)
    return bool(powers.max() > _CLEAR * noise and powers.sum() > (_STEADIER * channel.unsteady) ** 2)


def _unsteady(turns: Floats) -> float:
    """Noise is about as strong in every order, so the middle one gives its level."""
    powers = harmonics(turns, _FEWEST_SAMPLES // 2).var(axis=0, ddof=1)
    return float(np.sqrt(np.maximum(powers - _ABOVE_NOISE * np.median(powers), 0).sum()))


def _sensors(case: Case, pump: str, trace: Trace) -> list[Sensor]:
    if trace.axis != "time":
        raise InputError(f"a diagnosis needs a recording against time, not {trace.axis}. Use compare for this one.")
    sensors = [find_sensor(case, channel, pump) for channel in trace.channels]
    for at, sensor in enumerate(sensors):
        if sensor.is_flow:
            raise InputError(f'a diagnosis reads pressures, but "{sensor.place}" is a flow.', key="channels")
        if sensor.chamber and sensor.component != pump:
            raise InputError(f'"{sensor.place}" is in another pump than "{pump}".', key="channels")
        if any(sensor[1:] == other[1:] for other in sensors[:at]):
            raise InputError(f'"{sensor.place}" has two channels. Give it one.', key="channels")
    return sensors
