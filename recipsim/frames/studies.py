"""The tables of the studies that have a class of their own."""

from collections.abc import Mapping
from typing import Any

from recipsim.frames.base import Frame, Frames, from_rows
from recipsim.frames.runs import by_name
from recipsim.summary import Document, GivenValue, Limit, NpshAtSpeed, NpshSummary, WorkedStep, WorkingSummary

_MARGINS = {
    "speed_rpm": "separation.speed",
    "suction_margin_m": "separation.suction_margin",
    "delivery_margin_m": "separation.delivery_margin",
}
_EFFICIENCY = {"speed_rpm": "separation.efficiency_speed", "volumetric_efficiency": "separation.efficiency_share"}
_NPSH_TEST = {"npsh_m": "test.npsh_head", "flow_share": "test.flow_share"}


def _of_curves(names: Mapping[str, str], curves: Mapping[str, Any]) -> Frame:
    """Against the first."""
    return Frame({column: curves.get(name, ()) for column, name in names.items()}, list(names)[:1])


def limit_frames(limit: Limit, curves: Mapping[str, Any]) -> Frames:
    bands = [{"from_rpm": slow, "to_rpm": fast} for slow, fast in limit["safe_bands_rpm"]]
    frames: Frames = {
        "margins": lambda: _of_curves(_MARGINS, curves),
        "sides": lambda: by_name(limit["sides"], "side"),
        "safe_bands": lambda: from_rows(bands, ["from_rpm", "to_rpm"]),
    }
    if _EFFICIENCY["speed_rpm"] in curves:
        frames["efficiency"] = lambda: _of_curves(_EFFICIENCY, curves)
    return frames


def npsh_frames(test: NpshSummary, curves: Mapping[str, Any]) -> Frames:
    return {
        "speeds": lambda: from_rows(map(_npsh_row, test["speeds"]), labels=["speed_rpm"]),
        "test": lambda: _of_curves(_NPSH_TEST, curves),
    }


def _npsh_row(found: NpshAtSpeed) -> Document:
    least, most = found["npsh3_range_m"] or (None, None)
    return {"speed_rpm": found["speed_rpm"], "npsh3_m": found["npsh3_m"], "npsh3_min_m": least, "npsh3_max_m": most}


def solution_frames(summary: Document) -> Frames:
    row = {name: summary[name] for name in ("key", "value", "unit", "target", "reached")}
    return {"solution": lambda: from_rows([row], labels=["key"])}


def selection_frames(summary: Document) -> Frames:
    return {
        "pumps": lambda: from_rows(summary["pumps"], labels=["name"]),
        "rejected": lambda: from_rows(summary["rejected"], ["reason"], ["name"]),
    }


def working_frames(working: WorkingSummary) -> Frames:
    frames: Frames = {
        "steps": lambda: from_rows(working["steps"], WorkedStep.__annotations__),
        "given": lambda: from_rows(working["given"], GivenValue.__annotations__),
    }
    if other := working["comparison"]:
        frames["comparison"] = lambda: from_rows(other["results"], labels=["name"])
    return frames
