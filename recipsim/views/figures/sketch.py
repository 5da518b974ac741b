"""The sketch of the plant, as a figure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from recipsim.result import Result, Sweep
from recipsim.units.display import Display
from recipsim.views.figures.style import BLUE, GREY, INK, ORANGE, PLATE, RED
from recipsim.views.sketch.drawing import drawing_of
from recipsim.views.sketch.marks import Line, Words
from recipsim.views.sketch.parts import plant_of

# For each style of line: its colour, its width in points, its dashes, and the colour that fills it.
_LINES: dict[str, tuple[str, float, str, str]] = {
    "pipe": (INK, 1.8, "-", "none"),
    "stroke": (INK, 1.0, "-", "none"),
    "body": (INK, 1.0, "-", "white"),
    "solid": (INK, 0.8, "-", INK),
    "liquid": ("none", 0, "-", "#b8dcf0"),
    "grid": ("#ebebeb", 0.8, "-", "none"),
    "break": (GREY, 0.7, ":", "none"),
    "band": ("none", 0, "-", "#0072b214"),
    "grade": (BLUE, 1.3, "-.", "none"),
    "highest": (ORANGE, 1.3, "-", "none"),
    "lowest": (BLUE, 1.3, "--", "none"),
}
_INKS = {"name": INK, "grade": BLUE, "lowest": BLUE, "highest": INK}
# In the sketch's pixels. Matplotlib's font is wide, and at this size it keeps within the room of a label.
_LETTER_SIZE = 10.5
# At this scale a usual sketch is as wide as a report's page, and its letters are of 8 points.
_PIXELS_AN_INCH = 92


class _ScaledText(Text):
    """It grows with the sketch, so that labels keep their room at any size of the figure."""

    def draw(self, renderer: RendererBase) -> None:
        (left, _), (right, _) = self.get_transform().transform([(0, 0), (_LETTER_SIZE, 0)])
        self.set_fontsize((right - left) / renderer.points_to_pixels(1.0))
        super().draw(renderer)


def draw_sketch(axes: Axes, result: Result | Sweep, show: Display, _subject: str) -> None:
    finished = result if isinstance(result, Result) and result.complete else None
    symbols, lines, words, frame = drawing_of(plant_of(result.case, show), show, finished)
    for line in lines:
        _draw_line(axes, line, INK)
    for one in words:
        _write(axes, one, _INKS.get(one.style, GREY))
    # Nodes come last, since they hide the ends of their links.
    for symbol in sorted(symbols, key=lambda one: not one.path):
        for line in symbol.lines:
            _draw_line(axes, line, RED if symbol.state else INK)
        for one in symbol.words:
            _write(axes, one, RED if symbol.state else _INKS.get(one.style, GREY))
    axes.set(title="The plant in elevation", xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top))
    axes.set_aspect("equal")
    axes.set_axis_off()


def inches_of_sketch(axes: Axes) -> tuple[float, float]:
    """The size of a figure that shows it at its size in the app, with room for the titles."""
    width, height = (float(np.ptp(limits)) / _PIXELS_AN_INCH for limits in (axes.get_xlim(), axes.get_ylim()))
    return width, height + 0.8


def _draw_line(axes: Axes, line: Line, ink: str) -> None:
    edge, width, dashes, fill = _LINES[line.style]
    look: dict[str, Any] = {"edgecolor": ink if edge == INK else edge, "facecolor": fill, "joinstyle": "round"}
    axes.add_artist(PathPatch(Path(line.points), linewidth=width, linestyle=dashes, **look))


def _write(axes: Axes, words: Words, colour: str) -> None:
    side = {"start": "left", "middle": "center", "end": "right"}[words.anchor]
    look: dict[str, Any] = {"ha": side, "va": "center", "color": colour, "bbox": PLATE | {"pad": 0}}
    axes.add_artist(_ScaledText(*words.place, words.text, in_layout=False, clip_on=False, **look))
