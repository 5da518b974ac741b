"""Read the values of the wanted columns of a file, with their units."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from recipsim.errors import InputError, located, suggestion
from recipsim.formats.tables.cells import decimal_marks, is_gap, is_number, read_cell
from recipsim.formats.tables.grids import Cell, read_grids
from recipsim.formats.tables.header import Header, TableFile, columns_with_units, find_header
from recipsim.formats.tables.headings import Column, Heading, measures, mentions
from recipsim.units.kinds import NUMBER, PRESSURE
from recipsim.units.quantity import split_datum

_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|average|avg|mean|median|mittelwert|std\.? ?dev)\W*")

Row = dict[str, str]
"""The values of one row by column key: text, or a number with its unit. Gaps are left out."""
_Body = dict[int, list[Cell]]


class OtherColumn(NamedTuple):
    heading: str
    cells: dict[int, Cell]
    """By the number of their row, without the empty ones."""


def read_table(source: TableFile, folder: Path, columns: Sequence[Column], notes: list[str]) -> dict[int, Row]:
    """The rows, by the number that an editor shows."""
    return read_with_rest(source, folder, columns, notes)[0]


def read_with_rest(
    source: TableFile, folder: Path, columns: Sequence[Column], notes: list[str]
) -> tuple[dict[int, Row], Iterator[OtherColumn]]:
    """Also the columns that were not asked for."""
    path, found = folder / source.file, list[str]()
    with located(file=str(path)):
        for key in (*source.columns, *source.units):
            if key not in (known := [column.key for column in columns]):
                raise InputError(f'"{key}" is not a column that can be read here. {suggestion(key, known)}')
        header = find_header(list(read_grids(path, source.sheet, notes)), source, columns)
        places = columns_with_units(header, source)
        body = _body(header, [at for at, heading in places.items() if heading.column.kinds], found)
        _check_widths(header, body)
        marks = decimal_marks(list(body.values()), [*places], source.decimal, header.grid.delimiter, found)
        rows = {number: row for number, cells in body.items() if (row := _row(number, cells, places, marks))}
    notes += [f"{path.name}, {note}" for note in (*found, *_unused_columns(header, body, places, columns))]
    return rows, _other_columns(header, body, places)


def is_summary(label: str) -> bool:
    """Whether a row with this label is a total or an average."""
    return bool(_SUMMARY.fullmatch(label))


def _other_columns(header: Header, body: _Body, places: dict[int, Heading]) -> Iterator[OtherColumn]:
    for at, text in enumerate(header.texts):
        if at not in places:
            filled = {number: cells[at] for number, cells in body.items() if at < len(cells) and cells[at] != ""}
            yield OtherColumn(text or f"number {at + 1}", filled)


def _body(header: Header, numeric: list[int], notes: list[str]) -> _Body:
    """The rows from the first with a number to the last, without comments and totals."""
    rows = {number: cells for number, cells in header.grid.rows.items() if number >= header.first_row}
    rows = {number: cells for number, cells in rows.items() if not str(cells[0]).startswith("# ")}
    for number, cells in list(rows.items()):
        if label := next((cell for cell in cells if isinstance(cell, str) and is_summary(cell)), None):
            notes.append(f'row {number}: this is labelled "{label}", and is left out.')
            del rows[number]
    values = {number: [cells[at] for at in numeric if at < len(cells)] for number, cells in rows.items()}
    counted = [number for number, cells in values.items() if any(map(is_number, cells))]
    if not counted:
        raise InputError("there are no numbers below the headings.")
    for number, cells in values.items():
        if not counted[0] <= number <= counted[-1]:
            if not all(map(is_gap, cells)):
                notes.append(f"row {number}: this has no numbers and is left out.")
            del rows[number]
    return rows


def _check_widths(header: Header, body: _Body) -> None:
    """A space or a comma may part two cells, or stand inside one."""
    width, delimiter = len(header.texts), header.grid.delimiter
    usual = max((sum(map(is_number, cells)) for cells in body.values() if len(cells) <= width), default=width)
    for number, cells in body.items():
        is_long = len(cells) > width and (is_number(cells[-1]) or sum(map(is_number, cells)) > usual)
        if (delimiter == " " and len(cells) != width) or (delimiter == "," and is_long):
            raise InputError(
                f"row {number} has {len(cells)} cells under {width} headings, so its columns are not clear. "
                "Set the cells apart with semicolons."
            )


def _unused_columns(
    header: Header, body: _Body, places: dict[int, Heading], columns: Sequence[Column]
) -> Iterator[str]:
    found = {heading.column.key for heading in places.values()}
    for at, text in enumerate(header.texts):
        cells = [cells[at] for cells in body.values() if at < len(cells) and not is_gap(cells[at])]
        if at in places and places[at].column.kinds and not cells:
            yield f'column "{text}": this is empty.'
        elif at not in places and any(map(is_number, cells)):
            key = next((column.key for column in columns if column.key not in found and mentions(text, column)), None)
            if key:
                yield f'column "{text}": this is not used. If it is the {key}, state columns = {{ {key} = {at + 1} }}.'


def _row(number: int, cells: list[Cell], places: dict[int, Heading], marks: dict[int, str | None]) -> Row:
    row = {}
    for at, heading in places.items():
        # A name may well be "NA".
        if at < len(cells) and cells[at] != "" and not (heading.column.kinds and is_gap(cells[at])):
            try:
                row[heading.column.key] = _value(cells[at], heading, marks[at])
            except InputError as error:
                raise InputError(f"in row {number}, {heading.column.key}: {error.problem}") from None
    return row


def _value(cell: Cell, heading: Heading, decimal: str | None) -> str:
    column = heading.column
    if not column.kinds:
        return f"{cell:g}" if isinstance(cell, float) else cell
    number, unit = read_cell(cell, decimal)
    if unit and not measures(unit, column):
        raise InputError(f'"{cell}" is not {column.kinds[0].name}.')
    if not (unit := unit or heading.unit) and NUMBER not in column.kinds:
        raise InputError(f'there is no unit. Put it in the heading, or state units = {{ {column.key} = "…" }}.')
    if heading.is_absolute and PRESSURE in column.kinds and not split_datum(unit)[1]:
        unit += " absolute"
    return f"{number!r} {unit}".strip()
