"""Matplotlib's styles and arrays, as Plotly writes them."""

import base64
from html import escape
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from recipsim.views.figures.style import GREY, INK

Json = dict[str, Any]
# The page gives each of these a colour that suits its theme.
_THEMED = {INK: "--ink", GREY: "--grey", "#f0f0f0": "--shade", "#c4c4c4": "--faint", "white": "--paper"}
_DASHES = {"-": "solid", "--": "dash", "-.": "dashdot", ":": "dot"}
# Plotly's name for each of Matplotlib's markers, and a size in pixels that looks alike.
_MARKERS = {"o": ("circle", 10), "D": ("diamond", 10), ".": ("circle", 5), "|": ("line-ns", 12), "_": ("line-ew", 12)}


def packed(values: ArrayLike) -> Json:
    """As bytes, which are quicker to write and to read than text, and can hold a gap."""
    array = np.atleast_1d(np.asarray(values, "<f4"))
    shape = {"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": "f4", "bdata": base64.b64encode(array.tobytes()).decode(), **shape}


def as_text(words: str) -> str:
    """Plotly reads tags in its labels."""
    return escape(words, quote=False)


def colour(given: Any, alpha: float | None = None) -> str:
    if given in _THEMED and alpha is None:
        return _THEMED[given]
    *parts, opacity = to_rgba(given, alpha)
    return f"rgba({', '.join(str(round(255 * part)) for part in parts)}, {opacity:g})"


def line(style: Json, key: str = "color") -> Json:
    dashes = style.get("dashes") or style.get("linestyle", "-")
    if not isinstance(dashes, str):
        dashes = ",".join(f"{2 * length}px" for length in (dashes[1] if isinstance(dashes[1], tuple) else dashes))
    ink = colour(style.get(key, style.get("color", INK)), style.get("alpha"))
    return {"color": ink, "width": 1.2 * style.get("linewidth", 1.8), "dash": _DASHES.get(dashes, dashes)}


def stroke(code: str, style: Json) -> Json:
    """Of a line with a short code such as "--" or "o"."""
    dashes = next((one for one in ("--", "-.", "-", ":") if one in code), "")
    marker = style.get("marker") or code.replace(dashes, "", 1)
    drawn = line(style | ({"linestyle": dashes} if dashes else {}))
    if not marker:
        return {"mode": "lines", "line": drawn}
    symbol, size = _MARKERS[marker]
    face = colour(style["markerfacecolor"]) if "markerfacecolor" in style else drawn["color"]
    dot = {
        "symbol": symbol,
        "size": size,
        "color": face,
        "line": {"color": drawn["color"], "width": 1.5 if size > 5 else 0.0},
    }
    return {"mode": "markers" if code == marker else "lines+markers", "line": drawn, "marker": dot}


def named(style: Json) -> Json:
    return {"name": as_text(style.get("label") or ""), "showlegend": bool(style.get("label"))}
