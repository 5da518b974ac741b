"""Follow a crank through a recording, turn by turn, and fold the turns onto one."""

from collections.abc import Sequence
from math import tau
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import make_interp_spline

from recipsim.errors import InputError
from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Complexes, Floats
from recipsim.models.reciprocating.revolution import revolve
from recipsim.studies.base.sensors import Sensor
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.units.kinds import RPM

# A turn is cut into cells of half a degree, which follow the sharpest edge that a usual sensor does.
CELLS = 720
# The angle at the middle of each cell.
ANGLES = (np.arange(CELLS) + 0.5) * tau / CELLS
# With fewer, nothing shows that a recording repeats.
FEWEST_TURNS = 2
# A chamber's trace or a trigger shows its speed plainly, so it is sought within this factor of the stated one.
_WIDE = 4.0
# In a line, the fourth order at one speed is the third at a third more. So the speed must be known better than that.
_NARROW = 1.15
# The speed is first sought in so many turns, over which it has hardly drifted.
_FIRST_TURNS = 12
# Of the orders that a pump's flow has, these few strongest mark its speed.
_MARKING_ORDERS = 4
# The orders by which one turn is matched with another. Higher ones differ too much between turns.
_MATCHED_ORDERS = 40
# Each turn's match moves the expected length of the next by this share, so that one noisy turn does little harm.
_TRUST = 0.3
# A drive's speed wanders over more turns than this, so what varies faster is noise.
_SMOOTHED_TURNS = 5
# A turn with a wider gap between two samples may have missed an edge.
_WIDEST_GAP = np.radians(10)
# Of a turn. A trigger that rises further than this from its time has not marked the same crank angle.
_STRAY_MARK = 0.15


class Turns(NamedTuple):
    """The crank's phase, in turns, at some times. Between and beyond them its speed is even."""

    times: Floats
    phases: Floats

    def phase_at(self, times: Floats) -> Floats:
        return np.asarray(make_interp_spline(self.times, self.phases, k=1)(times))

    def time_at(self, phases: Floats) -> Floats:
        return np.asarray(make_interp_spline(self.phases, self.times, k=1)(phases))

    def mean_speed(self, time: Floats) -> float:
        """In rad/s."""
        ends = time[[0, -1]]
        return float(tau * np.ptp(self.phase_at(ends)) / np.ptp(ends))


def follow(trace: Trace, sensors: Sequence[Sensor], pump: ReciprocatingPump) -> Turns:
    """Through a trace against time. If that marks its zero, whole phases are at crank angle 0."""
    if trace.marks is not None:
        return _follow_marks(trace.marks, pump)
    signals = np.array([channel.values.mean(axis=0) for channel in trace.channels])
    if in_chambers := [at for at, sensor in enumerate(sensors) if sensor.chamber]:
        # Scaled by its own spread, a chamber that hardly swings would be all noise.
        spreads = signals[in_chambers].std(axis=1)
        signals = signals[in_chambers][spreads > spreads.max() / 2]
    turns = _follow_signals(trace.along, signals, pump, has_chamber=bool(in_chambers))
    if trace.zero is None:
        return turns
    return turns._replace(phases=turns.phases - turns.phase_at(np.array(trace.zero)))


def _follow_marks(marks: Floats, pump: ReciprocatingPump) -> Turns:
    """From a trigger that rises once a turn. It may have missed some."""
    if len(marks) < 2:
        raise InputError("it rises fewer than two times. Record at least two turns.", key="trigger")
    usual = float(np.median(steps := np.diff(marks)))
    if not 1 / _WIDE < tau / usual / pump.first_speed < _WIDE:
        raise InputError(
            f"it rises {60 / usual:.4g} times a minute, but the pump's speed is {pump.first_speed / RPM:.4g} rpm. "
            "It must rise once in each turn of the crank.",
            key="trigger",
        )
    turns = np.maximum(np.round(steps / usual), 1)
    if (is_stray := np.abs(steps / usual - turns) > _STRAY_MARK).any():
        stray = marks[1:][is_stray][0]
        raise InputError(f"its pulses are uneven, first at {stray:.6g} s. It must rise once a turn.", key="trigger")
    phases = np.append(0.0, np.cumsum(turns))
    whole = np.arange(phases[-1] + 1)
    return Turns(_smoothed(make_interp_spline(phases, marks, k=min(len(marks) - 1, 3))(whole)), whole)


def _follow_signals(time: Floats, signals: Floats, pump: ReciprocatingPump, *, has_chamber: bool) -> Turns:
    """From the signals' own repetition, with phase 0 near their start. `signals` has a row for each channel."""
    signals = (signals - signals.mean(axis=1, keepdims=True)) / signals.std(axis=1, keepdims=True)
    period, cells = _first_period(time, signals, pump, has_chamber), CellMeans(time, signals)
    if np.ptp(time) < FEWEST_TURNS * period:
        raise InputError(f"it holds {np.ptp(time) / period:.2g} turns of the pump. Record at least {FEWEST_TURNS}.")
    turns = _track(cells, time, period)
    for _ in range(2):
        turns = _refined(cells, turns)
    return turns


def fold(time: Floats, signals: Floats, turns: Turns) -> Floats:
    """The mean in each cell of each turn, by channel, turn and cell. Slow wander is taken out, and the mean kept."""
    first, last = turns.phase_at(time[[0, -1]])
    start = int(np.ceil(first * CELLS))
    edges = turns.time_at((start + np.arange(int(last - start / CELLS) * CELLS + 1)) / CELLS)
    values = CellMeans(time, signals).between(edges).reshape(len(signals), -1, CELLS)
    steps = np.diff(time)
    is_gap = steps > max(_WIDEST_GAP / turns.mean_speed(time), 3 * np.median(steps))
    starts, ends = edges[:-1:CELLS, None], edges[CELLS::CELLS, None]
    whole = np.flatnonzero(~((time[:-1][is_gap] < ends) & (time[1:][is_gap] > starts)).any(axis=1))
    values = values[:, whole]
    if len(whole) > 1:
        means = values.mean(axis=2)
        wander = make_interp_spline(whole + 0.5, means, k=1, axis=1)(whole[:, None] + ANGLES / tau)
        values = values - wander + means.mean(axis=1)[:, None, None]
    return np.roll(values, start, axis=2)


def mean_turn(time: Floats, signals: Floats, speed: float) -> Floats:
    """The cells of a simulated run that starts at time 0, averaged over its whole turns."""
    turns = max(int(time[-1] * speed / tau + 0.01), 1)
    values = CellMeans(time, signals).between(np.linspace(0, turns * tau / speed, turns * CELLS + 1))
    return np.asarray(values.reshape(len(signals), turns, CELLS).mean(axis=1))


def harmonics(values: Floats, count: int) -> Complexes:
    """The complex amplitudes of orders 1 to `count` in the cells of a turn, along the last axis."""
    orders = np.arange(1, count + 1)
    return np.asarray(2 / CELLS * np.fft.rfft(values)[..., orders] * np.exp(-1j * orders * ANGLES[0]))


def from_harmonics(amplitudes: Complexes) -> Floats:
    """The cells of a turn that has these orders, from 1."""
    return np.asarray((amplitudes @ np.exp(1j * np.outer(np.arange(1, len(amplitudes) + 1), ANGLES))).real)


class CellMeans:
    """The mean of each signal between any two times, at a cost that does not grow with the samples between them."""

    def __init__(self, time: Floats, signals: Floats) -> None:
        self._time, self._signals = time, signals
        self._sums = cumulative_trapezoid(signals, time, initial=0)

    def between(self, edges: Floats) -> Floats:
        time, signals = self._time, self._signals
        before = np.clip(time.searchsorted(edges) - 1, 0, len(time) - 2)
        since = edges - time[before]
        # Beyond its ends, a signal is held at its last value.
        inside = np.clip(edges, time[0], time[-1]) - time[before]
        slopes = (signals[:, before + 1] - signals[:, before]) / (time[before + 1] - time[before])
        sums = self._sums[:, before] + signals[:, before] * since + slopes * inside * (since - inside / 2)
        return np.asarray(np.diff(sums) / np.diff(edges))


def _first_period(time: Floats, signals: Floats, pump: ReciprocatingPump, has_chamber: bool) -> float:
    """That whose orders hold most of the spectrum."""
    stated, reach = tau / pump.first_speed, _WIDE if has_chamber else _NARROW
    span = min(np.ptp(time), _FIRST_TURNS * stated)
    count = int(CELLS * span / stated) + 2
    values = CellMeans(time, signals).between(time[0] + np.linspace(0, span, count + 1))
    windowed = (values - values.mean(axis=1, keepdims=True)) * np.hanning(count)
    spectrum = np.abs(np.fft.rfft(windowed, 16 * count)).sum(axis=0)
    frequencies = np.fft.rfftfreq(16 * count, span / count)
    orders = np.arange(1, _MARKING_ORDERS + 1)
    weights = 1 / np.sqrt(orders)
    if not has_chamber:
        # Unlike cylinders put the first two orders into a line as well.
        strongest = 1 + np.argsort(-revolve(pump).harmonics)[:_MARKING_ORDERS]
        weights = np.ones(len(orders := np.union1d((1, 2), strongest)))
    trials = np.geomspace(1 / reach, reach, int(4000 * np.log(reach))) / stated
    return float(1 / trials[(np.interp(np.outer(trials, orders), frequencies, spectrum) @ weights).argmax()])


def _track(cells: CellMeans, time: Floats, period: float) -> Turns:
    """Each turn is expected as long as the last, and then matched with those before it."""

    def turn_from(start: float) -> Complexes:
        return _without_slope(cells.between(start + np.linspace(0, period, CELLS + 1)))

    start = float(time[0])
    template, middles = turn_from(start), [start + period / 2]
    # The last may reach a little past the end, or a recording of two turns might give only one.
    while (start := start + period) + 0.98 * period <= time[-1]:
        lateness = period * _shifts(turn_from(start)[None], template)[0]
        middles.append(start + lateness + period / 2)
        start, period = start + lateness, period + _TRUST * lateness
        if start + period <= time[-1]:
            template = template + _TRUST * (turn_from(start) - template)
    if len(middles) == 1:
        middles.append(middles[0] + period)
    return Turns(_smoothed(np.array(middles)), np.arange(len(middles), dtype=float) + 0.5)


def _refined(cells: CellMeans, turns: Turns) -> Turns:
    """Each turn is matched with the mean of all."""
    edges = turns.time_at(np.arange(len(turns.times) * CELLS + 1) / CELLS)
    values = cells.between(edges).reshape(-1, len(turns.times), CELLS)
    each = _without_slope(values.swapaxes(0, 1))
    return turns._replace(times=_smoothed(turns.time_at(turns.phases + _shifts(each, each.mean(axis=0)))))


def _without_slope(values: Floats) -> Complexes:
    """The harmonics of a turn. One that is cut a little long or short ends away from its start, which is taken out."""
    return harmonics(values - (values[..., -1:] - values[..., :1]) * ANGLES / tau, _MATCHED_ORDERS)


def _shifts(turns: Complexes, template: Complexes) -> Floats:
    """The share of a turn by which each is late. Within half a wave of the strongest order, no other match lies."""
    orders = np.arange(1, _MATCHED_ORDERS + 1)
    strongest = orders[(np.abs(template) ** 2).sum(axis=0).argmax()]
    trials = np.linspace(-0.4, 0.4, 1601) / max(strongest, 3)
    match = ((turns * template.conj()).sum(axis=1) @ np.exp(1j * tau * np.outer(orders, trials))).real
    return np.asarray(trials[match.argmax(axis=1)])


def _smoothed(times: Floats) -> Floats:
    # It takes a second to import, which a short trace need not wait for.
    from scipy.signal import savgol_filter

    return np.asarray(savgol_filter(times, _SMOOTHED_TURNS, 3)) if len(times) > _SMOOTHED_TURNS else times
