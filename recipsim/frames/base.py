"""A table before pandas has it, and the method that hands it over."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from recipsim.errors import InputError
from recipsim.result_units import unit_of_result

if TYPE_CHECKING:
    from pandas import DataFrame


class Frame(NamedTuple):
    """`labels` names the columns that label a row. `units` are those that a column's name does not end in."""

    columns: Mapping[str, Any]
    labels: Sequence[str] = ()
    units: Mapping[str, str] = {}


Frames = dict[str, Callable[[], Frame]]
"""The tables of one answer by name, with the main one first. Each is made only if it is asked for."""


def from_rows(rows: Iterable[Mapping[str, Any]], names: Iterable[str] = (), labels: Sequence[str] = ()) -> Frame:
    """The columns in `names` come first, and are there even if no row has them."""
    listed = list(rows)
    every = dict.fromkeys([*labels, *names, *(name for row in listed for name in row)])
    return Frame({name: [_plain(row.get(name)) for row in listed] for name in every}, labels)


def _plain(value: object) -> object:
    """A message or a quantity remembers more than its value, which a stored table should not."""
    if isinstance(value, str):
        return str(value)
    return float(value) if isinstance(value, float) else value


class Tabled:
    def _frames(self) -> Frames:
        raise NotImplementedError

    def to_pandas(self, table: str | None = None) -> "DataFrame":
        """The main table, or the one named. `attrs["units"]` has the unit of each column that has one."""
        from pandas import DataFrame

        frames = self._frames()
        if table is not None and table not in frames:
            raise InputError(f'there is no table "{table}" here. There is: {", ".join(frames)}.', key="table")
        columns, labels, stated = frames[table or next(iter(frames))]()
        units = {name: unit for name in columns if (unit := stated.get(name, unit_of_result(name)))}
        frame = DataFrame(columns)
        # A number that is null in every row would leave its column one of objects.
        frame = frame.astype({name: float for name in units if frame[name].isna().all()})
        if labels:
            frame = frame.set_index(list(labels))
        frame.attrs["units"] = units
        return frame
