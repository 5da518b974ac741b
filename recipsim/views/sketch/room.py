"""The room on the page that is taken, and the best place for a label in what is left."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from recipsim.kernels.compiler import Floats
from recipsim.views.sketch.marks import LINE_HEIGHT, Box, Point, Words, width_of

# In pixels. A line takes its room as a row of squares of this size.
_GRAIN = 8
# Between a label and its symbol, so that they do not touch.
_GAP = 3
# In square pixels of overlap for each pixel of distance. A label rather grazes a line than leaves its symbol.
_COST_OF_STRAYING = 2.5


def squares_along(points: Sequence[Point]) -> Floats:
    """The room that a line takes, as the rows of an array of boxes."""
    xs, ys = np.array(points).T
    distances = np.concatenate(([0], np.hypot(np.diff(xs), np.diff(ys)).cumsum()))
    steps = np.arange(0, distances[-1], _GRAIN)
    x, y, half = np.interp(steps, distances, xs), np.interp(steps, distances, ys), _GRAIN / 2
    return np.array((x - half, y - half, x + half, y + half)).T


class Room:
    def __init__(self) -> None:
        self._boxes, self._weights = np.empty((0, 4)), np.empty(0)

    def take(self, boxes: ArrayLike, weight: float = 1.0) -> None:
        """`weight` is how much it matters that they stay uncovered."""
        rows = np.asarray(boxes, float).reshape(-1, 4)
        self._boxes = np.concatenate((self._boxes, rows))
        self._weights = np.concatenate((self._weights, np.full(len(rows), weight)))

    def overlaps(self, boxes: Floats) -> Floats:
        """The weighted area that each would cover."""
        left, top, right, bottom = boxes.T[:, :, None]
        is_near = (self._boxes[:, 2] > left.min()) & (self._boxes[:, 0] < right.max())
        old_left, old_top, old_right, old_bottom = self._boxes[is_near].T
        across = np.maximum(np.minimum(right, old_right) - np.maximum(left, old_left), 0)
        down = np.maximum(np.minimum(bottom, old_bottom) - np.maximum(top, old_top), 0)
        areas: Floats = (across * down) @ self._weights[is_near]
        return areas

    def label(self, rows: Sequence[tuple[str, str]], beside: Box, *, is_above: bool = False) -> list[Words]:
        """Rows of a style and a text, where they cover least: below a box for choice, unless `is_above`."""
        width, height = max(width_of(text) for _, text in rows), LINE_HEIGHT * len(rows)
        middle, level = (beside.left + beside.right) / 2, (beside.top + beside.bottom - height) / 2
        below, above = (beside.bottom + _GAP, 1), (beside.top - _GAP - height, -1)
        # Each is the middle of the label's top, and how far it strays from the first choice.
        places = [
            (middle + shift * width, top + way * away, abs(shift) * width + away + rank * _GRAIN)
            for rank, (top, way) in enumerate((above, below) if is_above else (below, above))
            for away in (0, 7, 14, 28)
            for shift in (0, 0.2, -0.2, 0.45, -0.45)
        ]
        places += [(x, level, 3 * _GRAIN) for x in (beside.right + _GAP + width / 2, beside.left - _GAP - width / 2)]
        xs, tops, strays = np.array(places).T
        boxes = np.array((xs - width / 2, tops, xs + width / 2, tops + height)).T
        best = int(np.argmin(self.overlaps(boxes) + _COST_OF_STRAYING * strays))
        self.take(boxes[best] + np.array((-_GRAIN, -2, _GRAIN, 2)), weight=3)
        x, top, _ = places[best]
        return [Words(style, text, (x, top + (at + 0.5) * LINE_HEIGHT)) for at, (style, text) in enumerate(rows)]
