"""Figures that are embedded in a page."""

import base64
import io

from recipsim.result import Result, Sweep
from recipsim.system.preferred_units import display_for
from recipsim.views.figures.sheet import draw_sheet, save_figure


def picture(
    subject: Result | Sweep, figure: str | None, units: str, inches: tuple[float, float] | None = None
) -> dict[str, str]:
    """The `name` of a figure, and its `data` as a PNG in base 64."""
    sheet, buffer = draw_sheet(subject, display_for(subject.case, units), figure), io.BytesIO()
    sheet.suptitle("")
    if inches:
        sheet.set_size_inches(inches)
    save_figure(sheet, buffer, "png")
    return {"name": sheet.axes[0].get_title("left"), "data": base64.b64encode(buffer.getvalue()).decode()}
