"""The options that say how to read a recording, and the tables of keys that they make."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from recipsim.errors import InputError

Channels = Annotated[
    list[str] | None,
    Option("--channel", metavar="PLACE=COLUMN", help="A sensor's place, and its column in the file. Repeatable."),
]
Trigger = Annotated[
    str | None, Option("--trigger", metavar="COLUMN", help="The column of a pulse that rises at crank angle 0.")
]
Rate = Annotated[
    str | None, Option("--rate", metavar="RATE", help='The sample rate of a file that gives no times: "2 kHz".')
]
Scales = Annotated[
    list[str] | None,
    Option(
        "--scale",
        metavar="[COLUMN=]SCALE",
        help='What a signal stands for: "4..20 mA = 0..100 bar", or "CH1=6 bar/V". Repeatable.',
    ),
]
Helps = Annotated[
    list[str] | None,
    Option("--table", metavar="KEY=VALUE", help="Help to read the files: units.pressure=bar. 2.KEY is for the second."),
]


def trace_tables(
    files: Sequence[Path],
    *,
    places: Sequence[str] | None = None,
    channels: Sequence[str] | None = None,
    trigger: str | None = None,
    rate: str | None = None,
    scales: Sequence[str] | None = None,
    helps: Sequence[str] | None = None,
    are_alike: bool = False,
) -> list[dict[str, Any]]:
    """The keys of each file. The channels and the trigger are those of the first, or of all that `are_alike`."""
    shared = {key: value for key, value in (("rate", rate), ("scale", scales)) if value}
    tables: list[dict[str, Any]] = [
        {"file": str(file), "columns": {}, "units": {}, "channels": {}, **shared} for file in files
    ]
    for table in tables if are_alike else tables[:1]:
        table["channels"] = _columns_by_place(channels or ())
        if trigger:
            table["trigger"] = trigger
    unplaced = [table for table in tables if not table["channels"]]
    if places and len(places) != len(unplaced):
        raise InputError(f"give one for each trace without a --channel: {len(unplaced)}, not {len(places)}.", key="at")
    for table, place in zip(unplaced, places or (), strict=False):
        table["at"] = place
    return _helped(tables, helps or ())


def _columns_by_place(channels: Sequence[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for place, _, column in (text.rpartition("=") for text in channels):
        if not place:
            raise InputError(f'write PLACE=COLUMN, as in "pump={column}".', key="channel")
        columns.setdefault(place.strip(), []).append(column.strip())
    return columns


def _helped(tables: list[dict[str, Any]], helps: Sequence[str]) -> list[dict[str, Any]]:
    from recipsim.formats.case_file import parse_setting
    from recipsim.system.overrides import overridden

    for key, value in map(parse_setting, helps):
        number, _, rest = key.partition(".")
        if number.isdecimal() and not 0 < int(number) <= len(tables):
            raise InputError(f"there is no trace {number}.", key=key)
        for at in [int(number) - 1] if number.isdecimal() else range(len(tables)):
            tables[at] = overridden(tables[at], {rest if number.isdecimal() else key: value})
    return tables
