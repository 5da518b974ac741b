"""The tables of a run, and of the studies whose answer is a run."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, cast

from recipsim.frames.base import Frame, Frames, from_rows
from recipsim.result_units import unit_of
from recipsim.summary import (
    Assumed,
    Change,
    ChannelMatch,
    Check,
    CheckStudy,
    CompareStudy,
    Document,
    Estimate,
    PulsationChecks,
    PulsationStudy,
    Resonance,
    SizeStudy,
    Summary,
)

_OF_A_LINE = ("name", "subject", "component", "verdict", "blocks", "value", "limit", "unit", *Check.__annotations__)
_OF_A_FAULT = ("kinds", "cylinder", "end", "flow_loss", "evidence")


def run_frames(summary: Summary, time: Any, series: Mapping[str, Any]) -> Frames:
    """A run that was stopped has an empty summary, and so only its series."""
    frames: Frames = {"series": lambda: _series(time, series)}
    if "components" in summary:
        frames["components"] = lambda: by_name(summary["components"], "component")
        frames["assumed"] = lambda: by_name(summary.get("assumed", {}), "key", Assumed)
    if study := summary.get("study"):
        return _OF_STUDIES[study["kind"]](study) | frames
    return frames


def by_name(rows: Mapping[str, Mapping[str, Any]], label: str, kind: type | None = None) -> Frame:
    names = kind.__annotations__ if kind else ()
    return from_rows(({label: name, **row} for name, row in rows.items()), names, [label])


def _series(time: Any, series: Mapping[str, Any]) -> Frame:
    """A pipe's profile has a second axis, which only a dataset can hold."""
    columns = {name: values for name, values in series.items() if values.ndim == 1}
    return Frame({"time": time} | columns, ["time"], {name: unit_of(name) for name in ("time", *columns)})


def _review(study: CheckStudy) -> Frames:
    frames: Frames = {"checks": lambda: from_rows(study["checks"], _OF_A_LINE)}
    if mended := study["mended"]:
        frames["changes"] = lambda: from_rows(mended.get("listed", ()), Change.__annotations__, ["key"])
        frames["mended"] = lambda: from_rows(mended["checks"], _OF_A_LINE)
    return frames


def _pulsation(study: PulsationStudy) -> Frames:
    return {
        "harmonics": lambda: from_rows(_harmonics(study), labels=["place", "order"]),
        "speeds": lambda: from_rows(map(_at_speed, study.get("speeds") or [study]), labels=["speed_rpm"]),
        "resonances": lambda: from_rows(study["resonances"], Resonance.__annotations__),
    }


def _harmonics(study: PulsationStudy) -> Iterator[Document]:
    frequencies = study["frequencies_hz"]
    orders = study.get("orders") or range(1, len(frequencies) + 1)
    exempt = {pipe["pipe"] for pipe in study["api_674"].get("exempt", ())}
    places: Document = {**study["pipes"], **study["nodes"]}
    for place, spectrum in places.items():
        for at, (order, frequency) in enumerate(zip(orders, frequencies, strict=True)):
            found = {name: values[at] for name, values in spectrum.items() if values}
            yield {"place": place, "order": order, "frequency_hz": frequency, **found, "is_exempt": place in exempt}


def _at_speed(checks: PulsationChecks) -> Document:
    worst = {f"pulsation_{name}": value for name, value in checks["api_674"].items() if name != "exempt"}
    suction = {f"suction_{name}": value for name, value in checks["suction"].items()}
    return {"speed_rpm": checks["speed_rpm"], **worst, **suction}


def _size(study: SizeStudy) -> Frames:
    vessel = {name: value for name, value in study.items() if isinstance(value, float | int)}
    rows: Document = {
        "chosen": {**vessel, **study["reached"]},
        "a tenth smaller": study["reached_if_smaller"],
        "limit": study["limits"],
    }
    return {"sizes": lambda: by_name(rows, "size")}


def channels_of(study: CompareStudy) -> list[ChannelMatch]:
    """A result of format 1 may have only the chamber's own figures."""
    alone = {key: value for key, value in study.items() if key in ChannelMatch.__annotations__ and value is not None}
    return study.get("channels") or [cast(ChannelMatch, alone)]


def _comparison(study: CompareStudy) -> Frames:
    return {
        "channels": lambda: from_rows(channels_of(study)),
        "fitted": lambda: by_name(study["fitted"], "key", Estimate),
    }


def _diagnosis(study: Document) -> Frames:
    return {
        "faults": lambda: from_rows(study["faults"], _OF_A_FAULT),
        "sensors": lambda: from_rows(study["sensors"], labels=["place"]),
    }


_OF_STUDIES: dict[str, Callable[[Any], Frames]] = {
    "check": _review,
    "pulsation": _pulsation,
    "size": _size,
    "compare": _comparison,
    "diagnosis": _diagnosis,
}
