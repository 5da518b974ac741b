"""The heads along a path through the pipes, over the pipes' own profile."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from recipsim.result import Result
from recipsim.system.paths import Step, main_path, path_between
from recipsim.units.display import Display
from recipsim.views.figures.style import BLUE, GREY, INK, ORANGE, RED, legend_below
from recipsim.views.sketch.grade import heads_along

# Across half of the figure. Names that stand closer would overlap.
_MOST_LABELS = 12


def chosen_path(result: Result, route: str) -> list[Step]:
    """The path that `route` names, or else the one that carries most flow, through an event if there is one."""
    flows = {name: results.get("flow_m3s", 0.0) for name, results in result.summary["components"].items()}
    if route:
        return path_between(result.case, route)
    eventful = [name for name, part in result.case.components.items() if part.events and flows.get(name)]
    return main_path(result.case, flows, eventful[0] if eventful and "solver" in result.summary else None)


def draw_profile(axes: Axes, result: Result, show: Display, route: str) -> None:
    case, size = result.case, show.head.size
    path = chosen_path(result, route)
    pieces, marks, start = [], [(0.0, path[0].start)], 0.0
    for link, _, end, is_forward in path:
        pipe = case.pipes.get(link)
        length = pipe.length if pipe else 0.0
        low, high = heads_along(result, link)
        inlet, outlet = (case.network.elevations[node] for node in case.network.ends[link])
        piece = np.array((np.linspace(inlet, outlet, len(low)), low, high), float)[:, :: 1 if is_forward else -1]
        rated = case.conditions.head(pipe.rating) if pipe and pipe.rating else np.nan
        pieces.append(np.vstack((np.linspace(start, start + length, len(low)), piece, np.full(len(low), rated))))
        marks += [] if length else [(start, link)]
        marks.append((start := start + length, end))
    distance, (height, low, high, rating) = np.hstack(pieces)[0] / show.length.size, np.hstack(pieces)[1:] / size
    if not show.in_heads:
        height, low, high = 0 * height, low - height, high - height

    if np.array_equal(low, high):
        axes.plot(distance, low, color=BLUE, label=show.head_word)
    else:
        axes.fill_between(distance, low, high, color=BLUE, alpha=0.08, linewidth=0)
        if not np.isnan(high).all():
            axes.plot(distance, high, color=ORANGE, label=f"highest {show.head_word}")
        axes.plot(distance, low, "--", color=BLUE, label=f"lowest {show.head_word}")
    axes.plot(
        distance,
        height,
        color=INK,
        linewidth=3 if show.in_heads else 1,
        label="pipe" if show.in_heads else "atmosphere",
    )
    limit = height + case.conditions.separation_head / size
    axes.plot(distance, limit, color=RED, linewidth=1.2, linestyle=(0, (6, 2)), label="separation")
    if not np.isnan(rating).all():
        axes.plot(distance, height + rating, color=GREY, linestyle="-.", linewidth=1.2, label="rating")
    axes.margins(0.03, 0.12)
    named = [(at / show.length.size, name) for at, name in marks if name in case.components]
    _label_places(axes, named, start / show.length.size)
    axes.set(title=f"{show.head_word.capitalize()}s along the pipes", xlabel=f"Distance ({show.length.label})")
    axes.set_ylabel(f"{'Height above the datum' if show.in_heads else 'Gauge pressure'} ({show.head.label})")
    legend_below(axes, 4)


def _label_places(axes: Axes, marks: list[tuple[float, str]], length: float) -> None:
    """Names that would overlap share one label."""
    groups: list[tuple[float, list[str]]] = []
    for at, name in marks:
        if groups and at - groups[-1][0] <= length / (2 * _MOST_LABELS):
            groups[-1][1].append(name)
        else:
            groups.append((at, [name]))
    for at, names in groups:
        axes.axvline(at, color=GREY, linewidth=0.5, linestyle=":")
        words = ", ".join(names if len(names) < 4 else [names[0], "…", names[-1]])
        where: dict[str, Any] = {"xycoords": axes.get_xaxis_transform(), "textcoords": "offset points"}
        axes.annotate(words, (at, 1), (-2, -2), rotation=90, ha="right", va="top", fontsize=8, color=GREY, **where)
