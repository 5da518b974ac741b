"""A schedule from a table of time and one value."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from recipsim.errors import InputError
from recipsim.formats.tables.header import TableFile
from recipsim.formats.tables.headings import Column
from recipsim.formats.tables.reader import read_table
from recipsim.units import kinds
from recipsim.units.numerals import split
from recipsim.units.quantity import read_quantity

TIME_COLUMN = Column("time", (kinds.TIME,), "t, time, elapsed time")
_VALUES = {
    "opening": (kinds.NUMBER, "opening, open, position, valve opening, valve position, tau, τ"),
    "level": (kinds.LENGTH, "level, water level, h, head"),
    "demand": (kinds.FLOW, "demand, q, flow, flow rate, discharge"),
    "burst": (kinds.AREA, "burst, area"),
    "speed": (kinds.SPEED, "speed, n, rpm"),
}


def schedule_from_file(key: str, keys: Mapping[str, Any], folder: Path, notes: list[str]) -> list[list[str]]:
    source, (kind, names) = TableFile(**keys), _VALUES[key]
    columns = (TIME_COLUMN._replace(is_required=True), Column(key, (kind,), names, is_required=True))
    pairs = []
    for number, row in read_table(source, folder, columns, notes).items():
        if len(row) < 2:
            raise InputError(f"row {number} lacks its time or its {key}. Complete it, or remove it.", file=source.file)
        pairs.append([row["time"], row[key]])
    if all(value.endswith("%") for _, value in pairs) and max(split(value)[0] for _, value in pairs) == 1:
        notes.append(f"{Path(source.file).name}: no {key} is above 1 %. If these are fractions, drop the % sign.")
    ordered = sorted(pairs, key=lambda pair: read_quantity(pair[0], kinds.TIME))
    if ordered != pairs and len({time for time, _ in pairs}) < len(pairs):
        raise InputError(
            "a repeated time is a step, and only rising times tell its direction. Sort the rows.", file=source.file
        )
    return ordered
