"""The smooth curve through the points of a cam, or of a measured stroke.

Heads follow the second derivative, which a curve forced through rounded points turns into noise. So this one misses
them by about their own scatter, and otherwise changes its acceleration as little as it can. A step in acceleration, as
after a dwell, is first found and then left free, so that it stays a step and does not overshoot.
"""

from math import pi, sqrt, tau
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipsim.kernels.compiler import Floats
from recipsim.kernels.spline import shape_preserving_slopes, spline_values

# In a turn, each with one acceleration. Half a degree is finer than any cam is tabulated.
CELLS = 720
# In radians.
_CELL = tau / CELLS
# Of the heights in the equations. Numbered alternately from both ends, those of a closed curve give a banded matrix.
_PLACES = np.minimum(2 * np.arange(CELLS), 2 * (CELLS - np.arange(CELLS)) - 1)
# Of the stroke. No cam is cut more exactly, and less would spoil the equations' conditioning.
_LEAST_SCATTER = 5e-6
# Closer points are averaged, since a logger's filter or its rounding makes their errors alike.
_MOST_POINTS = 360
# Of the differences that show the scatter. They are blind to a polynomial of a lower degree.
_ORDER = 6
# With fewer points in motion, those differences show the shape of the cam, and only its rounding is known.
_FEWEST_FOR_SCATTER = 24
# With fewer, the points leave the shape open, and a smooth curve would swing widely between them.
_FEWEST_FOR_A_SHAPE = 10
# Of the stroke. Such points are first joined, and so much leeway rounds the corners in the acceleration of that join.
_SCATTER_OF_A_JOIN = 2e-5
# They stand in for a stroke of which only the ends are given.
_POINTS_A_STROKE = 40
# The median size of a normal error, in standard deviations.
_MEDIAN_ERROR = 0.6745
# What a change of acceleration by one stroke per radian² costs, in squared scatters. More would flatten peaks.
_COST_OF_A_CHANGE = 20.0
# In strokes per radian² a cell. While the steps are sought, a smaller change counts as this, to keep weights finite.
_LEAST_CHANGE = 1e-4
# It grows by this for each unit of scatter, since noisy points cannot show a step.
_CHANGE_BY_SCATTER = 3.0
# Of the range of acceleration. A change of less in one cell is no step. A cycloid over 90° changes by half of this.
_GENTLE = 0.04
# A step costs at most so many times less than a gentle change, which keeps the equations well conditioned.
_FREEST = 1e4
# Of the rounds, those in which a piston that was held at rest stays so.
_LAST_ROUNDS = 8
# On moving backwards within a stroke. It outweighs the most exact point.
_COST_OF_A_REVERSAL = 1e14
# Of reweighting. The peak acceleration has then settled within about 0.1 %.
_ROUNDS = 40
# In radians. Among points as close as this, a dead centre may lie between two. Otherwise it is at one.
_CLOSE = pi / 11
# Of the greatest speed. A slower piston is at rest.
_AT_REST = 1e-4


class Cam(NamedTuple):
    """Travel as a share of the stroke: a quadratic B-spline, whose cell i lies on `heights` i to i + 2.

    `miss` is the most by which it misses a point, and `scatter` the standard deviation that was found in the points.
    `roughness` is the most that the speed changes between two points, over the greatest speed. With few, it is 1.
    `is_smoothed` tells whether that scatter was taken out. Among few points it may be the shape, and so is left in.
    `ripple` is the most by which the acceleration turns back on its way through a stroke, as a share of its usual peak.
    """

    heights: Floats
    miss: float
    scatter: float
    roughness: float
    is_smoothed: bool
    ripple: float

    @property
    def quickness(self) -> tuple[float, float]:
        """The greatest speed away from the head end, and towards it, over that of simple harmonic motion."""
        speeds = 2 * np.diff(self.heights) / _CELL
        return float(speeds.max()), float(-speeds.min())


class _Terms(NamedTuple):
    """Each row is a weighted sum of neighbouring heights."""

    places: NDArray[np.int64]
    factors: Floats

    def of(self, heights: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", heights[self.places], self.factors))


def fit_cam(angles: Floats, shares: Floats) -> Cam:
    """The angles rise through less than one turn. The curve goes out once and back once, from exactly 0 to 1."""
    angles, shares = _thinned(angles, shares)
    found, stated = _scatter(angles, shares), angles
    scatter = found
    if _count_moving(shares) < _FEWEST_FOR_SCATTER:
        scatter = max(min(found, _rounding(shares) / sqrt(12)), _LEAST_SCATTER)
    are_few = 0 < _count_moving(shares) < _FEWEST_FOR_A_SHAPE
    angles, shares = _filled(angles, shares)
    if are_few:
        (angles, shares), scatter = _joined(angles, shares), _SCATTER_OF_A_JOIN
    points = _at_angles(angles)
    free = _smoothest(points, shares, scatter, np.zeros(CELLS))
    bottom, top = (_dead_centre(angles, sign * shares, sign * free) for sign in (-1, 1))
    ways = np.where((np.arange(CELLS) - bottom) % CELLS < (top - bottom) % CELLS, 1.0, -1.0)
    heights = _smoothest(points, shares, scatter, ways)
    miss = float(np.abs(points.of(heights) - shares).max())
    rises = ways * (np.roll(heights, -1) - heights)
    rises[[bottom, top]] = 0.0
    rises = (rises - _AT_REST * rises.max()).clip(0)
    for stroke in (ways > 0, ways < 0):
        rises[stroke] /= rises[stroke].sum() or 1.0
    heights = np.cumsum(np.concatenate(([0.0], ways * rises, [ways[0] * rises[0]])))
    speeds = np.interp(stated, _CELL * np.arange(CELLS), ways * rises, period=tau)
    steepest = np.abs(np.diff(heights, 2))[(stated // _CELL).astype(int) % CELLS] * _nearer(stated) / _CELL
    roughness = max(np.abs(speeds - np.roll(speeds, 1)).max(), steepest.max()) / (rises.max() or 1.0)
    ripple = _ripple(stated, _at_angles(stated).of(heights))
    return Cam(heights - heights.min(), miss, found, 1.0 if are_few else float(roughness), scatter >= found, ripple)


def _ripple(angles: Floats, shares: Floats) -> float:
    """In a usual stroke, the acceleration rises to one peak, falls to one trough, and comes back."""
    gaps = _gaps(angles)
    speeds = (np.roll(shares, -1) - shares) / gaps
    accelerations = 2 * (speeds - np.roll(speeds, 1)) / (gaps + np.roll(gaps, 1))
    fastest, ripple = float(np.abs(speeds).max()), 0.0
    for sign in (1, -1):
        first = int((sign * shares).argmin())
        moving = np.flatnonzero(np.roll(sign * speeds, -first) > _AT_REST * fastest)
        stroke = np.roll(sign * accelerations, -first)[moving[0] : moving[-1] + 2]
        peak = int(stroke.argmax())
        trough = peak + int(stroke[peak:].argmin())
        for rising in (stroke[: peak + 1], -stroke[peak : trough + 1], stroke[trough:]):
            ripple = max(ripple, float((np.maximum.accumulate(rising) - rising).max()))
    # A wrong point makes a peak of its own, so the scale is that of a harmonic stroke which is as fast.
    return ripple / (2 * fastest**2)


def _gaps(angles: Floats) -> Floats:
    """From each point to the next."""
    return np.diff(angles, append=angles[0] + tau)


def _nearer(angles: Floats) -> Floats:
    """From each point to its nearer neighbour. The other may lie across a dwell."""
    return np.minimum(_gaps(angles), np.roll(_gaps(angles), 1))


def _count_moving(shares: Floats) -> int:
    return int(np.count_nonzero((shares > shares.min()) & (shares < shares.max())))


def _filled(angles: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Between two points at the ends of the stroke, it is a dwell or a simple harmonic stroke."""
    is_at_an_end = (shares == shares.min()) | (shares == shares.max())
    is_bare = is_at_an_end & np.roll(is_at_an_end, -1) & (_gaps(angles) > _CLOSE)
    along = np.linspace(0, 1, _POINTS_A_STROKE + 1)[1:-1]
    more = (angles[is_bare, None] + _gaps(angles)[is_bare, None] * along) % tau
    rises = (np.roll(shares, -1) - shares)[is_bare, None] * (1 - np.cos(pi * along)) / 2
    angles, shares = np.append(angles, more), np.append(shares, shares[is_bare, None] + rises)
    return np.sort(angles), shares[angles.argsort()]


def _joined(angles: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Many points, on a curve through these few that never overshoots them."""
    knots = np.array([np.concatenate((angles - tau, angles, angles + tau)), np.tile(shares, 3), np.tile(shares, 3)])
    shape_preserving_slopes(knots)
    many, values = np.linspace(0, tau, _MOST_POINTS, endpoint=False), np.empty(_MOST_POINTS)
    spline_values(knots, many, values)
    return many, values


def _thinned(angles: Floats, shares: Floats) -> tuple[Floats, Floats]:
    if len(angles) <= _MOST_POINTS:
        return angles, shares
    # Round-off must not move a point that lies on a group's edge, since unequal groups would look like scatter.
    _, groups, counts = np.unique((angles + 1e-6) // (2 * tau / _MOST_POINTS), return_inverse=True, return_counts=True)
    return np.bincount(groups, angles) / counts, np.bincount(groups, shares) / counts


def _scatter(angles: Floats, shares: Floats) -> float:
    """From divided differences, each scaled so that it has the standard deviation of a single point."""
    turns, places = np.divmod(np.arange(len(angles))[:, None] + np.arange(_ORDER + 1), len(angles))
    near, values = angles[places] + tau * turns, shares[places]
    factors = 1 / (near[:, :, None] - near[:, None, :] + np.eye(_ORDER + 1)).prod(axis=2)
    errors = np.abs((factors * values).sum(axis=1)) / np.linalg.norm(factors, axis=1)
    scatter = float(np.median(errors[np.ptp(values, axis=1) > 0])) / _MEDIAN_ERROR
    return max(scatter, _LEAST_SCATTER)


def _rounding(shares: Floats) -> float:
    """The last decimal place. Shares that are all like 0.25 or 0.5 are meant exactly."""
    steps = [step for step in (0.05, 1e-2, 1e-3, 1e-4) if np.allclose(shares / step, (shares / step).round(), 0, 1e-6)]
    return steps[0] if steps and steps[0] <= 1e-2 else 0.0


def _at_angles(angles: Floats) -> _Terms:
    cells, along = np.divmod(angles / _CELL, 1)
    factors = np.column_stack(((1 - along) ** 2 / 2, 0.5 + along * (1 - along), along**2 / 2))
    return _Terms((cells.astype(int)[:, None] + np.arange(3)) % CELLS, factors)


def _differences(*factors: float) -> _Terms:
    return _Terms((np.arange(CELLS)[:, None] + np.arange(len(factors))) % CELLS, np.tile(factors, (CELLS, 1)))


def _dead_centre(angles: Floats, shares: Floats, heights: Floats) -> int:
    """The edge of a cell at which the travel is greatest. In a dwell, any will do."""
    highest, gaps = int(shares.argmax()), _gaps(angles)
    if max(gaps[highest], gaps[highest - 1]) > _CLOSE:
        return int(round(angles[highest] / _CELL) % CELLS)
    return int((heights + np.roll(heights, -1)).argmax())


def _smoothest(points: _Terms, shares: Floats, scatter: float, ways: Floats) -> Floats:
    """By least squares, reweighted in rounds. `ways` are the signs that the slope must have at each edge, or 0."""
    from scipy.linalg import solveh_banded

    changes, slopes = _differences(*np.array([-1, 3, -3, 1]) / _CELL**2), _differences(-1.0, 1.0)
    of_changes, of_slopes = _Band(changes), _Band(slopes)
    of_points = _Band(points).weighted(np.full(len(shares), scatter**-2))
    pulls = np.bincount(_PLACES[points.places].ravel(), (points.factors * shares[:, None]).ravel(), CELLS) / scatter**2
    sizes, is_held = np.full(CELLS, _CELL), ways != np.roll(ways, 1)
    is_dead_centre = is_held
    for left in reversed(range(_ROUNDS)):
        band = of_points + of_changes.weighted(_COST_OF_A_CHANGE / sizes)
        if is_held.any():
            band += of_slopes.weighted(np.where(is_held, _COST_OF_A_REVERSAL, 0.0))
        heights: Floats = solveh_banded(band, pulls, lower=True, check_finite=False)[_PLACES]
        # In the last rounds nothing is released, so that they end without a reversal.
        is_held = (ways * slopes.of(heights) < 0) | (is_held if left < _LAST_ROUNDS else is_dead_centre)
        # First the steps are found. Then the rest is rounded.
        if left > _ROUNDS / 2:
            sizes = np.hypot(changes.of(heights), _LEAST_CHANGE + _CHANGE_BY_SCATTER * scatter)
        else:
            gentle = _GENTLE * np.ptp(np.diff(heights, 2)) / _CELL**2
            sizes = gentle * (1 + np.square(np.square(changes.of(heights) / gentle))).clip(max=_FREEST)
    return heights


class _Band:
    """The lower diagonals of the normal equations of some terms. Heights three apart are up to six places apart."""

    def __init__(self, terms: _Terms) -> None:
        rows, columns = _PLACES[terms.places][:, :, None], _PLACES[terms.places][:, None, :]
        is_lower = rows >= columns
        self._terms = is_lower.nonzero()[0]
        self._products = (terms.factors[:, :, None] * terms.factors[:, None, :])[is_lower]
        self._places = ((rows - columns) * CELLS + columns)[is_lower]

    def weighted(self, weights: Floats) -> Floats:
        sums = np.bincount(self._places, weights[self._terms] * self._products, 7 * CELLS)
        return np.asarray(sums, float).reshape(7, CELLS)
