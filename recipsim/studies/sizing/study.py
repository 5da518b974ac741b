"""The smallest vessel that keeps pulsation or a surge within limits."""

from collections.abc import Callable
from functools import cache
from math import inf, sqrt, tau

import numpy as np

from recipsim.errors import InputError, SolveError, located, suggestion
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.models.dispatch import summarise
from recipsim.models.lines import node_sides
from recipsim.models.revolution import revolve
from recipsim.models.transient.start import Start
from recipsim.models.transient.time_scales import last_event
from recipsim.result import Progress, Result, Summary
from recipsim.studies.run import run
from recipsim.studies.storing import prepare, with_study
from recipsim.system.case import Case
from recipsim.system.paths import Step, follow_flow
from recipsim.system.protection import Vessel
from recipsim.units.kinds import NUMBER
from recipsim.units.quantity import read_pressure, read_quantity

_MOST_DOUBLINGS, _MOST_HALVINGS, _MOST_ENLARGEMENTS = 12, 9, 30
_PRECISION, _SMALLER, _SWINGS = 1.01, 0.9, 1.5
# A bladder is charged to at most this share of the line's absolute pressure, and keeps a reserve of liquid.
_CHARGE, _RESERVE = 0.8, 1.1


def size(
    case: Case | PathLike,
    *,
    vessel: str | None = None,
    pulsation: object = None,
    lowest: object = None,
    highest: object = None,
    model: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The run with the smallest vessel that meets the limits, with its size under "study".

    `pulsation` is the swing allowed at the vessel, as a share of its mean absolute pressure. Without it,
    every pipe must stay between the gauge pressures `lowest` and `highest`, within its rating, and whole.
    """
    case = as_case(case)
    with located(file=case.source):
        model = prepare(case, model, "rigid", output)
        names = [name for name, _ in case.of_type(Vessel)]
        if vessel not in names and (vessel or len(names) != 1):
            remedy = suggestion(vessel or "", names) if names else 'Put one in the layout, with type = "vessel".'
            raise InputError(f"name the vessel to be sized. {remedy}", key="vessel")
        sizer = _Sizer(case, vessel or names[0], model, progress)
        if pulsation is not None and (lowest or highest):
            raise InputError("give a limit on pulsation, or limits on a surge, but not both.")
        limits = _Pulsation(sizer, pulsation) if pulsation is not None else _Surge(sizer, lowest, highest)
        estimate = limits.estimate()
        least = sizer.smallest(estimate, limits.excess)
        # A bladder that empties on the way to its periodic state can miss a limit that its gas alone meets.
        for gas in (least * np.geomspace(1, 4, _MOST_ENLARGEMENTS)).tolist():
            volume, precharge = sizer.bladder(gas)
            result = run(sizer.case_with(gas, volume=volume, precharge=f"{precharge:.6g} Pa gauge"), model=model)
            if limits.excess(result.summary) <= 0:
                break
        else:
            raise SolveError(
                f"no bladder with {least:.3g} to {gas:.3g} m³ of gas meets the limits. Is it in resonance?"
            )
        study = {
            "kind": "size",
            "vessel": sizer.name,
            "volume_m3": volume,
            "precharge_pa": precharge,
            "gas_volume_m3": gas,
            "hand_gas_volume_m3": estimate,
            "limits": limits.stated,
            "reached": limits.reached(result.summary),
            "reached_if_smaller": limits.reached(sizer.trial(_SMALLER * gas)),
        }
    is_longer = result.case.run.duration != case.run.duration
    warnings = (
        [f"The run was lengthened to {result.case.run.duration:g} s, to see the whole swing."] if is_longer else []
    )
    return with_study(result, study, {}, warnings, output)


class _Sizer:
    def __init__(self, case: Case, name: str, model: str, progress: Progress | None) -> None:
        self.case, self.name, self._model, self._progress = case, name, model, progress
        self.vessel, self.start = dict(case.of_type(Vessel))[name], Start(case, model)
        conditions = case.conditions
        self.absolute_head = (
            self.start.head(name) - self.vessel.height + conditions.atmosphere / conditions.specific_weight
        )
        self.trial, self._trials = cache(self._trial), 0
        self.column = self._column() if self.start.has_events else []

    def _column(self) -> list[tuple[Step, float]]:
        """The links that a surge swings against the vessel, with their inertances: those on its livelier side."""
        circuit, flows = self.start.circuit, {name: self.start.flow(name) for name in self.start.circuit.links}
        inertances = dict(zip(circuit.links, circuit.resistances["inertance"].tolist(), strict=True))
        sides = (follow_flow(self.case, flows, self.name, "", upstream=way) for way in (False, True))
        column = max(sides, key=lambda side: sum(inertances[step.link] * flows[step.link] ** 2 for step in side))
        return [(step, inertances[step.link]) for step in column]

    def case_with(self, gas: float, **keys: object) -> Case:
        """A larger vessel swings more slowly, and the run must outlast its first upsurge."""
        keys = dict.fromkeys(self.vessel.model_fields_set & {"gas_volume", "volume", "precharge"}) | keys
        changes = {f"{self.name}.{key}": value for key, value in keys.items()}
        inertance = sum(inertance for _, inertance in self.column)
        period = tau * sqrt(inertance * gas / (self.vessel.exponent * self.absolute_head))
        if period and (needed := last_event(self.start) + _SWINGS * period) > (self.case.run.duration or inf):
            changes["run.duration"] = f"{needed:.3g} s"
        return self.case.replace(changes)

    def _trial(self, gas: float) -> Summary:
        self._trials += 1
        if self._progress:
            self._progress("Trying sizes", min(self._trials / 16, 0.95))
        return summarise(self.case_with(gas, gas_volume=gas), self._model)

    def smallest(self, estimate: float, excess: Callable[[Summary], float]) -> float:
        """The gas volume. Resonance can let a small vessel pass by luck, so the search comes down from above."""

        def passes(gas: float) -> bool:
            return excess(self.trial(gas)) <= 0

        sizes = [estimate * 2.0**step for step in range(_MOST_DOUBLINGS)]
        if (large := next((gas for gas in sizes if passes(gas) and passes(2 * gas)), None)) is None:
            separation = self.trial(sizes[-1])["separation"]
            cause = (
                f"the liquid still separates {separation['place']}" if separation["occurs"] else "the limits are missed"
            )
            remedy = "Widen its neck, move it" if self.vessel.neck_diameter else "Move it"
            raise SolveError(
                f"even with {sizes[-1]:.3g} m³ of gas in {self.name}, {cause}. {remedy}, or ease the limits."
            )
        while large > estimate / 2**_MOST_HALVINGS:
            if passes(small := large / 2) and passes(large / sqrt(2)):
                large = small
                continue
            while large / small > _PRECISION:
                middle = sqrt(small * large)
                small, large = (small, middle) if passes(middle) else (middle, large)
            if not passes(_SMALLER * large):
                return large
            large *= _SMALLER
        raise SolveError(f"the limits hold with next to no gas in {self.name}, so no vessel is needed.")

    def bladder(self, gas: float) -> tuple[float, float]:
        """The whole volume, and the gauge precharge in Pa that leaves this much gas at the steady head."""
        volume = max(gas / _CHARGE, _RESERVE * self.trial(gas)["components"][self.name]["gas_volume_max_m3"])
        conditions = self.case.conditions
        return volume, self.absolute_head * conditions.specific_weight * gas / volume - conditions.atmosphere


class _Pulsation:
    def __init__(self, sizer: _Sizer, share: object) -> None:
        with located(key="pulsation"):
            self._sizer, self._share = sizer, read_quantity(share, NUMBER)
            if not 0 < self._share < 1:
                raise InputError(f'{self._share.text} is out of range. Write a fraction, or a percentage as "2 %".')
            if not sizer.start.pistons or sizer.start.has_events:
                raise InputError("this needs a reciprocating pump, and a case without events.")
        self.stated = {"pulsation": float(self._share)}

    def estimate(self) -> float:
        """n ΔV / δ, with the swing of volume that an infinitely large vessel would see."""
        swing = 0.0
        for name, pump in self._sizer.start.pistons.items():
            swing += revolve(pump).volume_swing(node_sides(self._sizer.case, name).get(self._sizer.name, 1))
        return self._sizer.vessel.exponent * swing / self._share

    def reached(self, summary: Summary) -> Summary:
        node, sizer = summary["components"][self._sizer.name], self._sizer
        mean = sizer.absolute_head + node["head_m"] - sizer.start.head(sizer.name)
        return {"pulsation": None if node["head_max_m"] is None else (node["head_max_m"] - node["head_min_m"]) / mean}

    def excess(self, summary: Summary) -> float:
        reached = self.reached(summary)["pulsation"]
        return inf if reached is None else float(reached - self._share)


class _Surge:
    def __init__(self, sizer: _Sizer, lowest: object, highest: object) -> None:
        self._sizer, conditions = sizer, sizer.case.conditions
        if not sizer.start.has_events or not sizer.start.pipes:
            raise InputError("a surge needs a pipe and an event. For a reciprocating pump, give a limit on pulsation.")
        heads = []
        for key, given, unlimited in (("lowest", lowest, -inf), ("highest", highest, inf)):
            with located(key=key):
                heads.append(unlimited if given is None else conditions.head(read_pressure(given, "bar")))
        self._low, self._high = (head * conditions.specific_weight for head in heads)
        self.stated = {
            "pressure_min_pa": None if lowest is None else self._low,
            "pressure_max_pa": None if highest is None else self._high,
        }

    def estimate(self) -> float:
        """n H I Q² / ΔH²: the frictionless, linear swing of the column that the vessel feeds."""
        sizer, start, case = self._sizer, self._sizer.start, self._sizer.case
        weight, swing = case.conditions.specific_weight, inf
        whole = left = sum(inertance for _, inertance in sizer.column)
        for step, inertance in sizer.column:
            if pipe := start.pipes.get(step.link):
                top = min(self._high / weight, case.conditions.head(pipe.rating) if pipe.rating else inf)
                gauge = start.head(step.start) - case.network.elevations[step.start]
                room = min(gauge - max(self._low / weight, case.conditions.separation_head), top - gauge)
                if room <= 0:
                    raise SolveError("the steady pressures are outside the limits already. No vessel changes those.")
                # The swing dies away along the column, to nothing at the tank.
                swing, left = min(swing, room * whole / left), left - inertance
        energy = sum(inertance * start.flow(step.link) ** 2 for step, inertance in sizer.column)
        return float(sizer.vessel.exponent * sizer.absolute_head * energy / swing**2) or 1.0

    def reached(self, summary: Summary) -> Summary:
        pipes = [summary["components"][name] for name in self._sizer.start.pipes]
        peaks = [pipe["pressure_max_pa"] for pipe in pipes]
        return {
            "pressure_min_pa": min(pipe["pressure_min_pa"] for pipe in pipes),
            "pressure_max_pa": None if None in peaks else max(peaks),
            "is_within_ratings": all(pipe.get("rating_margin_pa", 0) >= 0 for pipe in pipes),
            "separates": summary["separation"]["occurs"],
        }

    def excess(self, summary: Summary) -> float:
        reached = self.reached(summary)
        if reached["separates"] or reached["pressure_max_pa"] is None or not reached["is_within_ratings"]:
            return inf
        return float(max(self._low - reached["pressure_min_pa"], reached["pressure_max_pa"] - self._high))
