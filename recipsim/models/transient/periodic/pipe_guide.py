"""One pipe's part in the guide: what its waves still lack, and how they must change.

Harmonics are those of `rfft` with the forward norm, over the steps of one sector. Arrays have a row for the forward
wave and one for the backward, or for the inlet and the outlet. A wave is H ± BQ, as in the grid.
"""

from math import tau

import numpy as np

from recipsim.kernels.compiler import Complexes, Floats
from recipsim.kernels.transient.grid import SLACK
from recipsim.kernels.transient.law import Term
from recipsim.kernels.transient.points import history_width
from recipsim.models.transient.acoustics.network import Acoustics, Propagation
from recipsim.models.transient.simulation import Simulation

# Interpolating midway wipes out the shortest wave, which then has no logarithm.
_NEARLY = 0.999
# The sign of a flow that leaves the pipe, at its inlet and at its outlet.
_OUTWARD = np.array((-1.0, 1.0))


class PipeGuide:
    """The pipe is cut into lengths that a wave crosses in one sector, and the last is what remains.

    Each wave is followed in a frame that moves with it. There it only fades, linearly within each length.
    """

    def __init__(self, simulation: Simulation, name: str, acoustics: Acoustics, frequencies: np.ndarray) -> None:
        self._simulation, self._grid, self._steps = simulation, simulation.parts.grids[name], simulation.stepping.sector
        grid, grids, steps = self._grid.fields, simulation.solver.grids, self._steps
        reaches, place = grid["points"] - 1, simulation.parts.plan.places
        own = slice(grid["first_point"], grid["first_point"] + grid["points"])
        # Each wave's places in memory, in the order in which it passes them.
        self._places = np.array((place(grids.forward[SLACK:][own]), place(grids.backward[own])[::-1]))
        self._places[:, -1] = self._grid.place("held_forward"), self._grid.place("held_backward")
        self._arrivals = np.array((self._grid.place("arriving_forward"), self._grid.place("arriving_backward")))
        self._along = np.linspace(0, 1, reaches + 1)

        turn = 1j * tau * np.arange(len(frequencies)) / steps
        exponent, admittance = acoustics.propagation(name, frequencies)
        self._resistance = float((exponent[0] / admittance[0]).real)
        # The grid's own share of a step, with the damping that it brings.
        travel = simulation.start.travel_times[name] / simulation.stepping.time_step
        fading = exponent - turn * travel
        late = np.exp(-turn[1:])
        passed = (
            (grid["echo"] + late) / (1 + grid["echo"] * late)
            if grid["echo"]
            else 1 - _NEARLY * grid["lag"] * (1 - late)
        )
        fading[1:] -= np.log(np.abs(passed)) + 1j * np.unwrap(np.angle(passed))
        self.propagation = Propagation(np.append(exponent[0], (fading + turn * reaches)[1:]), admittance)
        into, self._mutual = self.propagation.two_port()
        self._own = admittance + into
        self._crossing, self._half_delay = np.exp(-self.propagation.exponent), np.exp(-turn * reaches) / 2
        # A wave that enters returns again and again. The mean is no wave.
        self._echoes = np.append(0.0, 2 / (1 - self._crossing[1:] ** 2))
        fading[0] = 0.0

        lengths = np.diff(np.append(np.arange(0, reaches + 1, steps), reaches + 1))
        self._fadings = np.exp(-fading * (lengths / (reaches + 1))[:, None])
        self._faded = self._fadings.cumprod(axis=0)
        self._shares = np.minimum(np.arange(lengths[0]) / lengths[:, None], 1.0)

        terms = simulation.rows[Term]
        walls, friction = terms[grid["creep"] : grid["creep_end"]], terms[grid["terms"] : grid["terms_end"]]
        self._strains = grids.strains[grid["strains"] :][: len(walls) * grid["count"]].reshape(-1, grid["count"])
        width = history_width(grid["count"])
        self._histories = grids.histories[grid["history"] :][: len(friction) * width].reshape(-1, width)
        self._creep_shares, self._pulls = walls["gain"].copy(), walls["gain"] * (1 - walls["decay"])
        self._creep_to_come, self._friction_to_come = (_to_come(one["decay"], steps) for one in (walls, friction))

    def begin(self) -> None:
        """Call before a sector."""
        self._before = self._simulation.solver.memory[self._places], self._strains.copy(), self._histories.copy()

    def faults(self) -> Complexes:
        """The flows into its two nodes that stand for all that it gained in the last sector."""
        (waves, strains, _), grid, lengths = self._before, self._grid.fields, len(self._shares)
        gained = self._simulation.solver.memory.take(self._places) - waves
        gained[:, -1] *= grid["lag"]
        self._gained = np.zeros((2, *self._shares.shape))
        self._gained.reshape(2, -1)[:, : gained.shape[1]] = gained
        late = self._gained * self._shares
        early, late = np.fft.rfft((self._gained - late, late), self._steps, norm="forward").conj()
        # What a length gained sets out from its two ends. These are the waves at each end, with none from outside.
        self._inside = np.zeros((2, lengths + 1, early.shape[-1]), complex)
        for at in range(lengths):
            self._inside[:, at + 1] = (self._inside[:, at] + early[:, at]) * self._fadings[at] + late[:, at]
        self._arriving = self._inside[::-1, -1] * self._half_delay
        faults: Complexes = self._own * self._arriving - self._mutual * self._arriving[::-1]

        # The mean is no wave. Liquid leaves by the nearer end, and momentum drives a flow against the friction.
        forward, backward = gained.sum(axis=1).tolist()
        to_outlet = float(((gained[0] + gained[1, ::-1]) * self._along).sum())
        crept = float((self._creep_shares @ (self._strains - strains)).sum()) if len(strains) else 0.0
        self._leaving = np.array((forward + backward - to_outlet + crept, to_outlet + crept))
        self._leaving *= grid["admittance"] / (2 * self._steps)
        self._push = (forward - backward) / (2 * self._steps)
        faults[:, 0] = self._leaving + _OUTWARD * (self._push / self._resistance)
        return faults

    def _change_of_waves(self, heads: Complexes) -> Floats:
        free = heads - self._arriving
        entering = (free - self._crossing * free[::-1]) * self._echoes
        at_ends = self._inside
        at_ends[:, 0] = entering
        at_ends[:, 1:] += entering[:, None] * self._faded
        series = np.fft.irfft(at_ends.conj(), self._steps, norm="forward")[..., : self._shares.shape[1]]
        waves = series[:, :-1] + self._shares * (series[:, 1:] - series[:, :-1] - self._gained)
        waves = waves.reshape(2, -1)[:, : len(self._along)]

        means = heads[:, 0].real
        flows = (means[0] - means[1] + self._push) / self._resistance + _OUTWARD * self._leaving
        outward = _OUTWARD * flows / self._grid.fields["admittance"]
        first, last = means - outward, (means + outward)[::-1] - at_ends[:, -1, 0].real
        return np.asarray(waves + first[:, None] + (last - first)[:, None] * self._along)

    def correct(self, heads: Complexes) -> None:
        """After `faults`, with the change of head at its two nodes that the faults of all parts bring."""
        grid, grids, memory = self._grid.fields, self._simulation.solver.grids, self._simulation.solver.memory
        change, own = self._change_of_waves(heads), slice(grid["first"], grid["first"] + grid["count"])
        memory[self._places] += change
        memory[self._arrivals] += change[:, -1]
        # Or unsteady friction would take the change for a jolt.
        grids.surges[own] += (change[0] - change[1, ::-1])[grids.stations[own]]
        _, strains, histories = self._before
        self._histories += self._friction_to_come * (self._histories - histories)
        if len(strains):
            means = np.linspace(heads[0, 0].real, heads[1, 0].real, grid["count"])
            creep = self._creep_to_come * (self._strains - strains) + means
            self._strains[:, 1:-1] += creep[:, 1:-1]
            grids.pulls[own][1:-1] += self._pulls @ creep[:, 1:-1]


def _to_come(decays: Floats, steps: int) -> Floats:
    """For a state that fades by so much in a step: its change in all further sectors, over that in the last."""
    kept = decays[:, None] ** steps
    return np.asarray(kept / (1 - kept))
