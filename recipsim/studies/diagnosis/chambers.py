"""How well each fault explains the edges of the chambers' traces.

The misses are taken as normal, with parts that all chambers share and parts that each has alone. What the case gets
wrong is shared, so it cancels between chambers. One chamber alone is judged against the wider, shared errors.
"""

from collections.abc import Sequence
from math import radians

import numpy as np
from scipy.linalg import block_diag, solve_triangular

from recipsim.errors import InputError
from recipsim.kernels.compiler import Floats
from recipsim.studies.diagnosis.edges import FALL, LEVELS, MIDDLE, RISE, Edges, edges_of, wrapped
from recipsim.studies.diagnosis.recording import Channel, Recording
from recipsim.studies.diagnosis.rig import BUILD_SPREAD, OWN_SPREAD, UNEVEN_SPEED, Build, Cycle, CylinderRig, Trial
from recipsim.studies.diagnosis.suspects import Suspect
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# These errors are judgements, each a standard deviation. The model may lack this much in an edge.
_SHARED_ERROR = radians(0.8)
# The same in one chamber, with its crank's phase and its sensor's delay.
_OWN_ERROR = radians(0.25)
# Of those errors, the part that differs from one level to the next. The rest moves or tilts the edge as a whole.
_ROUGHNESS = 0.35
# A real fault lies between two of the sizes that are tried, so this share of its shifts may be wrong.
_SIZE_ERROR = 0.1
# Nor is it quite the model's, so an edge may be bent by this share of its shift.
_SHAPE_ERROR = 0.06
# Of the whole swing, how far a sensor's zero may be off.
_SENSOR_ZERO = 0.006
# Of the NPSH, how far the real suction pressure may be from the case's.
_SUCTION_ERROR = 0.3
# A trigger is seldom set more closely to the dead centre.
TRIGGER_ERROR = radians(3)
# Without a trigger the zero is free, and this is far more than it can move from its first guess.
_FREE_ZERO = radians(45)
# A baseline leaves this share of each error, since the pump's duty is never quite the same again.
_LEFT_BY_A_BASELINE = 0.35
# No fault moves both edges of a chamber this far, so the channels or the cranks are in another order.
_OUT_OF_ORDER = radians(50)
# Of the widest swing. A chamber with less has not opened both its valves, and has no edges to read.
_LEAST_SWING = 0.6
# Of the swing. With more ripple in delivery, the line's pulsation cannot be told from the chamber's edges.
_MOST_RIPPLE = 0.45
# The share of an edge's blur that is its standard deviation, since the ripple is not at its extreme at every edge.
_BLUR = 0.5
# A build is moved by at most so many of its spreads at a time, since the edges are not linear in it.
_LONGEST_STEP = 1.5
# Each row is an independent way to bend an edge by a unit angle. Levels that lie near each other move together.
_APART = np.subtract.outer(np.arange(len(LEVELS)), np.arange(len(LEVELS))) / len(LEVELS)
_BENDS = np.linalg.cholesky(np.exp(-2 * _APART**2) + _ROUGHNESS**2 * np.eye(len(LEVELS))).T


def swinging(recording: Recording) -> list[Channel]:
    """The chambers that pass from suction to delivery."""
    swings = [float(np.ptp(np.quantile(channel.heads, (0.1, 0.92)))) for channel in recording.chambers]
    pairs = zip(recording.chambers, swings, strict=True)
    return [one for one, swing in pairs if swing > max(_LEAST_SWING * max(swings), 5 * one.scatter)]


def readable(recording: Recording, line_ripple: float) -> list[Channel]:
    """All that swing, or none if the line pulsates too much. `line_ripple` is that at the delivery flange, in m."""
    if not (channels := swinging(recording)):
        return []
    edges = [edges_of(channel.heads) for channel in channels]
    ripple = max(
        np.median([one.ripple for one in edges]), line_ripple / np.median([one.high - one.low for one in edges])
    )
    return channels if ripple < _MOST_RIPPLE else []


class ChamberTraces:
    """What is read from each chamber: its edges, in its own cylinder's angle, and then its suction head."""

    def __init__(self, channels: list[Channel], pump: ReciprocatingPump, *, has_trigger: bool) -> None:
        self.channels, self.has_trigger = channels, has_trigger
        self.places = [place for channel in self.channels if (place := channel.sensor.chamber)]
        self.lags = np.array([pump.crank_lags[place.cylinder - 1] for place in self.places])
        self.edges: list[Edges] = [edges_of(channel.heads) for channel in self.channels]
        self.angles = np.array([edges.angles - lag for edges, lag in zip(self.edges, self.lags, strict=True)])
        self.rises = np.array([edges.high - edges.low for edges in self.edges])
        self.lows = np.array([edges.low for edges in self.edges])
        self.noise = np.array([_noise(*pair) for pair in zip(self.channels, self.edges, strict=True)])


def _noise(channel: Channel, whole: Edges) -> Floats:
    """The variance of each angle."""
    misses = wrapped(np.array([edges_of(group).angles for group in channel.groups]) - whole.angles)
    return np.asarray((misses**2).sum(axis=0) / (len(misses) - 1) / len(misses) + (_BLUR * whole.blur) ** 2)


class ChamberEvidence:
    """With a baseline, the chambers are compared with their own past, and not with the model."""

    def __init__(self, rig: CylinderRig, build: Build, traces: ChamberTraces, baseline: ChamberTraces | None) -> None:
        self.traces, self._build, self._rig = traces, build, rig
        self.healthy = rig.cycle(Trial(build))
        self._ends = [int(place.is_crank_end) for place in traces.places]
        self._has_baseline, self._effects = baseline is not None, dict[Suspect, tuple[Floats, Floats]]()
        nudged = np.array([self._angles(cycle) for cycle in rig.around(build)])
        # By chamber, angle and part of the build, for a unit of that part.
        self._slopes = np.moveaxis(wrapped(nudged[1::2] - nudged[::2]), 0, -1) / BUILD_SPREAD

        self.first_zero, angles = self._from_healthy(traces)
        self.has_true_trigger = traces.has_trigger and abs(self.first_zero) < 5 * TRIGGER_ERROR
        lows = traces.lows - [self.healthy.edges[end].low for end in self._ends]
        noise = traces.noise
        if baseline:
            zero, before = self._from_healthy(baseline)
            angles, lows, noise = angles - before, traces.lows - baseline.lows, noise + baseline.noise
        self.shifts = np.column_stack((angles, lows))
        self._zero = np.tile(np.append(np.ones(angles.shape[1]), 0.0), len(angles))
        expected_zero = (zero if baseline else 0.0) - self.first_zero if self.has_true_trigger else 0.0
        self._expected_zero = expected_zero
        self._by_build = np.pad(self._slopes, ((0, 0), (0, 1), (0, 0))).reshape(-1, len(build))
        # The build's spread is about the case's own values, and not about those found so far.
        self._misses = self.shifts.ravel() - expected_zero * self._zero
        if not baseline:
            self._misses = self._misses + self._by_build @ build
        self._covariance = self._errors(noise)

    def _angles(self, cycle: Cycle) -> Floats:
        return np.array([cycle.edges[end].angles for end in self._ends])

    def _from_healthy(self, traces: ChamberTraces) -> tuple[float, Floats]:
        """A first guess of the crank's zero, and each angle less the healthy one at that chamber's own pressure."""
        pressures = np.log(traces.rises / self._rig.rise)[:, None]
        misses = traces.angles - self._angles(self.healthy) - self._slopes[..., -1] * pressures
        centres = np.angle(np.exp(1j * misses[:, [RISE.start + MIDDLE, FALL.start + MIDDLE]]).sum(axis=1))
        apart = np.abs(wrapped(centres - centres[:, None]))
        usual = int(apart.sum(axis=0).argmin())
        if apart[usual].max() > _OUT_OF_ORDER:
            odd = int(apart[usual].argmax())
            stated = np.degrees(traces.lags[odd] - traces.lags[usual])
            seen = stated + np.degrees(centres[odd] - centres[usual])
            raise InputError(
                f"{traces.places[odd]} follows {traces.places[usual]} by {seen % 360:.0f}°, but the case says "
                f"{stated % 360:.0f}°. Check which channel is which, or state the pump's phases.",
                key="channels",
            )
        zero = float(wrapped(centres[usual]))
        return zero, wrapped(misses - zero)

    def _errors(self, noise: Floats) -> Floats:
        left, count = _LEFT_BY_A_BASELINE if self._has_baseline else 1.0, len(noise)
        zero = TRIGGER_ERROR if self.has_true_trigger else _FREE_ZERO
        npsh = self._rig.suction - self._rig.conditions.separation_head
        shared = _edge_errors(left * _SHARED_ERROR, _SUCTION_ERROR * npsh)
        own = [
            _edge_errors(max(left, 0.6) * _OWN_ERROR, _SENSOR_ZERO * self._rig.rise)
            + np.pad((slope * OWN_SPREAD) @ (slope * OWN_SPREAD).T * left**2 + np.diag(variances), (0, 1))
            for slope, variances in zip(self._slopes, noise, strict=True)
        ]
        by_build = self._by_build * BUILD_SPREAD * left**2
        angles = self.traces.angles + self.traces.lags[:, None]
        by_speed = (
            left * UNEVEN_SPEED * np.pad([np.cos(angles), np.sin(angles)], ((0, 0), (0, 0), (0, 1))).reshape(2, -1)
        )
        return np.asarray(
            zero**2 * np.outer(self._zero, self._zero)
            + by_speed.T @ by_speed
            + by_build @ by_build.T
            + np.kron(np.ones((count, count)), shared)
            + block_diag(*own)
        )

    def _effect(self, fault: Suspect) -> tuple[Floats, Floats]:
        """What it does to the readings, and a row for each independent way in which a real one may differ."""
        if fault not in self._effects:
            shifts = np.zeros(self.shifts.shape)
            for cylinder, cycle in fault.cycles:
                for at, (place, end) in enumerate(zip(self.traces.places, self._ends, strict=True)):
                    if place.cylinder == cylinder:
                        edges, healthy = cycle.edges[end], self.healthy.edges[end]
                        shifts[at] += np.append(wrapped(edges.angles - healthy.angles), edges.low - healthy.low)
            self._effects[fault] = shifts.ravel(), _fault_errors(shifts, fault.unlike)
        return self._effects[fault]

    def _weighed(self, faults: Sequence[Suspect]) -> tuple[Floats, Floats]:
        """What is left unexplained, and its covariance."""
        misses, covariance = self._misses, self._covariance
        for shifts, errors in map(self._effect, faults):
            misses, covariance = misses - shifts, covariance + errors.T @ errors
        return misses, covariance

    def log_likelihoods(self, theories: Sequence[Sequence[Suspect]]) -> Floats:
        found = []
        for faults in theories:
            misses, covariance = self._weighed(faults)
            root = np.linalg.cholesky(covariance)
            distance = np.sum(solve_triangular(root, misses, lower=True, check_finite=False) ** 2)
            # Where the misses are larger than the errors that were judged, those grow to match.
            widening = max(distance / len(misses), 1.0)
            found.append(-np.log(root.diagonal()).sum() - (len(misses) * np.log(widening) + distance / widening) / 2)
        return np.array(found)

    def own_shifts(self, faults: Sequence[Suspect]) -> Floats:
        """For each chamber, how late it passes each level, against the healthy pump of the likeliest build."""
        shifts = self.shifts[:, :-1] - (self.zero(faults) - self.first_zero)
        return (
            shifts
            if self._has_baseline
            else shifts - self._slopes @ np.subtract(self.likeliest_build(faults), self._build)
        )

    def misfits(self, faults: Sequence[Suspect]) -> Floats:
        """For each chamber, the root mean square of what is left, in units of its error."""
        misses, covariance = self._weighed(faults)
        weights, size = np.linalg.inv(covariance), self.shifts.shape[1]
        pulls = weights @ misses
        # Each chamber is judged by what the others lead one to expect of it.
        own = [slice(at * size, (at + 1) * size) for at in range(len(self.shifts))]
        shares = np.array([pulls[part] @ np.linalg.solve(weights[part, part], pulls[part]) for part in own])
        return np.asarray(np.sqrt(shares / size))

    def zero(self, faults: Sequence[Suspect]) -> float:
        """The angle in the recording at which the first cylinder starts to suck."""
        misses, covariance = self._weighed(faults)
        spread = TRIGGER_ERROR if self.has_true_trigger else _FREE_ZERO
        return (
            self.first_zero + self._expected_zero + spread**2 * float(self._zero @ np.linalg.solve(covariance, misses))
        )

    def likeliest_build(self, faults: Sequence[Suspect]) -> Floats:
        misses, covariance = self._weighed(faults)
        return np.asarray(np.square(BUILD_SPREAD) * (self._by_build.T @ np.linalg.solve(covariance, misses)))

    def better_build(self, faults: Sequence[Suspect]) -> Build:
        """A step towards the likeliest. Each edge was read at its own pressure, so the rise stays."""
        step = self.likeliest_build(faults) - self._build
        if {fault.place for fault in faults} >= {*self.traces.places} or any(not fault.place for fault in faults):
            # A fault hides the springs and the gas of its chamber, so only a sound one tells them.
            step = step * Build(compliance=1.0, rod=1.0)
        step = step / max(np.abs(step / BUILD_SPREAD).max() / _LONGEST_STEP, 1.0)
        return Build(*np.add(self._build, step).tolist())._replace(rise=0.0)


def _fault_errors(shifts: Floats, unlike: float) -> Floats:
    """Its size may be off, and each of its edges bent. One of the whole pump differs between the chambers as well."""
    rows = [_SIZE_ERROR * shifts[None]]
    for at in np.flatnonzero(shifts.any(axis=1)):
        own = np.zeros((shifts.shape[1], *shifts.shape))
        for edge in (RISE, FALL):
            own[edge, at, edge] = _SHAPE_ERROR * np.sqrt(np.mean(shifts[at, edge] ** 2)) * _BENDS
        own[-1, at] = unlike * shifts[at]
        rows.append(own)
    return np.concatenate(rows).reshape(-1, shifts.size)


def _edge_errors(angle: float, head: float) -> Floats:
    """The covariance of a chamber's readings, if each edge is bent at random by about this angle."""
    edge = angle**2 * _BENDS.T @ _BENDS
    return np.asarray(block_diag(edge, edge, head**2))
