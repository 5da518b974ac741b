"""What a sketch is made of. Places are in pixels, with y downwards."""

from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[float, float]

# In pixels, as is all that follows: the height of a line of words.
LINE_HEIGHT = 13
# The mean width of a letter in the usual fonts, which tells how much room a label needs.
_LETTER_WIDTH = 6.6


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)


class Line(NamedTuple):
    """`style` says what it stands for. Whatever draws it chooses the colour."""

    style: str
    points: list[Point]

    def moved(self, to: Point, way: float = 1) -> "Line":
        """From around the origin to around a place. A `way` of -1 mirrors it."""
        return Line(self.style, [(to[0] + way * x, to[1] + y) for x, y in self.points])


class Words(NamedTuple):
    """`place` is at half their height, and at their start, middle or end."""

    style: str
    text: str
    place: Point
    anchor: str = "middle"

    @property
    def box(self) -> Box:
        (x, y), width = self.place, width_of(self.text)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return Box(left, y - LINE_HEIGHT / 2, left + width, y + LINE_HEIGHT / 2)


def width_of(text: str) -> float:
    return _LETTER_WIDTH * len(text)


def box_around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))
