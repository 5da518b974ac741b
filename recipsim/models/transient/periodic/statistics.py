"""Where no two revolutions are alike, their statistics still settle, and marching further tells nothing new."""

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.state import Node
from recipsim.models.transient.results.balances import holdings
from recipsim.models.transient.results.separation import is_cavity
from recipsim.models.transient.simulation import Simulation

# Two stretches of three, which is about the fewest that give each a variance.
_LEAST_CYCLES = 6
# A drift of this share is small beside the scatter of such revolutions, which is about a tenth.
_SETTLED = 0.01
# In m. It is added to each swing, so that one of next to nothing decides nothing.
_LEAST_SWING = 0.1
# Of the swept flow. What the vessels and pipes still gain or give up is an error of the mean flow beyond them.
_STILL_FILLING = 1e-3
# In standard deviations of one cycle's swing. A rare knock makes the swing of a hundred cycles exceed that of eight by
# up to about four.
_SCATTERS = 5
# Of a swing: what the time step may cost even in a periodic state.
_ERROR_OF_THE_STEP = 0.03


def largest_cavity(simulation: Simulation) -> float:
    """At any node since the clock was set, as a share of the smallest stroke."""
    start, nodes = simulation.start, simulation.rows[Node]
    voids = nodes["void_max"][is_cavity(start, nodes["void_max"], nodes["gas"])]
    return float(voids.max(initial=0)) / min(pump.head_end_volume for pump in start.pistons.values())


class Statistics:
    """Of each cycle: the pumps' flows and cavities, each node's mean head and swing, and the liquid that is held."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, self._cycles, self._held = simulation, list[Floats](), list[Floats]()
        self._swings = list[Floats]()

    def add(self) -> None:
        simulation, steps = self._simulation, self._simulation.clock["step"]
        nodes = simulation.rows[Node][[node.index for node in simulation.parts.nodes.values()]]
        flows = simulation.rows[Crank]["flow_sum"] / steps
        means = nodes["head_sum"] / steps - nodes["elevation"] - simulation.start.case.conditions.separation_head
        swings = nodes["head_max"] - nodes["head_min"] + _LEAST_SWING
        self._swings.append(swings)
        cavities = [sum(node["void_max"] for node in nodes) for nodes in simulation.parts.chambers.values()]
        self._cycles.append(np.concatenate((flows, means, swings, cavities)))
        self._held.append(np.append(simulation.rows[Storage]["gas_volume"], holdings(simulation).volume))

    @property
    def _stretch(self) -> int:
        return max(len(self._cycles) // 3, _LEAST_CYCLES // 2)

    def swing_scatter(self) -> float | None:
        """The share by which a long run's swing may differ from a sample's, at the node where that is largest."""
        if len(self._cycles) < _LEAST_CYCLES:
            return None
        swings = np.array(self._swings[-2 * self._stretch :])
        return _SCATTERS * float((swings.std(axis=0, ddof=1) / swings.mean(axis=0)).max()) + _ERROR_OF_THE_STEP

    def have_settled(self) -> bool:
        """Whether the last two stretches of cycles differ by no more than chance, and nothing is still filling."""
        if len(self._cycles) < _LEAST_CYCLES:
            return False
        count, simulation = self._stretch, self._simulation
        earlier, later = np.array(self._cycles[-2 * count :]).reshape(2, count, -1)
        chance = 3 * np.sqrt((earlier.var(axis=0, ddof=1) + later.var(axis=0, ddof=1)) / count)
        drift, size = np.abs(later.mean(axis=0) - earlier.mean(axis=0)), np.abs(later).mean(axis=0)
        gained = np.abs(np.mean(self._held[-count:], axis=0) - np.mean(self._held[-2 * count : -count], axis=0))
        swept = count * simulation.clock["time"] * sum(pump.swept_flow for pump in simulation.start.pistons.values())
        return bool((drift <= np.maximum(chance, _SETTLED * size)).all() and (gained < _STILL_FILLING * swept).all())
