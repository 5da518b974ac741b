"""The times at which a once-a-turn pulse rises."""

import numpy as np

from recipsim.errors import InputError
from recipsim.formats.loggers.recording import Floats

# As a share of the pulse's height. A rise must cross this middle band, which noise on either level does not.
_HYSTERESIS = 0.4
# Pulses pass quickly through that band. A sine spends 26 % of its time there, and a ramp 40 %.
_MOST_BETWEEN = 0.2
# The median distance from a level, as a share of the height. The band is then three standard deviations away.
_MOST_NOISE = 0.067
# In usual steps. An edge within a longer one has no known time.
_WIDEST_STEP = 3.5


def rising_edges(times: Floats, values: Floats, notes: list[str]) -> Floats:
    """Where the signal passes half its height on the way up, interpolated between samples."""
    low, high = _levels(values)
    share = (values - low) / (high - low)
    decided = np.flatnonzero(np.abs(share - 0.5) > _HYSTERESIS / 2)
    is_high = share[decided] > 0.5
    risen = decided[1:][is_high[1:] & ~is_high[:-1]]
    noise = np.median(np.minimum(np.abs(share), np.abs(share - 1)))
    if not len(risen) or len(decided) < (1 - _MOST_BETWEEN) * len(values) or noise > _MOST_NOISE:
        raise InputError("this column has no clear pulses that rise from one level to another. Is it the right one?")
    crossings = np.flatnonzero((share[:-1] < 0.5) & (share[1:] >= 0.5))
    before = crossings[np.searchsorted(crossings, risen) - 1]
    steps = np.diff(times)
    marks = times[before] + steps[before] * (0.5 - share[before]) / (share[before + 1] - share[before])
    is_seen = steps[before] < _WIDEST_STEP * np.median(steps)
    if not is_seen.all():
        notes.append(f"trigger: {np.count_nonzero(~is_seen)} of its {len(marks)} rises fall in gaps, and are left out.")
    return np.asarray(marks[is_seen])


def _levels(values: Floats) -> tuple[float, float]:
    """The medians of the low and the high samples. The second extremes part them, so that one spike does not."""
    least, most = np.partition(values, (1, -2))[[1, -2]]
    if least == most:
        raise InputError("this column has no pulses. Is the sensor dead, or the column the wrong one?")
    is_high = values > (least + most) / 2
    return float(np.median(values[~is_high])), float(np.median(values[is_high]))
