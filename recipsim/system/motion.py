"""A stroke that is stated point by point, in place of a crank's law."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import pairwise
from math import degrees, tau
from typing import TYPE_CHECKING

from recipsim.errors import InputError
from recipsim.units import kinds
from recipsim.units.quantity import read_quantity

if TYPE_CHECKING:
    from recipsim.hydraulics.cams import Cam

# Of the stroke. Measured points may stray so far from its ends and from a smooth curve. More is a wrong table.
STRAY = 0.05
# In radians. An angle in a table is rounded, so a turn that is longer or shorter by this is still a whole one.
_ROUNDED_ANGLE = 1e-4
# The gap that closes the turn may be so many times the widest other, before part of the turn counts as missing.
_WIDEST_CLOSING = 1.5
# Of the stroke. No table means a share so small.
_ROUND_OFF = 1e-12
_EXAMPLE = '[["0 deg", 0], ["120 deg", 1], ["180 deg", 1], ["360 deg", 0]]'


class Points(tuple[tuple[float, float], ...]):
    """Pairs of crank angle and share of the stroke, checked. They keep their curve for a changed case."""

    @cached_property
    def cam(self) -> Cam:
        is_closed = self[-1][0] - self[0][0] > tau - _ROUNDED_ANGLE
        pairs = self[:-1] if is_closed else self
        return _fitted(tuple(sorted((float(angle) % tau, float(share)) for angle, share in pairs)))


@lru_cache(maxsize=16)
def _fitted(pairs: tuple[tuple[float, float], ...]) -> Cam:
    import numpy as np

    from recipsim.hydraulics.cams import fit_cam

    return fit_cam(*np.transpose(pairs))


def valve_quickness(motion: Points | None, acting: str) -> tuple[float, float]:
    """The peak flow of the suction valves and of the delivery valves, over that with a crank."""
    outward, inward = motion.cam.quickness if motion else (1.0, 1.0)
    # A crank end draws as the head end delivers.
    return (max(outward, inward),) * 2 if acting == "double" else (outward, inward)


def read_motion(given: object) -> Points:
    if isinstance(given, Points):
        return given
    if not (isinstance(given, list | tuple) and len(given) > 2 and all(map(_is_a_pair, given))):
        raise InputError(f"write three or more pairs of crank angle and share of the stroke, as in {_EXAMPLE}.")
    pairs = [
        (read_quantity(angle, kinds.ANGLE, "deg"), read_quantity(_tidy(share), kinds.NUMBER)) for angle, share in given
    ]
    for (earlier, _), (later, _) in pairwise(pairs):
        if later <= earlier:
            raise InputError(f"{later.text} follows {earlier.text}. Give each angle once, in rising order.")
    points = Points(pairs)
    _check_turn(points)
    lowest, highest = min(share for _, share in pairs), max(share for _, share in pairs)
    if max(abs(lowest), abs(highest - 1)) > STRAY:
        raise InputError(
            f"its shares run from {lowest:g} to {highest:g}. They must run from 0 at the head end to 1 at the full "
            'stroke. Write fractions, or percentages as "85 %".'
        )
    if points.cam.miss > STRAY:
        raise InputError(
            f"no smooth stroke, once out and once back, passes within {STRAY:.0%} of the stroke of all these points. "
            "Look for a wrong one. For a cam with several lobes, give one lobe as the turn, and multiply the speed."
        )
    return points


def _tidy(share: object) -> object:
    """A formula leaves round-off where it means 0, which would be refused as too small to be real."""
    return 0.0 if isinstance(share, float) and abs(share) < _ROUND_OFF else share


def _is_a_pair(given: object) -> bool:
    return isinstance(given, list | tuple) and len(given) == 2


def _check_turn(points: Points) -> None:
    span = points[-1][0] - points[0][0]
    if span > tau + _ROUNDED_ANGLE:
        raise InputError(f"its angles span {degrees(span):.6g} deg. Give one turn only.")
    if tau - span > _WIDEST_CLOSING * max(later[0] - earlier[0] for earlier, later in pairwise(points)):
        raise InputError(
            f"its angles span only {degrees(span):.6g} deg. Give the whole turn, up to "
            f"{degrees(points[0][0] + tau):.6g} deg."
        )
    if span > tau - _ROUNDED_ANGLE and abs(points[-1][1] - points[0][1]) > STRAY:
        raise InputError(f"it starts at the share {points[0][1]:g} and ends at {points[-1][1]:g}. A turn must close.")
