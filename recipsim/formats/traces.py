"""A measured trace: the pressure in a cylinder against crank angle, time or piston travel."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError, located
from recipsim.fluid import Conditions
from recipsim.formats.schedules import TIME_COLUMN
from recipsim.formats.tables.header import TableFile
from recipsim.formats.tables.headings import Column
from recipsim.formats.tables.reader import read_table
from recipsim.units import kinds
from recipsim.units.quantity import read_pressure, read_quantity

_PRESSURE = Column(
    "pressure",
    (kinds.PRESSURE, kinds.LENGTH),
    "p, pressure, abs, absolute, gauge, cylinder pressure, chamber pressure, h, head, chamber head",
    is_required=True,
)
_AXES = (
    Column("angle", (kinds.ANGLE,), "angle, crank angle, crank, theta, θ, phi, φ, ca"),
    TIME_COLUMN,
    Column("travel", (kinds.LENGTH,), "x, travel, piston travel, position, piston position, stroke, displacement"),
)
_FEWEST_ROWS = 24


class Trace(NamedTuple):
    """`axis` is "angle", "time" or "travel". All is in SI, and the heads are gauge."""

    axis: str
    along: NDArray[np.float64]
    heads: NDArray[np.float64]


def read_trace(keys: Mapping[str, Any], conditions: Conditions, notes: list[str]) -> Trace:
    source = TableFile(**keys)
    rows = read_table(source, Path(), (_PRESSURE, *_AXES), notes)
    with located(file=source.file):
        axis = next((column for column in _AXES if any(column.key in row for row in rows.values())), None)
        if axis is None:
            raise InputError("no column of crank angle, time or travel was found.")
        points = []
        for number, row in rows.items():
            if not row.keys() >= {axis.key, "pressure"}:
                raise InputError(f"row {number} lacks its {axis.key} or its pressure. Complete it, or remove it.")
            points.append(
                (read_quantity(row[axis.key], axis.kinds[0]), conditions.head(read_pressure(row["pressure"])))
            )
        along, heads = np.array(points, float).T
        if len(points) < _FEWEST_ROWS or not np.ptp(along) or not np.ptp(heads):
            raise InputError(f"a trace needs at least {_FEWEST_ROWS} rows, over which both columns change.")
    return Trace(axis.key, along, heads)
