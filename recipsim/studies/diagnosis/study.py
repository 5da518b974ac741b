"""Diagnose a running pump from a recording."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np

from recipsim.errors import InputError, SolveError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.traces import read_trace
from recipsim.messages import Message
from recipsim.models.transient.start import Start
from recipsim.result import Progress, Result
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.pump_cases import at_speed, chosen_pump, without_events
from recipsim.studies.base.storing import prepare, with_study
from recipsim.studies.base.turns import ANGLES
from recipsim.studies.diagnosis.analysis import Analysis, analyse
from recipsim.studies.diagnosis.chambers import swinging
from recipsim.studies.diagnosis.curves import readings
from recipsim.studies.diagnosis.leftovers import Leftover, leftovers
from recipsim.studies.diagnosis.limits import limits_of
from recipsim.studies.diagnosis.recording import Recording, folded
from recipsim.studies.diagnosis.search import Finding
from recipsim.studies.diagnosis.suspects import case_faults
from recipsim.studies.diagnosis.wording import evidence, parting_sensor
from recipsim.studies.run import run
from recipsim.summary import DiagnosedFault, DiagnosisStudy
from recipsim.system.case import Case
from recipsim.system.faults import ChamberPlace
from recipsim.system.table import written
from recipsim.units.kinds import RPM

_Source = PathLike | Mapping[str, Any]
# A baseline further than this share from the recording's speed is of another duty.
_SAME_DUTY = 0.1


def diagnose(
    case: Case | PathLike,
    recording: _Source,
    *,
    baseline: _Source | None = None,
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The faults that a recording shows, under "study", with the run of the case that has those of its cylinders.

    `recording` is a file, or a table of `file`, its `channels`, its `trigger` and any help that it needs. `baseline` is
    a recording of the healthy pump. Given as a file, it is read as the recording is.
    """
    case, notes = as_case(case), list[str]()
    keys = _keys(recording, {})
    with located(file=case.source):
        model = prepare(case, model, "elastic" if case.conditions.bulk_modulus else "rigid", output)
        case = without_events(case)
        name = chosen_pump(case, pump)
        case = _healthy(case, name, notes)
    now = folded(case, name, read_trace(keys, case.conditions, notes), notes)
    before = None
    if baseline is not None:
        before = folded(case, name, read_trace(_keys(baseline, keys), case.conditions, notes), notes)
        _check_baseline(now, before)
    with located(file=case.source), StudyProgress(progress, "") as tell:
        case = at_speed(case, [name], now.speed / RPM)
        analysis = analyse(start := Start(case, model), name, now, before, tell)
        study, curves = _study(analysis, start, name, now), {"angle": np.degrees(ANGLES)}
        tell("Running the diagnosed pump", 0.9)
        result = _run_diagnosed(case, name, model, analysis, notes)
    for number, (reading, own) in enumerate(readings(analysis, now), start=1):
        study["sensors"].append(reading)
        curves |= {f"sensor_{number}_{key}": values for key, values in own.items()}
    return with_study(result, study, curves, [*notes, *_warnings(analysis, now)], output)


def _keys(source: _Source, like: Mapping[str, Any]) -> Mapping[str, Any]:
    return source if isinstance(source, Mapping) else {**like, "file": str(source)}


def _healthy(case: Case, name: str, notes: list[str]) -> Case:
    """With real chambers and valves, and without the faults that it states."""
    pump, changes = case.pistons[name], dict[str, object]()
    if pump.faults:
        changes[f"{name}.faults"] = None
        notes.append(f"The diagnosis starts from a healthy pump, so {name}.faults is left out.")
    if not pump.design and not (pump.dead_volume is not None and pump.suction_valve and pump.delivery_valve):
        changes[f"{name}.design"] = design = "plunger" if pump.acting == "single" else "piston"
        notes.append(f'A diagnosis needs real chambers and valves, so {name}.design is taken as "{design}".')
    return case.replace(changes) if changes else case


def _check_baseline(now: Recording, before: Recording) -> None:
    with located(file=before.file, key="baseline"):
        if [one.sensor[1:] for one in now.channels] != [one.sensor[1:] for one in before.channels]:
            raise InputError("it must have the same channels as the recording, in the same order.")
        if abs(before.speed / now.speed - 1) > _SAME_DUTY:
            speeds = f"{before.speed / RPM:.4g} rpm, and the recording at {now.speed / RPM:.4g}"
            raise InputError(f"it is at {speeds}. They must be within {_SAME_DUTY:.0%}.")


def _study(analysis: Analysis, start: Start, name: str, recording: Recording) -> DiagnosisStudy:
    unexplained = list(leftovers(analysis, recording))
    overruled = {place for one in unexplained for place in one.overrules}
    findings = [one for one in analysis.findings if one.best.place not in overruled]
    faults = [_fault(analysis, one, name) for one in findings] + [_unexplained(one) for one in unexplained]
    limits = limits_of(analysis, start, name)
    verdict = "faulty" if findings else "unexplained" if faults else "inconclusive" if limits.doubts else "healthy"
    return {
        "kind": "diagnosis",
        "pump": name,
        "file": recording.file,
        "verdict": verdict,
        "speed_rpm": recording.speed / RPM,
        "turns": recording.turns,
        "marks_the_crank": analysis.marks_the_crank,
        "faults": faults,
        "hidden_loss": limits.hidden_loss,
        "not_checked": [*limits.doubts, *limits.unseen],
        "sensors": [],
    }


def _fault(analysis: Analysis, finding: Finding, pump: str) -> DiagnosedFault:
    named = [place for place in finding.places if place] if analysis.marks_the_crank else []
    cylinders = list(dict.fromkeys(place.cylinder for place in named))
    is_sure = len(cylinders) == 1 and finding.best.place is not None
    return {
        "kinds": finding.kinds,
        "cylinder": cylinders[0] if is_sure else None,
        "end": _end(analysis, named[0]) if is_sure and len(named) == 1 else None,
        "cylinders": cylinders,
        "is_of_whole_pump": finding.best.place is None,
        "vessel": finding.best.vessel or None,
        "flow_loss": finding.loss,
        "evidence": evidence(analysis, finding),
        "to_tell_apart": parting_sensor(analysis, finding, pump),
    }


def _end(analysis: Analysis, place: ChamberPlace) -> str | None:
    if analysis.rig.pump.acting != "double":
        return None
    return "crank" if place.is_crank_end else "head"


def _unexplained(leftover: Leftover) -> DiagnosedFault:
    place = leftover.place
    return {
        "kinds": [],
        "cylinder": place.cylinder if place else None,
        "end": "crank" if place and place.is_crank_end else None,
        "cylinders": [place.cylinder] if place else [],
        "is_of_whole_pump": False,
        "vessel": None,
        "flow_loss": None,
        "evidence": leftover.evidence,
        "to_tell_apart": None,
    }


def _run_diagnosed(case: Case, name: str, model: str, analysis: Analysis, notes: list[str]) -> Result:
    """Its warnings are of the case, and must not read as doubts of the diagnosis."""
    faults = [written(one) for fault in analysis.faults for one in case_faults(fault, analysis.rig.pump)]
    try:
        result = run(case.replace({f"{name}.faults": faults}) if faults else case, model=model)
    except SolveError as error:
        notes.append(Message("Only the mean flow of the diagnosed case is stored: {cause}", cause=error.message))
        result = run(case, model="steady")
    warnings = [Message("In the run of the diagnosed case: {text}", text=text) for text in result.summary["warnings"]]
    return replace(result, summary=result.summary | {"warnings": [*warnings]})


def _warnings(analysis: Analysis, recording: Recording) -> Iterator[str]:
    if swinging(recording) and not analysis.chambers:
        yield "The lines pulsate so much that the chambers show no edges, so only the lines were read."
    if recording.has_trigger and not analysis.marks_the_crank:
        yield (
            "The pump's own ripple shows that the trigger does not rise at crank angle 0, so no cylinder is named. "
            "Set it to rise as the first cylinder starts to suck."
        )
    if analysis.chambers and recording.has_trigger and not analysis.chambers.has_true_trigger:
        yield (
            f"By the chambers, the trigger rises at crank angle {-degrees(analysis.zero) % 360:.0f}°, and not at 0°. "
            "So it was used only for the speed."
        )
