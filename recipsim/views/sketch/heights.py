"""The scale of heights. It breaks where the heads lie so far from the plant that one scale would flatten it."""

from collections.abc import Iterator, Sequence
from math import ceil, copysign, floor, log10

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.units.display import Display, significant
from recipsim.views.sketch.marks import LINE_HEIGHT, Line, Words
from recipsim.views.sketch.parts import Plant

# In m. A flatter plant is drawn as if it were this high, so that a step of an inch does not look like a hill.
_LEAST_SPAN = 5.0
# In heights of the plant. Heads within this of it share its scale, which leaves it about a quarter of the height.
_NEAR = 3.0
# In pixels: the height of a scale without a break. With the verdict, it fits the first screen of a laptop.
_WHOLE = 170
# The height of the plant where the scale breaks, and the room for far heads beyond it.
_BESIDE_A_BREAK = 90
# The room between the plant and a break, which its tallest symbol needs.
_CLEARANCE = 52
# The height of the part of the scale that lies beyond a break.
_BEYOND = 48
# That part starts this far from the break, so that a head at its foot is not read on the plant's own scale.
_STEP = 9
# The share of its heights that the step takes, which is small enough to leave the rest even.
_OF_THE_STEP = 1e-3
# The least room between two numbers on the scale.
_TICK_ROOM = 21


class Heights:
    """From heights above the datum to places on the page. A greater height is always drawn higher."""

    def __init__(self, plant: Plant, heads: Sequence[float]) -> None:
        stated = (height for part in plant.parts.values() for height in (part.elevation, part.level))
        own = [*plant.network.elevations.values(), *(height for height in stated if height is not None)]
        reach = _NEAR * max(max(own) - min(own), _LEAST_SPAN)
        lowest, highest = min([*own, *heads]), max([*own, *heads])
        low = lowest if lowest >= min(own) - reach else min(own)
        high = highest if highest <= max(own) + reach else max(own)
        room = _WHOLE if (low, high) == (lowest, highest) else _BESIDE_A_BREAK
        self._per_metre = room / max(high - low, _LEAST_SPAN)
        clearance = _CLEARANCE / self._per_metre
        self._low = max(lowest, min(low, min(own) - clearance))
        self._high = min(highest, max(high, max(own) + clearance))
        # Each is the height at which the scale breaks, and the farthest head beyond it.
        self._breaks = [(near, far) for near, far in ((self._low, lowest), (self._high, highest)) if near != far]
        corners = {near: -self._per_metre * near for near in (self._low, self._high)}
        for near, far in self._breaks:
            step = corners[near] - copysign(_STEP, far - near)
            corners[near + _OF_THE_STEP * (far - near)] = step
            corners[far] = step - copysign(_BEYOND, far - near)
        self._corners = np.array(sorted(corners.items())).T

    @property
    def is_broken(self) -> bool:
        return bool(self._breaks)

    def along(self, heights: Floats) -> Floats:
        places: Floats = np.interp(heights, *self._corners)
        return places

    def __call__(self, height: float) -> float:
        return float(self.along(np.array(height)))

    def axis(self, left: float, right: float, show: Display) -> tuple[list[Line], list[Words]]:
        """A rule across the page for each round height, and one of another style for each break."""
        lines, words = [], []
        for height in self._round_heights(show.length.size):
            y = self(height * show.length.size)
            lines.append(Line("grid", [(left, y), (right, y)]))
            words.append(Words("scale", f"{significant(height, 6)} {show.length.label}", (left - 6, y), "end"))
        for near, _ in self._breaks:
            y = self(near)
            zigzag = [(left - 14 + 5 * at, y + rise) for at, rise in enumerate((0, -4, 4, -4, 4, 0))]
            lines.append(Line("break", [*zigzag, (right, y)]))
        return lines, words

    def _round_heights(self, unit: float) -> Iterator[float]:
        parts = [(self._low, self._high, self._per_metre)]
        parts += [(min(near, far), max(near, far), _BEYOND / abs(far - near)) for near, far in self._breaks]
        for low, high, per_metre in parts:
            step = _round_step(_TICK_ROOM / per_metre / unit)
            counts = range(ceil(low / unit / step - 1e-9), floor(high / unit / step + 1e-9) + 1)
            for count in counts:
                y = self(count * step * unit)
                if all(abs(y - self(near)) > LINE_HEIGHT * 0.7 for near, _ in self._breaks):
                    yield count * step


def _round_step(least: float) -> float:
    decade = 10.0 ** floor(log10(least))
    return next(decade * digit for digit in (1, 2, 5, 10) if decade * digit >= least)
