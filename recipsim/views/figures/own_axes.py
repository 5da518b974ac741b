"""Draw on axes that the user made, in the user's own style."""

from collections.abc import Iterable
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from recipsim.errors import InputError
from recipsim.views.figures.menu import Panel
from recipsim.views.figures.style import PLATE, RED


def draw_on(ax: Axes | Iterable[Axes], drawings: list[Panel], caveat: str, *, needs_all: bool) -> Figure:
    """Fewer axes than panels take the first panels, unless all are needed. Returns the figure of the first axes."""
    targets = _listed(ax)
    if len(targets) > len(drawings) or (needs_all and len(targets) < len(drawings)):
        has = "1 panel" if len(drawings) == 1 else f"{len(drawings)} panels"
        remedy = "Give one Axes for each"
        if len(targets) < len(drawings):
            remedy += ', or choose one panel with figure="NAME:SUBJECT"'
        raise InputError(f"this figure has {has}, and you gave {len(targets)} Axes. {remedy}.", key="ax")
    for axes, draw in zip(targets, drawings, strict=False):
        before = _texts(axes)
        draw(axes)
        for text, words in _texts(axes).items():
            # In a name, a $ is a dollar.
            if "$" in words and words != before.get(text):
                text.set_parse_math(False)
    if caveat:
        first = targets[0]
        place = {"transform": first.transAxes, "ha": "center", "va": "top"}
        first.text(0.5, 0.98, fill(caveat, 60), place, color=RED, fontsize="small", bbox=PLATE, parse_math=False)
    return _figure_of(targets[0])


def _listed(ax: object) -> list[Axes]:
    """`subplots` gives an array of any shape."""
    given = list(np.ravel(ax) if isinstance(ax, np.ndarray) else ax) if isinstance(ax, Iterable) else [ax]
    targets = [one for one in given if isinstance(one, Axes)]
    if not given or len(targets) < len(given):
        raise InputError("a Matplotlib Axes, or a list or an array of them, is needed here.", key="ax")
    if len(set(targets)) < len(targets):
        raise InputError("the same Axes is given twice. Each panel needs its own.", key="ax")
    for axes in targets:
        if axes.name != "rectilinear":
            raise InputError(f"these figures cannot be drawn on {axes.name} Axes. Give plain ones.", key="ax")
    return targets


def _texts(axes: Axes) -> dict[Text, str]:
    return {text: text.get_text() for text in axes.findobj(Text)}


def _figure_of(axes: Axes) -> Figure:
    figure = axes.get_figure(root=True)
    if figure is None:
        raise InputError("this Axes has been removed from its figure.", key="ax")
    return figure
