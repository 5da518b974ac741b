"""The highest speed without separation."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from fluids.numerics import brenth

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.models.choice import choose_model
from recipsim.models.ideal.machine import Machine
from recipsim.models.lines import SIDES
from recipsim.result import Arrays, Progress, Summary
from recipsim.studies.pistons import chosen_pump
from recipsim.studies.separation.ideal_search import IdealMargins, Margins
from recipsim.system.case import Case

_NOWHERE = dict.fromkeys(("component", "place", "stroke", "crank_angle_deg"))
_NARROWEST_BAND = 1.005
_ALL = ("ideal", "rigid", "elastic")

Band = list[float | None]


@dataclass(frozen=True)
class SpeedLimit:
    """`summary` is what `recipsim separation --json` prints."""

    summary: Summary

    @property
    def max_speed_rpm(self) -> float | None:
        """The speed at which separation first appears: 0 if it does at rest, None if it never does."""
        speed: float | None = self.summary["max_speed_rpm"]
        return speed


def separation_speed(
    case: Case | PathLike, *, model: str | None = None, pump: str | None = None, progress: Progress | None = None
) -> SpeedLimit:
    """Find the highest speed up to which the liquid does not separate, on each side and overall.

    The model "all" gives the lowest of the three answers, with each of them under "models". Of several
    pumps, `pump` names the one whose speed varies.
    """
    case = as_case(case)
    with located(file=case.source):
        pump = chosen_pump(case, pump)
        if model != "all":
            return SpeedLimit(_limit(case, choose_model(case, model), pump, progress))
        limits, warnings = {}, []
        for name in _ALL:
            try:
                limits[name] = _limit(case, name, pump, progress)
            except InputError as error:
                if name != "ideal":
                    raise
                warnings.append(f"The ideal model is left out: {error.problem}")
    lowest = min(
        limits.values(), key=lambda limit: np.inf if limit["max_speed_rpm"] is None else limit["max_speed_rpm"]
    )
    for name, limit in limits.items():
        warnings += [
            f"{name}: {text}" for text in limit["warnings"] if not text.startswith(f"The {name} model ignores")
        ]
    return SpeedLimit(lowest | {"models": limits, "warnings": warnings})


def _limit(case: Case, model: str, pump: str, progress: Progress | None) -> Summary:
    margins: Margins
    if model == "steady":
        raise InputError("a separation speed needs a model with a crank: ideal, rigid or elastic.", key="model")
    if model == "ideal":
        margins = IdealMargins(Machine(case))
    else:
        from recipsim.studies.separation.transient_search import TransientMargins

        margins = TransientMargins(case, model, pump, progress)
    search = SpeedSearch(margins)
    warnings = [*margins.standing_cautions(), *search.cautions().values()]
    return {"title": case.title, "model": model, **search.limit, "warnings": warnings}


class SpeedSearch:
    """Speeds here are in rpm. A side of None means both sides."""

    def __init__(self, margins: Margins) -> None:
        self._margins, self._scan = margins, margins.speeds_to_scan()
        sides = {name: self._side_limit(side) for side, name in enumerate(SIDES)}
        limited = [limit for limit in sides.values() if limit["max_speed_rpm"] is not None]
        first = min(limited, key=lambda limit: limit["max_speed_rpm"], default=sides[SIDES[0]])
        bands = self._safe_bands(None)
        if first["max_speed_rpm"]:
            bands[0][1] = first["max_speed_rpm"]
        self.limit: Summary = first | {
            "verdict": _verdict(bands),
            "speed_rpm": margins.own_rpm,
            "searched_to_rpm": self._scan[-1],
            "safe_bands_rpm": bands,
            "sides": sides,
        }

    def cautions(self) -> dict[str, str]:
        """Reasons to doubt the limit."""
        rpm = self.limit["max_speed_rpm"] or self._margins.own_rpm
        return {
            key: f"At {rpm:.4g} rpm, {text[0].lower()}{text[1:]}" for key, text in self._margins.cautions(rpm).items()
        }

    def curves(self) -> Arrays:
        edges = [edge for band in self.limit["safe_bands_rpm"] for edge in band if edge]
        speeds = np.linspace(0, min(1.3 * max([self._margins.own_rpm, *edges]), self._scan[-1]), 53)
        margins = np.array([self._margins.at(rpm) for rpm in speeds.tolist()])
        return {"separation.speed": speeds} | {
            f"separation.{name}_margin": margins[:, side] for side, name in enumerate(SIDES)
        }

    def _spare(self, rpm: float, side: int | None) -> float:
        margins = self._margins.at(rpm)
        return min(margins) if side is None else margins[side]

    def _safe_bands(self, side: int | None) -> list[Band]:
        """For one side, only the first."""
        edges: Band = [0.0] if self._spare(0.0, side) >= 0 else []
        for slow, fast in pairwise(self._scan):
            if (self._spare(slow, side) >= 0) != (self._spare(fast, side) >= 0) and (side is None or len(edges) < 2):
                tolerance = self._margins.precision * fast
                edges.append(brenth(self._spare, slow, fast, args=(side,), xtol=tolerance, maxiter=200))
        edges += [None] * (len(edges) % 2)
        bands = [edges[start : start + 2] for start in range(0, len(edges), 2)]
        # No pump holds its speed so closely.
        return [[slow, fast] for slow, fast in bands if not (slow and fast and fast < _NARROWEST_BAND * slow)]

    def _side_limit(self, side: int) -> Summary:
        bands = self._safe_bands(side)
        rpm = bands[0][1] if bands and bands[0][0] == 0 else 0.0
        return {"max_speed_rpm": rpm, **(_NOWHERE if rpm is None else self._margins.weakest(rpm, side))}


def _verdict(bands: list[Band]) -> str:
    if not bands:
        return "always"
    if bands[0][0] != 0:
        return "when slow"
    return "never" if bands[0][1] is None else "when fast"
