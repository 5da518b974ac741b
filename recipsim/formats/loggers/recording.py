"""A recording of any format: its columns, and their cells in blocks."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# In bytes. A minute of six channels at 25 kHz takes 260 MB with every digit written out.
LARGEST_RECORDING = 500_000_000
# Of each channel. Four minutes at 25 kHz are hundreds of revolutions, and more add nothing.
MOST_SAMPLES = 6_000_000
# One for each 15° of a revolution. Fewer show too little of its shape to compare.
FEWEST_SAMPLES = 24


class Timing(NamedTuple):
    """What a file says of its sampling, in s. `doubt` is told to the user if the times rest on it."""

    interval: float
    start: float | None = None
    doubt: str = ""


class Series(NamedTuple):
    """A column. `unit` is what the file states apart from the heading, and `decimal` is None where that is unclear."""

    heading: str
    unit: str = ""
    holds: Literal["numbers", "clock", "other"] = "numbers"
    decimal: str | None = "."
    timing: Timing | None = None


class Block(NamedTuple):
    """Rows by the numbers that an editor shows, and the cells of some columns, as numbers or as they were written."""

    rows: NDArray[np.int64]
    cells: dict[int, NDArray[Any]]
    is_remark: Mask


class Recording(NamedTuple):
    """`blocks` reads the columns at the given places. Only a file that `is_written` as rows can have empty ones."""

    series: list[Series]
    blocks: Callable[[Sequence[int]], Iterator[Block]]
    is_written: bool

    def name(self, at: int) -> str:
        heading = self.series[at].heading
        return f'column "{heading}"' if heading else f"column {at + 1}"


def check_length(samples: int) -> None:
    if samples > MOST_SAMPLES:
        raise InputError(f"this has more than the limit of {MOST_SAMPLES:,} rows. Save a shorter part of it.")
