"""What the faults that were found leave unexplained. A recording with any of it is not that of a healthy pump."""

from collections.abc import Iterator
from math import radians, tau
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from recipsim.messages import Amount, Message
from recipsim.studies.base.turns import ANGLES, CELLS
from recipsim.studies.diagnosis.analysis import Analysis
from recipsim.studies.diagnosis.chambers import swinging
from recipsim.studies.diagnosis.edges import wrapped
from recipsim.studies.diagnosis.recording import Recording
from recipsim.studies.diagnosis.wording import edge_words
from recipsim.system.faults import ChamberPlace

# In units of their errors. The edges of a chamber that a fault explains miss by less than one.
_MOST_MISFIT = 2.5
# Of its swing. Between its edges, a sound chamber is nearer than this to the others.
_MOST_UNLIKENESS = 0.08
# In cells. That is judged on means over ten degrees, and at least so far from the edges, where valves ring.
_SMOOTHED = 20
# In units of its error. An order that is left with more is no accident.
_PLAIN = 4.0
# A fault explains the orders that like cylinders cancel if it leaves less than this share of their amplitude.
_MOST_LEFT = 0.6
# A line's own ripple is within this factor of the best plant's, unless the case is not that line.
_RIPPLE_FACTOR = 2.5


class Leftover(NamedTuple):
    """`place` is its chamber, if it has one. It takes the place of the findings that it `overrules`."""

    place: ChamberPlace | None
    evidence: str
    overrules: tuple[ChamberPlace | None, ...] = ()


def leftovers(analysis: Analysis, recording: Recording) -> Iterator[Leftover]:
    of_chambers = [*_still_chambers(recording), *_odd_chambers(analysis)]
    yield from of_chambers
    # A chamber that is beyond explaining is as much so in the lines.
    if not of_chambers:
        yield from _in_lines(analysis)


def _still_chambers(recording: Recording) -> Iterator[Leftover]:
    pumping = [channel.sensor.chamber for channel in swinging(recording)]
    for channel in recording.chambers:
        if (place := channel.sensor.chamber) not in pumping:
            low, high = (Amount(float(head), "head") for head in np.quantile(channel.heads, (0.1, 0.9)))
            evidence = Message(
                "The pressure in {place} stays between {low} and {high} gauge, so it does not pump. A valve is stuck "
                "open or gone, gas has locked it, or its sensor is shut off.",
                place=str(place),
                low=low,
                high=high,
            )
            yield Leftover(place, evidence, (place,))


def _odd_chambers(analysis: Analysis) -> Iterator[Leftover]:
    if not (chambers := analysis.chambers):
        return
    misfits, shifts = chambers.misfits(analysis.faults), chambers.own_shifts(analysis.faults)
    for place, misfit, shift in zip(chambers.traces.places, misfits, shifts, strict=True):
        if misfit > _MOST_MISFIT:
            evidence = f"In {place} the pressure {edge_words(shift)}, and no fault gives edges of that shape."
            yield Leftover(place, evidence, (place,))
    if not analysis.faults and misfits.max() <= _MOST_MISFIT:
        yield from _unlike_between_edges(analysis)


def _unlike_between_edges(analysis: Analysis) -> Iterator[Leftover]:
    """Only chambers that are evenly phased, and all else alike, meet the same pressures in the lines."""
    assert analysis.chambers
    traces, pump = analysis.chambers.traces, analysis.rig.pump
    if len(traces.places) < 2 or pump.acting == "double" or not pump.is_evenly_phased:
        return
    zero, shapes = analysis.chambers.zero([]), []
    for channel, edges, lag in zip(traces.channels, traces.edges, traces.lags, strict=True):
        heads = channel.from_angle(zero + lag)
        shapes.append(uniform_filter1d((heads - edges.low) / (edges.high - edges.low), _SMOOTHED, mode="wrap"))
    is_clear = (np.abs(wrapped(ANGLES[:, None] + zero - traces.angles.ravel())) > _SMOOTHED * tau / CELLS).all(axis=1)
    misses = np.where(is_clear, np.abs(shapes - np.median(shapes, axis=0)), 0.0)
    at, cell = np.unravel_index(misses.argmax(), misses.shape)
    if misses[at, cell] > _MOST_UNLIKENESS:
        # Of two chambers, either may be the odd one.
        place = traces.places[at] if len(shapes) > 2 else None
        evidence = Message(
            "At {angle:.0f}° of its own turn, the pressure in {place} is {miss} from that in the other chambers.",
            angle=ANGLES[cell] / radians(1),
            place=str(traces.places[at]),
            miss=Amount(float(misses[at, cell] * traces.rises[at]), "head", 2),
        )
        yield Leftover(place, evidence)


def _in_lines(analysis: Analysis) -> Iterator[Leftover]:
    if not (analysis.lines and (match := analysis.line_match)):
        return
    is_own, orders = analysis.lines.is_own, analysis.lines.orders
    unrecorded = tuple(place for place in analysis.rig.pump.chamber_places if place not in analysis.recorded_places)
    for at, channel in enumerate(analysis.lines.channels):
        place, left = channel.sensor.place, np.abs(match.recorded[at] - match.diagnosed[at])
        excess = np.where(is_own, 0.0, left / match.errors[at])
        seen = np.linalg.norm((match.recorded[at] - match.healthy[at])[~is_own])
        recorded, expected = (analysis.lines.own_ripple(own[at]) for own in (match.recorded, match.diagnosed))
        noise = _PLAIN * np.median(match.noise[at])
        is_missed = np.linalg.norm(left[is_own]) > _MOST_MISFIT * np.linalg.norm(match.errors[at][is_own])
        if excess.max() > _PLAIN and np.linalg.norm(left[~is_own]) > _MOST_LEFT * seen:
            evidence = Message(
                'The pressure at "{place}" swings by {swing} at order {order}, which no fault of a cylinder explains. '
                "A crank that turns unevenly can do that.",
                place=place,
                swing=Amount(2 * float(left[excess.argmax()]), "head", 2),
                order=int(orders[excess.argmax()]),
            )
            yield Leftover(None, evidence, unrecorded)
        elif is_missed and max(recorded, expected) > _RIPPLE_FACTOR * min(recorded, expected) + noise:
            evidence = Message(
                'The pump\'s own ripple at "{place}" is {recorded} peak to peak, but no likely plant gives that: the '
                "nearest gives {expected}. Check the speed, the sensor's place and scale, and the vessels.",
                place=place,
                recorded=Amount(recorded, "head", 2),
                expected=Amount(expected, "head", 2),
            )
            yield Leftover(None, evidence, () if analysis.chambers else (None,))
        elif channel.unsteady > max(np.linalg.norm(match.recorded[at]), noise):
            evidence = Message(
                'The pressure at "{place}" swings by {swing} out of step with the crank, which is more than the pump '
                "gives. Look for another machine, a valve that hunts, or hum in the signal.",
                place=place,
                swing=Amount(2 * channel.unsteady, "head", 2),
            )
            yield Leftover(None, evidence)
