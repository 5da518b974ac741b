"""A whole sketch: the scale, the grade line, the symbols with their names, and the key."""

from collections.abc import Iterator
from typing import NamedTuple

from recipsim.result import Result
from recipsim.units.display import Display
from recipsim.views.sketch.columns import chains_of, columns_by_steps, columns_of
from recipsim.views.sketch.grade import Grade
from recipsim.views.sketch.heights import Heights
from recipsim.views.sketch.marks import LINE_HEIGHT, Box, Line, Point, Words, box_around, width_of
from recipsim.views.sketch.parts import Plant
from recipsim.views.sketch.room import Room, squares_along
from recipsim.views.sketch.routes import Routes, Spot
from recipsim.views.sketch.shapes import shape

# In a larger network the names would cover each other.
_MOST_NAMED = 40
# Beyond this many components the grade lines merge into a blot, and take longer to draw than the run does.
_MOST_GRADED = 500
# In pixels, from the first node to the last. With the margins, this fills the app's page on a laptop.
_WIDTH = 820
# Beside the first node and the last, for half a tank and its name.
_MARGIN = 62
# The length of a line's sample in the key.
_SAMPLE = 22
# In letters. A longer name would crowd out its neighbours, so it is cut short.
_LONGEST_NAME = 32
# Against that of a symbol or a pipe: a label may lie over the grade line if there is no better place.
_WEIGHT_OF_THE_GRADE = 0.4


class Symbol(NamedTuple):
    """One component. A link has the `path` from its inlet to its outlet. Only in a small plant `is_named`.

    `state` is "wanting" if its keys are not yet complete, and "separating" if the liquid separates there.
    """

    name: str
    caption: str
    place: Point
    path: list[Point]
    is_named: bool
    state: str
    box: Box
    lines: list[Line]
    words: list[Words]


class Drawing(NamedTuple):
    """`lines` and `words` are those that belong to no component. The `frame` holds everything."""

    symbols: list[Symbol]
    lines: list[Line]
    words: list[Words]
    frame: Box


def drawing_of(plant: Plant, show: Display, result: Result | None = None) -> Drawing:
    """With a result, the grade line is drawn too."""
    is_named = len(plant.parts) <= _MOST_NAMED
    grade = Grade(result) if result and len(plant.parts) <= _MOST_GRADED else None
    heights = Heights(plant, grade.bounds if grade else [])
    routes = _routes(plant, heights, is_named=is_named)
    spots, room = routes.spots, Room()
    right = max(_WIDTH, *(spot.place[0] for spot in spots.values())) + _MARGIN
    lines, words = heights.axis(-_MARGIN, right, show)
    graded = grade.lines(spots, heights) if grade else []
    if is_named:
        room.take([one.box for one in words])
        room.take([spot.box.grown(2) for spot in spots.values() if spot.lines], weight=3)
        for path in (spot.path for spot in spots.values() if spot.path):
            room.take(squares_along(path), weight=2)
        for line in (line for line in graded if line.style != "band"):
            room.take(squares_along(line.points), _WEIGHT_OF_THE_GRADE)
    lines += [*graded, *_unnamed(plant, spots)]

    separation = result.summary["separation"] if result else None
    separating = separation["component"] if separation and separation["occurs"] else None
    # A pipe has a whole length along which its name can stand, so the others choose first.
    order = sorted(plant.parts, key=lambda name: plant.symbol_of(name) == "pipe")
    symbols = {name: _symbol(name, plant, spots[name], room if is_named else None, separating) for name in order}
    if peak := grade and grade.peak(spots, heights, show):
        words += room.label([(peak.style, peak.text)], box_around([peak.place]), is_above=True)

    labels = [*words, *(one for symbol in symbols.values() for one in symbol.words)]
    boxes = [one.box for one in labels] + [symbol.box for symbol in symbols.values()]
    points = [point for line in lines for point in line.points] + [at for one in spots.values() for at in one.path]
    frame = box_around([*points, *(corner for box in boxes for corner in _corners(box))])
    entries = grade.key(show) if grade else []
    if heights.is_broken:
        entries.append(("break", "the scale changes"))
    entries.append(("", "Lengths are not to scale."))
    if routes.has_lowered:
        entries.append(("", "Branches are lowered to keep them apart."))
    return _with_key(Drawing([symbols[name] for name in plant.parts], lines, words, frame), entries)


def _corners(box: Box) -> tuple[Point, Point]:
    return (box.left, box.top), (box.right, box.bottom)


def _routes(plant: Plant, heights: Heights, *, is_named: bool) -> Routes:
    if not is_named:
        routes = Routes(plant, columns_by_steps(plant.network, _WIDTH), heights)
        routes.lay_plainly()
        return routes
    chains = chains_of(plant.network)
    # A plant with a loose end leaves room for what is to come.
    is_open = any(len(links) == 1 and node not in plant.parts for node, links in plant.network.links_at.items())
    routes = Routes(plant, columns_of(plant, chains, _WIDTH / 2 if is_open else _WIDTH), heights)
    routes.lay_apart(chains)
    return routes


def _unnamed(plant: Plant, spots: dict[str, Spot]) -> Iterator[Line]:
    """The gaps, the loose ends, and the joints between pipes."""
    for name, spot in spots.items():
        if name not in plant.parts:
            yield from [Line("loose", spot.path)] if spot.path else spot.lines


def _symbol(name: str, plant: Plant, spot: Spot, room: Room | None, separating: str | None) -> Symbol:
    """Without `room` it has no name, and is a dot or a thin line."""
    part, words = plant.parts[name], []
    lines = [Line("pipe" if room else "stroke", spot.path)] if spot.path else []
    if room:
        lines += spot.lines
        short = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        rows = [("name", short)]
        if part.caption != name.replace("_", " "):
            rows.append(("caption", part.caption))
        if name == separating:
            rows.append(("caption", "separates"))
        words = room.label(rows, spot.box)
    elif part.symbol != "pipe":
        lines += [line.moved(spot.place) for line in shape("junction")]
    state = "wanting" if part.is_wanting else "separating" if name == separating else ""
    return Symbol(name, part.caption, spot.place, spot.path, bool(room), state, spot.box, lines, words)


def _with_key(drawing: Drawing, entries: list[tuple[str, str]]) -> Drawing:
    """In rows below the plant. Each entry is the style of a line, or none, and its words."""
    symbols, lines, words, frame = drawing
    x, y = float(-_MARGIN), frame.bottom + LINE_HEIGHT
    for style, text in entries:
        indent = _SAMPLE + 5 if style else 0
        if x + indent + width_of(text) > frame.right:
            x, y = -_MARGIN, y + LINE_HEIGHT + 2
        if style:
            lines.append(Line(style, [(x, y), (x + _SAMPLE, y)]))
        words.append(Words("scale", text, (x + indent, y), "start"))
        x += indent + width_of(text) + _SAMPLE / 2
    return Drawing(symbols, lines, words, frame._replace(bottom=y + LINE_HEIGHT / 2).grown(5))
