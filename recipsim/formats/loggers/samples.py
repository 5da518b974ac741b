"""Gather the numbers of the wanted columns, and tell samples from remarks."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError, first_few
from recipsim.formats.loggers.clock import seconds_of_day
from recipsim.formats.loggers.names import AXES, SIGNAL
from recipsim.formats.loggers.recording import Block, Floats, Mask, Recording, Series
from recipsim.formats.tables.cells import is_gap, is_number, read_cell
from recipsim.formats.tables.grids import UNCALCULATED
from recipsim.formats.tables.headings import measures, recognise

_Rows = NDArray[np.int64]
Convert = Callable[[Floats, str], Floats]
"""From numbers, and the unit that their cells have if any, to SI."""

# What a cell holds: a reading, nothing, a sign that the reading was lost, words, or a number that cannot be read.
_READING = 0
_EMPTY = 1
_LOST = 2
_WORDS = 3
_GARBLED = 4
# Of a column's cells. A few garbled ones are damage, but more show that the column is misunderstood.
_MOST_GARBLED = 0.1
# In a note. The first few show the user where to look.
_ROWS_LISTED = 3
_SIGN_OF_LOSS = re.compile(r"(?i)[-+]?(∞|inf(inity)?|nan|ov(e?r|erload|errange)|under|err(or)?|burnout)|#\S+|[-+*?]+")
# What follows the number at the start of a remark, such as "10:32 stop" or "2 valves were changed".
_REST_OF_A_REMARK = re.compile(r"[-:].*|\S+( \S+)+")
# A digital input may be logged in words.
_LEVELS = {"true": 1.0, "false": 0.0, "high": 1.0, "low": 0.0, "on": 1.0, "off": 0.0}


class Samples(NamedTuple):
    """The row of each sample, and each column's values, with NaN where one is lacking."""

    rows: _Rows
    values: dict[int, Floats]
    has_cell_units: set[int]

    def where(self, kept: Mask | _Rows) -> "Samples":
        return self._replace(rows=self.rows[kept], values={at: own[kept] for at, own in self.values.items()})


def as_they_are(numbers: Floats, unit: str) -> Floats:
    return numbers


def rows_named(rows: _Rows, word: str = "row") -> str:
    listed = first_few([str(row) for row in rows[: _ROWS_LISTED + 1]], _ROWS_LISTED)
    if len(rows) == 1:
        return f"{word} {listed}"
    return f"{word}s {listed}" if len(rows) <= _ROWS_LISTED else f"{len(rows):,} {word}s ({listed})"


def gather(recording: Recording, converters: Mapping[int, Convert], notes: list[str]) -> Samples:
    """A row is a remark if the first of the columns has words, or if some have words and none a reading."""
    readers = {at: _Reader(recording, at, convert) for at, convert in converters.items()}
    rows, remarks = list[_Rows](), list[_Rows]()
    values: dict[int, list[Floats]] = {at: [] for at in readers}
    for block in recording.blocks(list(readers)):
        read = {at: reader.read(block) for at, reader in readers.items()}
        states = np.array([own for _, own in read.values()])
        has_words, has_reading = states >= _WORDS, (states == _READING).any(axis=0)
        is_remark = block.is_remark | has_words[0] | (has_words.any(axis=0) & ~has_reading)
        is_empty = (states == _EMPTY).all(axis=0) & recording.is_written
        _check_no_second_table(recording, block, list(readers), (states == _WORDS).all(axis=0))
        is_sample = ~(is_remark | is_empty)
        rows.append(block.rows[is_sample])
        remarks.append(block.rows[is_remark])
        for at, (own, _) in read.items():
            values[at].append(own[is_sample])
    if not rows:
        raise InputError("there are no numbers below the headings.")
    for reader in readers.values():
        reader.check()
    if len(skipped := np.concatenate(remarks)):
        notes.append(f"{rows_named(skipped)}: left out, as a remark, a marker or a damaged row.")
    columns = {at: np.concatenate(values.pop(at)) for at in readers}
    with_units = {at for at, reader in readers.items() if reader.has_cell_units}
    return Samples(np.concatenate(rows), columns, with_units)


def _check_no_second_table(recording: Recording, block: Block, places: list[int], is_worded: Mask) -> None:
    """A logger may repeat its headings, but other ones may bring other units."""
    headings = [recording.series[at].heading for at in places]
    for index in np.flatnonzero(is_worded) if len(places) > 1 else ():
        cells = [" ".join(str(block.cells[at][index]).split()) for at in places]
        if cells != headings and recognise(cells[0], "", AXES):
            raise InputError(f"a second table begins in row {block.rows[index]}. Keep one in each file.")


class _Reader:
    """Of one column. Of the cells that are no plain numbers, each different one is read once."""

    def __init__(self, recording: Recording, at: int, convert: Convert) -> None:
        self._at, self._convert = at, convert
        self._name, self._series = recording.name(at), recording.series[at]
        self._readings = self._garbled = 0
        self._problem = ""
        self.has_cell_units = False

    def read(self, block: Block) -> tuple[Floats, NDArray[np.int8]]:
        cells = block.cells[self._at]
        try:
            if self._series.holds == "clock":
                values, states = self._clocks(cells)
            else:
                numbers = _plain_numbers(cells, self._series.decimal)
                values, states = self._converted(numbers, ""), np.where(np.isnan(numbers), _EMPTY, _READING)
                if cells.dtype == object and len(rest := np.flatnonzero(states == _EMPTY)):
                    values[rest], states[rest] = self._texts(cells[rest], block.rows[rest])
        except InputError as error:
            raise InputError(f"{self._name}: {error.problem}") from None
        self._readings += int(np.count_nonzero(states == _READING))
        self._garbled += int(np.count_nonzero(states == _GARBLED))
        return values, states.astype(np.int8)

    def check(self) -> None:
        if self._garbled > _MOST_GARBLED * (self._readings + self._garbled):
            raise InputError(f"{self._name}: {self._problem}")

    def _converted(self, numbers: Floats, unit: str) -> Floats:
        is_finite = np.isfinite(numbers)
        return self._convert(np.where(is_finite, numbers, np.nan), unit) if is_finite.any() else numbers * np.nan

    def _clocks(self, cells: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
        seconds, states = seconds_of_day(cells), np.full(len(cells), _READING)
        unread = np.flatnonzero(np.isnan(seconds))
        states[unread] = [_WORDS if isinstance(cell, str) and cell.strip() else _EMPTY for cell in cells[unread]]
        return seconds, states

    def _texts(self, cells: NDArray[Any], rows: _Rows) -> tuple[Floats, NDArray[Any]]:
        import pandas as pd

        codes, different = pd.factorize(cells, use_na_sentinel=False)
        numbers, states = np.full(len(different), np.nan), np.full(len(different), _READING)
        by_unit, problems = defaultdict(list), {}
        for index, cell in enumerate(different):
            try:
                numbers[index], unit, states[index] = _read(cell, self._series)
            except InputError as error:
                if self._series.decimal is None or cell == UNCALCULATED:
                    raise InputError(f"in row {rows[codes == index][0]}, {error.problem}") from None
                states[index], problems[index] = _GARBLED, error.problem
            else:
                by_unit[unit].append(index)
        for unit, indices in by_unit.items():
            try:
                numbers[indices] = self._converted(numbers[indices], unit)
                self.has_cell_units |= bool(unit)
            except InputError as error:
                if not unit:
                    raise
                numbers[indices], states[indices], problems[indices[0]] = np.nan, _GARBLED, error.problem
        if problems and not self._problem:
            self._problem = f"in row {rows[codes == min(problems)][0]}, {problems[min(problems)]}"
        return numbers[codes], states[codes]


def _plain_numbers(cells: NDArray[Any], decimal: str | None) -> Floats:
    """NaN for each cell that needs a closer look. One remark makes the parser leave a whole column as text."""
    import pandas as pd

    if cells.dtype != object:
        return np.asarray(cells, float)
    if decimal is None:
        return np.full(len(cells), np.nan)
    if decimal == ",":
        cells = np.array("\0".join(map(str, cells)).replace(".", "?").replace(",", ".").split("\0"), object)
    return np.asarray(pd.to_numeric(cells, errors="coerce"), float)


def _read(cell: object, series: Series) -> tuple[float, str, int]:
    """A cell's number, its own unit, and what it holds."""
    if isinstance(cell, int | float):
        return cell, "", _EMPTY if np.isnan(float(cell)) else _READING
    text = str(cell).replace("\u200b", "").replace("\ufeff", "").strip()
    # Some loggers align the sign apart from the digits.
    text = re.sub(r"^([-+]) +", r"\1", text)
    if is_number(text):
        number, unit = read_cell(text, series.decimal)
        is_remark = _REST_OF_A_REMARK.fullmatch(unit) and not measures(unit, SIGNAL)
        return (np.nan, "", _WORDS) if is_remark else (number, unit, _READING)
    if text.casefold() in _LEVELS:
        return _LEVELS[text.casefold()], "", _READING
    if not text:
        return np.nan, "", _EMPTY
    return np.nan, "", _LOST if is_gap(text) or _SIGN_OF_LOSS.fullmatch(text) else _WORDS
