"""The evidence for a fault in a plain sentence, and the sensor that would tell it from its rivals."""

from math import degrees, pi, tau

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.messages import Amount, Message, joined
from recipsim.studies.diagnosis.analysis import Analysis
from recipsim.studies.diagnosis.edges import FALL, MIDDLE, RISE
from recipsim.studies.diagnosis.search import Finding
from recipsim.studies.diagnosis.suspects import FLAT_DAMPENER, STARVED, TWIN_LEAKS
from recipsim.system.faults import ChamberPlace

# In radians. An edge that has moved by less is on time.
_ON_TIME = np.radians(0.5)
_TWINS = set(TWIN_LEAKS)
_IN_A_CHAMBER = {
    "suction_leak": "so liquid leaves the chamber while it is under pressure",
    "piston_leak": "so liquid leaves the chamber while it is under pressure",
    "delivery_leak": "so liquid runs back into the chamber from the delivery line",
    "gas": "and the feet of both edges are round, as when gas is squeezed",
    "late_suction_valve": "and the rise is sharp, as when a valve shuts on a piston that is already moving",
    "late_delivery_valve": "and the fall is sharp, as when a valve shuts on a piston that is already moving",
    STARVED: "and the rise is sharp, as when the piston first has a cavity to close",
}
_IN_A_LINE = {
    "suction_leak": "on the delivery stroke",
    "piston_leak": "on the delivery stroke",
    "delivery_leak": "on the suction stroke",
    "gas": "at the start of the delivery stroke",
    "late_suction_valve": "at the start of the delivery stroke",
    "late_delivery_valve": "at the start of the suction stroke",
}


def evidence(analysis: Analysis, finding: Finding) -> str:
    fault, chambers = finding.best, analysis.chambers
    if chambers and fault.kind != FLAT_DAMPENER and fault.place in (None, *chambers.traces.places):
        return _of_chambers(analysis, finding)
    return _of_the_pumps_orders(analysis, finding) if fault.place is None else _of_the_first_order(analysis, finding)


def edge_words(shifts: Floats) -> str:
    """From the shifts of a chamber's angles."""
    moves = []
    for verb, edge in (("rises", RISE), ("falls", FALL)):
        shift = shifts[edge][MIDDLE]
        when = f"{abs(degrees(shift)):.1f}° {'late' if shift > 0 else 'early'}" if abs(shift) > _ON_TIME else "on time"
        moves.append(f"{verb} {when}")
    return " and ".join(moves)


def _of_chambers(analysis: Analysis, finding: Finding) -> str:
    chambers, fault = analysis.chambers, finding.best
    assert chambers
    shifts, places = chambers.own_shifts(analysis.faults), chambers.traces.places
    if fault.place:
        where, own = f"In {fault.place}", shifts[places.index(fault.place)]
    else:
        where, own = "In every chamber that was recorded" if len(places) > 1 else f"In {places[0]}", shifts.mean(axis=0)
    sentence = f"{where} the pressure {edge_words(own)}, {_IN_A_CHAMBER[fault.kind]}."
    if fault.kind != STARVED:
        return sentence
    low = Amount(float(chambers.traces.lows.mean()), "head", 2)
    return Message("{sentence} The suction stroke is at {low} gauge.", sentence=sentence, low=low)


def _of_the_first_order(analysis: Analysis, finding: Finding) -> str:
    match, place = analysis.line_match, finding.best.place
    assert analysis.lines and match and place
    change = (match.recorded - match.healthy)[:, 0]
    at = int(np.abs(change / match.healthy_errors[:, 0]).argmax())
    is_delivery = abs(match.impedances[DELIVERY, at, 0]) >= abs(match.impedances[SUCTION, at, 0])
    parts: list[str] = [
        Message(
            'The pressure at "{place}" swings by {swing} once in each turn, which {healthy} not give.',
            place=analysis.lines.channels[at].sensor.place,
            swing=Amount(2 * abs(change[at]), "head", 2),
            healthy="the healthy pump would" if analysis.lines.is_own[0] else "like cylinders would",
        )
    ]
    if is_delivery:
        centre = (pi - np.angle(change[at] / match.impedances[DELIVERY, at, 0])) % tau
        stroke = _IN_A_LINE[finding.best.kind]
        if analysis.marks_the_crank:
            parts.append(f"That is a flow missing around crank angle {degrees(centre):.0f}°: {stroke} of {place}.")
        else:
            parts.append(f"Against the pump's own ripple, that is a flow missing {stroke} of one cylinder.")
    return joined(parts, " ")


def _of_the_pumps_orders(analysis: Analysis, finding: Finding) -> str:
    match, lines = analysis.line_match, analysis.lines
    assert match and lines
    at = int(np.abs((match.diagnosed - match.healthy) / match.healthy_errors).max(axis=1).argmax())
    recorded, healthy = (lines.own_ripple(own[at]) for own in (match.recorded, match.healthy))
    cause = "the flow of chambers that start to deliver late"
    if finding.best.vessel:
        cause = f'a line on which "{finding.best.vessel}" holds next to no gas'
    elif finding.best.kind != STARVED:
        cause = "this fault in every chamber"
    return Message(
        'The pump\'s own ripple at "{place}" is {recorded} peak to peak, where the healthy plant gives {healthy}. '
        "Its shape fits {cause} best.",
        place=lines.channels[at].sensor.place,
        recorded=Amount(recorded, "head", 2),
        healthy=Amount(healthy, "head", 2),
        cause=cause,
    )


def parting_sensor(analysis: Analysis, finding: Finding, pump: str) -> str | None:
    """What would tell its kinds or its cylinders apart, if this recording does not."""
    recorded, kinds, advice = analysis.recorded_places, set(finding.kinds), []
    unread = [place for place in finding.places if place and place not in recorded]
    if unread and not analysis.marks_the_crank and analysis.rig.pump.cylinders > 1:
        advice.append("A trigger on the crank would name the cylinder.")
    has_rival_places = len(finding.places) > 1 and analysis.marks_the_crank
    if has_rival_places or (len(kinds) > 1 and kinds != _TWINS):
        advice.append(_in_chambers(unread, recorded, analysis, pump))
    if kinds >= _TWINS:
        advice.append(
            f'Only a valve leaks back into the suction, so a sensor at "{pump}:inlet" would tell it from the piston. '
            "So would liquid at the packing."
        )
    return " ".join(advice) or None


def _in_chambers(unread: list[ChamberPlace], recorded: list[ChamberPlace], analysis: Analysis, pump: str) -> str:
    if unread and analysis.marks_the_crank:
        return f"A sensor in {' or '.join(map(str, unread))} would settle which it is."
    if not recorded:
        return "A sensor in each chamber would settle which it is."
    return f'A sensor at "{pump}:inlet", or a baseline of the healthy pump, would settle which it is.'
