"""From a folded recording to the faults that explain it."""

from dataclasses import dataclass
from functools import cached_property
from math import log, radians

import numpy as np

from recipsim.errors import InputError, located
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.models.transient.start import Start
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.sensors import Sensor
from recipsim.studies.diagnosis.chambers import (
    TRIGGER_ERROR,
    ChamberEvidence,
    ChamberTraces,
    readable,
    swinging,
)
from recipsim.studies.diagnosis.lines import LineEvidence, Match, Zero
from recipsim.studies.diagnosis.plants import simulated_turn
from recipsim.studies.diagnosis.recording import Recording
from recipsim.studies.diagnosis.rig import BUILD_SPREAD, Build, CylinderRig
from recipsim.studies.diagnosis.search import Evidence, Finding, Search
from recipsim.studies.diagnosis.suspects import TWIN_LEAKS, Suspect, suspects
from recipsim.system.faults import ChamberPlace

# The build is fitted at most so often, each time with the faults that the last one gave.
_MOST_FITS = 4
# In its spreads. After a smaller step, the edges are linear in what is left.
_SETTLED = 0.4
# Chambers' traces put the dead centre within this.
_ZERO_BY_CHAMBERS = radians(2)
# In its errors. If an order is left with more, the search is tried without the trigger too.
_MOST_MISS = 3.0
# That a trigger is set at another angle, or read at its wrong edge.
_ODDS_OF_A_WRONG_TRIGGER = 0.02


@dataclass(frozen=True)
class Analysis:
    """`load` is the recorded rise in pressure over the case's."""

    search: Search
    chambers: ChamberEvidence | None
    lines: LineEvidence | None
    rig: CylinderRig
    load: float
    marks_the_crank: bool

    @property
    def faults(self) -> list[Suspect]:
        return self.search.faults

    @property
    def recorded_places(self) -> list[ChamberPlace]:
        """The chambers whose edges were read."""
        return self.chambers.traces.places if self.chambers else []

    @cached_property
    def findings(self) -> list[Finding]:
        return [self._with_its_twin(finding) for finding in self.search.findings()]

    @cached_property
    def line_match(self) -> Match | None:
        return self.lines.match(self.faults) if self.lines else None

    @property
    def zero(self) -> float:
        """The angle in the recording at which the first cylinder starts to suck."""
        if self.chambers:
            return self.chambers.zero(self.faults)
        return self.line_match.zero if self.line_match else 0.0

    def _with_its_twin(self, finding: Finding) -> Finding:
        if self.rig.pump.acting != "single" or (self.lines and self.lines.sees_the_suction):
            return finding
        kinds = [one for kind in finding.kinds for one in (TWIN_LEAKS if kind in TWIN_LEAKS else [kind])]
        return finding._replace(kinds=list(dict.fromkeys(kinds)))


def analyse(start: Start, name: str, recording: Recording, baseline: Recording | None, tell: StudyProgress) -> Analysis:
    """A trigger that the pump's own ripple contradicts is used only for the speed."""
    found = _analyse(start, name, recording, baseline, tell)
    if found.chambers or not recording.has_trigger or not (match := found.line_match):
        return found
    # A wrong zero shows in the pump's own orders, so they are left unexplained or blamed on the whole pump.
    is_explained = (np.abs(match.recorded - match.diagnosed) < _MOST_MISS * match.errors).all()
    if is_explained and all(fault.place or fault.vessel for fault in found.faults):
        return found
    unmarked = baseline._replace(has_trigger=False) if baseline else None
    free = _analyse(start, name, recording._replace(has_trigger=False), unmarked, tell)
    return free if free.search.log_odds - found.search.log_odds > -log(_ODDS_OF_A_WRONG_TRIGGER) else found


def _analyse(
    start: Start, name: str, recording: Recording, baseline: Recording | None, tell: StudyProgress
) -> Analysis:
    pump = start.case.pistons[name]
    channels = readable(recording, _line_ripple(start, name, recording)) if recording.chambers else []
    traces = ChamberTraces(channels, pump, has_trigger=recording.has_trigger)
    heads = start.gauge_heads(name)
    stated_rise = max(heads[DELIVERY] - heads[SUCTION], 1.0)
    rise = float(np.median(traces.rises)) if traces.places else _rise_by_lines(start, name, recording) or stated_rise
    places = pump.chamber_places
    marks_the_crank = recording.has_trigger or bool(traces.places)
    if not marks_the_crank and pump.is_evenly_phased:
        # Any cylinder can then be called the first.
        places = [place for place in places if place.cylinder == 1]
    vessels = [vessel for vessel, keys in start.case.vessels.items() if not keys.is_infinite]
    evidence: list[Evidence] = []
    with CylinderRig(start, name, rise) as rig:
        build, chambers, lines, zero = Build(), None, None, _zero_by_trigger(recording)
        past = baseline and _Baseline(rig, baseline, traces)
        if traces.places:
            tell("Reading the chambers", 0.1)
            with located(file=recording.file):
                build, chambers, faults = _fit(rig, traces, past.build if past else None, past.traces if past else None)
            zero = Zero(chambers.zero(faults), _ZERO_BY_CHAMBERS)
            evidence.append(chambers)
        tell("Trying each fault", 0.5)
        if recording.lines:
            lines = LineEvidence(start, name, rig, build, recording, zero, rise / stated_rise)
            if past:
                lines.learn(past.recording, past.zero, abs(past.recording.speed / recording.speed - 1))
            evidence.append(lines)
        if not evidence:
            problem = "no chamber in it swings between suction and delivery. Was the pump running on load?"
            if swinging(recording):
                problem = (
                    "the lines pulsate so much that its chambers show no edges. Add a sensor on the delivery line."
                )
            raise InputError(problem, file=recording.file)
        search = Search(evidence, suspects(rig, build, places, vessels))
    return Analysis(search, chambers, lines, rig, rise / stated_rise, marks_the_crank)


class _Baseline:
    """The healthy pump's build, and the zero of its recording."""

    def __init__(self, rig: CylinderRig, recording: Recording, now: ChamberTraces) -> None:
        self.recording, self.zero = recording, _zero_by_trigger(recording)
        by_place = {channel.sensor.chamber: channel for channel in swinging(recording)}
        if missing := [place for place in now.places if place not in by_place]:
            raise InputError(f"in it, {missing[0]} does not swing as a healthy chamber does.", file=recording.file)
        channels = [by_place[place] for place in now.places]
        self.traces, self.build = ChamberTraces(channels, rig.pump, has_trigger=recording.has_trigger), Build()
        if not now.places:
            return
        with located(file=recording.file):
            for _ in range(_MOST_FITS):
                evidence = ChamberEvidence(rig, self.build, self.traces, None)
                self.build = evidence.better_build([])
        self.zero = Zero(evidence.zero([]), _ZERO_BY_CHAMBERS)


def _fit(
    rig: CylinderRig, traces: ChamberTraces, known: Build | None, baseline: ChamberTraces | None
) -> tuple[Build, ChamberEvidence, list[Suspect]]:
    """The pump's build and its faults, each found with the other, from the chambers alone."""
    build = known or Build()
    for left in range(_MOST_FITS - 1, -1, -1):
        evidence = ChamberEvidence(rig, build, traces, baseline)
        faults = Search([evidence], suspects(rig, build, traces.places, ())).faults
        better = evidence.better_build(faults)
        if known or not left or (np.abs(np.subtract(better, build)) < _SETTLED * np.array(BUILD_SPREAD)).all():
            break
        build = better
    return build, evidence, faults


def _zero_by_trigger(recording: Recording) -> Zero:
    return Zero(0.0, TRIGGER_ERROR) if recording.has_trigger else Zero()


def _line_ripple(start: Start, name: str, recording: Recording) -> float:
    """At the delivery flange, in m: as recorded, or else as the case gives it."""
    outlet = start.case.network.ends[name].outlet
    recorded = [channel.heads for channel in recording.lines if channel.sensor.node(start.case) == outlet]
    [heads] = recorded[:1] or simulated_turn(start, name, [Sensor(name, name, 1.0, is_flow=False)])
    return float(np.ptp(np.quantile(heads, (0.05, 0.95))))


def _rise_by_lines(start: Start, name: str, recording: Recording) -> float | None:
    """From the first sensor that has most of the pump's pressure, if there is one."""
    suction, delivery = start.gauge_heads(name)
    for channel in recording.lines:
        if (expected := channel.sensor.steady_head(start)) > (suction + delivery) / 2:
            return max(float(channel.heads.mean()) + delivery - expected - suction, 1.0)
    return None
