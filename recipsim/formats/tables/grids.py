"""A file as rows of cells, before any meaning is given to them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from recipsim.errors import InputError, suggestion
from recipsim.formats.text import read_bytes, read_text

# In bytes, unpacked. It bounds the memory that reading takes, of which the packed size says little.
LARGEST_WORKBOOK = 100_000_000
# Of a sheet. Reading so many takes about a minute.
MOST_CELLS = 2_000_000
# Of a text. Short rows cost most memory, so the size of the file alone is no bound.
MOST_ROWS = 2_000_000
# In columns. No table of readings is so wide, and a stray cell far to the right must not cost memory.
_WIDEST_SHEET = 1000
# Read from each sheet or cut to find the table: room for the deepest header, and numbers below it.
_TOP_ROWS = 100
# A cell and a formula, in a sheet's XML.
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
# The first bytes of each kind of workbook.
WORKBOOK = b"PK\x03\x04"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"

Cell = str | float
UNCALCULATED = "=?"
"""In place of a formula whose result is not stored."""
_RawRows = Iterator[tuple[int, Sequence[object]]]


class Grid:
    """Rows of cells, each under the number that an editor shows. Empty rows are left out.

    A file has several grids, and their `top` rows show which holds the table. Only that one is read whole.
    """

    def __init__(self, read: Callable[[], _RawRows], sheet: str = "", delimiter: str = "") -> None:
        self._read, self.sheet, self.delimiter = read, sheet, delimiter

    @cached_property
    def top(self) -> dict[int, list[Cell]]:
        return self._first(_TOP_ROWS)

    @cached_property
    def rows(self) -> dict[int, list[Cell]]:
        return self._first(None)

    def _first(self, count: int | None) -> dict[int, list[Cell]]:
        with _opening_workbook() if self.sheet else nullcontext():
            return dict(islice(_tidy(self._read()), count))


def read_grids(path: Path, sheet: str | None, notes: list[str]) -> Iterator[Grid]:
    """Each sheet of a workbook, or a text file as each likely delimiter would cut it."""
    content = read_bytes(path)
    if content.startswith(WORKBOOK):
        with _opening_workbook():
            sheets = _sheets(content, sheet)
        yield from sheets
    elif content.startswith(OLD_WORKBOOK):
        raise InputError("this is an old or a locked Excel file. Save it as .xlsx or CSV, without a password.")
    elif sheet:
        raise InputError(f'only a workbook has sheets, so "{sheet}" cannot be chosen. Remove that key.')
    else:
        yield from cuts(read_text(path, notes))


def cuts(text: str) -> Iterator[Grid]:
    """The text as each likely delimiter would cut it."""
    if text.rstrip().count("\n") >= MOST_ROWS:
        raise InputError(f"this has more than the limit of {MOST_ROWS:,} rows. Keep only those that are needed.")
    for delimiter in "\t;,|":
        if delimiter in text:
            yield Grid(partial(_delimited_rows, text, delimiter), delimiter=delimiter)
    # Columns set apart by spaces: first by wide gaps, which lets a heading be several words.
    for cell in (r"\S+(?: \S+)*", r"\S+(?: +[(\[][^)\]]{0,40}[)\]])?"):
        yield Grid(partial(_spaced_rows, text, cell), delimiter=" ")


def _delimited_rows(text: str, delimiter: str) -> _RawRows:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error}). Look for a stray quote.") from None


def _spaced_rows(text: str, cell: str) -> _RawRows:
    for number, line in enumerate(io.StringIO(text), start=1):
        yield number, re.findall(cell, line)


@contextmanager
def _opening_workbook() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            yield
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged workbook fails anywhere in zipfile, XML or openpyxl
        raise InputError(f"this workbook cannot be read ({str(error)[:80]}). Save it again as .xlsx or CSV.") from None


def _sheets(content: bytes, wanted: str | None) -> list[Grid]:
    import openpyxl

    has_formulas = False
    # Counting the cells in the bare XML takes a second, where reading them takes a minute.
    for name, xml in _sheets_as_xml(content, wanted):
        _check_cells(len(_CELL.findall(xml)), name)
        has_formulas |= bool(_FORMULA.search(xml))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    typed = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
    names = [sheet.title for sheet in book.worksheets]
    if wanted and wanted not in names:
        raise InputError(f'there is no sheet "{wanted}". {suggestion(wanted, names)}')
    chosen = [wanted] if wanted else names
    return [Grid(partial(_sheet_rows, book[name], typed[name] if typed else None), name) for name in chosen]


def _sheets_as_xml(content: bytes, wanted: str | None) -> Iterator[tuple[str, bytes]]:
    from openpyxl.reader.excel import ExcelReader

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_WORKBOOK:
            raise InputError(f"unpacked, this is larger than the limit of {LARGEST_WORKBOOK / 1e6:g} MB.")
        reader = ExcelReader(io.BytesIO(content), read_only=True)
        reader.read_manifest()
        reader.read_workbook()
        for sheet, part in reader.parser.find_sheets():
            if (not wanted or sheet.name == wanted) and part.target in archive.namelist():
                yield sheet.name, archive.read(part.target)


def _sheet_rows(sheet: Any, typed: Any) -> _RawRows:
    """`typed` is the same sheet with its formulas in place of their results, or None if there are none."""
    rows = _stored_rows(sheet)
    pairs = zip(rows, _stored_rows(typed), strict=True) if typed else ((row, row) for row in rows)
    count = 0
    for number, (row, typed_row) in enumerate(pairs, start=1):
        # The gaps before a far cell are not in the XML, but they take room here.
        count += len(row) or 1
        _check_cells(count, sheet.title)
        yield number, [_as_shown(*cells) for cells in zip(row, typed_row, strict=True)]


def _stored_rows(sheet: Any) -> Iterable[Sequence[Any]]:
    sheet.reset_dimensions()  # the size that a file states for itself is often wrong
    yield from sheet.iter_rows()


def _as_shown(cell: Any, typed: Any) -> object:
    """A cell that shows 50 % holds 0.5. A formula that gave no text is a gap, but one with no result at all is not."""
    if cell.value is None and typed.data_type == "f" and cell.data_type not in ("s", "str"):
        return UNCALCULATED
    is_percentage = type(cell.value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    return f"{100 * cell.value:.12e} %" if is_percentage else cell.value


def _tidy(rows: _RawRows) -> Iterator[tuple[int, list[Cell]]]:
    for number, row in rows:
        cells = [_cell(value) for value in row[:_WIDEST_SHEET]]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else " ".join(str(value).replace("\u200b", "").replace("\ufeff", "").split())


def _check_cells(count: int, sheet: str) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f'the sheet "{sheet}" has more than the limit of {MOST_CELLS:,} cells. Keep only the rows that are needed.'
        )
