"""Bring the islands, which are marched, and the lines between them into agreement.

A march of the islands takes flows from the lines that the lines would not give at those heads, and leaves the vessels
fuller or emptier than it found them. Linear acoustics says how the whole system answers these two faults, so that each
correction is nearly a step of Newton's method. It is only a guide: where no fault is left, it changes nothing.
"""

from collections import defaultdict
from math import tau

import numpy as np

from recipsim.kernels.compiler import Complexes, Floats
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.ends import Line
from recipsim.models.transient.acoustics.line_waves import LineWaves
from recipsim.models.transient.acoustics.network import Acoustics, Propagation
from recipsim.models.transient.periodic.line import HarmonicLine
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.walls import wall_laws

# The mean is taken as a growth at this share of the first frequency, or a frictionless pipe would be a short circuit.
_CREEP = 1e-7
_INTO_THE_NODES = np.array([[-1.0], [1.0]])
# A line's tangent is laid anew when its mean flow has moved by this share.
_MOVED = 0.01
# Chambers come and go, which blurs a resonance. A guide with a sharp one would overshoot there.
_CHAMBER_DAMPING = 0.3
_LEAST_DAMPING = 1e-9


class Coupling:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation, start, stepping = simulation, simulation.start, simulation.stepping
        self._names = [name for name, row in simulation.parts.grids.items() if row.kind is Line]
        self._steps, self._arriving = stepping.sector, simulation.solver.lines.arriving
        self._admittances = simulation.rows[Line]["admittance"][:, None, None]
        orders = np.arange(self._steps // 2 + 1) + 0j
        orders[0] = -1j * _CREEP
        self._frequencies: np.ndarray = orders / (self._steps * stepping.time_step)
        self._turns = 1j * tau * stepping.time_step * self._frequencies
        heads = [[[start.head(end)] for end in start.case.network.ends[name]] for name in self._names]
        flows = np.array([start.flow(name) for name in self._names])[:, None, None]
        self._arriving[:] = (heads + _INTO_THE_NODES * flows / self._admittances).reshape(-1, 1)
        self._linearise({name: start.flow(name) for name in self._names})

    def correct(self, gas_before: Floats) -> None:
        """After a march of the islands, set better waves to replay, and better volumes to start from."""
        simulation, network = self._simulation, self._simulation.start.case.network
        heads, taken = self._at_the_ends()
        given = np.array([line.flows(*ends) for line, *ends in zip(self.lines.values(), heads, taken, strict=True)])
        faults: dict[str, Complexes] = defaultdict(lambda: np.zeros(len(self._turns), complex))
        for name, surpluses in zip(self._names, (given - taken) * _INTO_THE_NODES, strict=True):
            for node, surplus in zip(network.ends[name], surpluses, strict=True):
                faults[node] += surplus
        volumes, period = simulation.rows[Storage]["gas_volume"], self._steps * simulation.stepping.time_step
        rows = {name: simulation.parts.devices[name].index for name in self._vessels}
        gains = {name: (gas_before[row] - volumes[row]) / period * self._at_first_step for name, row in rows.items()}
        for name, passed in self._vessels.items():
            faults[name] += gains[name] * passed
        changes = self._network.solve(faults)

        for name, passed in self._vessels.items():
            liquid = changes[name] * passed / self._acoustics.swings[name].stiffness
            liquid += gains[name] * (1 - passed) * simulation.stepping.time_step / self._turns
            _add_liquid(simulation.rows[Storage][rows[name]], float(2 * liquid.real.sum() - liquid[0].real))
        for at, (name, line) in enumerate(self.lines.items()):
            change = np.array([changes.get(end, 0 * self._turns) for end in network.ends[name]])
            heads[at] += change
            given[at] += line.changes(change)
        waves = heads + _INTO_THE_NODES * given / self._admittances
        self._arriving[:] = np.fft.irfft(waves, self._steps, norm="forward").reshape(-1, self._steps)
        self._means = dict(zip(self._names, given[:, 0, 0].real.tolist(), strict=True))

    def follow_mean_flows(self) -> bool:
        """True if they had moved so far that the lines were linearised anew."""
        least = 1e-3 * self._simulation.start.flow_scale
        if any(
            abs(self._means[name] - line.flow) > _MOVED * max(abs(line.flow), least)
            for name, line in self.lines.items()
        ):
            self._linearise(self._means)
            return True
        return False

    def waves(self) -> dict[str, tuple[LineWaves, float]]:
        """In each line after the last march, with the mean work of its friction."""
        found = {}
        for (name, line), heads, flows in zip(self.lines.items(), *self._at_the_ends(), strict=True):
            waves = LineWaves(line.propagation, heads, flows, self._steps)
            found[name] = waves, line.friction_work(waves, heads, flows)
        return found

    def _at_the_ends(self) -> tuple[Complexes, Complexes]:
        """The harmonics of the heads and flows in the last march, by line and end."""
        series = np.array((self._simulation.solver.lines.heads, self._arriving)).reshape(2, -1, 2, self._steps)
        heads, arriving = np.fft.rfft(series, norm="forward")
        return heads, _INTO_THE_NODES * self._admittances * (arriving - heads)

    def _linearise(self, flows: dict[str, float]) -> None:
        start, walls = self._simulation.start, wall_laws(self._simulation.start)
        self._acoustics = Acoustics(
            start, has_gas=self._simulation.parts.may_separate, least_damping=_LEAST_DAMPING, flows=flows
        )
        known = {name: self._between_steps(name) for name in self._names}
        self.lines = {
            name: HarmonicLine(known[name], walls[[start.circuit.links[name]]], flows[name]) for name in known
        }
        self._network = self._acoustics.admittances(self._frequencies, known)
        for flange, capacity in self._acoustics.chamber_capacities.items():
            self._network.add(flange, flange, _CHAMBER_DAMPING * tau * self._frequencies.real * capacity)
        # For each vessel, the share of a swing of its volume that passes its neck.
        rates = 1j * tau * self._frequencies
        self._vessels = {
            name: stiffness / (stiffness + inertance * rates**2)
            for name, (stiffness, inertance) in self._acoustics.swings.items()
        }
        self._at_first_step = self._turns / np.expm1(self._turns)

    def _between_steps(self, name: str) -> Propagation:
        """A front that arrives between two steps would ring, so the very shortest waves are damped, as on a grid."""
        exponent, admittance = self._acoustics.propagation(name, self._frequencies)
        lag = self._simulation.start.travel_times[name] / self._simulation.stepping.time_step % 1
        lost = 4 * lag * (1 - lag) * np.sin(self._turns.imag / 2) ** 8
        return Propagation(exponent - np.log1p(-0.999 * lost) / 2, admittance)


def _add_liquid(storage: np.void, volume: float) -> None:
    """A wild correction must not squeeze a vessel's gas to nothing."""
    gas = storage["gas_volume"]
    storage["gas_volume"] = max(gas - volume, gas / 2) if storage["gas_head"] > 0 else gas - volume
