"""What linear acoustics foresees of a pump's pulsation, along a scan of its speed or of the wave speeds.

This only says where to look. The model in time gives every verdict.
"""

from collections.abc import Collection, Mapping
from functools import cached_property
from math import log, tau
from typing import NamedTuple

import numpy as np

from recipsim.hydraulics.institute import pulsation_limit
from recipsim.kernels.compiler import Complexes, Floats, Integers
from recipsim.models.reciprocating.standstill import cracking_head
from recipsim.models.transient.acoustics.network import Acoustics
from recipsim.models.transient.start import Start
from recipsim.studies.base.worst_phase import LoneRun
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.units.kinds import RPM

# The ratio of neighbouring points of a scan. The sharpest resonance of a real pipe is three times as wide.
STEP = 1e-3
# In Hz. Above it, a pump's harmonics are faint, and hang on details of its valves that no datasheet gives.
_HIGHEST_FREQUENCY = 200.0
# The kinks in a chamber's flow give harmonics that fall as the square of their order, so to 1 % by the tenth.
_ORDERS_A_CHAMBER = 10
# So that a fast simplex still shows the ringing of its valves.
_FEWEST_ORDERS = 24
# A harmonic needs this many samples in its period to have its true strength.
_SAMPLES_A_WAVE = 6
# Of the strongest harmonic. A fainter one is what rounding leaves of an order that like cylinders cancel.
_FAINTEST = 1e-3
# Samples of a forecast head for each harmonic in it, which find its lowest within 30 % of the highest harmonic.
_SAMPLES_A_HARMONIC = 4
# In m. It keeps a share of a margin finite where the mean flow alone has taken it.
_LEAST_MARGIN = 1e-3


class Pulses(NamedTuple):
    """The flow of a group of locked pumps into each of their flanges, as a complex amplitude for each order."""

    rpm: float
    orders: Integers
    flows: dict[str, Complexes]


def highest_order(pump: ReciprocatingPump) -> int:
    """Of the harmonics that are judged. A slow pump rings its pipes at very high orders, so frequency counts too."""
    by_chambers = _ORDERS_A_CHAMBER * pump.cylinders * len(pump.chamber_areas)
    return int(max(_FEWEST_ORDERS, by_chambers, _HIGHEST_FREQUENCY * tau / pump.first_speed))


def pulses_of(lone: LoneRun, *, most_harmonics: int | None = None, highest_order: int | None = None) -> Pulses:
    """From a run that recorded its pumps at every step."""
    start, (time, series) = lone.run.start, lone.samples.whole()
    rpm = next(iter(start.pistons.values())).first_speed / RPM
    turns = max(round(time[-1] * rpm / 60), 1)
    flows: dict[str, Complexes] = {}
    for name in start.pistons:
        for flange, quantity, sign in zip(start.case.network.ends[name], ("inlet_flow", "flow"), (-1, 1), strict=True):
            # A run of one sector is repeated through the cycle.
            samples = np.resize(series[f"{name}.{quantity}"][1:], max(len(time) - 1, lone.run.stepping.cycle))
            spectrum = np.fft.rfft(samples)[turns : len(samples) // _SAMPLES_A_WAVE : turns][:highest_order]
            flows[flange] = flows.get(flange, 0) + 2 * sign * spectrum / len(samples)
    strengths = np.abs(list(flows.values())).max(axis=0)
    # A pump of n like cylinders has only every nth order.
    spacing = int(np.gcd.reduce(1 + np.flatnonzero(strengths >= _FAINTEST * strengths.max(initial=0)))) or 1
    orders = np.arange(spacing, len(strengths) + 1, spacing)[:most_harmonics]
    return Pulses(rpm, orders, {flange: spectrum[orders - 1] for flange, spectrum in flows.items()})


class Scan(NamedTuple):
    """The acoustics are solved at `frequencies`, each with the `wave_factors` by which some pipes' wave speeds are off.

    Each point of the scan has a speed in `rpms`, and a row in `columns`. That says where among the frequencies each of
    its harmonics lies, which may be between two.
    """

    rpms: Floats
    frequencies: Floats
    columns: Floats
    wave_factors: Mapping[str, Floats]


def scan_of_speeds(pulses: Pulses, slowest: float, fastest: float, step: float = STEP) -> Scan:
    """Its harmonics share one geometric row of frequencies, so that each is solved once."""
    points = np.arange(int(log(fastest / slowest) / step) + 1)
    places = points[:, None] + np.log(pulses.orders) / step
    below = places.astype(int)
    is_needed = np.zeros(below.max() + 2, bool)
    is_needed[below] = is_needed[below + 1] = True
    columns = (is_needed.cumsum() - 1)[below] + (places - below)
    return Scan(slowest * np.exp(step * points), slowest / 60 * np.exp(step * np.flatnonzero(is_needed)), columns, {})


def scan_of_wave_speeds(pulses: Pulses, factors: Mapping[str, Floats]) -> Scan:
    """`factors` has a value for each point."""
    points, harmonics = len(next(iter(factors.values()))), len(pulses.orders)
    return Scan(
        np.full(points, pulses.rpm),
        np.tile(pulses.orders * pulses.rpm / 60, points),
        np.arange(points * harmonics, dtype=float).reshape(points, harmonics),
        {name: np.repeat(factor, harmonics) for name, factor in factors.items()},
    )


class Forecast:
    """The pumps' flow is taken to keep its shape along the scan. Each answer has a value for each of its points."""

    def __init__(self, start: Start, pulses: Pulses, scan: Scan) -> None:
        self._start, self._pulses, self._scan = start, pulses, scan
        self._acoustics = Acoustics(start, blurs_resonances=True, wave_factors=scan.wave_factors)
        self._below = scan.columns.astype(int)
        flows = np.array(list(pulses.flows.values()))[:, None] * (scan.rpms[:, None] / pulses.rpm)
        # The columns on each side of each harmonic, with the flows that they carry.
        self._sides = [(self._below, flows)]
        if (past := scan.columns - self._below).any():
            self._sides = [(self._below, flows * (1 - past)), (self._below + 1, flows * past)]
        self._responses = self._acoustics.responses(scan.frequencies, list(pulses.flows))

    def _driven(self, response: Complexes) -> Complexes:
        """The amplitude of each harmonic at each point, from the response to a unit flow at each flange."""
        amplitudes = np.zeros(self._below.shape, complex)
        for flange in np.flatnonzero(response.any(axis=1)):
            for columns, flows in self._sides:
                amplitudes += response[flange].take(columns) * flows[flange]
        return amplitudes

    @cached_property
    def _heads(self) -> dict[str, Complexes]:
        return {node: self._driven(response) for node, response in self._responses.items() if response.any()}

    @cached_property
    def _antinodes(self) -> dict[str, Floats]:
        """The amplitudes inside each pipe. One of over a quarter wave may hold an antinode that its ends hide."""
        found = {}
        for name in self._start.pipes if self._start.is_elastic else ():
            ends = [self._responses[end] for end in self._start.case.network.ends[name]]
            if any(end.any() for end in ends):
                propagation = self._acoustics.propagation(name, self._scan.frequencies)
                forward, backward = (np.abs(self._driven(wave)) for wave in propagation.waves(*ends))
                found[name] = np.where(propagation.exponent.imag[self._below] > np.pi / 2, forward + backward, 0.0)
        return found

    @cached_property
    def _dips(self) -> dict[str, Floats]:
        """How far the head falls below its mean, at each node and inside each pipe."""
        samples = _SAMPLES_A_HARMONIC * (len(self._pulses.orders) + 1)
        dips = {name: amplitudes.max(axis=1) for name, amplitudes in self._antinodes.items()}
        for node, heads in self._heads.items():
            dips[node] = -np.fft.irfft(np.pad(heads, ((0, 0), (1, 0))), samples, norm="forward").min(axis=1) / 2
        return dips

    def swings(self) -> dict[str, Floats]:
        """About half the swing of the head, at each node and inside each pipe."""
        return self._dips

    def margin_used(self, other_dips: Mapping[str, float]) -> dict[str, Floats]:
        """At each node and inside each pipe, the share of the mean flow's margin to separation that pulsation takes.

        `other_dips` are the heads by which other pumps can lower each node.
        """
        start, case = self._start, self._start.case
        margins = {
            node: start.head(node) - height - case.conditions.separation_head - other_dips.get(node, 0.0)
            for node, height in case.network.elevations.items()
        }
        for name, pump in start.pistons.items():
            margins[case.network.ends[name].inlet] -= cracking_head(case, pump.suction_valve)
        margins |= {name: min(margins[end] for end in case.network.ends[name]) for name in start.pipes}
        return {place: dips / max(margins[place], _LEAST_MARGIN) for place, dips in self._dips.items()}

    def limit_used(self, pipes: Collection[str]) -> dict[str, Floats]:
        """In each of these pipes, the worst harmonic's share of the limit of API 674."""
        case, shares = self._start.case, {}
        frequencies = self._scan.rpms[:, None] * self._pulses.orders / 60
        for name in pipes:
            amplitudes = [np.abs(self._heads[end]) for end in case.network.ends[name] if end in self._heads]
            if name in self._antinodes:
                amplitudes.append(self._antinodes[name])
            if amplitudes:
                peak_to_peak = 2 * case.conditions.specific_weight * np.max(amplitudes, axis=0)
                shares[name] = (peak_to_peak / pulsation_limit(case.pipes[name].bore, frequencies)).max(axis=1)
        return shares
