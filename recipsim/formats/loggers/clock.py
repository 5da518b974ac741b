"""Times that are written as a clock shows them.

A recording lasts minutes, so its date only tells that midnight has passed, and the clock tells that too. Dates are
therefore not read, and 03/04 need not be told from 04/03.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recipsim.formats.loggers.recording import Floats

# The seconds in an hour.
_HOUR = 3600.0
# The seconds in a day.
DAY = 24 * _HOUR
# In characters. A date with the name of its month, a clock to the nanosecond and a zone fit in this.
_LONGEST = 48
# Down to nanoseconds, which is finer than any logger samples.
_DECIMALS = 9
_CLOCK = re.compile(
    r"(?i)'?(\w[\w./ -]{4,20},?[ T_-])?"
    r"(\d\d?:\d\d:\d\d([.,]\d+|:\d{3,})?|\d\d?:\d\d[.,]\d+)"
    r"( ?[AP]M)?( ?(Z|[A-Z]{3,4}|[-+]\d\d(:?\d\d)?))?"
)


def is_clock(text: str) -> bool:
    """Whether the text is hours, minutes and seconds, or minutes and seconds with decimals. A date may come first."""
    return bool(_CLOCK.fullmatch(text))


def seconds_of_day(cells: NDArray[Any]) -> Floats:
    """NaN for a cell that is no clock. The letters of all cells are read together, as there may be millions.

    >>> seconds_of_day(np.array(["17.03.2026 00:01:02,5", "1:00:00 PM", "59:59.5", "stop"])).tolist()
    [62.5, 46800.0, 3599.5, nan]
    """
    letters = cells.astype(f"U{_LONGEST}").view(np.uint32).reshape(len(cells), _LONGEST)
    rows, colon = np.arange(len(cells)), np.argmax(letters == ord(":"), axis=1)

    def letter(offset: int | NDArray[np.int64]) -> NDArray[np.uint32]:
        at = colon + offset
        return np.where((at >= 0) & (at < _LONGEST), letters[rows, at % _LONGEST], 0)

    def digit(offset: int | NDArray[np.int64]) -> Floats:
        value = letter(offset).astype(float) - ord("0")
        return np.where((value >= 0) & (value <= 9), value, np.nan)

    first, second = 10 * np.nan_to_num(digit(-2)) + digit(-1), 10 * digit(1) + digit(2)
    has_hours = letter(3) == ord(":")
    mark = np.where(has_hours, 6, 3)
    has_decimals = np.isin(letter(mark), [ord(sign) for sign in ".,:"])
    fraction, goes_on = np.zeros(len(cells)), has_decimals.copy()
    for place in range(1, _DECIMALS + 1):
        decimal = digit(mark + place)
        goes_on &= ~np.isnan(decimal)
        fraction += np.where(goes_on, decimal, 0) / 10**place
    whole = _HOUR * _hours(first, letters) + 60 * second + 10 * digit(4) + digit(5)
    whole = np.where(has_hours, whole, np.where(has_decimals, 60 * first + second, np.nan))
    return np.where(letter(0) == ord(":"), whole + fraction, np.nan)


def _hours(shown: Floats, letters: NDArray[np.uint32]) -> Floats:
    """From 0 to 23, where AM or PM follows."""
    rows, at = np.nonzero((letters[:, 1:] == ord("M")) | (letters[:, 1:] == ord("m")))
    hours = shown.copy()
    for initials, first_hour in (("Aa", 0), ("Pp", 12)):
        marked = rows[np.isin(letters[rows, at], [ord(initial) for initial in initials])]
        hours[marked] = shown[marked] % 12 + first_hour
    return hours


def elapsed(seconds: Floats) -> Floats:
    """From the earliest reading, across midnight. A clock that shows no hours starts again with each."""
    is_read = ~np.isnan(seconds)
    if not is_read.any():
        return seconds
    unwrapped = seconds.copy()
    unwrapped[is_read] = np.unwrap(seconds[is_read], period=_HOUR if np.nanmax(seconds) < _HOUR else DAY)
    return np.round(unwrapped - np.nanmin(unwrapped), _DECIMALS)
