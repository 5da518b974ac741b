"""For each sensor, the recorded turn beside the healthy and the diagnosed pump's, and the figures that sum them up."""

from collections.abc import Iterator
from math import degrees, tau

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.studies.base.turns import from_harmonics
from recipsim.studies.diagnosis.analysis import Analysis
from recipsim.studies.diagnosis.edges import FALL, MIDDLE, RISE, edges_of
from recipsim.studies.diagnosis.recording import Channel, Recording
from recipsim.summary import SensorReading

Curves = dict[str, Floats]


def readings(analysis: Analysis, recording: Recording) -> Iterator[tuple[SensorReading, Curves]]:
    """In the order of the recording's channels. A chamber's curves run along its own cylinder's angle."""
    lines = 0
    for channel in recording.channels:
        if channel.sensor.chamber:
            yield _of_a_chamber(analysis, channel)
        else:
            yield _of_a_line(analysis, channel, lines)
            lines += 1


def _of_a_chamber(analysis: Analysis, channel: Channel) -> tuple[SensorReading, Curves]:
    place, chambers = channel.sensor.chamber, analysis.chambers
    assert place
    curves = {"recorded_head": channel.from_angle(analysis.zero + analysis.rig.pump.crank_lags[place.cylinder - 1])}
    reading: SensorReading = {
        "place": channel.sensor.place,
        "cylinder": place.cylinder,
        "is_crank_end": place.is_crank_end,
    }
    if not chambers or place not in chambers.traces.places:
        return reading, curves
    at, end = chambers.traces.places.index(place), int(place.is_crank_end)
    recorded, shifts = edges_of(curves["recorded_head"]), chambers.own_shifts(analysis.faults)[at]
    healthy = chambers.healthy.heads[end]
    own = [cycle for fault in analysis.faults for cylinder, cycle in fault.cycles if cylinder == place.cylinder]
    diagnosed = max((cycle.heads[end] for cycle in own), key=lambda heads: np.ptp(heads - healthy), default=healthy)
    # The rig stands for no pipes, so its trace is stretched to the levels that this sensor reads.
    scale = (recorded.high - recorded.low) / ((model := edges_of(diagnosed)).high - model.low)
    curves["healthy_head"] = recorded.low + scale * (healthy - model.low)
    curves["diagnosed_head"] = recorded.low + scale * (diagnosed - model.low)
    reading["rise_deg"], reading["fall_deg"] = (degrees(recorded.angles[edge][MIDDLE] % tau) for edge in (RISE, FALL))
    reading["rise_late_deg"], reading["fall_late_deg"] = (degrees(shifts[edge][MIDDLE]) for edge in (RISE, FALL))
    return reading, curves


def _of_a_line(analysis: Analysis, channel: Channel, at: int) -> tuple[SensorReading, Curves]:
    match, mean, weight = analysis.line_match, channel.heads.mean(), analysis.rig.conditions.specific_weight
    assert match and analysis.lines
    first = (match.recorded - match.healthy)[at, :1]
    curves = {
        "recorded_head": channel.from_angle(match.zero),
        "healthy_head": mean + from_harmonics(match.healthy[at]),
        "diagnosed_head": mean + from_harmonics(match.diagnosed[at]),
        "first_order_head": mean + from_harmonics(first),
    }
    reading: SensorReading = {
        "place": channel.sensor.place,
        "pressure_pa": weight * float(mean),
        "ripple_pa": weight * analysis.lines.own_ripple(match.recorded[at]),
        "healthy_ripple_pa": weight * analysis.lines.own_ripple(match.healthy[at]),
        "first_order_pa": weight * 2 * float(abs(first[0])),
    }
    return reading, curves
