"""A pipe in the periodic state, harmonic by harmonic, at a cost that does not depend on its length.

Harmonics are those of `rfft` with the forward norm, so the first is the mean. Heads and flows have a row for each end.
"""

from math import sqrt

import numpy as np

from recipsim.kernels.compiler import Complexes, Floats, Records
from recipsim.kernels.friction import head_loss, head_losses
from recipsim.models.transient.acoustics.line_waves import LineWaves, bulges, flows_along
from recipsim.models.transient.acoustics.network import Propagation

# What the wall loses beyond its tangent acts at these shares of the length, on the harmonics that they resolve.
_PLACES = (np.arange(8) + 0.5) / 8
_MOST_RADIANS, _MOST_HARMONICS = 6.0, 32


class HarmonicLine:
    """`propagation` is about a mean `flow`. `wall` is an array of one row."""

    def __init__(self, propagation: Propagation, wall: Records, flow: float) -> None:
        self.propagation, self.flow, self._wall = propagation, flow, wall[0]
        self._loss, self._slope = head_loss(self._wall, flow)
        self._own, self._mutual = propagation.two_port()
        self._resolved = min(int((np.abs(propagation.exponent) < _MOST_RADIANS).argmin()) or 1, _MOST_HARMONICS)
        exponent, admittance = (part[: self._resolved] for part in propagation)
        self._bulges = bulges(exponent, _PLACES)
        self._outlet_shares = admittance * np.cosh(exponent * _PLACES[:, None]) / np.sinh(exponent) / len(_PLACES)
        self._walls = wall.repeat(len(_PLACES) * 4 * self._resolved)

    def flows(self, heads: Complexes, guess: Complexes) -> Complexes:
        """Those that the heads at its ends drive, with the wall's curvature taken at a guess of them."""
        swings = heads.copy()
        swings[:, 0] -= heads[1, 0] + np.array((self._loss, 0.0))
        flows = self.changes(swings)
        flows[:, 0] += self.flow
        excess = self._excess_losses(heads[:, : self._resolved], guess[:, : self._resolved])
        flows[0, : self._resolved] -= (self._outlet_shares[::-1] * excess).sum(axis=0)
        flows[1, : self._resolved] -= (self._outlet_shares * excess).sum(axis=0)
        return flows

    def changes(self, heads: Complexes) -> Complexes:
        """Of its flows, for a change of the heads."""
        return np.array(
            (self._own * heads[0] - self._mutual * heads[1], self._mutual * heads[0] - self._own * heads[1])
        )

    def friction_work(self, waves: LineWaves, heads: Complexes, flows: Complexes) -> float:
        """The mean of flow times loss."""
        exponent, admittance = (part[1 : len(waves.powers)] for part in self.propagation)
        heads, flows = heads[:, : self._resolved], flows[:, : self._resolved]
        inside, excess = self._inside(heads, flows), self._excess_losses(heads, flows)
        products, mean = (inside * excess.conj()).real.mean(axis=0), float(flows[0, 0].real)
        at_mean_flow = mean * (self._loss + self._slope * (mean - self.flow))
        return at_mean_flow + float((exponent / admittance).real @ waves.powers[1:] + 2 * products.sum() - products[0])

    def neglected(self, waves: LineWaves) -> tuple[float, float]:
        """Of the wall's curvature in harmonics that are not resolved: as a head, and as a share of their damping."""
        powers = waves.powers[self._resolved :]
        ripple, rest = sqrt(2 * powers.sum()), sqrt(2 * waves.powers[1 : self._resolved].sum())
        if ripple < 1e-4 * abs(self.flow) or not ripple:
            return 0.0, 0.0
        above, below = (head_loss(self._wall, self.flow + sign * (ripple + rest))[0] for sign in (1, -1))
        exponent, admittance = (part[self._resolved : len(waves.powers)] for part in self.propagation)
        damping = float((exponent / admittance).real @ powers / powers.sum())
        head = abs((above + below) / 2 - self._loss) * ripple / (ripple + rest)
        return head, abs((above - below) / (2 * (ripple + rest)) - self._slope) / damping

    def _inside(self, heads: Complexes, flows: Complexes) -> Complexes:
        admittance = self.propagation.admittance[: self._resolved]
        return flows_along(admittance, heads, flows, _PLACES, self._bulges, self._bulges[::-1])

    def _excess_losses(self, heads: Complexes, flows: Complexes) -> Complexes:
        inside: Floats = np.fft.irfft(self._inside(heads, flows), 4 * self._resolved, norm="forward")
        losses = np.empty_like(inside)
        head_losses(self._walls, inside.ravel(), losses.ravel(), np.empty(inside.size))
        return np.fft.rfft(losses - self._loss - self._slope * (inside - self.flow), norm="forward")[
            :, : self._resolved
        ]
