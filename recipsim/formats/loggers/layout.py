"""Where the samples and their headings lie among the first rows of a file.

The headings of a recording may be any words, so the samples are found first, by the pattern that their rows repeat.
"""

import re
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from recipsim.errors import InputError
from recipsim.formats.loggers.clock import is_clock
from recipsim.formats.loggers.names import is_counter, is_known, is_usual_unit
from recipsim.formats.loggers.recording import FEWEST_SAMPLES
from recipsim.formats.tables.cells import is_gap, is_number
from recipsim.formats.tables.grids import UNCALCULATED, Cell
from recipsim.units.numerals import plain, split

NUMBER = "n"
CLOCK = "c"
TEXT = "t"
GAP = " "
_NUMBER = re.compile(
    r"([-+] ?)?(\d+([.,]\d*)?|[.,]\d+|[1-9]\d{0,2}([.,' ]\d{3})+([.,]\d+)?)([eE][-+]?\d+)?"
    r"( ?([^\W\d_]|[°%])[\w/^]*( ?\(?(a|g|abs|absolute|gauge|vacuum)\)?)?)?"
)
_SIGNAL = re.compile(r"(?i)(ch|channel|ai) ?\w{1,2}|.*[(\[]\S+[)\]]")
# In rows. Names, units and a row or two about the sensors may stand over the samples.
_TALLEST_HEADER = 4

Rows = dict[int, list[Cell]]


class Layout(NamedTuple):
    """`pattern` has a letter for each cell of a usual row of samples. Without headings, `header_row` is None."""

    rows: Rows
    pattern: str
    first_row: int
    header_row: int | None
    unit_row: int | None
    usual_rows: list[int]

    @property
    def places(self) -> list[int]:
        return _places(self.pattern)

    def texts(self, row: int | None) -> list[str]:
        return [] if row is None else [cell if isinstance(cell, str) else f"{cell:g}" for cell in self.rows[row]]


def find_layout(rows: Rows) -> Layout | None:
    patterns = {number: "".join(map(_letter, cells)).rstrip(GAP) for number, cells in rows.items()}
    counts = Counter(pattern for pattern in patterns.values() if _places(pattern))
    if not counts:
        return None
    # A long preamble may repeat a pattern too, but with fewer numbers.
    usual = max(counts, key=lambda one: (min(counts[one], FEWEST_SAMPLES), len(_places(one)), counts[one]))
    places = _places(usual)
    worded = [number for number, pattern in patterns.items() if _is_worded(pattern, places)]
    samples = [number for number, pattern in patterns.items() if pattern == usual]
    first = _first_sample(rows, worded, samples, len(places))
    header, units = _header(rows, [number for number in worded if number < first], places)
    if header is None:
        first = next(number for number, pattern in patterns.items() if {*places} <= {*_places(pattern)})
    else:
        first = max(number for number in worded if number < first) + 1
    return Layout(rows, usual, first, header, units, samples)


def _letter(cell: Cell) -> str:
    if isinstance(cell, float) or cell == UNCALCULATED or _NUMBER.fullmatch(plain(cell)):
        return NUMBER
    if is_gap(cell):
        return GAP
    if is_clock(cell):
        return CLOCK
    with suppress(InputError):
        # A unit of several words, which must be a known one to tell it from a remark.
        if is_number(cell) and not cell[-1].isdecimal() and is_usual_unit(split(cell)[1]):
            return NUMBER
    return TEXT


def _places(pattern: str) -> list[int]:
    return [at for at, letter in enumerate(pattern) if letter in (NUMBER, CLOCK)]


def _is_worded(pattern: str, places: list[int]) -> bool:
    """Whether words stand where the samples have numbers. A remark has them only in its first cell."""
    letters = [pattern.ljust(places[-1] + 1)[at] for at in places]
    return letters[0] in (TEXT, GAP) and (
        letters.count(TEXT) > 1 or (letters[-1] == TEXT and {*letters} <= {TEXT, GAP})
    )


def _first_sample(rows: Rows, worded: list[int], samples: list[int], width: int) -> int:
    """Of the first long run between rows of words. A short run before it counts if a marker merely cut it off."""
    runs = [
        (above, run)
        for above, below in pairwise([0, *worded, max(rows) + 1])
        if (run := [number for number in samples if above < number < below])
    ]
    chosen = max(range(len(runs)), key=lambda at: min(len(runs[at][1]), FEWEST_SAMPLES))
    for above, run in reversed(runs[: chosen + 1]):
        if above and (_known_words(rows[above]) or any(_is_of_a_signal(str(cell)) for cell in rows[above])):
            return run[0]
    # Over a single column, every remark looks like a heading.
    return samples[0] if width == 1 else runs[chosen][1][0]


def _is_of_a_signal(text: str) -> bool:
    return is_usual_unit(text) or bool(_SIGNAL.fullmatch(text))


def _header(rows: Rows, worded: list[int], places: list[int]) -> tuple[int | None, int | None]:
    """The row of headings and the row of units, among the rows of words that stand together over the samples."""
    if not worded:
        return None, None
    above = [number for number in rows if number <= worded[-1]][::-1][:_TALLEST_HEADER]
    together = next((above[:at] for at, number in enumerate(above) if number not in worded), above)
    under_names = [number for number, over in pairwise(together) if _known_words(rows[over])]
    of_units = [number for number in together if _is_of_units(rows[number], places, number in under_names)]
    named = [number for number in together if number not in of_units]
    if not named:
        # Channels may be headed by bare numbers. Otherwise the units are all the headings that there are.
        is_headed = len(above) > 1 and len(rows[above[1]]) > places[-1]
        return above[1] if is_headed else above[0], above[0]
    header = max(named, key=lambda number: _known_words(rows[number]))
    return header, next((number for number in of_units if number > header), None)


def _known_words(cells: list[Cell]) -> int:
    return sum(isinstance(cell, str) and (is_known(cell) or is_counter(cell, "")) for cell in cells)


def _is_of_units(cells: list[Cell], places: list[int], is_under_names: bool) -> bool:
    """Letters such as h, V or A are names as well as units, so a row needs more than one to be of units by itself."""
    texts = [str(cells[at]) for at in places if at < len(cells) and cells[at] != ""]
    units = [text for text in texts if is_usual_unit(text) or re.fullmatch(r"[(\[].*[)\]]", text)]
    if is_under_names and any(text in units for text in texts[1:]):
        return True
    return 2 * len(units) >= len(texts) and not any(is_known(text) for text in texts if text not in units)
