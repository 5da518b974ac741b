"""Recordings that are written as rows: delimited text, the exports of oscilloscopes and of LabVIEW, and workbooks."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError
from recipsim.formats.loggers import preamble
from recipsim.formats.loggers.keys import TraceFile
from recipsim.formats.loggers.layout import CLOCK, NUMBER, TEXT, Layout, find_layout
from recipsim.formats.loggers.names import TIME, is_counter, is_known
from recipsim.formats.loggers.recording import (
    FEWEST_SAMPLES,
    LARGEST_RECORDING,
    Block,
    Mask,
    Recording,
    Series,
    check_length,
)
from recipsim.formats.loggers.samples import rows_named
from recipsim.formats.tables.cells import decimal_marks, is_gap, is_number
from recipsim.formats.tables.grids import Cell, cuts, read_grids
from recipsim.formats.tables.headings import recognise
from recipsim.formats.tables.reader import is_summary
from recipsim.formats.text import read_text

# In rows. The samples must begin within these, which are cut by each delimiter in turn.
_DEEPEST_SAMPLES = 1000
# In characters. A remark makes the parser keep its block as text, so a block is small beside the file.
_BLOCK = 1_000_000
# Of the rows of a block. A few of the wrong width are damaged, but more show that the cells are wrongly parted.
_MOST_MISSHAPEN = 0.1
# In rows. The last is whole if one of so many before it is written as briefly.
_ROWS_COMPARED = 20
# Of the rows that the best cut finds. A cut that finds fewer has found a preamble or chance.
_FEWEST_OF_A_CUT = 0.5
_USUAL_GAPS = ("", "NaN", "nan", "NAN", "#N/A")
_LABVIEW_AXIS = "X_Value"
_NO_SAMPLES = f"no rows of numbers were found. They must begin within the first {_DEEPEST_SAMPLES:,} rows."


def read_workbook(source: TraceFile, notes: list[str]) -> Recording:
    sheets = [
        (grid, layout) for grid in read_grids(Path(source.file), source.sheet, []) if (layout := find_layout(grid.top))
    ]
    if not sheets:
        raise InputError("no rows of numbers were found at the top of any sheet.")
    ranks = [
        (len(one.usual_rows) >= FEWEST_SAMPLES, any(map(is_known, one.texts(one.header_row)))) for _, one in sheets
    ]
    best = [sheet for sheet, rank in zip(sheets, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        names = " and ".join(f'"{grid.sheet}"' for grid, _ in best)
        raise InputError(f"the sheets {names} each hold such a table. Choose one with --table sheet=NAME.")
    grid, layout = best[0]
    rows = {number: cells for number, cells in grid.rows.items() if number >= layout.first_row}

    def blocks(places: Sequence[int]) -> Iterator[Block]:
        columns = {
            at: np.array([cells[at] if at < len(cells) else "" for cells in rows.values()], object)
            for at in {0, *places}
        }
        yield Block(np.array(list(rows)), columns, _is_labelled(columns[0], layout, places))

    return Recording(_series(layout, source.decimal, "", notes), blocks, is_written=True)


def read_delimited(source: TraceFile, notes: list[str]) -> Recording:
    text = read_text(Path(source.file), notes, largest=LARGEST_RECORDING)
    check_length(text.count("\n"))
    lines = text[: 2 * _BLOCK].split("\n")[: _DEEPEST_SAMPLES + FEWEST_SAMPLES]
    if not any(map(str.strip, lines)):
        raise InputError("this file is empty.")
    layout, delimiter = _best_cut("\n".join(_without_stray_quotes(lines, may_span_lines=True)), source.decimal)
    series = _series(layout, source.decimal, delimiter, notes)
    start, end = sum(len(line) + 1 for line in lines[: layout.first_row - 1]), len(text)
    if _is_cut_short(text[max(start, end - _BLOCK) :].split("\n")[-_ROWS_COMPARED:], delimiter):
        end = text.rfind("\n")
        notes.append(f"row {text.count(chr(10)) + 1}: this last row seems cut short, and is left out.")
    return Recording(series, partial(_blocks, text, range(start, end), layout, delimiter, series), is_written=True)


def _best_cut(top: str, decimal: str | None) -> tuple[Layout, str]:
    """A comma or a space may also stand inside a cell, so those cuts are weighed against each other."""
    found = []
    # The tab brings a cut that leaves the rows of a single column whole.
    for grid in cuts(f"{top}\n\t"):
        rows = grid.rows
        if grid.delimiter == " ":
            rows = {number: cells[1:] if cells[0] in ("#", "%") else cells for number, cells in rows.items()}
        if layout := find_layout(rows):
            if grid.delimiter in "\t;" and len(layout.places) > 1 and len(layout.usual_rows) >= FEWEST_SAMPLES:
                return layout, grid.delimiter
            found.append((layout, grid.delimiter))
    if not found:
        raise InputError(_NO_SAMPLES)
    most = max(len(layout.usual_rows) for layout, _ in found)

    def rank(layout: Layout, delimiter: str) -> tuple[bool, bool, bool, int, int]:
        has_samples = len(layout.usual_rows) > _FEWEST_OF_A_CUT * most
        texts = layout.pattern.count(TEXT)
        return has_samples, delimiter != decimal, _is_tidy(layout, delimiter), len(layout.places), -texts

    return max(found, key=lambda cut: rank(*cut))


def _is_tidy(layout: Layout, delimiter: str) -> bool:
    """Whether each cell is a number with a heading right above it."""
    spare = len(layout.texts(layout.header_row)) - len(layout.pattern)
    filled = (number for number, cells in layout.rows.items() if not all(map(is_gap, cells)))
    below = next(number for number in filled if number >= layout.first_row)
    is_headed = spare == 0 if delimiter == " " else spare >= 0
    return is_headed and TEXT not in layout.pattern and below == layout.usual_rows[0]


def _without_stray_quotes(lines: list[str], *, may_span_lines: bool = False) -> Iterator[str]:
    """A quote that opens a remark and never closes would swallow the rows below it. A heading may take two lines."""
    is_odd = [False, *(line.count('"') % 2 == 1 for line in lines), False]
    for at, line in enumerate(lines):
        is_spanning = may_span_lines and (is_odd[at] or is_odd[at + 2])
        yield line.replace('"', "") if is_odd[at + 1] and not is_spanning else line


def _is_cut_short(lines: list[str], delimiter: str) -> bool:
    """Whether a file with no last line end stops within a row of numbers, as 51.2 or 5 may be what is left of 51.27."""

    def extent(line: str) -> tuple[int, int, int]:
        cells = line.split(delimiter.strip() or None)
        parts = re.split("[.,]", cells[-1].strip("+- "))
        return len(cells), len(parts), len(parts[-1])

    *others, last = lines
    extents = [extent(line) for line in others if is_number(line.strip('" ,;\t'))]
    return bool(extents) and is_number(last.strip('" ,;\t')) and extent(last) < min(extents)


def _series(layout: Layout, decimal: str | None, delimiter: str, notes: list[str]) -> list[Series]:
    if above := [number for number in layout.usual_rows if number < (layout.header_row or 0)]:
        notes.append(f"{rows_named(np.array(above))}: left out, as numbers above the headings.")
    headings, below = layout.texts(layout.header_row), layout.texts(layout.unit_row)
    width = max(len(headings), len(layout.pattern))
    headings, below, pattern = (headings + [""] * width)[:width], below + [""] * width, layout.pattern.ljust(width)
    settings = _settings(layout, delimiter)
    time_unit = preamble.time_unit(settings)
    if layout.header_row is None and time_unit:
        # Tektronix heads nothing, and has a column of time before each channel.
        sources = preamble.words_after(settings, "source")
        for time, signal in zip(layout.places[::2], layout.places[1::2], strict=False):
            headings[time], headings[signal] = "time", next(sources, "")
    times = [at for at in layout.places if recognise(headings[at], "", [TIME])]
    signals = [
        at for at in layout.places if at not in times and pattern[at] == NUMBER and not is_counter(headings[at], "")
    ]
    units = preamble.stated_units(settings, signals) | dict.fromkeys(times, time_unit)
    marks = decimal_marks(_shown_numbers(layout), range(width), decimal, delimiter, notes)
    timings = preamble.stated_timings(settings, signals, marks[layout.places[-1]])
    return [
        Series(
            headings[at],
            below[at] or units.get(at, ""),
            "numbers" if pattern[at] == NUMBER else "clock" if pattern[at] == CLOCK else "other",
            marks[at],
            timings.get(at),
        )
        for at in range(width)
    ]


def _settings(layout: Layout, delimiter: str) -> list[list[str]]:
    """The rows above the samples, any that stand beside them, and Rigol's, which stand under their labels."""
    settings = []
    for number in layout.rows:
        cells = layout.texts(number)
        if number < layout.first_row:
            settings.append([" ".join(cells)] if delimiter == " " else cells)
        elif layout.places[0] > 1 and number < layout.first_row + FEWEST_SAMPLES:
            settings.append(["" if at in layout.places else cell for at, cell in enumerate(cells)])
    pairs = zip(layout.texts(layout.header_row), layout.texts(layout.unit_row), strict=False)
    return settings + [list(pair) for at, pair in enumerate(pairs) if at not in layout.places]


def _shown_numbers(layout: Layout) -> list[list[Cell]]:
    """The first samples, for their decimal marks. Of a clock, only its fraction of a second shows one."""

    def shown(cell: Cell, letter: str) -> Cell:
        if letter == CLOCK:
            return f"0{found[1]}" if (found := re.search(r":\d\d([.,]\d)", str(cell))) else ""
        return cell if letter == NUMBER else ""

    rows = (cells for number, cells in layout.rows.items() if number >= layout.first_row)
    return [list(map(shown, cells, layout.pattern)) for cells in rows]


def _blocks(
    text: str, span: range, layout: Layout, delimiter: str, series: list[Series], places: Sequence[int]
) -> Iterator[Block]:
    width = len(layout.texts(layout.header_row)) or len(layout.pattern)
    width = max(width, max(places) + 1) if layout.header_row is None or delimiter not in ", " else width
    decimal = next((one.decimal for one in reversed(series) if one.holds == "numbers" and one.decimal), ".")
    as_text = [at for at in places if series[at].holds == "clock" or series[at].decimal != decimal]
    has_wide_gaps = delimiter == " " and any(" " in cell for cell in layout.texts(layout.usual_rows[-1]))
    # Only the first column need tell a lost sample from an empty row. The parser is faster with the others' gaps.
    gaps = dict.fromkeys({0, *places, layout.places[-1], width}, _USUAL_GAPS if delimiter != " " else ("",))
    gaps[places[0]] = ("",)
    start, row = span.start, layout.first_row
    while start < span.stop:
        end = found if (found := text.find("\n", start + _BLOCK, span.stop)) >= 0 else span.stop
        part = text[start:end]
        if '"' in part:
            part = "\n".join(_without_stray_quotes(part.split("\n")))
        if has_wide_gaps:
            part = re.sub(r"[ \t]{2,}", "\t", re.sub(r"(?m)^[ \t]+", "", part))
        cells = _parsed(part, "\t" if has_wide_gaps else delimiter, gaps, decimal, as_text)
        rows = row + np.arange(len(cells[0]))
        is_remark = _is_labelled(cells[0], layout, places) | _is_misshapen(cells, rows, layout, delimiter, width)
        yield Block(rows, cells, is_remark)
        start, row = end + 1, row + len(rows)


def _parsed(
    part: str, delimiter: str, gaps: Mapping[int, Sequence[str]], decimal: str, as_text: list[int]
) -> dict[int, NDArray[Any]]:
    """The columns that `gaps` names, with NaN for those words."""
    import pandas as pd

    # A header of its own lets the parser take rows of any width.
    header = delimiter.join(map(str, range(max(gaps) + 2)))
    try:
        frame = pd.read_csv(
            io.StringIO(f"{header}\n{part}\n"),
            sep=r"\s+" if delimiter == " " else delimiter,
            usecols=sorted(gaps),
            index_col=False,
            dtype={str(at): object for at in as_text},
            decimal=decimal,
            skipinitialspace=delimiter not in "\t ",
            skip_blank_lines=False,
            keep_default_na=False,
            na_values={str(at): list(words) for at, words in gaps.items()},
            low_memory=False,
        )
    except pd.errors.ParserError:
        frame = None
    if frame is None or len(frame) != part.count("\n") + 1:
        raise InputError("its rows cannot be parted into cells. Look for a stray quote.")
    return {at: frame[str(at)].to_numpy() for at in gaps}


def _is_labelled(first: NDArray[Any], layout: Layout, places: Sequence[int]) -> Mask:
    """By their first cell: comments, totals, and the settings that LabVIEW repeats above each batch of samples."""
    if first.dtype != object or 0 in places:
        return np.zeros(len(first), bool)
    is_labview = layout.texts(layout.header_row)[:1] == [_LABVIEW_AXIS]
    words = (cell for cell in set(first) if isinstance(cell, str) and cell and not is_number(cell))
    labels = {word for word in words if is_labview or word.startswith("# ") or is_summary(word)}
    return np.fromiter((cell in labels for cell in first), bool, len(first))


def _is_misshapen(
    cells: dict[int, NDArray[Any]], rows: NDArray[Any], layout: Layout, delimiter: str, width: int
) -> Mask:
    """A space or a comma may part two cells, or stand inside one."""
    import pandas as pd

    is_misshapen = np.zeros(len(rows), bool)
    if delimiter in ", ":
        filled = np.flatnonzero(pd.notna(cells[width]))
        is_misshapen[filled] = [is_number(str(cell)) for cell in cells[width][filled]]
    if delimiter == " ":
        is_misshapen |= pd.notna(cells[0]) & pd.isna(cells[layout.places[-1]])
    if is_misshapen.mean() > _MOST_MISSHAPEN and is_misshapen.sum() > 1:
        raise InputError(
            f"row {rows[is_misshapen][0]} does not have a cell for each of the {width} headings, so its columns are "
            "not clear. Set the cells apart with semicolons."
        )
    return is_misshapen
