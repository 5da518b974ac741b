"""A piston's travel against its crank angle, by a crank or a cam, and when each stroke begins and ends."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import gcd, inf, pi, tau
from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Flags, Floats
from recipsim.kernels.crank import DELIVERY, SUCTION, stroke_motion
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.motion import Points

# Of a stroke's angles, which leave only round-off of the angle at which the plunger meets its stop.
_HALVINGS = 50
_NO_CAM = np.empty(0)


class Stroke(NamedTuple):
    """The crank angles between which the piston moves one way. The end may lie beyond a turn."""

    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class StrokeLaw:
    """`radius` is half the full stroke, and `stop` the travel at which lost motion holds the plunger."""

    radius: float
    rod_ratio: float = 0.0
    points: Points | None = field(default=None, repr=False)
    stop: float = inf

    @property
    def is_crank(self) -> bool:
        """Whether the piston follows a crank all the way, and so turns back just at 0° and 180°."""
        return self.points is None and self.stop == inf

    @cached_property
    def heights(self) -> Floats:
        return self.points.cam.heights if self.points else _NO_CAM

    def at(self, angle: float) -> tuple[float, float, float]:
        """The travel, and its first two derivatives by crank angle."""
        return stroke_motion(angle, self.radius, self.rod_ratio, self.heights, self.stop)

    @cached_property
    def strokes(self) -> tuple[Stroke, Stroke]:
        """Of the head end, by side. Each begins within a turn after the start of suction."""
        if self.stop == inf:
            return _strokes_of_a_cam(self.heights) if self.points else (Stroke(0.0, pi), Stroke(pi, tau))
        out, back = replace(self, stop=inf).strokes
        return Stroke(out.start, self._at_stop(*out)), Stroke(self._at_stop(back.end, back.start), back.end)

    def _at_stop(self, short: float, far: float) -> float:
        """The angle between these two at which the plunger is just short of its stop."""
        for _ in range(_HALVINGS):
            middle = (short + far) / 2
            short, far = (middle, far) if self.at(middle)[0] < self.stop else (short, middle)
        return short

    def span(self, side: int) -> float:
        """The angle from the start of that stroke to the start of the next."""
        outward = self.strokes[DELIVERY].start - self.strokes[SUCTION].start
        return outward if side == SUCTION else tau - outward

    def dwell(self, side: int) -> float:
        """The angle through which the piston rests after that stroke."""
        return self.span(side) - self.strokes[side].length

    @property
    def even_parts(self) -> int:
        """The fewest into which a turn divides at the ends of the drive's strokes. A step across one blunts it."""
        if not self.points:
            return 2
        cells = len(self.heights) - 2
        ends = (round(end / tau * cells) for stroke in _strokes_of_a_cam(self.heights) for end in stroke)
        return cells // gcd(cells, *ends)

    def is_sucking(self, angles_deg: Floats) -> Flags:
        """Of the head end. A dwell counts with the stroke before it."""
        start, span = np.degrees((self.strokes[SUCTION].start, self.span(SUCTION)))
        return np.asarray((angles_deg - start) % 360 < span if start else angles_deg < span)

    @cached_property
    def pick_up(self) -> float:
        """The step in the piston's travel per radian, as lost motion stops it or picks it up: the larger."""
        if self.stop == inf:
            return 0.0
        return max(abs(self.at(angle)[1]) for angle in (self.strokes[SUCTION].end, self.strokes[DELIVERY].start))

    @cached_property
    def quickness(self) -> float:
        """The greatest speed of a cam, over that of simple harmonic motion. A crank counts as 1."""
        return max(self.points.cam.quickness) if self.points else 1.0

    @cached_property
    def sharpness(self) -> float:
        """The same for the acceleration."""
        if not self.points:
            return 1.0
        return 2 * float(np.abs(np.diff(self.heights, 2)).max()) * ((len(self.heights) - 2) / tau) ** 2


def stroke_law(pump: ReciprocatingPump) -> StrokeLaw:
    radius = pump.crank_radius
    ratio = radius / pump.connecting_rod if pump.connecting_rod else 0.0
    return _shared(StrokeLaw(radius, ratio, pump.motion, float(pump.stroke) if pump.picks_up_at_speed else inf))


@lru_cache(maxsize=16)
def _shared(law: StrokeLaw) -> StrokeLaw:
    """The first of equal laws, which has kept what it worked out."""
    return law


def _strokes_of_a_cam(heights: Floats) -> tuple[Stroke, Stroke]:
    slopes = np.diff(heights)[:-1]
    cell, strokes = tau / len(slopes), []
    lowest = int(heights[:-2].argmin())
    for sign, first in ((1, lowest), (-1, int(heights[:-2].argmax()))):
        moving = first + np.flatnonzero(np.roll(sign * slopes, -first) > 0)
        strokes.append(Stroke(float(moving[0] - 1) * cell, float(moving[-1] + 1) * cell))
    out, back = strokes
    start = out.start % tau
    turn = start + (back.start - out.start) % tau
    return Stroke(start, start + out.length), Stroke(turn, turn + back.length)
