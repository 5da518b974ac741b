"""The table of the heads through a reciprocating pump's strokes."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.reciprocating.results import PistonResults, of_side
from recipsim.units.display import Display
from recipsim.views.terminal.tables import grid

_CORNERS = ("start", "middle", "end")
_STROKE_COLUMNS = {
    "start": "start_m",
    "middle": "middle_m",
    "end": "end_m",
    "static": "static_head_m",
    "peak\nacceleration": "acceleration_head_m",
    "peak\nfriction": "friction_head_m",
}


def stroke_tables(pump: PistonResults, atmosphere: float, show: Display) -> Iterator[Table]:
    """As gauge heads, and then as absolute ones. `atmosphere` is a head."""
    if not pump.get("speed_rpm"):
        return
    columns = {heading: key for heading, key in _STROKE_COLUMNS.items() if key in of_side(pump, "suction")}
    table = grid(
        [f"Gauge {show.head_word} in the\ncylinder, {show.head.label}", *columns],
        [[f"  {side}", *(show.head.number(of_side(pump, side)[key]) for key in columns.values())] for side in SIDES],
    )
    if "chamber_head_min_m" in pump and (pump["suction_start_m"] or 0.0) > (pump["delivery_start_m"] or 0.0):
        table.caption = f"The valves open late, so each stroke starts with the {show.head_word} of the one before."
    yield table
    rows = []
    for side in SIDES:
        heads = (of_side(pump, side)[f"{corner}_m"] for corner in _CORNERS)
        rows.append([f"  {side}", *(show.head.number(None if head is None else head + atmosphere) for head in heads)])
    yield grid([f"Absolute {show.head_word} in the\ncylinder, {show.head.label}", *_CORNERS], rows)
