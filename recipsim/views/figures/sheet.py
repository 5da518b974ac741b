"""Set figures on a sheet and save it."""

import logging
import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import partial
from io import BytesIO
from pathlib import Path
from textwrap import fill
from typing import BinaryIO, TypeVar, overload

from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from recipsim.errors import InputError
from recipsim.formats.output import PathLike, check_writable, drafted
from recipsim.formats.sources import load_result
from recipsim.hydraulics.triangles import Triangle
from recipsim.result import NpshTest, Result, Selection, SpeedLimit, Sweep
from recipsim.system.preferred_units import display_for
from recipsim.units.display import Display
from recipsim.views.figures import animation
from recipsim.views.figures.fields import draw_selection
from recipsim.views.figures.margin import limit_panels
from recipsim.views.figures.menu import Panel, check_figure, panels
from recipsim.views.figures.npsh import draw_npsh_curve, draw_npsh_test
from recipsim.views.figures.own_axes import draw_on
from recipsim.views.figures.sketch import draw_sketch, inches_of_sketch
from recipsim.views.figures.studies import draw_sweep
from recipsim.views.figures.style import RED, STYLE
from recipsim.views.figures.triangles import draw_triangle
from recipsim.views.notebook.figures import mark_as_shown, show_as_the_cell_ends

_Subject = Result | Sweep | SpeedLimit | NpshTest | Selection | Triangle
_OwnAxes = TypeVar("_OwnAxes", bound=Axes | Iterable[Axes])
_OF_A_STOPPED_RUN = ("history", "flow-history", "speed-history")
_FORMATS = ("png", "svg", "pdf")
# Matplotlib's own font has no Chinese, Japanese or Korean. These do, where they are installed.
_FALLBACK_FONTS = (
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
    "Nirmala UI",
)


class Sheet(Figure):
    """A figure that a notebook shows, though pyplot has never been imported there."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        save_figure(self, picture, "png")
        return picture.getvalue()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        """IPython asks this first whenever it shows a figure, even if pyplot's own formatter then draws it."""
        mark_as_shown(self)
        return {}


@overload
def plot(
    subject: _Subject | PathLike,
    /,
    output: PathLike | None = None,
    *,
    figure: str | None = None,
    units: str = "case",
    animate: bool = False,
    ax: None = None,
) -> Figure: ...


@overload
def plot(
    subject: _Subject | PathLike,
    /,
    output: PathLike | None = None,
    *,
    figure: str | None = None,
    units: str = "case",
    animate: bool = False,
    ax: _OwnAxes,
) -> _OwnAxes: ...


def plot(
    subject: _Subject | PathLike,
    /,
    output: PathLike | None = None,
    *,
    figure: str | None = None,
    units: str = "case",
    animate: bool = False,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure | Axes | Iterable[Axes]:
    """Draw a result, a sweep, the file of either, a speed limit, an NPSH test, a selection or a velocity triangle.

    It is saved if `output` is given, and otherwise a notebook shows it.
    `figure` names one figure of a result, or one result of a sweep; without it the main ones share a sheet.
    `animate` writes a GIF of a reciprocating pump in its place. `units` is as for `--units`.
    `ax` is an Axes of your own, or one for each panel. It is then returned in place of a new figure.
    """
    if not isinstance(subject, _Subject):
        subject = load_result(subject)
    if isinstance(subject, Selection) and units == "case":
        units = subject.units
    show = display_for(getattr(subject, "case", None), units)
    if animate:
        if ax is not None:
            raise InputError("an animation is only written to its file, and cannot be drawn on an Axes.", key="ax")
        if not (output and Path(output).suffix.lower() == ".gif" and isinstance(subject, Result) and not figure):
            raise InputError("an animation needs the result of one run, an output that ends in .gif, and no figure.")
        with styled():
            return animation.animate(subject, Path(output), show)
    check_request(Path(output) if output else None, None if isinstance(subject, Sweep) else figure)
    if ax is None:
        sheet: Figure = draw_sheet(subject, show, figure)
    else:
        sheet = draw_on(ax, _drawings(subject, show, figure), _caveat(subject, show), needs_all=bool(figure))
    if output:
        suffix = Path(output).suffix[1:].lower()
        with drafted(Path(output)) as draft:
            if ax is None:
                save_figure(sheet, draft, suffix)
            else:
                sheet.savefig(draft, format=suffix)
    elif ax is None:
        show_as_the_cell_ends(sheet)
    return sheet if ax is None else ax


def draw_sheet(subject: _Subject, show: Display, figure: str | None) -> Sheet:
    drawings = _drawings(subject, show, figure)
    with styled():
        columns = min(len(drawings), 2)
        rows = -(-len(drawings) // columns)
        sheet = Sheet(figsize=(1 + 6.2 * columns, 0.8 + 4.5 * rows), layout="constrained")
        for index, draw in enumerate(drawings, start=1):
            draw(sheet.add_subplot(rows, columns, index))
        if figure == "layout":
            sheet.set_size_inches(inches_of_sketch(sheet.axes[0]))
        if isinstance(subject, Result):
            _caption(sheet, subject, show, 80 * columns)
        elif isinstance(subject, Sweep | NpshTest):
            sheet.suptitle(fill(subject.case.title, 80, max_lines=3), fontsize=12)
        elif isinstance(subject, SpeedLimit):
            sheet.suptitle(
                fill(f"{subject.summary['title']} ({subject.summary['model']} model)", 80 * columns), fontsize=12
            )
    return sheet


def styled() -> AbstractContextManager[None]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
    return style.context(STYLE | {"font.family": fonts}, after_reset=True)


def _drawings(subject: _Subject, show: Display, figure: str | None) -> list[Panel]:
    if isinstance(subject, Selection):
        return [partial(draw_selection, selection=subject, show=show)]
    if isinstance(subject, SpeedLimit):
        return limit_panels(subject, show)
    if isinstance(subject, NpshTest):
        return [partial(draw, test=subject, show=show) for draw in (draw_npsh_curve, draw_npsh_test)]
    if isinstance(subject, Triangle):
        return [partial(draw_triangle, triangle=subject, show=show)]
    if figure == "layout":
        return [partial(draw_sketch, result=subject, show=show, _subject="")]
    if isinstance(subject, Sweep):
        return [partial(draw_sweep, sweep=subject, name=figure or subject.summary["result"], show=show)]
    if subject.complete:
        return panels(subject, show, figure)
    if not len(subject.time) or (figure or "history").partition(":")[0] not in _OF_A_STOPPED_RUN:
        offered = f"It gives only {', '.join(_OF_A_STOPPED_RUN)}." if len(subject.time) else "Run it again."
        raise InputError(f"the run that wrote this did not finish. {offered}", file=subject.case.source)
    return panels(subject, show, figure or "history")


def check_request(output: Path | None, figure: str | None) -> None:
    if figure:
        check_figure(figure)
    if output:
        if output.suffix[1:].lower() not in _FORMATS:
            raise InputError("a figure's name must end in .png, .svg or .pdf.", file=str(output))
        check_writable(output)


def _caption(sheet: Figure, result: Result, show: Display, width: int) -> None:
    state = f"{result.summary['model']} model" if result.complete else "unfinished run"
    title = f"{result.case.title} ({state})" if result.case.title else state.capitalize()
    sheet.suptitle(fill(title, width, max_lines=3), fontsize=12)
    if words := _caveat(result, show):
        sheet.supxlabel(fill(words, width + 20), color=RED, fontsize=10)


def _caveat(subject: _Subject, show: Display) -> str:
    if not isinstance(subject, Result) or "solver" in subject.summary:
        return ""
    separation = subject.summary.get("separation", {})
    if not separation.get("occurs"):
        return ""
    return f"The liquid separates {show.words(separation['place'] or '')}: a real system does not follow these curves."


def save_figure(sheet: Figure, target: Path | BinaryIO, suffix: str) -> None:
    with styled(), warnings.catch_warnings(record=True) as complaints:
        warnings.filterwarnings("always", "Glyph")
        sheet.savefig(target, format=suffix)
    if any(str(complaint.message).startswith("Glyph") for complaint in complaints):
        logging.getLogger("recipsim").warning("Warning: no installed font has all the letters in a figure.")
