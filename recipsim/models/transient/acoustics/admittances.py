"""A sparse network of admittances, solved at many frequencies at once."""

import heapq
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from recipsim.kernels.compiler import Complexes


class Admittances:
    """The flow out of each node for a unit head at each other. A node that is not listed holds its head."""

    def __init__(self, nodes: Sequence[str], frequencies: int) -> None:
        self._zeros = np.zeros(frequencies, complex)
        # The trace keeps a node that nothing joins from dividing by zero.
        self._rows: dict[str, dict[str, Complexes]] = {node: {node: np.full(frequencies, 1e-30 + 0j)} for node in nodes}

    def add(self, node: str, other: str, admittance: Complexes) -> None:
        if node in self._rows and other in self._rows:
            self._rows[node][other] = self._rows[node].get(other, self._zeros) + admittance
            self._rows[other].setdefault(node, self._zeros)

    def join(self, inlet: str, outlet: str, own: Complexes, mutual: Complexes) -> None:
        for near, far in ((inlet, outlet), (outlet, inlet)):
            self.add(near, near, own)
            self.add(near, far, -mutual)

    def pivots(self) -> list[Complexes]:
        return [self._rows[node][node] for node in self._shares]

    def solve(self, inflows: Mapping[str, Complexes]) -> dict[str, Complexes]:
        """The heads that flows into some nodes give. Nothing can be added to a network once it is solved."""
        heads = {node: inflows.get(node, self._zeros) for node in self._rows}
        for node, shares in self._shares.items():
            for other, share in shares.items():
                heads[other] = heads[other] - share * heads[node]
        for node in reversed(self._shares):
            row = self._rows[node]
            heads[node] = (heads[node] - sum(row[other] * heads[other] for other in row if other != node)) / row[node]
        return heads

    @cached_property
    def _shares(self) -> dict[str, dict[str, Complexes]]:
        """Gauss's elimination, least joined node first. Each row is left with only the nodes that come later."""
        rows, shares = self._rows, dict[str, dict[str, Complexes]]()
        rank = {node: at for at, node in enumerate(rows)}
        queue = sorted((len(row), rank[node], node) for node, row in rows.items())
        while queue:
            size, _, node = heapq.heappop(queue)
            if node in shares or size != len(row := rows[node]):
                continue
            shares[node] = {other: rows[other].pop(node) / row[node] for other in row if other != node}
            for other, share in shares[node].items():
                for column in shares[node]:
                    rows[other][column] = rows[other].get(column, self._zeros) - share * row[column]
                heapq.heappush(queue, (len(rows[other]), rank[other], other))
        return shares
