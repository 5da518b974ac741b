"""A recording on the page: its columns, the places that each can be given, and the keys that those choices make."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from recipsim.formats.case_file import parse_setting
from recipsim.formats.loggers.choice import signal_columns
from recipsim.formats.loggers.keys import TraceFile
from recipsim.formats.loggers.opening import open_recording
from recipsim.formats.tables.header import place_of
from recipsim.system.case import Case
from recipsim.system.overrides import overridden

# Components. A longer list is of no use, and any place can be typed.
_MOST_LISTED = 60
# An option that begins with this holds the place of the column that it goes on to name.
_CHANNEL = "channel."


def places(case: Case) -> dict[str, list[tuple[str, str]]]:
    """Where a sensor can be, in groups. Each is as `--channel` takes it, and then in words."""
    groups = {"Chambers": list(_chambers(case)), "Flanges": list(_flanges(case)), "Other places": []}
    if len(case.components) <= _MOST_LISTED:
        links = [name for name in case.links if name not in case.pistons and name not in case.rotodynamic_pumps]
        groups["Other places"] += [(name, name) for name in case.components if name in case.nodes]
        groups["Other places"] += [(f"{name}:{end}", f"{name}, {end}") for name in links for end in ("inlet", "outlet")]
    return {title: group for title, group in groups.items() if group}


def _chambers(case: Case) -> Iterator[tuple[str, str]]:
    for name, pump in case.pistons.items():
        for chamber in pump.chamber_places:
            yield f"{name}:{chamber.cylinder}{' crank' if chamber.is_crank_end else ''}", f"{name}, {chamber}"


def _flanges(case: Case) -> Iterator[tuple[str, str]]:
    for name in [*case.pistons, *case.rotodynamic_pumps][:_MOST_LISTED]:
        yield f"{name}:inlet", f"{name}, suction flange"
        yield f"{name}:outlet", f"{name}, delivery flange"


def columns_of(keys: Mapping[str, Any]) -> list[dict[str, str]]:
    """Those that may hold a signal. Each has the `name` by which the reader finds it, and its `words`."""
    series = open_recording(TraceFile(**keys), []).series
    headings, found = [one.heading for one in series], []
    for at in signal_columns(series):
        heading, unit = headings[at], series[at].unit
        # A heading also finds the column in a baseline that has another order.
        names = [heading] if heading and headings.count(heading) == 1 else []
        name = next((one for one in (*names, str(at + 1)) if place_of(headings, one) == at), None)
        if name is not None:
            words = heading if names else f"{heading} (column {at + 1})" if heading else f"Column {at + 1}"
            found.append({"name": name, "words": f"{words} ({unit})" if unit and unit not in heading else words})
    return found


def reading_keys(options: Mapping[str, str], file: Path) -> dict[str, Any]:
    """The table that `compare` and `diagnose` take. `scale` and `table` are lists that are parted by semicolons."""
    keys: dict[str, Any] = {}
    for key, text in options.items():
        if key.startswith(_CHANNEL):
            keys.setdefault("channels", {}).setdefault(text.strip(), []).append(key.removeprefix(_CHANNEL))
        elif key == "scale":
            keys[key] = _parts(text)
        elif key == "trigger":
            keys[key] = text
        elif key != "table":
            keys.update([parse_setting(f"{key}={text}")])
    helps = dict(map(parse_setting, _parts(options.get("table", ""))))
    # The file comes last, so that no option can name another.
    return overridden({"columns": {}, "units": {}} | keys, helps) | {"file": str(file)}


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def sensed_pump(case: Case, options: Mapping[str, str]) -> str | None:
    """The first reciprocating pump that has a sensor."""
    named = (text.rpartition(":")[0].strip() or text for key, text in options.items() if key.startswith(_CHANNEL))
    return next((name for name in named if name in case.pistons), None)
