"""A measured trace: pressures or flows against crank angle, time or piston travel."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from recipsim.errors import InputError, located
from recipsim.fluid import Conditions
from recipsim.formats.loggers.choice import Choice, Pick, choose
from recipsim.formats.loggers.clock import DAY, is_clock, seconds_of_day
from recipsim.formats.loggers.gauges import Gauge, axis_in_si
from recipsim.formats.loggers.keys import TraceFile
from recipsim.formats.loggers.names import TIME, TRAVEL
from recipsim.formats.loggers.opening import open_recording
from recipsim.formats.loggers.recording import FEWEST_SAMPLES, Floats, Recording
from recipsim.formats.loggers.samples import Convert, Samples, as_they_are, gather, rows_named
from recipsim.formats.loggers.scales import Scale, read_scales
from recipsim.formats.loggers.times import in_order, note_gaps, read_rate, times_of
from recipsim.formats.loggers.trigger import rising_edges
from recipsim.formats.tables.headings import Column
from recipsim.units.quantity import read_quantity

__all__ = ["Channel", "Trace", "TraceFile", "read_trace"]

# Among the columns of the samples, the place of their finished axis. No column of a file has it.
_ALONG = -1


class Channel(NamedTuple):
    """`quantity` is "head", "flow" or "velocity". `values` has one row or, for a band, its lows and its highs."""

    place: str | None
    quantity: str
    values: Floats


class Trace(NamedTuple):
    """`axis` is "angle", "time" or "travel". All is in SI, and heads are gauge. `zero` is where the run's 0 lies.

    Times ascend. `marks` are those at which the trigger rises, if there is one.
    """

    file: str
    axis: str
    along: Floats
    channels: list[Channel]
    zero: float | None
    marks: Floats | None = None

    @property
    def marks_its_zero(self) -> bool:
        return self.zero is not None or self.marks is not None


def read_trace(keys: Mapping[str, Any], conditions: Conditions, notes: list[str]) -> Trace:
    """What was skipped or assumed is added to `notes`."""
    with located(file=str(keys.get("file", ""))):
        source, found = TraceFile(**keys), list[str]()
        trace = _read(source, conditions, found)
    notes += [note if note.startswith(trace.file) else f"{trace.file}, {note}" for note in found]
    return trace


def _read(source: TraceFile, conditions: Conditions, notes: list[str]) -> Trace:
    if source.at and source.channels:
        raise InputError("each channel has its own place, so remove this.", key="at")
    with located(key="scale"):
        scales = read_scales(source.scale)
    interval = read_rate(source.rate)
    recording = open_recording(source, notes)
    choice = choose(recording, source, notes)
    axis = choice.axes[0].column if choice.axes else TIME
    for key in ("trigger", "rate"):
        if axis is not TIME and getattr(source, key) is not None:
            raise InputError(f"this needs a trace against time, and not {axis.key}. Remove it.", key=key)
    picks = [pick for channel in choice.channels for pick in channel]
    _check_columns(recording, choice, picks, scales)
    gauges = {pick.at: Gauge(pick, scales, conditions) for pick in picks}
    samples = gather(recording, _converters(recording, choice, gauges), notes)
    _check_readings(recording, choice, samples, [*(pick.at for pick in choice.axes), *gauges])
    notes += _of_scales(recording, scales, gauges)
    along = times_of(recording, choice, samples, interval, notes) if axis is TIME else samples.values[choice.axes[0].at]
    zero = _zero(source, axis, _clock_at_zero(recording, choice, samples, along))
    samples = _complete(recording, choice, samples._replace(values=samples.values | {_ALONG: along}), notes)
    if axis is TIME:
        samples = in_order(samples, _ALONG, notes)
    if len(samples.rows) < FEWEST_SAMPLES or not np.ptp(samples.values[_ALONG]):
        raise InputError(f"a trace needs at least {FEWEST_SAMPLES} rows, over which its {axis.key} changes.")
    if axis is TIME:
        note_gaps(along, notes)
    along, marks = samples.values[_ALONG], None
    channels = [_channel(recording, samples, own, gauges) for own in choice.channels]
    if choice.trigger is not None:
        with located(key="trigger"):
            marks = rising_edges(along, samples.values[choice.trigger], notes)
    return Trace(Path(source.file).name, axis.key, along, channels, zero, marks)


def _check_columns(recording: Recording, choice: Choice, picks: list[Pick], scales: list[Scale]) -> None:
    places = [pick.at for pick in (*choice.axes, *picks)]
    for at in places:
        if at == choice.trigger or places.count(at) > 1:
            raise InputError(f"{recording.name(at)} is named twice. Give each sensor its own column.")
    for pick in picks:
        if recording.series[pick.at].holds == "clock":
            raise InputError(f"{recording.name(pick.at)} holds a clock, and no readings. Name another.")
    for scale in scales:
        if scale.target and not any(pick.is_called(scale.target) for pick in picks):
            names = ", ".join(recording.name(pick.at) for pick in picks)
            raise InputError(f'"{scale.target}" is none of the channels that are read: {names}.', key="scale")


def _converters(recording: Recording, choice: Choice, gauges: Mapping[int, Gauge]) -> dict[int, Convert]:
    """The axis comes first. Without one, every column of numbers helps to tell a lost sample from a remark."""
    converters: dict[int, Convert] = {pick.at: partial(axis_in_si, pick) for pick in choice.axes}
    if not choice.axes:
        converters = {at: as_they_are for at, one in enumerate(recording.series) if one.holds == "numbers"}
        if not recording.is_written:
            converters = {at: as_they_are for at in converters if at == choice.counter}
    for at in (choice.trigger, choice.fraction[0] if choice.fraction else None):
        if at is not None:
            converters[at] = as_they_are
    return converters | dict(gauges)


def _check_readings(recording: Recording, choice: Choice, samples: Samples, places: list[int]) -> None:
    for at in places if choice.trigger is None else [*places, choice.trigger]:
        if np.isnan(samples.values[at]).all():
            raise InputError(f"{recording.name(at)} has no reading, or none within its range. Is the sensor dead?")
    for other in choice.axes[1:]:
        first, own = samples.values[choice.axes[0].at], samples.values[other.at]
        if np.any(np.abs(own - first) > np.nanmedian(np.abs(np.diff(first)))):
            raise InputError(
                f"columns {choice.axes[0].at + 1} and {other.at + 1} give their channels a different {other.key}. "
                "Choose channels that were sampled together."
            )


def _of_scales(recording: Recording, scales: list[Scale], gauges: Mapping[int, Gauge]) -> Iterator[str]:
    for scale in scales:
        if not any(scale in gauge.scales_used for gauge in gauges.values()):
            yield f'scale: "{scale.text}" suits no column that is read, and is not used.'
    for at, gauge in gauges.items():
        if gauge.assumed_unit:
            yield f"{recording.name(at)}: this has no unit, and is taken to be in the scale's {gauge.assumed_unit}."


def _complete(recording: Recording, choice: Choice, samples: Samples, notes: list[str]) -> Samples:
    """Without the rows that lack a value."""
    names = {_ALONG: f"the {choice.axes[0].key if choice.axes else TIME.key}"}
    names |= {pick.at: recording.name(pick.at) for channel in choice.channels for pick in channel}
    if choice.trigger is not None:
        names[choice.trigger] = recording.name(choice.trigger)
    is_whole = np.ones(len(samples.rows), bool)
    for at, name in names.items():
        is_lacking = is_whole & np.isnan(samples.values[at])
        if is_lacking.any():
            rows = rows_named(samples.rows[is_lacking], "row" if recording.is_written else "sample")
            notes.append(f"{rows}: left out, as {name} is missing there or out of its range.")
        is_whole &= ~is_lacking
    samples = samples._replace(values={at: samples.values[at] for at in names})
    return samples if is_whole.all() else samples.where(is_whole)


def _channel(recording: Recording, samples: Samples, picks: list[Pick], gauges: Mapping[int, Gauge]) -> Channel:
    names = " and ".join(recording.name(pick.at) for pick in picks)
    quantities = {quantity for pick in picks for quantity in gauges[pick.at].quantities}
    if len(quantities) > 1:
        raise InputError(f"the units of {names} measure different things: {' and '.join(sorted(quantities))}.")
    values = np.array([samples.values[pick.at] for pick in picks])
    if len(crossed := samples.rows[values[0] > values[-1]]):
        raise InputError(f"in row {crossed[0]}, the low is above the high. Are the two columns swapped?")
    if not np.ptp(values):
        raise InputError(f"{names} never changes. Is the sensor dead? Leave it out, or name another column.")
    return Channel(picks[0].place, quantities.pop(), values)


def _clock_at_zero(recording: Recording, choice: Choice, samples: Samples, along: Floats) -> float | None:
    """The time of day in s at which the trace's time is 0, if the file has a clock."""
    if not choice.axes or recording.series[choice.axes[0].at].holds != "clock":
        return None
    first = np.nanargmin(along)
    fraction = samples.values[choice.fraction[0]][first] * choice.fraction[1] if choice.fraction else 0.0
    return float(samples.values[choice.axes[0].at][first] + fraction)


def _zero(source: TraceFile, axis: Column, clock: float | None) -> float | None:
    if source.dead_centre is not None and source.start is not None:
        raise InputError("only one of these can be given.", key="dead_centre and start")
    key, zero = ("start", source.start) if source.dead_centre is None else ("dead_centre", source.dead_centre)
    if zero is not None and axis is TRAVEL:
        raise InputError("a trace against travel shows its own dead centres. Remove this.", key=key)
    if isinstance(zero, str) and clock is not None and is_clock(zero):
        return float((seconds_of_day(np.array([zero]))[0] - clock + DAY / 2) % DAY - DAY / 2)
    with located(key=key):
        return None if zero is None else float(read_quantity(zero, axis.kinds[0]))
