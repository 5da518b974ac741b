"""Lay measured traces over the simulation."""

from collections.abc import Mapping, Sequence
from math import ceil, tau
from os import PathLike as AnyPath
from typing import Any

import numpy as np

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.traces import Trace, read_trace
from recipsim.kernels.compiler import Floats
from recipsim.result import Progress, Result
from recipsim.studies.base.pump_cases import named_pump, periodic_case
from recipsim.studies.base.sensors import find_sensor, measured_values, recording
from recipsim.studies.base.storing import prepare, with_study
from recipsim.studies.base.turns import follow
from recipsim.studies.comparison.alignment import align
from recipsim.studies.comparison.fitting import Fitter
from recipsim.studies.comparison.overlay import Overlay
from recipsim.studies.comparison.signals import Record, signals_of
from recipsim.studies.run import run
from recipsim.summary import CompareStudy
from recipsim.system.case import Case

_Source = PathLike | Mapping[str, Any]
# Enough to draw a front sharply, and few enough for a fit to keep those of every trial.
_SAMPLES_OF_A_SURGE = 20_000
# Over fewer turns a speed has not drifted, and the match with the simulation finds it better than the trace alone.
_FOLLOWED_TURNS = 4
# Folded onto one turn, so many rows put over a hundred in each degree. More only slow a fit and swell its file.
_MOST_ROWS = 50_000


def compare(
    case: Case | PathLike,
    trace: _Source | Sequence[_Source],
    *,
    fit: Sequence[str] = (),
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The run, with its comparison to the measurements under "study".

    `trace` is a file, or a table of `file`, its place and any help that it needs, or a list of those. The keys in
    `fit` are first estimated by least squares, starting from the case's own values.
    """
    case, notes = as_case(case), list[str]()
    sources = [trace] if isinstance(trace, str | AnyPath | Mapping) else list(trace)
    if not sources:
        raise InputError("name at least one file.", key="trace")
    tables = [source if isinstance(source, Mapping) else {"file": str(source)} for source in sources]
    traces = [read_trace(table, case.conditions, notes) for table in tables]
    with located(file=case.source):
        model = prepare(case, model, "elastic" if case.has_events else "rigid", output)
        pump = named_pump(case, pump) if case.pistons or not case.has_events else None
        records = [_record(case, one, pump) for one in traces]
        case, crank = (_through_the_event(case, traces), None) if case.has_events else (periodic_case(case), pump)
        points = recording(case, [sensor for record in records for sensor in record.sensors])
        case = case.replace({f"output.{key}": value for key, value in points.items()})
        fitter = Fitter(case, model, crank, records, [fit] if isinstance(fit, str) else list(fit), progress)
        estimates = fitter.fit(notes) if fit else {}
        result = run(fitter.case, model=model)
    overlays = []
    for at, (record, signals) in enumerate(zip(records, signals_of(result, crank, records), strict=True)):
        alignment = fitter.alignments[at] if fit else align(record, result.case.pistons.get(crank or ""), signals)
        overlays.append(Overlay(result, crank, record, signals, alignment))
    study, curves = _findings(overlays, crank)
    study["fitted"], study["confounded"] = estimates, fitter.confounded
    return with_study(result, study, curves, [*notes, *(text for one in overlays for text in one.warnings())], output)


def _record(case: Case, trace: Trace, pump: str | None) -> Record:
    with located(file=trace.file):
        if case.has_events and trace.axis != "time":
            raise InputError(f"the case has an event, so the trace must be against time, not {trace.axis}.")
        sensors = [find_sensor(case, channel, pump) for channel in trace.channels]
        turns = None
        if pump and not case.has_events and _is_followed(trace, case.pistons[pump].first_speed):
            turns = follow(trace, sensors, case.pistons[pump])
            trace = _thinned(trace)
        pairs = zip(sensors, trace.channels, strict=True)
        return Record(trace, sensors, [measured_values(case, *pair) for pair in pairs], turns)


def _is_followed(trace: Trace, speed: float) -> bool:
    is_long = float(np.ptp(trace.along)) * speed > _FOLLOWED_TURNS * tau
    return trace.axis == "time" and (is_long or trace.marks is not None)


def _thinned(trace: Trace) -> Trace:
    every = ceil(len(trace.along) / _MOST_ROWS)
    channels = [channel._replace(values=channel.values[:, ::every]) for channel in trace.channels]
    return trace._replace(along=trace.along[::every], channels=channels)


def _through_the_event(case: Case, traces: list[Trace]) -> Case:
    """Without a stated duration, the run lasts as long as the traces."""
    spans = [one.along.max() - (one.along.min() if one.zero is None else one.zero) for one in traces]
    duration = case.run.duration or 1.1 * float(np.max(spans))
    if duration <= 0:
        raise InputError("the whole trace lies before this.", key="start")
    return case.replace({"output": {"interval": duration / _SAMPLES_OF_A_SURGE}, "run.duration": duration})


def _findings(overlays: list[Overlay], pump: str | None) -> tuple[CompareStudy, dict[str, Floats]]:
    """The figures at the top are those of the chamber, over a whole turn if any trace has one."""
    channels = [(one, index) for one in overlays for index in range(len(one.record.sensors))]
    matches, drawn = [one.match(index) for one, index in channels], [one.curves(index) for one, index in channels]
    curves = {f"channel_{at}_{name}": values for at, own in enumerate(drawn, start=1) for name, values in own.items()}
    in_chamber = [
        at
        for at, (one, index) in enumerate(channels)
        if one.record.sensors[index].in_first_chamber and one.record.sensors[index].component == pump
    ]
    whole = [at for at in in_chamber if channels[at][0].alignment.covers_a_turn]
    main = (whole or in_chamber or [0])[0]
    overlay, match, own = channels[main][0], matches[main], drawn[main]
    measured = simulated = None
    if in_chamber:
        curves |= {"trace_angle": own["angle"], "trace_travel": overlay.travel(own["angle"]), "trace_head": own["head"]}
        simulated = overlay.work(own["simulated_angle"], own["simulated_head"])
        measured = overlay.work(own["angle"], own["head"]) if whole else None
    return {
        "kind": "compare",
        "pump": pump,
        "axis": overlay.record.trace.axis,
        "dead_centre_deg": match.get("dead_centre_deg"),
        "dead_centre_s": match.get("dead_centre_s"),
        "speed_rpm": overlay.speed_rpm,
        "measured_work_j": measured,
        "simulated_work_j": simulated,
        "work_difference_j": None if measured is None or simulated is None else measured - simulated,
        "rms_difference_pa": match.get("rms_difference_pa"),
        "channels": matches,
        "fitted": {},
        "confounded": [],
    }, curves
