"""Give each row of a trace its place in the run, by matching the trace to the simulation."""

from math import pi, tau
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import minimize

from recipsim.errors import InputError
from recipsim.kernels.compiler import Flags, Floats
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.messages import Amount, Message
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.studies.comparison.signals import Record, Signal
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# A trace with a wider gap could miss a whole valve event, so it does not count as a whole turn.
_WIDEST_GAP = pi / 6
# An induction motor slips by about this share, which a stated speed often leaves out.
_SPEED_UNCERTAINTY = 0.03
# A quarter of a degree apart, which is near enough for the finer search that follows.
_SHIFTS = 1440
# The rough search takes about one row for each shift, since more would tell it nothing.
_MOST_ROWS = 1500
# A shift this share of the way round from the best is another match, and not the flank of the same one.
_FAR = 0.03
# The zero is ambiguous if the misfit of another match is within this factor of the best, as noise could make it.
_NEARLY = 1.1
# In radians. A cam that starts gently seems to rest for a few degrees, which no trace against travel resolves anyway.
_LONGEST_DWELL = 0.2
# Half a degree apart, between which the angle of a travel is interpolated.
_ANGLES_A_STROKE = 361


class Alignment(NamedTuple):
    """A row's place is `raw` times `stretch`, less `zero`. `stride` is a shift that changes the match noticeably."""

    raw: Floats
    zero: float = 0.0
    stretch: float = 1.0
    stride: float = 0.1
    is_ambiguous: bool = False

    @property
    def places(self) -> Floats:
        return self.raw * self.stretch - self.zero

    @property
    def spacing(self) -> float:
        return float(np.median(np.abs(np.diff(self.raw))))

    @property
    def covers_a_turn(self) -> bool:
        angles = np.sort(self.places % tau)
        return bool(np.diff(angles, append=angles[0] + tau).max() <= _WIDEST_GAP)

    def misses(self, record: Record, signals: list[Signal]) -> list[Floats]:
        """For each channel, the simulated less the measured values."""
        pairs = zip(signals, record.values, strict=True)
        return [signal.like(self.places, len(values), self.spacing) - values for signal, values in pairs]


def is_placed(record: Record, alignment: Alignment, signal: Signal) -> Flags:
    """Near a dead centre, travel hardly tells the angle, nor even the stroke. And a run with an event has an end."""
    if not signal.is_periodic:
        return np.asarray(alignment.places <= signal.along[-1])
    return np.asarray((record.trace.axis != "travel") | (np.abs(np.sin(alignment.places)) > 0.15))


def is_free(record: Record) -> bool:
    """Whether its zero is still to be found."""
    return record.trace.axis != "travel" and not record.trace.marks_its_zero


def align(record: Record, pump: ReciprocatingPump | None, signals: list[Signal]) -> Alignment:
    trace = record.trace
    if pump and trace.axis == "travel":
        # The piston's own turning points are the dead centres. Travel may be counted from either end.
        ways = [Alignment(_angles_of_travel(sign * trace.along, pump)) for sign in (1, -1)]
        return min(ways, key=_Misfit(record, signals, ways[0]).of)
    origin = trace.zero if trace.zero is not None else trace.along.min() if trace.axis == "time" else 0.0
    raw = (trace.along - origin) * (pump.first_speed if pump and trace.axis == "time" else 1.0)
    if record.turns:
        raw = tau * record.turns.phase_at(trace.along)
    first = Alignment(raw, stride=0.1 if pump else _time_to_change(signals[0]))
    misfit = _Misfit(record, signals, first)
    # Over more than a turn, a clock also tells how far the pump ran from its stated speed.
    finds_speed = bool(pump and trace.axis == "time" and np.ptp(raw) > 1.5 * tau and not record.turns)
    stretches = 1 + _SPEED_UNCERTAINTY * np.linspace(-1, 1, 2 * int(np.ptp(raw) / 4) + 3) if finds_speed else np.ones(1)
    rough = [first._replace(stretch=stretch) for stretch in stretches]
    if is_free(record):
        rough = [misfit.best_shift(one) for one in rough]
    best = min(rough, key=misfit.of)

    def moved(step: Floats) -> Alignment:
        zero = best.zero + step[0] * best.stride if is_free(record) else best.zero
        stretch = best.stretch + step[1] / 10 / np.ptp(raw) if finds_speed else best.stretch
        return best._replace(zero=zero, stretch=stretch)

    options = {"initial_simplex": 0.2 * np.array(((0, 0), (1, 0), (0, 1))), "xatol": 1e-3}
    return moved(minimize(lambda step: misfit.of(moved(step)), (0, 0), method="Nelder-Mead", options=options).x)


def _time_to_change(signal: Signal) -> float:
    """About a tenth of a radian of its main swing."""
    travelled = np.abs(np.diff(signal.values)).sum() / (np.ptp(signal.values) or 1.0)
    return float(np.ptp(signal.along) / max(travelled, 1.0) / 30)


class _Misfit:
    """Each channel counts by its own spread. Over a whole turn, a sensor's zero does not count."""

    def __init__(self, record: Record, signals: list[Signal], first: Alignment) -> None:
        self._signals, self._middles = signals, [values.mean(axis=0) for values in record.values]
        self._is_whole = signals[0].is_periodic and first.covers_a_turn

    def of(self, alignment: Alignment, every: int = 1) -> float:
        places, total = alignment.places[::every], 0.0
        for signal, middle in zip(self._signals, self._middles, strict=True):
            misses = signal.at(places) - middle[::every]
            total += (misses.var() if self._is_whole else np.mean(misses**2)) / (middle.var() or 1.0)
        return float(np.sqrt(total))

    def best_shift(self, alignment: Alignment) -> Alignment:
        signal, places = self._signals[0], alignment.places
        if self._is_whole:
            return alignment._replace(zero=self._by_correlation(places))
        zeros = np.linspace(0, tau, _SHIFTS, endpoint=False)
        if not signal.is_periodic:
            low, high = min(places.max() - signal.along[-1], 0.0) - signal.along[-1] / 10, places.max()
            zeros = np.linspace(low, high, int(np.clip(2 * (high - low) / alignment.stride, _SHIFTS, 20 * _SHIFTS)))
        every = len(places) // _MOST_ROWS + 1
        misfits = np.array([self.of(alignment._replace(zero=zero), every) for zero in zeros])
        apart = np.abs(np.arange(len(zeros)) - misfits.argmin()) / len(zeros)
        rival = misfits[np.minimum(apart, 1 - apart) > _FAR].min()
        return alignment._replace(zero=zeros[misfits.argmin()], is_ambiguous=bool(rival < _NEARLY * misfits.min()))

    def _by_correlation(self, places: Floats) -> float:
        grid, spectrum = np.linspace(0, tau, _SHIFTS // 2, endpoint=False), np.zeros(_SHIFTS // 4 + 1, complex)
        for signal, middle in zip(self._signals, self._middles, strict=True):
            measured = np.interp(grid, places % tau, middle, period=tau)
            spectrum += np.fft.rfft(measured) * np.fft.rfft(signal.at(grid)).conj() / (middle.var() or 1.0)
        return float(grid[np.fft.irfft(spectrum).argmax()])


def _angles_of_travel(travel: Floats, pump: ReciprocatingPump) -> Floats:
    if abs(np.ptp(travel) / pump.stroke - 1) > 0.1:
        raise InputError(
            Message(
                "the trace's travel spans {travel}, but the stroke is {stroke}.",
                travel=Amount(float(np.ptp(travel)), "size", 4),
                stroke=Amount(pump.stroke, "size", 4),
            )
        )
    steps = np.diff(travel)
    if np.median(np.abs(steps)) > 0.15 * pump.stroke or (steps >= 0).all() or (steps <= 0).all():
        raise InputError(
            "the rows of a trace against travel must be in the order of time, which tells the strokes apart."
        )
    law = stroke_law(pump)
    if max(map(law.dwell, (SUCTION, DELIVERY))) > _LONGEST_DWELL:
        raise InputError(
            "this pump's piston rests, so its travel does not tell the angle. Give the trace against time."
        )
    turns = max(int(np.count_nonzero(np.diff(travel > np.median(travel)))) // 2, 1)
    smooth = uniform_filter1d(travel, max(len(travel) // (60 * turns), 1), mode="nearest")
    centred = travel - (smooth.min() + smooth.max() - pump.stroke) / 2
    out, back = law.strokes
    # Each from the head end outwards, so that the travel rises.
    sweeps = np.linspace(out.start, out.end, _ANGLES_A_STROKE), np.linspace(back.end, back.start, _ANGLES_A_STROKE)
    outward, inward = (np.interp(centred, [law.at(angle)[0] for angle in sweep], sweep) for sweep in sweeps)
    angles = np.where(np.gradient(smooth) >= 0, outward, inward)
    return np.asarray(np.where(angles > tau, angles - tau, angles))
