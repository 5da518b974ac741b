"""The time of each sample: from a column of times or a clock, or from a rate."""

from itertools import pairwise
from math import isclose

import numpy as np

from recipsim.errors import InputError, located
from recipsim.formats.loggers.choice import Choice
from recipsim.formats.loggers.clock import elapsed
from recipsim.formats.loggers.preamble import interval_of
from recipsim.formats.loggers.recording import Floats, Recording, Timing
from recipsim.formats.loggers.samples import Samples, rows_named
from recipsim.units.numerals import split

# Two rates agree within this share. It allows for times that are rounded, and is far less than a slip of a digit.
_SAME_RATE = 0.02
# Channels that share a clock state its interval alike, but for round-off.
_SAME_CLOCK = 1e-6
# In s from 1970: the years 2001 to 2096. No time since a start is so large.
_UNIX_TIMES = (1e9, 4e9)
# The sizes in s of the units in which programs count from 1970.
_UNIX_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
# Of the rows. With fewer repeated times some rows were written twice, and with more the clock is too coarse.
_MOST_REPEATED = 0.1
# In samples. The ticks of a coarse clock fall within one of an even rate, unless samples were lost.
_MOST_UNEVEN = 1.5
# In usual steps. Rows that a buffer swapped lie closer, and a longer way back is a new start.
_LONGEST_STEP_BACK = 10
# Of the steps. With fewer going back, the rows are meant to be in order.
_SHUFFLED = 0.25
# In usual steps. Halfway between one step and the two that a lost sample leaves.
_GAP = 1.5
# Of the steps. With more long ones, the trace was never evenly sampled, as when it is read off a chart.
_MOST_GAPS = 0.05


def read_rate(rate: str | float | None) -> float | None:
    """The interval in s."""
    if rate is None:
        return None
    with located(key="rate"):
        if interval := interval_of(*split(str(rate))):
            return interval
        raise InputError(f'"{rate}" is no sample rate. Write it with its unit, as in "2 kHz", or "0.5 ms" apart.')


def times_of(recording: Recording, choice: Choice, samples: Samples, given: float | None, notes: list[str]) -> Floats:
    """In s, with NaN where a row has none. `given` is the interval that the user states."""
    timing = _timing(recording, choice, given, notes)
    if not choice.axes:
        return _counted(choice, samples, _required(timing, "the file gives no times", notes), notes)
    axis = choice.axes[0]
    times, name = samples.values[axis.at], recording.name(axis.at)
    if recording.series[axis.at].holds == "clock":
        if choice.fraction and not np.any(np.nan_to_num(times) % 1):
            times = times + samples.values[choice.fraction[0]] * choice.fraction[1]
        times = elapsed(times)
    elif not axis.unit and axis.at not in samples.has_cell_units:
        times = _in_seconds(times, name, timing, notes)
    steps = np.diff(times[~np.isnan(times)])
    if len(steps) and np.mean(steps == 0) > _MOST_REPEATED and steps.min() >= 0:
        return _between_ticks(times, name, timing, notes)
    if given and len(steps) and not _agree(step := _usual_step(steps), given):
        raise InputError(
            f"{name} has {1 / step:.6g} samples a second, and not {1 / given:.6g}. Remove this.", key="rate"
        )
    return times


def _agree(first: float, second: float) -> bool:
    return abs(first - second) <= _SAME_RATE * second


def _usual_step(steps: Floats) -> float:
    """The mean without the gaps, since the median of rounded times is itself rounded."""
    sizes = np.abs(steps)
    return float(np.mean(sizes[sizes <= 2 * _GAP * np.median(sizes)])) or float(np.mean(sizes)) or np.inf


def _timing(recording: Recording, choice: Choice, given: float | None, notes: list[str]) -> Timing | None:
    places = [pick.at for channel in choice.channels for pick in channel]
    places += [] if choice.trigger is None else [choice.trigger]
    stated = {at: timing for at in places if (timing := recording.series[at].timing)}
    timing = next(iter(stated.values()), None)
    for (first, one), (second, other) in pairwise(stated.items()):
        lag = abs((other.start or 0) - (one.start or 0))
        if not isclose(one.interval, other.interval, rel_tol=_SAME_CLOCK) or lag > one.interval:
            raise InputError(
                f"{recording.name(first)} and {recording.name(second)} differ in their rate or their start. "
                "Choose columns that were sampled together."
            )
    if not given:
        return timing
    if timing and not _agree(timing.interval, given) and not choice.axes:
        notes.append(f"rate: the file states {1 / timing.interval:.6g} Hz, but {1 / given:.6g} Hz is used, as given.")
    return Timing(given, timing.start if timing else None)


def _required(timing: Timing | None, cause: str, notes: list[str]) -> Timing:
    if timing is None:
        raise InputError(
            f'{cause}, and no sample rate. Give --rate "2 kHz", or name the column of time, crank angle or travel, '
            "as in --table columns.time=1."
        )
    if timing.doubt:
        notes.append(f"rate: {timing.doubt}")
    return timing


def _counted(choice: Choice, samples: Samples, timing: Timing, notes: list[str]) -> Floats:
    """A column that numbers the samples also shows which were lost."""
    counts = np.arange(len(samples.rows), dtype=float)
    if choice.counter is not None and np.all(np.diff(numbers := samples.values[choice.counter]) > 0):
        counts = numbers - numbers[0] if timing.start is None else numbers
    elif len(breaks := samples.rows[:-1][np.diff(samples.rows) > 1]):
        notes.append(
            f"{rows_named(breaks + 1)}: with no sample here, no time is taken to pass. For a lost sample, write NaN."
        )
    return (timing.start or 0.0) + counts * timing.interval


def _in_seconds(times: Floats, name: str, timing: Timing | None, notes: list[str]) -> Floats:
    """Of times with no unit, where their size or the sample rate tells it."""
    known = times[~np.isnan(times)]
    for unit, size in _UNIX_UNITS.items():
        if _UNIX_TIMES[0] < known.min() * size and known.max() * size < _UNIX_TIMES[1]:
            notes.append(f"{name}: this has no unit, and is taken as {unit} since 1970.")
            return np.asarray((times - known.min()) * size)
    if timing and not timing.doubt and len(known) > 1:
        step = _usual_step(np.diff(known))
        for size in (*_UNIX_UNITS.values(), timing.interval):
            if _agree(step * size, timing.interval):
                return times * size
    raise InputError(f"{name}: there is no unit. Put it in the heading, or give it, as in --table units.time=s.")


def _between_ticks(times: Floats, name: str, timing: Timing | None, notes: list[str]) -> Floats:
    """Even times for a clock that ticks more slowly than the samples come."""
    known = np.flatnonzero(~np.isnan(times))
    ticks = known[1:][np.diff(times[known]) > 0]
    coarse = f"{name} gives several samples the same time"
    if len(ticks) > 2:
        interval, start = np.polyfit(ticks, times[ticks], 1)
        is_even = np.abs(start + interval * ticks - times[ticks]).max() <= _MOST_UNEVEN * interval
        if timing and not _agree(interval, timing.interval):
            raise InputError(
                f"{coarse}, and shows {1 / interval:.6g} samples a second, not {1 / timing.interval:.6g}. "
                "Samples were lost, or the rate is wrong."
            )
        if not timing and is_even:
            timing = Timing(float(interval))
    if timing is None:
        raise InputError(f'{coarse}, and does not show an even rate. Give that, as in --rate "2 kHz".')
    timing = _required(timing, coarse, notes)
    notes.append(
        f"{name}: this gives several samples the same time, so they are spaced at {1 / timing.interval:.6g} Hz."
    )
    return np.asarray(times[known[0]] + (np.arange(len(times)) - known[0]) * timing.interval)


def in_order(samples: Samples, at: int, notes: list[str]) -> Samples:
    """By the times in this column, with each time once."""
    steps = np.diff(samples.values[at])
    if (steps < 0).any():
        # The newest row may come first.
        back = -steps if np.mean(steps < 0) < 0.5 else steps
        restarts = np.flatnonzero(back > _LONGEST_STEP_BACK * _usual_step(steps))
        if len(restarts) and np.mean(back > 0) < _SHUFFLED:
            raise InputError(
                f"the time jumps back in row {samples.rows[restarts[0] + 1]}, as if another recording began there. "
                "Keep one in each file."
            )
        if (back > 0).any():
            notes.append("rows: they are not in the order of time, and were sorted.")
        samples = samples.where(np.argsort(samples.values[at], kind="stable"))
    is_new = np.append(True, np.diff(samples.values[at]) > 0)
    if is_new.all():
        return samples
    if np.mean(~is_new) > _MOST_REPEATED:
        raise InputError("many rows repeat the time of another, and they are not in order. Put the oldest first.")
    notes.append(f"{rows_named(samples.rows[~is_new])}: left out, for repeating the time of another.")
    return samples.where(is_new)


def note_gaps(times: Floats, notes: list[str]) -> None:
    """Of rows that the file never had."""
    steps = np.diff(np.unique(times[~np.isnan(times)]))
    is_gap = steps > _GAP * np.median(steps)
    if is_gap.any() and is_gap.mean() < _MOST_GAPS:
        count, longest = np.count_nonzero(is_gap), np.argmax(steps)
        gaps = "there is a gap" if count == 1 else f"there are {count:,} gaps, the longest"
        notes.append(f"time: {gaps} of {steps[longest]:.4g} s, {steps[:longest].sum():.6g} s after the first sample.")
