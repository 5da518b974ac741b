"""Which columns of a recording are its axis, its channels and its trigger, and in which units."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from recipsim.errors import InputError, first_few, located, suggestion
from recipsim.formats.loggers.keys import TraceFile
from recipsim.formats.loggers.names import AXES, CONTENTS, SIGNAL, TIME, is_counter
from recipsim.formats.loggers.recording import Recording, Series
from recipsim.formats.tables.header import checked_unit, place_of
from recipsim.formats.tables.headings import Column, Heading, measures, names_in, recognise, tidy_unit, unit_in

# In a message. A logger may have dozens of channels.
_MOST_LISTED = 12
_BRACKETED = re.compile(r".*[(\[]([^()\[\]]+)[)\]]")
# In s. Some loggers write whole seconds, and the rest in the next column under one of these.
_FRACTIONS = {"ms": 1e-3, "msec": 1e-3, "millisecond": 1e-3, "milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6}


class Pick(NamedTuple):
    """A column that is read. `key` is its name in `units`."""

    at: int
    key: str
    column: Column
    heading: str
    unit: str
    place: str | None = None

    @property
    def is_absolute(self) -> bool:
        return Heading(self.column, self.unit, self.heading).is_absolute

    def is_called(self, name: str) -> bool:
        names = {*names_in(self.heading), self.key.casefold(), (self.place or "").casefold(), str(self.at + 1)}
        return bool(name) and name.casefold() in names


class Choice(NamedTuple):
    """`axes` is empty if only a rate gives the times, and has several if each channel has its own column of them.

    A channel has one pick or, for a band, two. `fraction` is a column of parts of a second, with their size in s.
    """

    axes: list[Pick]
    channels: list[list[Pick]]
    trigger: int | None
    counter: int | None
    fraction: tuple[int, float] | None


def choose(recording: Recording, source: TraceFile, notes: list[str]) -> Choice:
    series = recording.series
    with located(key="trigger"):
        trigger = None if source.trigger is None else _named(series, [source.trigger])[0]
    with located(key="columns"):
        _check_keys(source.columns, [column.key for columns in (AXES, *CONTENTS) for column in columns])
        stated = dict(zip(source.columns, _named(series, list(source.columns.values())), strict=True))
    with located(key="channels"):
        named = list(_named_channels(series, source))
    taken = {trigger, *stated.values(), *(pick.at for pick in named)}
    free = [at for at, one in enumerate(series) if at not in taken and one.holds != "other"]
    counter = next((at for at in free if is_counter(series[at].heading, series[at].unit)), None)
    fraction = _fraction(series)
    free = [at for at in free if at != counter and not (fraction and at == fraction[0])]
    axes = _axes(series, source, stated, free)
    free = [at for at in free if series[at].holds == "numbers" and not _axis_at(series, at)]
    channels = [[pick] for pick in named] or [_only_channel(recording, source, stated, free, notes)]
    picks = [pick for channel in channels for pick in channel]
    with located(key="units"):
        others = [key for key in source.units if not any(pick.is_called(key) for pick in picks)]
        _check_keys(others, [*(pick.key for pick in picks), *(one.key for one in (*AXES, *CONTENTS[0]))])
    return Choice(
        [_with_unit(pick, source) for pick in _nearest_axes(axes, [pick.at for pick in picks], trigger)],
        [[_with_unit(pick, source) for pick in channel] for channel in channels],
        trigger,
        counter,
        fraction,
    )


def signal_columns(series: list[Series]) -> list[int]:
    """The places of the columns that could be a channel or the trigger."""
    fraction = _fraction(series)
    return [
        at
        for at, one in enumerate(series)
        if one.holds == "numbers"
        and not (_axis_at(series, at) or is_counter(one.heading, one.unit) or (fraction and at == fraction[0]))
    ]


def _check_keys(keys: Iterable[str], known: list[str]) -> None:
    for key in keys:
        if key not in known:
            raise InputError(f'"{key}" is not a column that can be read here. {suggestion(key, dict.fromkeys(known))}')


def _listed(series: list[Series], places: Sequence[int]) -> str:
    return first_few([f'{at + 1} "{series[at].heading}"'.removesuffix(' ""') for at in places], _MOST_LISTED)


def _named(series: list[Series], names: Sequence[str | int]) -> list[int]:
    headings = [one.heading for one in series]
    found = [place_of(headings, name) for name in names]
    places = [at for at in found if at is not None and at < len(series)]
    if len(places) < len(names):
        asked = ", ".join(f'"{name}"' for name, at in zip(names, found, strict=True) if at not in places)
        listed = _listed(series, [at for at, one in enumerate(series) if one.heading or one.holds != "other"])
        raise InputError(f"the columns {asked} were not all found. Give each heading or number, from: {listed}.")
    for name, at in zip(names, places, strict=True):
        if not str(name).isdecimal() and headings.count(headings[at]) > 1:
            raise InputError(f'several columns are headed "{headings[at]}". Give the number of the one that is meant.')
    return places


def _pick(series: list[Series], at: int, column: Column, key: str = "", place: str | None = None) -> Pick:
    heading, below = series[at].heading, tidy_unit(series[at].unit)
    bracketed = tidy_unit(found[1]) if (found := _BRACKETED.fullmatch(heading)) else ""
    in_heading = unit_in(heading, column)
    # "Channel A" is not in amperes.
    if not bracketed and (in_heading.upper() == "A" or measures(below, column)):
        in_heading = ""
    unit = in_heading or (below if measures(below, column) else bracketed or below)
    return Pick(at, key or column.key, column, heading, "" if series[at].holds == "clock" else unit, place)


def _with_unit(pick: Pick, source: TraceFile) -> Pick:
    """The unit of `pressure` holds for every channel that has none."""
    stated = next((unit for key, unit in source.units.items() if pick.is_called(key)), "")
    if pick.column not in AXES and not pick.unit:
        stated = stated or source.units.get("pressure", "")
    heading = Heading(pick.column._replace(key=pick.key), pick.unit, pick.heading)
    if pick.column not in AXES and not (stated or heading.qualifier):
        # A scale may give any unit a meaning.
        return pick
    return pick._replace(unit=checked_unit(heading, pick.at, stated))


def _named_channels(series: list[Series], source: TraceFile) -> Iterator[Pick]:
    named = [
        (place if number == 1 else f"{place} {number}", place, name)
        for place, given in source.channels.items()
        for number, name in enumerate(given if isinstance(given, tuple) else (given,), start=1)
    ]
    for (key, place, _), at in zip(named, _named(series, [name for *_, name in named]), strict=True):
        yield _pick(series, at, SIGNAL, key, place)


def _axis_at(series: list[Series], at: int) -> Column | None:
    """By its heading, or else by its holding a clock. The first column of numbers is also known by a unit of time."""
    one = series[at]
    if one.holds == "clock":
        return TIME
    if found := recognise(one.heading, "", AXES):
        return found.column
    is_first = all(other.holds != "numbers" or is_counter(other.heading, other.unit) for other in series[:at])
    unit = _pick(series, at, TIME).unit or one.heading
    return TIME if is_first and len(unit + one.heading) > 2 and measures(unit, TIME) else None


def _axes(series: list[Series], source: TraceFile, stated: dict[str, int], free: list[int]) -> list[Pick]:
    """The columns of the best axis: one that the keys name, or else one with a unit, or else a clock."""
    if named := [_pick(series, stated[axis.key], axis) for axis in AXES if axis.key in stated]:
        return named[:1]
    found = [_pick(series, at, axis) for at in free if (axis := _axis_at(series, at))]

    def rank(pick: Pick) -> tuple[bool, bool, bool, int, bool]:
        is_clock = series[pick.at].holds == "clock"
        has_unit = measures(pick.unit, pick.column)
        suits_trigger = source.trigger is None or pick.column is TIME
        return suits_trigger, pick.key in source.units, has_unit or is_clock, -AXES.index(pick.column), has_unit

    best = [pick for pick in found if rank(pick) == max(map(rank, found))]
    if len({pick.heading for pick in best}) > 1 and series[best[0].at].holds != "clock":
        key, first = best[0].key, best[0].at + 1
        raise InputError(
            f"the columns {_listed(series, [pick.at for pick in best])} all look like {key}. "
            f"Choose one, as in --table columns.{key}={first}."
        )
    return best[:1] if best and series[best[0].at].holds == "clock" else best


def _nearest_axes(axes: list[Pick], places: list[int], trigger: int | None) -> list[Pick]:
    """Where the axis is repeated, each channel has the one before it."""
    used = places if trigger is None else [*places, trigger]
    nearest = {max((pick for pick in axes if pick.at < at), default=axes[0]) for at in used} if axes else set()
    return sorted(nearest, key=lambda pick: pick.at)


def _fraction(series: list[Series]) -> tuple[int, float] | None:
    for at, (before, one) in enumerate(pairwise(series), start=1):
        if before.holds == "clock" and (size := _FRACTIONS.get(one.heading.lower().strip("()[]"))):
            return at, size
    return None


def _only_channel(
    recording: Recording, source: TraceFile, stated: dict[str, int], free: list[int], notes: list[str]
) -> list[Pick]:
    series = recording.series
    picks = _by_heading(series, source, stated, free)
    if not picks and len(free) == 1:
        key = next((columns[0].key for columns in CONTENTS if columns[0].key in source.units), "pressure")
        picks = [_pick(series, free[0], SIGNAL, key)]
    if not picks and not free:
        raise InputError("no column of pressure or flow was found. Name it by its number, as in --channel pump=2.")
    if not picks:
        raise InputError(
            f"no one column of pressure or flow stands out among {_listed(series, free)}. "
            f"Name each that is meant, as in --channel pump={free[-1] + 1}."
        )
    used = [pick.at for pick in picks]
    if others := [at for at in free if at not in used and measures(_pick(series, at, SIGNAL).unit, SIGNAL)]:
        notes.append(
            f"{recording.name(used[0])}: this is read, and not {_listed(series, others)}. Choose with --channel."
        )
    return [pick._replace(place=source.at) for pick in picks]


def _by_heading(series: list[Series], source: TraceFile, stated: dict[str, int], free: list[int]) -> list[Pick]:
    """A column that is headed by the place, or else the first of the contents that the file has."""
    helped = [columns for columns in CONTENTS if any(one.key in {*stated, *source.units} for one in columns)]
    placed = [at for at in free if source.at and source.at.casefold() in names_in(series[at].heading)]
    if len(placed) == 1 and not helped:
        return [_pick(series, placed[0], SIGNAL, "pressure")]
    for columns in helped[:1] or CONTENTS:
        found = [[stated[one.key]] if one.key in stated else _headed(series, free, one) for one in columns]
        if all(found):
            for places in found:
                if len(places) > 1:
                    raise InputError(
                        f"the columns {_listed(series, places)} look alike. "
                        f"Name each that is meant, as in --channel pump={places[0] + 1}."
                    )
            return [_pick(series, places[0], column) for places, column in zip(found, columns, strict=True)]
    return []


def _headed(series: list[Series], free: list[int], column: Column) -> list[int]:
    """A heading such as "Discharge (bar)" names a flow, but its unit says otherwise."""
    named = [at for at in free if recognise(series[at].heading, "", [column])]
    units = {at: _pick(series, at, SIGNAL).unit for at in named}
    return [at for at in named if measures(units[at], column) or not measures(units[at], SIGNAL)]
