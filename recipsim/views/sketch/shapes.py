"""The symbols, after those of piping diagrams. Each stands on a line that passes the origin from left to right.

A `body` is an outline that hides what lies behind it, a `stroke` a bare line, and `solid` and `liquid` are filled.
"""

from math import cos, radians, sin

from recipsim.views.sketch.marks import Line, Point

TANKS = ("tank", "closed tank")
# Half the width of a tank, in pixels. Its pipes end at its wall.
TANK_WALL = 22
# The least depth of liquid that is drawn in a tank, which leaves room for the mark of its surface.
_LEAST_DEPTH = 14


def _arc(x: float, y: float, radius: float, start: int = 0, end: int = 360) -> list[Point]:
    """Clockwise on the page, in degrees from the right."""
    angles = map(radians, range(start, end + 1, 15))
    return [(round(x + radius * cos(angle), 1), round(y + radius * sin(angle), 1)) for angle in angles]


def _rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def _spring(foot: float) -> Line:
    turns: list[Point] = [(4, foot - 2), (-4, foot - 5), (4, foot - 8), (-4, foot - 11)]
    return Line("stroke", [(0, 0), (0, foot), *turns, (0, foot - 13)])


_BOW_TIE = Line("body", [(-11, -7), (11, 7), (11, -7), (-11, 7), (-11, -7)])
# The shell of a gas vessel, which stands on its neck.
_CAPSULE = [*_arc(0, -30, 9, 180, 360), *_arc(0, -16, 9, 0, 180), (-9, -30)]
_NECK = Line("pipe", [(0, 0), (0, -8)])

SHAPES: dict[str, list[Line]] = {
    "junction": [Line("solid", _arc(0, 0, 3.5))],
    "joint": [Line("stroke", [(0, -5), (0, 5)])],
    "loose end": [Line("loose", _arc(0, 0, 6))],
    "rotor pump": [
        Line("body", [(-7, 8), (-12, 17), (12, 17), (7, 8)]),
        Line("body", _arc(0, 0, 13)),
        Line("stroke", [(0, -13), (13, 0), (0, 13)]),
    ],
    "piston pump": [
        Line("body", _rectangle(-8, -26, 8, -8)),
        Line("body", _rectangle(-14, -8, 14, 8)),
        Line("solid", [(-4, -4), (5, 0), (-4, 4), (-4, -4)]),
        Line("solid", _rectangle(-8, -19, 8, -14)),
        Line("body", _arc(0, -36, 6)),
        Line("stroke", [(0, -19), (6, -36), (0, -36)]),
    ],
    "turbine": [Line("body", [(-11, -6), (11, -14), (11, 14), (-11, 6), (-11, -6)])],
    "valve": [_BOW_TIE, Line("stroke", [(0, 0), (0, -13), (-6, -13), (6, -13)])],
    "loaded valve": [_BOW_TIE, _spring(-8)],
    "check valve": [
        Line("body", [(-9, -8), (8, 0), (-9, 8), (-9, -8)]),
        Line("pipe", [(8, -8), (8, 8)]),
    ],
    "orifice": [
        Line("body", _rectangle(-5, -10, 5, 10)),
        Line("pipe", [(0, -13), (0, -4)]),
        Line("pipe", [(0, 4), (0, 13)]),
    ],
    "vessel": [
        _NECK,
        Line("body", _CAPSULE),
        Line("liquid", [(9, -21), *_arc(0, -16, 9, 0, 180), (-9, -21)]),
        Line("stroke", _CAPSULE),
    ],
    "standpipe": [
        _NECK,
        Line("liquid", _rectangle(-8, -30, 8, -8)),
        Line("stroke", [(-8, -42), (-8, -8), (8, -8), (8, -42)]),
    ],
    "accumulator": [
        _NECK,
        Line("liquid", _rectangle(-7, -18, 7, -8)),
        Line("stroke", [(-7, -26), (-7, -8), (7, -8), (7, -26)]),
        Line("body", _rectangle(-4, -32, 4, -18)),
        Line("solid", _rectangle(-11, -40, 11, -32)),
    ],
    "relief valve": [
        _spring(-24),
        _NECK,
        Line("body", [(0, -19), (-6, -8), (6, -8), (0, -19), (11, -25), (11, -13), (0, -19)]),
        Line("stroke", [(11, -19), (17, -19), (17, -11)]),
    ],
    "air valve": [
        _NECK,
        Line("body", _rectangle(-7, -23, 7, -8)),
        Line("stroke", _arc(0, -15, 4)),
        Line("stroke", [(0, -23), (0, -32), (-3, -28), (0, -32), (3, -28)]),
    ],
    "endless line": [Line("stroke", [(x, -9), (x + 4, -3), (x - 2, 3), (x + 2, 9)]) for x in (-1, 5)],
    "device": [Line("body", [(-10, 0), (0, -10), (10, 0), (0, 10), (-10, 0)])],
}


def shape(symbol: str, rise: float | None = None) -> list[Line]:
    """`rise` is how far a tank's surface is drawn above its connection. Without it the tank is empty."""
    return _tank(rise, is_closed=symbol == "closed tank") if symbol in TANKS else SHAPES.get(symbol, SHAPES["device"])


def icon(symbol: str) -> list[Line]:
    """A symbol on its own, as for a button."""
    if symbol in TANKS:
        return shape(symbol, _LEAST_DEPTH)
    line = Line("pipe", [(-19, 0), (19, 0)])
    return [line] if symbol == "pipe" else [line, *shape(symbol)]


def _tank(rise: float | None, *, is_closed: bool) -> list[Line]:
    surface, wall = -(rise or 0.0), TANK_WALL
    floor, rim = max(7, surface + _LEAST_DEPTH), min(surface - 11, -7)
    walls: list[Point] = [(-wall, rim), (-wall, floor), (wall, floor), (wall, rim)]
    if is_closed:
        walls += [(x, rim + y / 3) for x, y in _arc(0, 0, wall, 180, 360)[::-1]]
    if rise is None:
        return [Line("body", walls)]
    return [
        Line("body", walls),
        Line("liquid", _rectangle(-wall, surface, wall, floor)),
        Line("stroke", walls),
        Line("stroke", [(0, surface), (-4, surface - 7), (4, surface - 7), (0, surface)]),
    ]
