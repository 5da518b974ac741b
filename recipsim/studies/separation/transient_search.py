"""The separation margin at any speed, from the periodic state of the rigid or the elastic model."""

from math import inf

import numpy as np

from recipsim.errors import InputError
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.cautions import case_cautions
from recipsim.models.lines import SIDES, node_sides
from recipsim.models.places import ROUND_OFF, Places
from recipsim.models.transient.cautions import setting_cautions
from recipsim.models.transient.model import TransientRun
from recipsim.models.transient.separation import Cranks, Spot, spots, weakest
from recipsim.models.transient.start import FREE_GAS, Start, most_gas
from recipsim.result import Progress, Summary
from recipsim.studies.pistons import at_speed, periodic_case
from recipsim.system.case import Case
from recipsim.system.reciprocating import ReciprocatingPump
from recipsim.system.schedule import first_value, highest_value
from recipsim.units.kinds import RPM

_SCAN_POINTS = 30
_MOST_DOUBLINGS = 5
_MOST_REFINEMENTS = 3
_FINE_POINTS = 40


class TransientMargins:
    """Cavities are left out, unless the case has gas that matters. Up to the limit that only leaves
    resonances undamped, and beyond it the margin falls smoothly below 0, where a cavity would hold it at 0.
    """

    precision = 2e-4

    def __init__(self, case: Case, model: str, pump: str, progress: Progress | None) -> None:
        self._model, self._pump, self._progress = model, pump, progress
        speed = dict(case.of_type(ReciprocatingPump))[pump].speed
        self.own_rpm = (first_value(speed) or highest_value(speed)) / RPM
        self._events = [f"{name}.{key}" for name, part in case.components.items() for key in part.events]
        frozen = {key: None if key.endswith(".trip") else first_value(_value(case, key)) for key in self._events}
        self._case = periodic_case(case.replace(frozen | {f"{pump}.speed": f"{self.own_rpm!r} rpm"}))
        self._has_gas = most_gas(case) > 10 * FREE_GAS
        self._found: dict[float, list[tuple[float, Summary]]] = {}
        self._restless: list[float] = []
        self._standing: list[str] = []
        self._is_jagged = False

    def at(self, rpm: float) -> list[float]:
        return [margin for margin, _ in self._sides(rpm)]

    def weakest(self, rpm: float, side: int) -> Summary:
        return self._sides(rpm)[side][1]

    def speeds_to_scan(self) -> list[float]:
        """Even steps to well past the first speed that separates, with a closer look just below it."""
        top = self.own_rpm
        for _ in range(_MOST_DOUBLINGS):
            is_safe = min(self.at(top)) >= 0
            if not is_safe and (min(self.at(top / 2)) >= 0 or min(self.at(0.0)) < 0):
                break
            top *= 2 if is_safe else 0.5
        speeds = sorted({0.0, self.own_rpm, *np.linspace(top / 8, 1.5 * top, _SCAN_POINTS).tolist()})
        speeds = self._with_dips_refined(speeds)
        # The stronger side is followed further, in long strides.
        while max(self.at(speeds[-1])) >= 0 > min(self.at(speeds[-1])) and speeds[-1] < 6 * top:
            speeds.append(1.25 * speeds[-1])
        return speeds

    def _with_dips_refined(self, speeds: list[float]) -> list[float]:
        """Ringing that outlasts a stroke makes the margin a comb, whose teeth need a finer search."""
        for _ in range(_MOST_REFINEMENTS):
            margins = np.array([min(self.at(rpm)) for rpm in speeds])
            first = int(np.argmax(margins < 0)) if margins.min() < 0 else len(speeds) - 1
            rise = np.diff(margins[1 : first + 4]).max(initial=0)
            self._is_jagged |= bool(rise > 0.02 * margins[0] > 0)
            if not self._is_jagged:
                break
            near = next((at for at in range(1, first) if margins[at] < 1.5 * rise), first)
            finer = np.linspace(
                min(speeds[near - 1], 0.9 * speeds[first]) or speeds[1], speeds[first], _FINE_POINTS + 2
            )[1:-1]
            failing = next((rpm for rpm in finer.tolist() if min(self.at(rpm)) < 0), None)
            speeds = sorted({*speeds, *(rpm for rpm in finer.tolist() if rpm in self._found)})
            if failing is None:
                break
        return speeds

    def cautions(self, rpm: float) -> dict[str, str]:
        if restless := [speed for speed in self._restless if speed <= 1.001 * rpm]:
            return {"restless": f"The margin is uncertain: there is no periodic state at {min(restless):.4g} rpm."}
        return {}

    def standing_cautions(self) -> list[str]:
        ignored = [f"The search for a speed ignores the events in {', '.join(self._events)}."] * bool(self._events)
        jagged = [
            "Resonance makes the margin rise and fall with speed. A narrow dip may lie between the speeds tried, "
            "and real wave speeds move every band: keep well below the limit, and do not rely on a narrow safe band."
        ] * self._is_jagged
        return [*jagged, *ignored, *self._standing, *case_cautions(self._case)]

    def _sides(self, rpm: float) -> list[tuple[float, Summary]]:
        if rpm not in self._found:
            self._found[rpm] = self._turning(rpm) if rpm else self._at_rest()
            if self._progress:
                self._progress(
                    f"Trying speeds in {self._model}", min(len(self._found) / (_SCAN_POINTS + 2 * _FINE_POINTS), 0.99)
                )
        return self._found[rpm]

    def _turning(self, rpm: float) -> list[tuple[float, Summary]]:
        case = at_speed(self._case, self._pump, rpm)
        try:
            run = TransientRun(case, self._model, is_recorded=False, may_separate=self._has_gas)
        except InputError:
            # Far past the limit, the mean flow alone can pull a vessel below a vacuum.
            steady = self._at_mean_flow(rpm)
            if min(margin for margin, _ in steady) < 0:
                return steady
            raise
        run.march()
        if run.search and not run.search.is_periodic:
            self._restless.append(rpm)
        self._standing = self._standing or list(setting_cautions(run.simulation))
        cranks, found = Cranks(run.simulation, self._pump), spots(run.simulation)
        found = [spot for spot in found if spot.node is not None or spot.component == self._pump]
        sides = []
        for side in range(len(SIDES)):
            spot = weakest(candidates := [spot for spot in found if cranks.side(spot) == side])
            where = {"component": spot.component, "place": spot.words, **cranks.moment(spot)}
            sides.append((min(map(_spare, candidates)), where))
        return sides

    def _at_rest(self) -> list[tuple[float, Summary]]:
        try:
            return self._at_mean_flow(1e-6 * self.own_rpm)
        except InputError:
            return self._sides(self.own_rpm / 8)

    def _at_mean_flow(self, rpm: float) -> list[tuple[float, Summary]]:
        start = Start(at_speed(self._case, self._pump, rpm), self._model)
        places, sides = Places(start.case, start.circuit), node_sides(start.case, self._pump)
        margins, found = places.margins(start.state.heads), []
        for side, stroke in enumerate(SIDES):
            own = np.where([sides.get(place.node) == side for place in places.all], margins, inf)
            place = places.all[int(own.argmin())]
            where = {"component": place.component, "place": place.words, "stroke": stroke, "crank_angle_deg": None}
            found.append((float(own.min()) + ROUND_OFF, where))
        return found


def _spare(spot: Spot) -> float:
    return spot.margin - (HELD_UP if spot.is_held_up else -ROUND_OFF)


def _value(case: Case, key: str) -> tuple[tuple[float, float], ...]:
    name, _, field = key.partition(".")
    schedule: tuple[tuple[float, float], ...] = getattr(case.components[name], field)
    return schedule
