"""How well each fault explains the harmonics in the lines.

Like cylinders cancel every order but the pump's own. A fault's missing flow puts the others back, times the line's
impedance. That impedance is not known, so the odds are summed over many plants, and over the crank's zero.
"""

from collections.abc import Sequence
from math import radians, tau
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from recipsim.errors import InputError
from recipsim.kernels.compiler import Complexes, Flags, Floats
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.models.transient.start import Start
from recipsim.studies.base.turns import from_harmonics, harmonics
from recipsim.studies.diagnosis.flows import FlangeFlows
from recipsim.studies.diagnosis.plants import AS_STATED, Plants, simulated_turn
from recipsim.studies.diagnosis.recording import Recording
from recipsim.studies.diagnosis.rig import Build, CylinderRig
from recipsim.studies.diagnosis.suspects import STARVED, Suspect

# The orders that are read, for each chamber. Higher ones hang on details of the pipes that no case has.
_ORDERS_A_CHAMBER = 3
# But a pump of few chambers needs this many to show a fault's shape, and one of many gains nothing past the second.
_ORDERS = (12, 21)
# These spreads are judgements, each a standard deviation. This share of a harmonic may be wrong in the best plant.
_ERROR = 0.12
# That share grows by so much with each order.
_ERROR_AN_ORDER = 0.02
# And by so much for a ripple as large as the pump's pressure, in which valves and vessels are far from linear.
_ERROR_BY_SWING = 0.4
# A line that has lost its dampener rings, so this further share of its ripple may be wrong.
_ERROR_WHEN_FLAT = 0.4
# Of the strongest harmonic, what the plant's own curvature and the sensor's put into any order.
_STRAY = 0.01
# A baseline leaves this share of each error.
_LEFT_BY_A_BASELINE = 0.4
# Chambers' traces leave this share of the doubt in the pump's build.
_LEFT_BY_CHAMBERS = 0.3
# Of the NPSH, how far a suction sensor's mean may be from the case's.
_SUCTION_ERROR = 0.35
# For Student's distribution. With so few degrees of freedom, one order at a resonance cannot outweigh the others.
_TAILS = 5.0
# The zero is tried at this step, which turns the highest order by a sixth of a radian at most from the best.
_ZERO_STEP = radians(1.5)


class Zero(NamedTuple):
    """The angle in a recording at which the first cylinder starts to suck. Without a `spread` it is not known."""

    angle: float = 0.0
    spread: float | None = None

    def trials(self) -> tuple[Floats, Floats]:
        """Angles, and the logarithms of their odds."""
        if self.spread is None:
            angles = np.arange(0, tau, _ZERO_STEP)
            return angles, np.full(len(angles), -np.log(len(angles)))
        steps = np.arange(-(reach := int(3 * self.spread / _ZERO_STEP)), reach + 1) * _ZERO_STEP
        odds = -((steps / self.spread) ** 2) / 2
        return self.angle + steps, odds - logsumexp(odds)


class Match(NamedTuple):
    """In the likeliest plant. Harmonics are by sensor and order, and in the crank's own angle."""

    zero: float
    recorded: Complexes
    healthy: Complexes
    diagnosed: Complexes
    impedances: Complexes
    # The standard deviations of those that were recorded: by their noise, about the healthy, and about the diagnosed.
    noise: Floats
    healthy_errors: Floats
    errors: Floats


class LineEvidence:
    """With a baseline, the healthy harmonics are those recorded then, and not the model's."""

    def __init__(
        self, start: Start, name: str, rig: CylinderRig, build: Build, recording: Recording, zero: Zero, load: float
    ) -> None:
        self._rig, self._zero, self.channels = rig, zero, recording.lines
        count = int(np.clip(_ORDERS_A_CHAMBER * len(rig.pump.chamber_places), *_ORDERS))
        self.orders, sensors = np.arange(1, count + 1), [channel.sensor for channel in self.channels]
        self._recorded, self._noise = self._read(recording)
        self._plants = Plants(start, name, sensors, self.orders, load)
        is_fitted = build != Build()
        self._flows = FlangeFlows(rig, build, self._plants.builds * (_LEFT_BY_CHAMBERS if is_fitted else 1.0), count)
        self.is_own, impedances = self._flows.is_own, self._plants.impedances()
        self._is_suction = self._sides(impedances)
        inlet = start.case.network.ends[name].inlet
        self._at_the_inlet = [one for one in self.channels if one.sensor.node(start.case) == inlet]

        self._modelled = (impedances * self._flows.healthy).sum(axis=0)
        simulated = harmonics(simulated_turn(start, name, sensors), len(self.orders))
        # What the plant adds by not being linear is allowed for, and taken to be as uncertain as it is large.
        added = simulated - self._modelled[AS_STATED]
        self._anchor, self._error = self._modelled + added, self._errors(simulated)
        self._variance = self._noise + self._doubt(self._anchor, impedances) + np.abs(added) ** 2
        self._log_odds = np.zeros(len(self._anchor))

    def _sides(self, impedances: Complexes) -> Flags:
        """Whether each sensor is on the suction side."""
        strengths = np.abs(impedances).mean(axis=(1, 3))
        for channel, most in zip(self.channels, strengths.max(axis=0), strict=True):
            if not most:
                raise InputError(
                    f'in the case, "{channel.sensor.place}" holds its pressure, so the pump cannot be felt there. '
                    "Check the sensor's place, and give each vessel its size.",
                    key="channels",
                )
        return np.asarray(strengths[SUCTION] > strengths[DELIVERY])

    @property
    def sees_the_suction(self) -> bool:
        return bool(self._is_suction.any())

    def own_ripple(self, amplitudes: Complexes) -> float:
        """Peak to peak, of the pump's own orders."""
        return float(np.ptp(from_harmonics(np.where(self.is_own, amplitudes, 0.0))))

    def _read(self, recording: Recording) -> tuple[Complexes, Floats]:
        """The harmonics, and their variances. Few turns tell the noise badly, so each order borrows from all."""
        groups = np.array([harmonics(channel.groups, len(self.orders)) for channel in recording.lines])
        noise = groups.var(axis=1, ddof=1) / groups.shape[1]
        return groups.mean(axis=1), np.maximum(noise, np.median(noise, axis=1, keepdims=True))

    def _errors(self, simulated: Complexes) -> Floats:
        """The share of each harmonic that may be wrong. It is large where a run in time shows the plant not linear."""
        linear = self._modelled[AS_STATED]
        sizes = np.linalg.norm([linear, simulated], axis=2).max(axis=0)
        unlike = np.linalg.norm(simulated - linear, axis=1) / np.where(sizes > 0, sizes, 1.0)
        swings = np.array([np.ptp(from_harmonics(own)) for own in self._recorded]) / self._rig.rise
        return np.asarray(
            np.hypot(_ERROR + _ERROR_AN_ORDER * self.orders, (unlike + _ERROR_BY_SWING * swings)[:, None])
        )

    def _doubt(self, heads: Complexes, impedances: Complexes) -> Floats:
        """The variance of a healthy pump's harmonics."""
        stray = _STRAY * np.abs(self._recorded).max(axis=1, keepdims=True)
        scatter = _felt(impedances, self._flows.scatter)
        return np.asarray((self._error * np.abs(heads)) ** 2 + scatter + stray**2)

    def learn(self, baseline: Recording, zero: Zero, speed_change: float) -> None:
        """The baseline says which plants are likely, and what the healthy harmonics really are."""
        recorded, noise = self._read(baseline)
        angles, odds = zero.trials()
        variance = noise + self._doubt(self._anchor, self._plants.impedances())
        table = _log_likelihoods(recorded, self._anchor, variance, self._rotations(angles)) + odds
        self._log_odds = logsumexp(table, axis=1)
        anchor = recorded * np.exp(1j * angles[table.argmax(axis=1), None, None] * self.orders)
        # A change of speed moves each order along the line's response, by up to ten times its own share.
        left = _LEFT_BY_A_BASELINE + 10 * speed_change
        self._variance = self._noise + noise + left**2 * self._doubt(anchor, self._plants.impedances())
        if zero.spread is None or self._zero.spread is None:
            # Which cylinder was the first then is not known, so what set them apart can only be allowed for.
            self._variance = self._variance + np.where(self.is_own, 0.0, np.abs(anchor) ** 2)
            anchor = np.where(self.is_own, anchor, 0.0)
        self._anchor = anchor

    def _rotations(self, angles: Floats) -> Complexes:
        return np.asarray(np.exp(1j * np.outer(self.orders, angles)))

    def _expected(self, faults: Sequence[Suspect]) -> tuple[Complexes, Floats]:
        impedances, missing = self._plants.impedances(faults), self._flows.change(faults)
        if is_flat := any(fault.vessel for fault in faults):
            # Such a line's own orders are too little known to show a second fault.
            missing = np.where(self.is_own, 0.0, missing)
        heads = impedances * (self._flows.healthy + missing)
        change = heads.sum(axis=0) - self._modelled
        variance = self._variance + (self._error * np.abs(change)) ** 2
        if is_flat:
            scatter = _felt(impedances, self._flows.scatter)
            variance = variance + scatter + np.where(self.is_own, _ERROR_WHEN_FLAT * np.abs(change), 0.0) ** 2
        for fault in faults:
            if fault.unlike:
                unlikeness = self._flows.unlikeness(fault)
                variance = variance + _felt(impedances, np.where(self.is_own & is_flat, 0.0, unlikeness))
            if fault.kind == STARVED:
                # A suction line that cavitates follows no linear law.
                is_suction = self._is_suction[:, None]
                change = np.where(is_suction, -self._anchor, change)
                variance = np.where(is_suction, self._variance + np.abs(self._recorded) ** 2, variance)
        return self._anchor + change, variance

    def _table(self, faults: Sequence[Suspect]) -> Floats:
        """The logarithm of the odds, by plant and zero."""
        angles, odds = self._zero.trials()
        table = _log_likelihoods(self._recorded, *self._expected(faults), self._rotations(angles))
        return np.asarray(table + odds + self._log_odds[:, None] + self._by_suction_head(faults))

    def _by_suction_head(self, faults: Sequence[Suspect]) -> float:
        starved = [fault.cycles[0][1].inlet_head for fault in faults if fault.kind == STARVED]
        expected = starved[0] if starved else self._rig.suction
        spread = _SUCTION_ERROR * (self._rig.suction - self._rig.conditions.separation_head)
        # More pressure than expected is no sign of anything.
        misses = [channel.heads.mean() - expected for channel in self._at_the_inlet]
        misses = misses if starved else [min(miss, 0.0) for miss in misses]
        return -sum((miss / spread) ** 2 for miss in misses) / 2

    def log_likelihoods(self, theories: Sequence[Sequence[Suspect]]) -> Floats:
        found = []
        for faults in theories:
            most = (table := self._table(faults)).max()
            found.append(most + np.log(np.exp(table - most).sum()))
        return np.array(found)

    def match(self, faults: Sequence[Suspect]) -> Match:
        table = self._table(faults)
        plant, at = np.unravel_index(table.argmax(), table.shape)
        zero = float(self._zero.trials()[0][at])
        diagnosed, variance = self._expected(faults)
        return Match(
            zero,
            self._recorded * np.exp(1j * self.orders * zero),
            self._anchor[plant],
            diagnosed[plant],
            self._plants.impedances(faults)[:, plant],
            np.sqrt(self._noise),
            np.sqrt(self._variance[plant]),
            np.sqrt(variance[plant]),
        )


def _felt(impedances: Complexes, variances: Floats) -> Floats:
    """The variance of the heads, from those of the flows on both sides."""
    return np.asarray((np.abs(impedances) ** 2 * variances).sum(axis=0))


def _log_likelihoods(recorded: Complexes, expected: Complexes, variance: Floats, rotations: Complexes) -> Floats:
    """By plant and zero. `rotations` turn the recorded harmonics into the crank's angle, by order and zero."""
    scale = _TAILS * variance
    along = 2 * recorded * expected.conj() / scale
    # 1 + |recorded − expected|²/scale is a sum of three terms, each a factor of the plant times one of the zero.
    of_plants = np.array((1 + (np.abs(recorded) ** 2 + np.abs(expected) ** 2) / scale, -along.real, along.imag))
    of_zeros = np.array((np.ones(rotations.shape), rotations.real, rotations.imag), np.float32).swapaxes(0, 1)
    tails = np.zeros((len(expected), rotations.shape[1]), np.float32)
    for of_sensor in of_plants.astype(np.float32).transpose(2, 3, 1, 0):
        for own, of_order in zip(of_sensor, of_zeros, strict=True):
            tails += np.log(np.maximum(own @ of_order, 1))
    return np.asarray(-np.log(variance).sum(axis=(1, 2))[:, None] - (_TAILS + 1) * tails)
