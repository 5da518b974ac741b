"""Find the row of headings in a file, and the place and unit of each wanted column."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Literal, NamedTuple

from recipsim.errors import InputError
from recipsim.formats.tables.cells import is_gap, is_number, read_cell
from recipsim.formats.tables.grids import Cell, Grid
from recipsim.formats.tables.headings import (
    Column,
    Heading,
    is_same_unit,
    measures,
    names_in,
    recognise,
    tidy_unit,
    unit_in,
)
from recipsim.system.table import Table

# In rows. A logger or a datasheet may put a long preamble first, and each row is tried as the header.
_DEEPEST_HEADER = 50


class NoColumnError(InputError):
    """The file may still hold another kind of table."""


class TableFile(Table):
    """A file, and whatever help it needs to be read. A column is named by its heading or its number from 1."""

    file: str
    """Its path, from the folder of the case file."""
    sheet: str | None = None
    """The sheet of a workbook."""
    columns: Mapping[str, str | int] = {}
    """The heading or the number of each column that is not recognised."""
    units: Mapping[str, str] = {}
    """The unit of each column whose heading gives none."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file leaves it ambiguous."""


class Header(NamedTuple):
    grid: Grid
    first_row: int
    texts: list[str]
    places: list[tuple[int, Heading]]


def find_header(grids: list[Grid], source: TableFile, columns: Sequence[Column]) -> Header:
    required = {column.key for column in columns if column.is_required}

    def is_whole(header: Header) -> bool:
        return len(header.places) > 1 and required <= _keys(header)

    candidates = [_headers(grid, source, columns) for grid in grids]
    headers = [max(some, key=_score) for some in candidates if some]
    found = list(filter(is_whole, headers))
    if len(found) > 1 and found[0].grid.sheet:
        sheets = " and ".join(f'"{header.grid.sheet}"' for header in found)
        raise InputError(f"the sheets {sheets} each hold such a table. Choose one with the key sheet.")
    best = max(found or headers, key=_score, default=None)
    if best and found:
        _check_no_earlier_table(best, filter(is_whole, chain.from_iterable(candidates)))
        return best
    missing = sorted(required - _keys(best)) if best else sorted(required)
    if not any(grid.top for grid in grids):
        raise InputError("this file is empty.")
    raise NoColumnError(
        f"no column of {' or '.join(missing) or 'values beside the first'} was found. Give each a usual heading, "
        f"or name them by heading or number, as in columns = {{ {columns[0].key} = 1, {columns[1].key} = 2 }}."
    )


def _check_no_earlier_table(best: Header, others: Iterable[Header]) -> None:
    for other in others:
        between = (cells for number, cells in best.grid.top.items() if other.first_row <= number < best.first_row)
        if other.grid is best.grid and any(other.texts) and sum(map(_is_data, between)) > 1:
            raise InputError(
                f"there are two tables, from rows {other.first_row} and {best.first_row}. Keep one in each file."
            )


def _keys(header: Header) -> set[str]:
    return {heading.column.key for _, heading in header.places}


def _score(header: Header) -> tuple[bool, int, int]:
    """A reading under whose headings the rows have numbers beats one that merely knows more words."""
    rows = islice((cells for number, cells in header.grid.top.items() if number >= header.first_row), 20)
    has_numbers = any(sum(at < len(cells) and is_number(cells[at]) for at, _ in header.places) > 1 for cells in rows)
    return has_numbers, len(_keys(header)), sum(bool(heading.unit) for _, heading in header.places)


def _headers(grid: Grid, source: TableFile, columns: Sequence[Column]) -> list[Header]:
    """Each early row of words, read as if it were the header."""
    top = list(islice(grid.top.items(), _DEEPEST_HEADER + 1))
    headers: list[Header] = []
    for index, (number, cells) in enumerate(top[:_DEEPEST_HEADER]):
        if _is_data(cells):
            if not any(header.places for header in headers):
                headers.append(Header(grid, number, [""] * len(cells), _places([""] * len(cells), [], source, columns)))
            continue
        below = top[index + 1] if index + 1 < len(top) else (number, [])
        units = [] if _is_data(below[1]) else [str(cell) for cell in below[1]]
        places = _places([str(cell) for cell in cells], units, source, columns)
        is_unit_row = any(
            heading.unit and measures(tidy_unit(units[at]), heading.column) for at, heading in places if at < len(units)
        )
        if units and not is_unit_row:
            places = _places([str(cell) for cell in cells], [], source, columns)
        headers.append(Header(grid, (below[0] if is_unit_row else number) + 1, [str(cell) for cell in cells], places))
    return headers


def _is_data(cells: list[Cell]) -> bool:
    return sum(is_number(cell) and _is_value(cell) for cell in cells) >= max(
        1, sum(not is_gap(cell) for cell in cells) / 2
    )


def _is_value(cell: Cell) -> bool:
    """Not a heading or a unit that merely starts with a digit, such as 250_head or 1/min."""
    with suppress(InputError):
        unit = read_cell(cell, ".")[1]
        return "_" not in unit and not unit.startswith("/")
    return True


def place_of(headings: list[str], name: str | int) -> int | None:
    """Of the column with this heading, or with this start of one, or with this number from 1."""
    wanted, folded = str(name).casefold(), [heading.casefold() for heading in headings]
    if wanted in folded:
        return folded.index(wanted)
    if wanted.isdecimal():
        return int(wanted[:9]) - 1 if 0 < int(wanted[:9]) <= len(headings) + 1 else None
    starting = [at for at, text in enumerate(headings) if wanted in names_in(text)]
    return starting[0] if len(starting) == 1 else None


def _places(
    headings: list[str], units: list[str], source: TableFile, columns: Sequence[Column]
) -> list[tuple[int, Heading]]:
    units = units + [""] * len(headings)
    places = []
    for column in (column for column in columns if column.key in source.columns):
        if (at := place_of(headings, source.columns[column.key])) is None:
            continue
        unit = unit_in([*headings, ""][at], column) or unit_in(f"({[*units, ''][at]})", column)
        places.append((at, Heading(column, unit)))
    if len(places) < len(source.columns):
        return []
    taken, others = {at for at, _ in places}, [column for column in columns if column.key not in source.columns]
    for at, text in enumerate(headings):
        if at not in taken and text and (heading := recognise(text, units[at], others)):
            places.append((at, Heading(heading.column, heading.unit or unit_in(text, heading.column))))
    return [(at, heading._replace(text=[*headings, ""][at])) for at, heading in places]


def columns_with_units(header: Header, source: TableFile) -> dict[int, Heading]:
    places: dict[int, Heading] = {}
    for at, found in header.places:
        column = found.column
        if twins := [other + 1 for other, heading in places.items() if heading.column.key == column.key]:
            raise InputError(
                f"columns {twins[0]} and {at + 1} both look like {column.key}. "
                f"Choose one, as in columns = {{ {column.key} = {twins[0]} }}."
            )
        places[at] = found._replace(unit=checked_unit(found, at, source.units.get(column.key, "")))
    return places


def checked_unit(found: Heading, at: int, stated: str) -> str:
    """The unit of a column, from its heading or as the user states it."""
    column, unit, stated = found.column, found.unit, tidy_unit(stated)
    if found.qualifier and column.kinds:
        if not stated:
            raise InputError(
                f'"{found.qualifier}" in the heading "{found.text}" changes its unit. Put the true unit there, '
                f'or state it, as in units = {{ {column.key} = "…" }}.'
            )
        unit = ""
    if stated and unit and measures(unit, column) and not is_same_unit(stated, unit, column):
        raise InputError(f'the file gives {column.key} in "{unit}", but units says "{stated}". Remove the wrong one.')
    if column.kinds and (stated or unit) and not measures(stated or unit, column):
        raise InputError(
            f'the unit "{stated or unit}" of {column.key}, in column {at + 1}, is not that of '
            f'{column.kinds[0].name}. Mend it, or state it, as in units = {{ {column.key} = "…" }}.'
        )
    return stated or unit
