"""The search over speed in the rigid and elastic models. It never looks at the speed that the case states.

It climbs a fixed ladder of speeds, and looks closer wherever a resonance is foreseen or the margin dips. A band is safe
only between speeds that were run and found safe, with every such place inside it checked.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, pairwise
from math import ceil, inf, log

import numpy as np

from recipsim.hydraulics.institute import FLOW_LOSS
from recipsim.messages import Message
from recipsim.models.network.circuit import build_circuit
from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.transient.results.warnings import wavelength_warnings
from recipsim.models.warnings import case_warnings
from recipsim.result import Arrays, Progress
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.separation.forecast import Forecasts
from recipsim.studies.separation.ladder import RUNGS_AN_OCTAVE, SLOWEST_RUN, rung_below, rung_speed, sharpen
from recipsim.studies.separation.limits import NOWHERE, Band, at_speed_of, speed_limit
from recipsim.studies.separation.scan import JAGGED, jaggedness, open_speeds
from recipsim.studies.separation.speed_runs import SpeedOutcome, SpeedRuns
from recipsim.summary import AtSpeed, Limit, SideLimit

# The mean piston speed in m/s at which the search begins. Most pumps run near it.
_FIRST_PISTON_SPEED = 0.5
# In rpm. It begins no faster than this, since a short stroke reaches that piston speed only far above its limit.
_FASTEST_START = 300.0
# The mean piston speed in m/s at which it ends if nothing separates. That is several times what any pump reaches.
_LAST_PISTON_SPEED = 10.0
# In octaves below the limit. A resonance any slower is driven by too faint a harmonic to matter.
_SLOWEST_FORECAST = 7
# In octaves above the limit. A safe band any faster is of no use, as a pump must pass through separation to reach it.
_BANDS_ABOVE = 1
# In octaves above the limit. The other side's limit, and the loss of flow, would decide nothing beyond this.
_LIMITS_ABOVE = 2.5
# Further on, a real pump's loss of flow is only that of its cavities.
_LIMITS_ABOVE_WITH_CAVITIES = 1.5
# A real pump whose limit took more work than this, which is some seconds, is not searched above it.
_WORK_FOR_LOOKING_FURTHER = 1e9
# A resonance is run if it is foreseen to take this share of the margin. The forecast may then be out by twice.
_SUSPECT = 0.5
# A resonance that leaves less than this share of the margin counts as separating, since its damping is an estimate.
_UNCERTAIN_RESERVE = 0.05

# These are shares of the speed.
# The limit is printed to four figures.
_PRECISION = 3e-4
# A real pump's limit is no sharper than its cavities repeat.
_PRECISION_WITH_CAVITIES = 2e-3
# For the speeds that are reported beside the limit, which nobody designs to so closely.
_COARSE_PRECISION = 4e-3
# The sharpest resonance of a real pipe is several times as wide as this.
_NARROWEST_DIP = 4e-4
# A real pump's chambers widen a resonance, so that the bottom of its dip is about twice as wide as this.
_NARROWEST_DIP_WITH_CAVITIES = 3e-3
# Where a resonance sets a real pump's limit, cavities come and go within this width.
_WIDTH_IF_JAGGED = 0.01
# A real pump's runs above its limit are slow, and the bands there are only a guide.
_WIDTH_OF_FURTHER_EDGES = 0.05
# A trace of gas moves a resonance this far, so the edges that one sets are drawn in by it.
_DRIFT = 3e-3

# For the progress that is shown.
_USUAL_TRIALS = 60


class TransientSearch:
    """Speeds are in rpm. A side of None means both sides."""

    def __init__(self, runs: SpeedRuns, progress: Progress | None) -> None:
        self._runs = runs
        self._trials = Trials(runs.at)
        self._with_cavities = Trials(partial(runs.at, with_cavities=True))
        # The outcomes that make up the bands. The case's own speed joins them only if it would overturn one.
        self._found: dict[float, SpeedOutcome] = {}
        # Those of them that did not separate, but came so near it that they count as separating.
        self._marginal_speeds: set[float] = set()
        self._forecasts = Forecasts(runs, self._found)
        self._is_jagged = self._ends_at_the_limit = False
        self._first_rung = rung_below(min(_FIRST_PISTON_SPEED * 30 / runs.pump.stroke, _FASTEST_START))
        self._last_rung = rung_below(_LAST_PISTON_SPEED * 30 / runs.pump.stroke)
        with StudyProgress(progress) as self._report, self._trials, self._forecasts.trials:
            self.limit = self._search()

    def _search(self) -> Limit:
        runs = self._runs
        self._climb(self._first_rung)
        # Closing in on the limit takes one run after another, which leaves the other cores for the further bands.
        failing = rung_below(self._first_failure(None) or 1.0)
        if self._first_limit(None):
            self._trials.expect(
                map(rung_speed, range(min(failing + RUNGS_AN_OCTAVE * _BANDS_ABOVE, self._last_rung), failing, -1))
            )
        self._trials.expect([runs.own_rpm])
        self._check_up_to(self._first_failure, None)
        self._top = max(self._found)
        if first := self._first_limit(None):
            self._top = min(rung_speed(rung_below(first * 2**_BANDS_ABOVE) + 1), rung_speed(self._last_rung))
            work = sum(trial.work for trial in self._found.values())
            self._ends_at_the_limit = runs.has_cavities and work > _WORK_FOR_LOOKING_FURTHER
            if self._ends_at_the_limit:
                self._top = self._first_failure(None)
            else:
                self._find_further_bands(first)
        self._own = self._trials.required(runs.own_rpm)
        if self._own.reserve() < 0 and any(
            (slow or 0.0) <= runs.own_rpm <= (fast or self._top) for slow, fast in self._bands()
        ):
            self._found[runs.own_rpm] = self._own
            self._check_up_to(lambda _: self._top, None)
        return self._limit()

    def warnings(self) -> list[str]:
        runs, warnings = self._runs, list[str]()
        tried = [(rpm, trial) for rpm, trial in sorted(self._found.items()) if rpm <= self._top]
        warnings += self._unanswered()
        if restless := [rpm for rpm, trial in tried if not trial.is_periodic and trial.reserve() >= 0]:
            warnings.append(f"The limit is uncertain: there is no periodic state at {restless[0]:.4g} rpm.")
        failures = [trial for _, trial in sorted(self._found.items()) if trial.reserve() < 0]
        if runs.has_cavities and failures and not failures[0].is_periodic:
            warnings.append(
                "Just above the limit the pump cavitates irregularly. A later revolution may then open a far larger "
                "cavity than was seen, so that counts as separation, though a short run may not show it."
            )
        if marginal := [rpm for rpm, _ in tried if rpm in self._marginal_speeds]:
            template = (
                "At {rpm:.4g} rpm the margin dips so near to separation that a small error would decide. "
                "That speed is not called safe, though a run there may not separate."
            )
            warnings.append(Message(template, rpm=marginal[0]))
        if self._is_jagged:
            warnings.append(
                "Resonance makes the margin rise and fall with speed, and real wave speeds move every dip. "
                "Keep well below the limit, and do not rely on a narrow safe band."
            )
        if runs.events:
            warnings.append(f"The search for a speed ignores the events in {', '.join(runs.events)}.")
        if rpm := self.limit["max_speed_rpm"]:
            warnings += (at_speed_of(rpm, text) for text in wavelength_warnings(runs.start(rpm)))
        return [
            *warnings,
            *next((one.warnings for one in self._found.values() if one.warnings), ()),
            *case_warnings(runs.case, build_circuit(runs.case)),
        ]

    def _unanswered(self) -> Iterator[str]:
        """What follows from the slowest trial of each kind that had no answer, and from the case's own speed."""
        outcomes = {**self._found, self._runs.own_rpm: self._own}
        failed = [rpm for rpm in sorted(outcomes) if outcomes[rpm].failure]
        for rpm in failed:
            if rpm in (failed[0], self._runs.own_rpm):
                template = "At {rpm:.4g} rpm there is no answer, so that speed is not called safe: {cause}"
                yield Message(template, rpm=rpm, cause=outcomes[rpm].failure)
        for rpm, outcome in sorted(self._rerun_with_cavities().items()):
            if outcome.failure:
                template = "At {rpm:.4g} rpm there is no answer with cavities, so the flow counts as lost: {cause}"
                yield Message(template, rpm=rpm, cause=outcome.failure)
                break
        for (rung, _), forecast in sorted(self._forecasts.trials.found.items()):
            if isinstance(forecast, NoAnswer):
                template = "From {slow:.4g} to {fast:.4g} rpm, no resonance could be sought: {cause}"
                yield Message(template, slow=rung_speed(rung), fast=rung_speed(rung + 1), cause=forecast.reason)
                break

    def curves(self) -> Arrays:
        speeds = sorted(rpm for rpm, trial in self._found.items() if not trial.failure and rpm <= self._top)
        curves = {"separation.speed": np.array(speeds)}
        for side, name in enumerate(SIDES):
            curves[f"separation.{name}_margin"] = np.array([self._found[rpm].sides[side].margin for rpm in speeds])
        known = {rpm: trial.efficiency for rpm, trial in (self._found | self._rerun_with_cavities()).items()}
        pairs = np.array([pair for pair in sorted(known.items()) if pair[1] is not None]).reshape(-1, 2)
        return curves | {"separation.efficiency_speed": pairs[:, 0], "separation.efficiency_share": pairs[:, 1]}

    def _rerun_with_cavities(self) -> dict[float, SpeedOutcome]:
        return {rpm: self._with_cavities.required(rpm) for rpm in self._with_cavities.found}

    def _at(self, rpm: float) -> SpeedOutcome:
        if rpm not in self._found:
            self._found[rpm] = self._trials.required(rpm)
            self._report(
                f"Trying speeds in {self._runs.model}", 1 - 0.2 ** (len(self._found) / _USUAL_TRIALS), self._best()
            )
        return self._found[rpm]

    def _best(self) -> str:
        failures = [rpm for rpm, trial in self._found.items() if trial.reserve() < 0]
        below = max((rpm for rpm in self._found if rpm < min(failures, default=inf)), default=0.0)
        passed = f"no separation at the speeds tried up to {below:.4g} rpm" if below else ""
        return ", ".join(filter(None, (f"separation at {min(failures):.4g} rpm" if failures else "", passed)))

    def _is_safe(self, rpm: float, side: int | None = None) -> bool:
        return self._at(rpm).reserve(side) >= 0

    def _first_failure(self, side: int | None) -> float:
        """The lowest speed above a safe one that separates, or else the highest tried."""
        pairs = pairwise(sorted(self._found))
        failures = (fast for slow, fast in pairs if self._is_safe(slow, side) and not self._is_safe(fast, side))
        return next(failures, max(self._found))

    def _climb(self, first: int) -> None:
        """Find a rung that separates above one that does not, and run the octaves below them."""
        rung, lowest = first, first - RUNGS_AN_OCTAVE * _SLOWEST_FORECAST
        if self._is_safe(0.0):
            while not self._is_safe(rung_speed(rung)) and rung > lowest:
                rung -= RUNGS_AN_OCTAVE
        else:
            # Friction may lift the head at a summit, once the pump is fast enough.
            rung -= RUNGS_AN_OCTAVE * SLOWEST_RUN
            while not self._is_safe(rung_speed(rung)) and rung < min(first + 2 * RUNGS_AN_OCTAVE, self._last_rung):
                rung += 1
        if self._is_safe(rung_speed(rung)):
            while rung < self._last_rung and self._is_safe(rung_speed(rung)):
                rung += 1
                self._trials.expect(
                    map(
                        rung_speed,
                        range(rung, min(rung + min(self._trials.cores, RUNGS_AN_OCTAVE + 1), self._last_rung + 1)),
                    )
                )
            belows = (1, 2, *range(RUNGS_AN_OCTAVE, RUNGS_AN_OCTAVE * SLOWEST_RUN + 1, RUNGS_AN_OCTAVE))
            speeds = [
                rung_speed(rung),
                *(rung_speed(min(rung, first + 2 * RUNGS_AN_OCTAVE) - below) for below in belows),
            ]
            self._trials.expect(speeds)
            for rpm in speeds:
                self._at(rpm)

    def _check_up_to(self, top: Callable[[int | None], float], side: int | None) -> None:
        """Until every stretch between safe speeds is checked, and every edge is sharp."""
        count = 0
        while count != (count := len(self._found)):
            self._try_resonances(top, side)
            if self._runs.has_cavities:
                self._scan(top)
            self._look_into_dips(top(side), side)
            pairs = ((slow, fast) for slow, fast in pairwise(sorted(self._found)) if slow < top(side))
            edges = [(slow, fast) for slow, fast in pairs if self._is_safe(slow, side) != self._is_safe(fast, side)]
            self._trials.expect(rpm for edge in edges for rpm in self._speeds_across(*edge, side) or ())
            for slow, fast in edges:
                self._sharpen_edge(slow, fast, side)

    def _speeds_across(self, slow: float, fast: float, side: int | None) -> list[float] | None:
        """Those to try next at an edge, or None if the margin has a slope there by which to find it.

        A cavity that comes and goes, or that holds the head at its limit, leaves none.
        """
        is_first = fast <= self._first_failure(side)
        if not self._runs.has_cavities or (is_first and not self._is_jagged and not self._at(fast).is_held_up):
            return None
        slow = slow or max(fast / 2**SLOWEST_RUN, rung_speed(self._first_rung) / 2**_SLOWEST_FORECAST)
        width = _WIDTH_OF_FURTHER_EDGES
        if is_first:
            width = _WIDTH_IF_JAGGED if self._is_jagged else 2 * _PRECISION_WITH_CAVITIES
        # Two at a time, which two cores run as soon as one.
        parts = min(ceil(log(fast / slow) / log(1 + width)), 3)
        return [slow * (fast / slow) ** (part / parts) for part in range(1, parts)]

    def _sharpen_edge(self, slow: float, fast: float, side: int | None) -> None:
        if (speeds := self._speeds_across(slow, fast, side)) is None:
            finest = _PRECISION_WITH_CAVITIES if self._runs.has_cavities else _PRECISION
            precision = finest if fast <= self._first_failure(side) else _COARSE_PRECISION
            sharpen(lambda rpm: self._at(rpm).reserve(side), slow, fast, precision)
        for rpm in speeds or ():
            self._at(rpm)

    def _try_resonances(self, top: Callable[[int | None], float], side: int | None) -> None:
        rung = rung_below(self._first_failure(side)) - RUNGS_AN_OCTAVE * _SLOWEST_FORECAST
        self._forecasts.expect(range(rung + 1, rung_below(top(side)) + 1))
        speeds = []
        while rung_speed(rung := rung + 1) < top(side):
            speeds += forecast.dips(side, _SUSPECT) if (forecast := self._forecasts.at(rung)) else []
        for at, rpm in enumerate(speeds):
            following = self._trials.next_few(speeds[at:])
            self._trials.expect(other for other in following if self._neighbours(other, top(side), side))
            if neighbours := self._neighbours(rpm, top(side), side):
                self._is_jagged |= self._at(rpm).reserve(side) < min(one.reserve(side) for one in neighbours)

    def _neighbours(self, rpm: float, top: float, side: int | None) -> list[SpeedOutcome]:
        """The trials on each side of a speed, if it may lie in a safe band below the top, and is worth a trial."""
        if self._runs.has_cavities and any(abs(other / rpm - 1) < _WIDTH_IF_JAGGED for other in self._found):
            return []
        slow = max(other for other in self._found if other <= rpm)
        pair = [self._found[slow], self._found[min((other for other in self._found if other >= rpm), default=slow)]]
        return pair if rpm < top and any(trial.reserve(side) >= 0 for trial in pair) else []

    def _scan(self, top: Callable[[int | None], float]) -> None:
        """Fill the gaps of a real pump, from the slowest up, since a speed that separates may end the search."""
        while speeds := open_speeds(self._found, top(None)):
            for at, rpm in enumerate(speeds):
                if rpm < top(None):
                    self._trials.expect(self._trials.next_few(speeds[at:]))
                    self._at(rpm)
        self._is_jagged |= jaggedness(self._found) > JAGGED

    def _look_into_dips(self, top: float, side: int | None) -> None:
        """Each side is looked at alone, since the smaller margin of one would hide a dip in the other."""
        speeds = [rpm for rpm in sorted(self._found) if 0 < rpm <= top]
        for slow, rpm, fast in zip(speeds, speeds[1:], speeds[2:], strict=False):
            for one in range(len(SIDES)) if side is None else [side]:
                if self._is_safe(rpm, side):
                    self._narrow_dip(slow, rpm, fast, one)

    def _narrow_dip(self, slow: float, rpm: float, fast: float, side: int) -> None:
        """Try both gaps around a least margin, if it could reach the limit inside them.

        Once they are narrow, a margin within the trials' own error of the limit counts as separating.
        """
        before, least, after = (self._at(speed).reserve(side) for speed in (slow, rpm, fast))
        is_steep = least < 3 * (max(before, after) - least)
        is_marginal = least < _UNCERTAIN_RESERVE * self._at(0.0).reserve(side)
        # Where the revolutions differ, a flat bottom is chance, and the next cavity may be far larger.
        is_restless = is_marginal and not self._at(rpm).is_periodic
        if least > min(before, after) or not (is_steep or is_restless):
            return
        narrowest = _NARROWEST_DIP_WITH_CAVITIES if self._runs.has_cavities else _NARROWEST_DIP
        speeds = [rpm + (other - rpm) / 3 for other in (slow, fast) if abs(other - rpm) > 2 * narrowest * rpm]
        self._trials.expect(speeds)
        for speed in speeds:
            self._at(speed)
        if not speeds and is_marginal:
            self._marginal_speeds.add(rpm)
            self._found[rpm] = self._at(rpm).counted_as_separating(side)

    def _find_further_bands(self, first: float) -> None:
        for rung in range(rung_below(first), rung_below(self._top)):
            self._at(rung_speed(rung + 1))
            if not self._runs.has_cavities and (forecast := self._forecasts.at(rung)):
                for rpm in forecast.lulls():
                    if rpm > first and not any(abs(rpm / other - 1) < 0.01 for other in self._safe_speeds()):
                        self._at(rpm)
        self._check_up_to(lambda _: self._top, None)

    def _safe_speeds(self) -> list[float]:
        return [rpm for rpm in self._found if rpm and self._is_safe(rpm)]

    @property
    def _inset(self) -> float:
        """The ratio of speeds by which the edges of a band are drawn in."""
        return 1 + _DRIFT if self._is_jagged else 1.0

    def _bands(self, side: int | None = None) -> list[Band]:
        speeds = [rpm for rpm in sorted(self._found) if side is not None or rpm <= self._top]
        runs = [list(run) for is_safe, run in groupby(speeds, lambda rpm: self._is_safe(rpm, side)) if is_safe]
        inset = self._inset
        return [[run[0] * inset, None if run[-1] >= rung_speed(self._last_rung) else run[-1] / inset] for run in runs]

    def _first_limit(self, side: int | None) -> float | None:
        """0 if it separates at rest, and None if it does at no speed tried."""
        if not self._is_safe(0.0, side):
            return 0.0
        failures = [rpm for rpm in self._found if not self._is_safe(rpm, side)]
        return max(rpm for rpm in self._found if rpm < min(failures)) if failures else None

    def _follow_side(self, side: int, first: float | None) -> None:
        """The stronger side is followed past the weaker one's limit, unless the cavity there would decide it."""
        if first and not self._runs.has_cavities and self._first_limit(side) != first:
            rung = rung_below(first)
            while self._first_limit(side) is None and rung < self._reach(first):
                self._at(rung_speed(rung := rung + 1))
            self._check_up_to(self._first_failure, side)

    def _side_limit(self, side: int) -> SideLimit:
        first = self._first_limit(None)
        if (rpm := self._first_limit(side)) is None or (self._runs.has_cavities and first and rpm > 1.1 * first):
            return {"max_speed_rpm": None, **NOWHERE}
        failure = min(other for other in self._found if not self._is_safe(other, side))
        return {"max_speed_rpm": rpm / self._inset, **self._at(failure).sides[side].where}

    def _reach(self, first: float | None) -> int:
        if first and self._ends_at_the_limit:
            return rung_below(first)
        octaves = _LIMITS_ABOVE_WITH_CAVITIES if self._runs.has_cavities else _LIMITS_ABOVE
        return min(rung_below(first * 2**octaves), self._last_rung) if first else rung_below(max(self._found))

    @property
    def _rough_precision(self) -> float:
        return _WIDTH_IF_JAGGED if self._is_jagged and self._runs.has_cavities else _COARSE_PRECISION

    def _incipient_speed(self, first: float | None) -> float | None:
        """The lowest speed that cavitates at all, if that is below the limit. 0 if the slowest tried does."""

        def onset(rpm: float) -> float:
            return self._at(rpm).onset

        touching = [rpm for rpm in sorted(self._found) if onset(rpm) < 0 and (first is None or rpm <= first)]
        if not touching or first == 0:
            return None
        clear = max(rpm for rpm in self._found if rpm < touching[0])
        sharpen(onset, clear or touching[0] / 8, touching[0], self._rough_precision)
        return max((rpm for rpm in self._found if rpm < touching[0] and onset(rpm) >= 0), default=0.0)

    def _flow_loss(self, first: float | None) -> Limit:
        """Against the best of the slower speeds, since a leak costs most when running slowly."""

        def trial(rpm: float) -> SpeedOutcome:
            outcome = self._at(rpm)
            return self._with_cavities.required(rpm) if outcome.efficiency is None else outcome

        def kept(rpm: float) -> float:
            return (trial(rpm).efficiency or 0.0) - (1 - FLOW_LOSS) * best

        speeds = [
            rpm
            for rpm in sorted(self._found)
            if rpm and (self._is_safe(rpm) or not first) and rpm <= (first or self._top)
        ]
        if speeds and first:
            speeds += map(rung_speed, range(rung_below(first) + 1, self._reach(first) + 1))
        best = 0.0
        for at, (slow, fast) in enumerate(pairwise(speeds if first != 0 else ())):
            self._trials.expect(speeds[at + 1 : at + 1 + self._trials.cores])
            best = max(best, min(trial(slow).efficiency or 0.0, self._runs.pump.delivered_share))
            if kept(fast) < 0:
                rpm = sharpen(kept, slow, fast, _COARSE_PRECISION / 2 if self._is_safe(slow) else _WIDTH_IF_JAGGED)
                cause = "late valves" if trial(rpm).late_share > FLOW_LOSS / 3 else "leakage and compression"
                return {"flow_loss_speed_rpm": rpm, "flow_loss_cause": cause if self._is_safe(rpm) else "separation"}
        return {"flow_loss_speed_rpm": None, "flow_loss_cause": None}

    def _limit(self) -> Limit:
        first = self._first_limit(None)
        extras: Limit = {"incipient_speed_rpm": self._incipient_speed(first), **self._flow_loss(first)}
        for side in range(len(SIDES)):
            self._follow_side(side, first)
        # The speeds that those searches added must not open or widen a band unchecked.
        self._check_up_to(lambda _: self._top, None)
        sides = {name: self._side_limit(side) for side, name in enumerate(SIDES)}
        own: AtSpeed = {"separates": self._own.reserve() < 0, "incipient": self._own.reserve() >= 0 > self._own.onset}
        return {**speed_limit(sides, self._bands(), self._runs.own_rpm, self._top, own), **extras}
