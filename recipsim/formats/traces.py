"""A measured trace: pressures or flows against crank angle, time or piston travel."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError, located
from recipsim.fluid import Conditions
from recipsim.formats.loggers.trigger import rising_edges
from recipsim.formats.schedules import TIME_COLUMN
from recipsim.formats.tables.header import NoColumnError, TableFile
from recipsim.formats.tables.headings import Column
from recipsim.formats.tables.reader import Row, read_table
from recipsim.system.keys import measured
from recipsim.units import kinds
from recipsim.units.conversion import kind_of
from recipsim.units.numerals import split
from recipsim.units.quantity import read_pressure, read_quantity, split_datum

_OF_PRESSURE = (kinds.PRESSURE, kinds.LENGTH)
_OF_FLOW = (kinds.FLOW, kinds.VELOCITY)
_PRESSURE = "p, pressure, abs, absolute, gauge, cylinder pressure, chamber pressure, h, head, chamber head"
_LOW = "low, lowest, min, minimum, lower"
_HIGH = "high, highest, max, maximum, upper"
# What a file holds is the first of these that it has.
_CONTENTS = (
    [Column("pressure", _OF_PRESSURE, _PRESSURE, is_required=True)],
    [
        Column(key, _OF_PRESSURE + _OF_FLOW, f"{names}, p {names.replace(', ', ', p ')}", is_required=True)
        for key, names in (("low", _LOW), ("high", _HIGH))
    ],
    [Column("flow", _OF_FLOW, "q, flow, flow rate, discharge, v, velocity", is_required=True)],
)
_AXES = (
    Column("angle", (kinds.ANGLE,), "angle, crank angle, crank, theta, θ, phi, φ, ca"),
    TIME_COLUMN,
    Column("travel", (kinds.LENGTH,), "x, travel, piston travel, position, piston position, stroke, displacement"),
)
# One for each 15° of a revolution. Fewer show too little of its shape to compare.
_FEWEST_ROWS = 24


class TraceFile(TableFile):
    """A file of measurements, and where they were taken."""

    at: str | None = None
    """The place of its one channel. By default, the pump's first chamber."""
    channels: Mapping[str, str | int | tuple[str | int, ...]] = {}
    """For a file of several channels: each place, with the heading or the number of its column, or a list of them."""
    trigger: str | int | None = None
    """The heading or the number of the column of a pulse that rises at crank angle 0."""
    dead_centre: str | None = None
    """The angle or the time in the trace at which the first cylinder starts to suck, if that is known."""
    start: Annotated[float, measured(kinds.TIME, "s")] | None = None
    """For a case with an event, the time in the trace that is the run's time 0, if that is known."""


class Channel(NamedTuple):
    """`quantity` is "head", "flow" or "velocity". `values` has one row or, for a band, its lows and its highs."""

    place: str | None
    quantity: str
    values: NDArray[np.float64]


class Trace(NamedTuple):
    """`axis` is "angle", "time" or "travel". All is in SI, and heads are gauge. `zero` is where the run's 0 lies.

    `marks` are the times at which the trigger rises, if there is one.
    """

    file: str
    axis: str
    along: NDArray[np.float64]
    channels: list[Channel]
    zero: float | None
    marks: NDArray[np.float64] | None = None


def read_trace(keys: Mapping[str, Any], conditions: Conditions, notes: list[str]) -> Trace:
    with located(file=str(keys.get("file", ""))):
        source = TraceFile(**keys)
        if source.at and source.channels:
            raise InputError("each channel has its own place, so remove this.", key="at")
        rows, wanted = _named_channels(source, notes) if source.channels else _one_channel(source, notes)
        axis = next((column for column in _AXES if any(column.key in row for row in rows.values())), None)
        if axis is None:
            raise InputError("no column of crank angle, time or travel was found.")
        for number, row in rows.items():
            for key in (axis.key, *(key for _, group in wanted for key in group)):
                if key not in row:
                    raise InputError(f"row {number} lacks its {key}. Complete it, or remove it.")
        along = np.array([read_quantity(row[axis.key], axis.kinds[0]) for row in rows.values()], float)
        channels = [_channel(rows, place, group, conditions) for place, group in wanted]
        if len(along) < _FEWEST_ROWS or not np.ptp(along) or not all(np.ptp(one.values) for one in channels):
            raise InputError(f"a trace needs at least {_FEWEST_ROWS} rows, over which every column changes.")
        return Trace(Path(source.file).name, axis.key, along, channels, _zero(source, axis), _marks(source, notes))


def _marks(source: TraceFile, notes: list[str]) -> NDArray[np.float64] | None:
    if source.trigger is None:
        return None
    with located(key="trigger"):
        table = TableFile(file=source.file, sheet=source.sheet, columns={"trigger": source.trigger})
        rows = read_table(table, Path(), (Column("trigger", (), "", is_required=True), TIME_COLUMN), []).values()
        times = np.array([read_quantity(row["time"], kinds.TIME) for row in rows], float)
        return rising_edges(times, np.array([split(row["trigger"])[0] for row in rows]), notes)


_Found = tuple[dict[int, Row], list[tuple[str | None, list[str]]]]


def _one_channel(source: TraceFile, notes: list[str]) -> _Found:
    helped = {*source.columns, *source.units}
    stated = [columns for columns in _CONTENTS if any(column.key in helped for column in columns)]
    errors = []
    for columns in stated[:1] or _CONTENTS:
        try:
            rows = read_table(source, Path(), (*columns, *_AXES), own := list[str]())
        except NoColumnError as error:
            errors.append(error)
            continue
        notes += own
        return rows, [(source.at, [column.key for column in columns])]
    raise errors[0]


def _named_channels(source: TraceFile, notes: list[str]) -> _Found:
    named = {key: (place, column) for key, place, column in _keys_of_channels(source)}
    columns = [Column(key, _OF_PRESSURE + _OF_FLOW, "", is_required=True) for key in named]
    helps = {key: getattr(source, key) for key in TableFile.model_fields}
    helps["columns"] = {**source.columns, **{key: column for key, (_, column) in named.items()}}
    try:
        rows = read_table(TableFile(**helps), Path(), (*columns, *_AXES), notes)
    except NoColumnError:
        asked = ", ".join(f'"{column}"' for _, column in named.values())
        raise InputError(
            f"the columns {asked} were not all found. Give each heading or number.", key="channels"
        ) from None
    return rows, [(place, [key]) for key, (place, _) in named.items()]


def _keys_of_channels(source: TraceFile) -> Iterator[tuple[str, str, str | int]]:
    for place, given in source.channels.items():
        for number, column in enumerate(given if isinstance(given, tuple) else (given,), start=1):
            yield place if number == 1 else f"{place} {number}", place, column


def _channel(rows: dict[int, Row], place: str | None, keys: list[str], conditions: Conditions) -> Channel:
    texts = [[row[key] for row in rows.values()] for key in keys]
    units = {split_datum(split(text)[1])[0] for own in texts for text in own}
    found = {kind_of(unit, _OF_FLOW + _OF_PRESSURE) for unit in units}
    if found <= {*_OF_PRESSURE}:
        quantity, values = "head", [[conditions.head(read_pressure(text)) for text in own] for own in texts]
    elif len(found) == 1 and (kind := found.pop()):
        quantity = "flow" if kind is kinds.FLOW else "velocity"
        values = [[read_quantity(text, kind) for text in own] for own in texts]
    else:
        raise InputError(f"the units of {' and '.join(keys)} measure different things: {', '.join(sorted(units))}.")
    if crossed := [number for number, low, high in zip(rows, values[0], values[-1], strict=True) if low > high]:
        raise InputError(f"in row {crossed[0]}, the low is above the high. Are the two columns swapped?")
    return Channel(place, quantity, np.array(values, float))


def _zero(source: TraceFile, axis: Column) -> float | None:
    if source.dead_centre is not None and source.start is not None:
        raise InputError("only one of these can be given.", key="dead_centre and start")
    key, zero = ("start", source.start) if source.dead_centre is None else ("dead_centre", source.dead_centre)
    if zero is not None and axis.key == "travel":
        raise InputError("a trace against travel shows its own dead centres. Remove this.", key=key)
    with located(key=key):
        return None if zero is None else float(read_quantity(zero, axis.kinds[0]))
