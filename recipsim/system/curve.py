"""The test points of a rotodynamic pump."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.keys import Height, Reader, Size, Speed, example, measured
from recipsim.system.signatures import CurveKeys
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.quantity import Pressure, read_pressure, read_quantity

VARIED = ("speed", "diameter", "blade_angle")
COLUMNS = ("head", "efficiency", "power", "npsh_required")


def _column(read_cell: Callable[[object], Any], *, most: float | None = None, gaps: bool = True) -> Any:
    """A list with one value for each row. An empty text or None is a gap."""

    def read(given: Any) -> tuple[Any, ...]:
        if isinstance(given, str | Mapping) or not getattr(given, "shape", hasattr(given, "__len__")):
            raise InputError("a list in square brackets is needed here.")
        cells = []
        for row, cell in enumerate(given, start=1):
            try:
                is_gap = gaps and (cell is None or (isinstance(cell, str) and not cell))
                cells.append(None if is_gap else _in_range(read_cell(cell), most))
            except InputError as error:
                raise InputError(f"in row {row}, {error.problem}") from None
        return tuple(cells)

    return Reader(read)


def _in_range(cell: Any, most: float | None) -> Any:
    value = cell.value if isinstance(cell, Pressure) else cell
    if value < 0:
        raise InputError(f"{cell.text} is negative. A curve holds forward pumping only: remove that row.")
    if most and value > most:
        raise InputError(f'{cell.text} is above {most:g}. Write a fraction, or a percentage as "85 %".')
    if isinstance(cell, Pressure) and cell.datum:
        raise InputError(f'"{cell.text}" says {cell.datum}, but this is a difference. Drop that.')
    return cell


def rounded_flow(flow: float) -> float:
    """To compare flows by, since one flow in two units differs by round-off."""
    return float(f"{flow:.11e}")


_Heads = Annotated[tuple[Pressure | None, ...], _column(lambda cell: read_pressure(cell, "m"))]
_Numbers = tuple[float | None, ...]


class Curve(CurveKeys, Table):
    """Points of one stage, in any order, at one `speed`, impeller `diameter` and `blade_angle`."""

    flow: Annotated[
        tuple[float, ...],
        _column(lambda cell: read_quantity(cell, kinds.FLOW, "L/s"), gaps=False),
        example('["0 L/s", "10 L/s", "20 L/s"]'),
    ]
    """The tested flows, in any order. A `file` can take the place of all the lists."""
    head: Annotated[_Heads, example('["30 m", "27 m", "18 m"]')]
    """The head at each flow. In this and the other lists, `""` is a value that is not known."""
    efficiency: Annotated[_Numbers, _column(lambda cell: read_quantity(cell, kinds.NUMBER), most=1)] = ()
    """The efficiency at each flow."""
    power: Annotated[_Numbers, _column(lambda cell: read_quantity(cell, kinds.POWER, "kW"))] = ()
    """The shaft power at each flow."""
    npsh_required: _Heads = ()
    """The NPSH required at each flow."""
    speed: Speed | None = None
    """The speed of the test."""
    diameter: Size | None = None
    """The diameter of the tested impeller."""
    blade_angle: Annotated[float, measured(kinds.ANGLE, "deg")] | None = None
    """The blade angle of the test."""
    fit: Literal["smooth", "parabola", "square", "power", "lines"] = "smooth"
    """`smooth` or `lines` through the points, `parabola` or `square` (a + cQ²) by least squares, `power` (A − BQᶜ)."""
    density: Annotated[float, measured(kinds.DENSITY, "kg/m^3", above=0)] | None = None
    """Of the test liquid: by default 1000 kg/m³ for a curve in head, and the pumped liquid's for one in pressure."""
    inlet_diameter: Size | None = None
    """The bore at the inlet gauge, if `head` is only the difference of two gauges."""
    outlet_diameter: Size | None = None
    """The bore at the outlet gauge."""
    gauge_height: Height = 0.0
    """The height of the outlet gauge above the inlet gauge."""

    @property
    def is_in_pressure(self) -> bool:
        return any(head and not head.is_head for head in self.head)

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        for key in COLUMNS:
            cells = getattr(self, key)
            if key in self.model_fields_set and len(cells) != len(self.flow):
                raise InputError(
                    f"this has {len(cells)} values and flow has {len(self.flow)}, so row "
                    f'{min(len(cells), len(self.flow)) + 1} is incomplete. Write "" for a value that is not known.',
                    key=key,
                )
            if key in self.model_fields_set and sum(cell is not None for cell in cells) < 2:
                raise InputError("a curve needs at least two values.", key=key)
        rows: dict[float, int] = {}
        for row, flow in enumerate(self.flow, start=1):
            if (first := rows.setdefault(rounded_flow(flow), row)) != row:
                raise InputError(f"row {first} and row {row} have the same flow. Keep one of them.", key="flow")
        if not any(head and head.value for head in self.head):
            raise InputError("every head is 0.", key="head")
        if self.fit == "power":
            points = sorted((flow, head.value) for flow, head in zip(self.flow, self.head, strict=True) if head)
            if len(points) != 3 or points[0][0] or not points[0][1] > points[1][1] > points[2][1]:
                raise InputError("a power law needs three points of falling head, the first at no flow.", key="fit")
        if (self.inlet_diameter is None) != (self.outlet_diameter is None):
            raise InputError("these go together. Give both or neither.", key="inlet_diameter and outlet_diameter")
        return self


def read_curves(given: object) -> Curve | tuple[Curve, ...]:
    """One curve, or a family that differs in speed, diameter or blade angle."""
    if isinstance(given, Curve):
        return given
    if isinstance(given, Mapping):
        if "file" in given:
            raise InputError("a file is read with its case. In Python, use recipsim.read_curve(file).", key="file")
        return Curve(**given)
    if not (isinstance(given, list | tuple) and given and all(isinstance(one, Curve | Mapping) for one in given)):
        raise InputError('a table is needed here: { flow = [...], head = [...] } or { file = "pump.csv" }.')
    family = []
    for number, one in enumerate(given, start=1):
        try:
            family.append(one if isinstance(one, Curve) else Curve(**one))
        except InputError as error:
            raise InputError(f"in curve {number}, {error.problem}", key=error.key) from None
    if len(family) == 1:
        return family[0]
    values = [{getattr(curve, key) for curve in family} for key in VARIED]
    if sorted(map(len, values)) != [1, 1, len(family)] or any(None in seen and len(seen) > 1 for seen in values):
        raise InputError("the curves of a family must each differ in just one of speed, diameter and blade_angle.")
    return tuple(family)
