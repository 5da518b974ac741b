"""A stand-in for Matplotlib's axes, which notes what a figure draws.

So the figures are written once, for paper and for the page. Matplotlib's own axes would take longer than the run.
"""

from collections.abc import Callable
from math import isfinite
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from recipsim.views.charts.marks import Json, as_text, colour, line, named, packed, stroke
from recipsim.views.figures.style import GREY, INK

# The axes, as indices of the pairs that a canvas keeps.
_X = 0
_Y = 1


class _Line:
    def __init__(self, trace: Json) -> None:
        self._trace = trace

    def get_label(self) -> str:
        return str(self._trace["name"])

    def set_label(self, label: str) -> None:
        self._trace["name"] = label


class Canvas:
    """Each method takes what Matplotlib's of that name does, as far as the figures use it."""

    def __init__(self) -> None:
        self.title, self.traces, self.shapes, self.notes = "", list[Json](), list[Json](), list[Json]()
        self.child_axes: list[Canvas] = []
        self.figure = SimpleNamespace(
            colorbar=lambda mesh, label: mesh.update(colorbar={"title": {"text": label, "side": "right"}})
        )
        self._labels, self._limits = ["", ""], [list[float | None]((None, None)) for _ in (_X, _Y)]
        self._extents: tuple[list[float], list[float]] = [], []
        self._ticks: list[float] | None = None
        self._second: tuple[Canvas, Json] | None = None
        self._is_a_loop, self._margins = False, [0.05, 0.05]

    def chart(self, parent: "Canvas | None" = None) -> Json:
        """An inset has the axes of its parent."""
        axes = [
            {"title": {"text": as_text(label)}} | self._range(axis)
            for axis, label in enumerate((parent or self)._labels)
        ]
        axes[_X] |= {"tickvals": self._ticks} if self._ticks else {}
        layout: Json = {"xaxis": axes[_X], "yaxis": axes[_Y], "shapes": self.shapes, "annotations": self.notes}
        layout |= {"hovermode": "closest" if self._is_a_loop else "x unified", "showlegend": not parent}
        chart: Json = {"title": self.title, "data": self.traces, "layout": layout}
        if second := (parent or self)._second:
            chart["second_scale"] = {"label": second[0]._labels[_Y], **second[1]}
        return chart

    def _range(self, axis: int) -> Json:
        """Where the figure sets none, Plotly chooses it, and so makes room for a pinned run."""
        if self._limits[axis] == [None, None]:
            return {"autorangeoptions": {"include": list(self._shown(axis))}} if self._extents[axis] else {}
        return {"range": list(self._shown(axis))}

    def _shown(self, axis: int) -> tuple[float, float]:
        least, most = min(self._extents[axis], default=0.0), max(self._extents[axis], default=1.0)
        (low, high), margin = self._limits[axis], self._margins[axis] * (most - least)
        return least - margin if low is None else float(low), most + margin if high is None else float(high)

    def _note_extent(self, axis: int, values: ArrayLike) -> None:
        if (known := np.asarray(values, float)[np.isfinite(values)]).size:
            self._extents[axis].extend((float(known.min()), float(known.max())))

    def _add(self, x: ArrayLike, y: ArrayLike, style: Json, **trace: Any) -> Json:
        self._note_extent(_X, x)
        self._note_extent(_Y, y)
        self.traces.append(whole := {"x": packed(x), "y": packed(y), **named(style), **trace})
        return whole

    # What is drawn

    def plot(self, x: ArrayLike, y: ArrayLike, code: str = "", **style: Any) -> list[_Line]:
        self._is_a_loop |= np.size(x) == 1 or bool((np.diff(x) < 0).sum() > np.size(x) / 4)
        return [_Line(self._add(x, y, style, **stroke(code, style)))]

    def fill(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        face = colour(style.get("facecolor") or style["color"], style.get("alpha"))
        edge = line({"linewidth": 1} | style, "edgecolor")
        self._add(x, y, style, mode="lines", fill="toself", fillcolor=face, line=edge, hoverinfo="skip")

    def fill_between(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, **style: Any) -> None:
        self.fill(np.append(x, np.flip(x)), np.append(low, np.flip(high)), **style)

    def bar(self, x: ArrayLike, height: ArrayLike, width: float, **style: Any) -> None:
        self._add(x, height, style, type="bar", width=width, marker={"color": colour(style["color"])})

    def vlines(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, **style: Any) -> None:
        self.plot(np.repeat(x, 3), np.column_stack((low, high, np.full(np.size(x), np.nan))).ravel(), **style)

    def pcolormesh(self, x: ArrayLike, y: ArrayLike, values: ArrayLike, **_style: Any) -> Json:
        self._margins = [0.0, 0.0]
        return self._add(x, y, {}, type="heatmap", z=packed(values), colorscale="RdBu", zmid=0, zsmooth="best")

    def _across(self, axis: int, low: float, high: float, style: Json) -> None:
        own, other = "xy"[axis], "yx"[axis]
        place = {f"{own}0": float(low), f"{own}1": float(high), f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
        if low == high:
            self._note_extent(axis, low)
            self.shapes.append({"type": "line", "line": line(style), **place, **named(style)})
        else:
            face = colour(style.get("facecolor") or style["color"], style.get("alpha"))
            self.shapes.append(
                {"fillcolor": face, "line": {"width": 0}, "layer": "below", "type": "rect", **place, **named(style)}
            )

    def axhline(self, y: float, **style: Any) -> None:
        self._across(_Y, y, y, style)

    def axvline(self, x: float, **style: Any) -> None:
        self._across(_X, x, x, style)

    def axhspan(self, low: float, high: float, **style: Any) -> None:
        self._across(_Y, low, high, style)

    def axvspan(self, low: float, high: float, **style: Any) -> None:
        self._across(_X, low, high, style)

    def annotate(self, words: str, point: tuple[float, float], offset: tuple[float, float], **style: Any) -> None:
        if not all(map(isfinite, point)):
            return
        text = as_text(words).replace("\n", "<br>")
        note = {"text": text, "x": float(point[0]), "y": float(point[1]), "showarrow": not words}
        if not words:
            note |= {"ax": 12 if offset[0] > point[0] else -12, "ay": 0, "arrowhead": 2, "arrowcolor": colour(INK)}
        elif style.get("xycoords"):
            note |= {
                "yref": "paper",
                "textangle": -90,
                "xanchor": "right",
                "yanchor": "top",
                "font": {"color": colour(GREY)},
            }
        else:
            note |= {"xshift": offset[0], "yshift": offset[1]}
            if style.get("bbox") and "color" in style:
                note |= {"font": {"color": colour(style["color"])}, "bgcolor": colour("white")}
                note |= {"xanchor": style.get("ha", "left")}
        self.notes.append(note)

    def inset_axes(self, _bounds: object) -> "Canvas":
        self.child_axes.append(inset := Canvas())
        return inset

    def has_data(self) -> bool:
        return bool(self.traces)

    def secondary_yaxis(self, _side: str, functions: tuple[Callable[[float], float], object]) -> "Canvas":
        """On the right. It must be a straight function of the first."""
        zero, one = (float(functions[0](value)) for value in (0.0, 1.0))
        self._second = Canvas(), {"zero": zero, "size": one - zero}
        return self._second[0]

    # The axes

    def set(self, **keys: Any) -> None:
        for key, value in keys.items():
            getattr(self, f"set_{key}")(*value if key.endswith("lim") else [value])

    def set_title(self, title: str, **_style: Any) -> None:
        self.title = title

    def set_xlabel(self, label: str) -> None:
        self._labels[_X] = label

    def set_ylabel(self, label: str) -> None:
        self._labels[_Y] = label

    def set_xticks(self, ticks: range) -> None:
        self._ticks = list(ticks)

    def set_xlim(self, left: float | None = None, right: float | None = None) -> None:
        self._limits[_X] = [left, right]

    def set_ylim(self, bottom: float | None = None, top: float | None = None) -> None:
        self._limits[_Y] = [bottom, top]

    def get_xlim(self) -> tuple[float, float]:
        return self._shown(_X)

    def get_ylim(self) -> tuple[float, float]:
        return self._shown(_Y)

    @property
    def dataLim(self) -> SimpleNamespace:  # noqa: N802
        return SimpleNamespace(x0=min(self._extents[_X], default=0.0))

    def update_datalim(self, points: list[tuple[float, float]]) -> None:
        for axis, values in enumerate(np.transpose(points)):
            self._note_extent(axis, values)

    def margins(self, x: float = 0.05, y: float = 0.05) -> None:
        self._margins = [x, y]

    def get_xaxis_transform(self) -> str:
        return "paper"

    def get_legend_handles_labels(self) -> tuple[list[object], list[str]]:
        return [], []

    def _left_to_the_page(self, *_values: object, **_keys: object) -> None:
        """The page has its own legend and fonts."""

    legend = autoscale_view = tick_params = _left_to_the_page
