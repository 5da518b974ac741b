"""What the settings above or beside the samples say of their rate and their units."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from recipsim.errors import InputError
from recipsim.formats.loggers.recording import Timing
from recipsim.formats.tables.cells import read_cell
from recipsim.formats.tables.headings import tidy_unit
from recipsim.units import kinds
from recipsim.units.conversion import kind_of, to_si

# The size in Hz of each prefix of a rate.
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_PER_SECOND = re.compile(r"([kKMG]?)(?i:hz|sps|(?:s|sa|samples?|scans?|1)? ?(?:/|per ) ?s(?:ec|econd)?)")
_RATE = (
    r"(?:sampl(?:e|ing)|scan|acquisition|data|log(?:ging)?)[ _]?(?:rate|freq(?:uency)?)|rate|f_?s|sr"
    r"|(?:abtast|mess)(?:rate|frequenz)"
)
# The makers of these give them in seconds.
_MAKERS_INTERVAL = r"delta_x|increment|tinc|tinterval"
_INTERVAL = (
    rf"(?:sampl(?:e|ing)|scan|time|log(?:ging)?)[ _]?(?:interval|period|step)|interval|dt|delta[ _]?t"
    rf"|abtast(?:intervall|zeit)|{_MAKERS_INTERVAL}"
)
_START = r"x0|t0|tstart|start"
_UNITS = re.compile(r"(?i)(vertical[ _]|y[ _]?)?units?(_label)?:?|einheit(en)?:?")

Settings = Sequence[Sequence[str]]


def interval_of(number: float, unit: str) -> float | None:
    """In s, of a rate or of an interval. None if the unit is of neither."""
    if not 0 < number < float("inf"):
        return None
    if found := _PER_SECOND.fullmatch(unit):
        return 1 / (number * _PREFIXES[found[1]])
    return to_si(number, unit, kinds.TIME) if kind_of(unit, (kinds.TIME,)) else None


def stated_timing(settings: Settings, decimal: str | None = ".") -> Timing | None:
    """The first rate or interval that has a unit or, failing that, the first that has none."""
    found = []
    for labels, usual in ((_RATE, "Hz"), (_INTERVAL, "s")):
        for label, number, unit in _numbers(settings, labels, decimal):
            if usual == "s":
                unit = unit or ("s" if re.fullmatch(_MAKERS_INTERVAL, label, re.IGNORECASE) else time_unit(settings))
            if interval := interval_of(number, unit or usual):
                doubt = f'"{label}" has no unit, and is taken as {number:g} {usual}. If it is not, give --rate.'
                found.append(Timing(interval, None, "" if unit else doubt))
    if not found:
        return None
    timing = min(found, key=lambda one: bool(one.doubt))
    starts = [number for _, number, unit in _numbers(settings, _START, decimal) if unit in ("", "s")]
    has_makers_interval = any(_numbers(settings, _MAKERS_INTERVAL, decimal))
    return timing._replace(start=starts[0]) if starts and has_makers_interval else timing


def stated_timings(settings: Settings, places: Sequence[int], decimal: str | None) -> dict[int, Timing | None]:
    """Of the signals at these places. LabVIEW gives each its own, over its column."""
    listed = [cells for cells in settings if cells[:1] in (["Delta_X"], ["X0"])]
    own = {at: stated_timing([[*cells[:1], *cells[at : at + 1]] for cells in listed], decimal) for at in places}
    common = stated_timing(settings, decimal)
    return {at: timing or common for at, timing in own.items()}


def time_unit(settings: Settings) -> str:
    """An oscilloscope states it, and LabVIEW's times are in seconds."""
    if any(text.casefold() == "time" for text in words_after(settings, "x_dimension")):
        return "s"
    return next(words_after(settings, r"(horizontal|time|x)[ _]units?:?"), "")


def words_after(settings: Settings, label: str) -> Iterator[str]:
    for cells in settings:
        yield from (word for cell, word in pairwise(cells) if word and re.fullmatch(label, cell, re.IGNORECASE))


def stated_units(settings: Settings, places: Sequence[int]) -> dict[int, str]:
    """Of the signals at these places. A row lists them in their order, or has each over its own column."""
    for cells in settings:
        if any(map(_UNITS.fullmatch, cells[:1])):
            listed = [cell for cell in cells if cell and not _UNITS.fullmatch(cell)]
            if len(listed) == len(places):
                return dict(zip(places, listed, strict=True))
            return {at: cells[at] for at in places if 0 < at < len(cells) and cells[at] in listed}
    return {}


def _numbers(settings: Settings, labels: str, decimal: str | None) -> Iterable[tuple[str, float, str]]:
    """Each label with its number and unit, which may share its cell or follow in the next ones."""
    pattern = re.compile(rf"(?i)[#% ]*({labels})(?:[ _]?[(\[](.*?)[)\]]|[ _](k?hz|m?s))?(?:[ :=,;]+(.*))?")
    for cells in settings:
        for at, cell in enumerate(cells):
            if not (found := pattern.fullmatch(cell)):
                continue
            label, bracketed, suffix, value = found.groups()
            following = [*cells[at + 1 : at + 3], "", ""]
            if not value:
                value, *following = following
            elif value.isdecimal() and following[0][:1].isdecimal():
                # The comma that parted these cells stood inside the number.
                value = f"{value},{following.pop(0)}"
            with suppress(InputError):
                number, unit = read_cell(value, decimal)
                beside = following[0] if interval_of(1.0, following[0]) else ""
                yield label, number, tidy_unit(unit or bracketed or suffix or beside)
