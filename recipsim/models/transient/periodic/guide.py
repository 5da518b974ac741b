"""Where the state would settle, as linear acoustics foresees it.

A sector leaves each vessel fuller or emptier than it found it, each column faster or slower, and each pipe with other
waves. Were the system linear, those gains would go on echoing through it, and the periodic state would lie at the sum
of all their echoes. So each correction is nearly a step of Newton's method. It is only a guide: where nothing is
gained it changes nothing, so it decides how soon the periodic state is found, and never what that is.
"""

from collections import defaultdict
from math import inf, tau

import numpy as np

from recipsim.kernels.compiler import Complexes
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.state import Link
from recipsim.models.reciprocating.lines import exposed_links
from recipsim.models.transient.acoustics.network import Acoustics
from recipsim.models.transient.periodic.infinite_vessels import InfiniteVessels
from recipsim.models.transient.periodic.pipe_guide import PipeGuide
from recipsim.models.transient.simulation import Simulation

# The mean is taken as a growth at this share of the first frequency, or a frictionless pipe would be a short circuit.
_GROWTH = 1e-7
# Far less than acoustics takes by default, since the guide must ring as long as the grids do.
_LEAST_DAMPING = 1e-9
# An admittance in m²/s so large that no pulsation moves the head of a vessel without a size.
_ENDLESS = 1e12


class Guide:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation, start, stepping = simulation, simulation.start, simulation.stepping
        orders = np.arange(stepping.sector // 2 + 1) + 0j
        orders[0] = -1j * _GROWTH
        frequencies: np.ndarray = orders / (stepping.sector * stepping.time_step)
        self._rates = 1j * tau * frequencies
        self._nothing = np.zeros(len(orders), complex)
        # The harmonics of a unit that is added in the first step.
        self._impulse = self._rates / np.expm1(self._rates * stepping.time_step) / stepping.sector

        acoustics = Acoustics(
            start, has_gas=simulation.parts.may_separate, least_damping=_LEAST_DAMPING, blurs_resonances=True
        )
        # A vessel's heat settles by mixing, so the guide takes its gas as quick.
        self._swings = acoustics.swings = {
            name: one._replace(thermal_lag=0.0) for name, one in acoustics.swings.items()
        }
        flanges = [(flange, pump) for pump in start.pistons for flange in start.case.network.ends[pump]]
        exposed = {link for flange, pump in flanges for link in exposed_links(start.case, flange, pump)}
        self._pipes = {name: PipeGuide(simulation, name, acoustics, frequencies) for name in simulation.parts.grids}
        self._infinite = InfiniteVessels(simulation)
        known = {name: one.propagation for name, one in self._pipes.items()}
        self._network = acoustics.admittances(frequencies, known, freed=self._infinite.names)
        for name in self._infinite.names:
            # It takes up any pulsation, but no mean flow.
            self._network.add(name, name, np.where(orders.real > 0, _ENDLESS, 0j))
        # For each vessel, the share of a swing of its volume that passes its neck.
        self._vessels = {
            name: stiffness / (stiffness + inertance * self._rates**2)
            for name, (stiffness, inertance, *_) in self._swings.items()
            if stiffness
        }
        # A pump sets the flow of a column beside it, but one beyond a vessel keeps a slow swing going.
        columns = [name for name in start.pipes if name not in exposed and name not in simulation.parts.grids]
        self._columns = {name: acoustics.impedance(name, self._rates) for name in columns}

    def begin(self) -> None:
        """Call before a sector."""
        self._before = self._held()
        for pipe in self._pipes.values():
            pipe.begin()

    def _held(self) -> dict[str, float]:
        """The liquid in each vessel, and the momentum of each column."""
        devices, links = self._simulation.parts.devices, self._simulation.parts.links
        held = {name: -devices[name]["gas_volume"] for name in self._vessels}
        return held | {name: links[name]["inertance"] * links[name]["flow"] for name in self._columns}

    def correct(self) -> None:
        """After a sector, move the state to where it would settle."""
        ends = self._simulation.start.case.network.ends
        faults: dict[str, Complexes] = defaultdict(self._nothing.copy)
        for name, pipe in self._pipes.items():
            for node, fault in zip(ends[name], pipe.faults(), strict=True):
                faults[node] += fault
        gains = {name: (now - self._before[name]) * self._impulse for name, now in self._held().items()}
        for name, passed in self._vessels.items():
            faults[name] += gains[name] * passed
        for name, impedance in self._columns.items():
            for node, sign in zip(ends[name], (-1, 1), strict=True):
                faults[node] += sign * gains[name] / impedance
        for name in self._infinite.names:
            faults[name][0] += self._infinite.inflow(name)
        changes = defaultdict(self._nothing.copy, self._network.solve(faults))
        for name, pipe in self._pipes.items():
            pipe.correct(np.array([changes[end] for end in ends[name]]))
        for name in self._infinite.names:
            self._infinite.move(name, changes[name][0].real)
        self._correct_lumps(changes, gains)

    def _correct_lumps(self, changes: dict[str, Complexes], gains: dict[str, Complexes]) -> None:
        rows, parts = self._simulation.rows, self._simulation.parts
        for name in self._vessels:
            stiffness, inertance, *_ = self._swings[name]
            liquid = (changes[name] + gains[name] * inertance * self._rates) / (stiffness + inertance * self._rates**2)
            storage = rows[Storage][parts.devices[name].index]
            # A wild correction must not squeeze the gas to nothing.
            least = storage["gas_volume"] / 2 if storage["gas_head"] > 0 else -inf
            storage["gas_volume"] = max(storage["gas_volume"] - _at_the_start(liquid), least)
        for name, impedance in self._columns.items():
            inlet, outlet = parts.case.network.ends[name]
            change = (changes[inlet] - changes[outlet] + gains[name]) / impedance
            rows[Link]["last_flow"][parts.links[name].index] += _at_the_start(change)


def _at_the_start(harmonics: Complexes) -> float:
    return float(2 * harmonics.real.sum() - harmonics[0].real)
