"""The two edges of a chamber's trace: the angles at which its pressure passes each level, going up and going down.

Levels are shares of the way from suction to delivery, so neither a sensor's zero nor its gain moves them.
"""

from math import pi, tau
from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.studies.base.turns import ANGLES, CELLS

# They are closer near the foot, which gas rounds, and stop short of the top, where the valve rings.
LEVELS = np.array((0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85))
# Where the halfway level stands among them.
MIDDLE = 4
# Where each edge stands in a row of angles.
RISE = slice(0, len(LEVELS))
FALL = slice(len(LEVELS), 2 * len(LEVELS))
# In cells before the fall. The pressure is read there, since the line's has moved since the rise.
_BEFORE_THE_FALL = np.arange(20, 50)


class Edges(NamedTuple):
    """The heads between which they run, and their `angles`: those of the rise, and then of the fall.

    The lines' pulsation moves each angle by about its `blur`. `ripple` is that of delivery, as a share of the swing.
    """

    low: float
    high: float
    angles: Floats
    blur: Floats
    ripple: float


def wrapped(angles: Floats) -> Floats:
    """Between −π and π."""
    return (angles + pi) % tau - pi


def edges_of(heads: Floats) -> Edges:
    """`heads` has a value for each cell of a turn."""
    least, most = np.quantile(heads, (0.1, 0.92))
    is_high = heads > (least + most) / 2
    if is_high.all() or not is_high.any():
        return Edges(least, most, np.zeros(2 * len(LEVELS)), np.zeros(2 * len(LEVELS)), 0.0)
    # The middle of the time at high pressure is put in the middle of the turn.
    centre = int(np.angle(np.exp(1j * ANGLES[is_high]).sum()) / tau * CELLS) - CELLS // 2
    heads, is_high = np.roll(heads, -centre), np.roll(is_high, -centre)
    lowest, low, higher = np.quantile(heads[~is_high], (0.15, 0.4, 0.6))
    lower, high, highest = np.quantile(heads[is_high], (0.2, 0.5, 0.9))
    ripple = (highest - lower) / (high - low)
    top = CELLS - 1 - _passing(heads[::-1], low + LEVELS * (high - low))[-1]
    high = np.median(heads[int(top) - _BEFORE_THE_FALL])
    levels = low + LEVELS * (high - low)
    doubt = (1 - LEVELS) * (higher - lowest) + LEVELS * (highest - lower) / 2

    def cells(heights: Floats) -> Floats:
        return np.append(_passing(heads, heights), CELLS - 1 - _passing(heads[::-1], heights))

    angles, blur = (cells(levels) + centre + 0.5) * tau / CELLS, np.abs(cells(levels + doubt) - cells(levels - doubt))
    return Edges(float(low), float(high), angles, blur / 2 * tau / CELLS, float(ripple))


def _passing(heads: Floats, levels: Floats) -> Floats:
    """The cell at which a rise passes each level. It is sought outward from the middle, so ringing cannot mislead."""
    middle = max(int(np.argmax(heads > levels[MIDDLE])), 1)
    rising = np.append(np.minimum.accumulate(heads[middle - 1 :: -1])[::-1], np.maximum.accumulate(heads[middle:]))
    after = np.clip(rising.searchsorted(levels), 1, CELLS - 1)
    step = np.maximum(rising[after] - rising[after - 1], 1e-12)
    return np.asarray(after - np.clip((rising[after] - levels) / step, 0, 1))
