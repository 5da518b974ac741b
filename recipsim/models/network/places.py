"""The places where the liquid could separate first.

Along a straight pipe of rigid liquid both head and elevation are linear, so its ends stand for
every point of it.
"""

from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.models.network.circuit import Circuit
from recipsim.system.case import Case
from recipsim.system.component import ShortLink

# A liquid that boils in its tank has a margin of exactly 0, give or take round-off.
ROUND_OFF = 1e-9


class Place(NamedTuple):
    component: str
    words: str
    node: str
    elevation: float


class Places:
    """Listed in the order in which a tie is settled: pumps, named nodes, valves, pipe ends."""

    def __init__(self, case: Case, circuit: Circuit) -> None:
        network = case.network
        pumps: list[Place] = []
        valves: list[Place] = []
        for name, device in case.of_type(ShortLink):
            for end, node in zip(("inlet", "outlet"), network.ends[name], strict=True):
                place = Place(name, f'at the {end} of "{name}"', node, float(device.elevation))
                (valves if device.is_conduit else pumps).append(place)
        boiling = case.boiling_surfaces
        named = [name for name in case.nodes if name not in boiling]
        nodes = [Place(name, f'at "{name}"', name, network.elevations[name]) for name in named]
        # Pipes between two such surfaces leave no other place to name.
        if not (pumps or valves or nodes) and len(network.elevations) == len(boiling):
            boiling = set()
        self.all = pumps + nodes + valves
        covered = {place.node for place in self.all} | boiling
        for name in case.pipes:
            if (outlet := network.ends[name].outlet) not in covered:
                self.all.append(Place(name, f'at the outlet of "{name}"', outlet, network.elevations[outlet]))
        self._nodes = np.array([circuit.nodes[place.node] for place in self.all])
        self._floors = np.array([place.elevation for place in self.all]) + case.conditions.separation_head

    def margins(self, lowest_heads: Floats) -> Floats:
        """The separation margin at each place, from the lowest head at each node."""
        margins: Floats = lowest_heads[self._nodes] - self._floors
        return margins


def first_lowest(values: Floats) -> int:
    """The index of the first value that is lowest, but for round-off."""
    return int((values <= values.min() + ROUND_OFF).argmax())
