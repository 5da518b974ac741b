"""A sparse network of admittances, solved at many frequencies at once."""

import heapq
from collections.abc import Sequence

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
        return [self._rows[node][node] for node in self._eliminate({})]

    def solve(self, sources: Sequence[str]) -> dict[str, Complexes]:
        """The heads, with a row for a unit flow into each source. A network can be solved only once."""
        heads = {node: np.array([[complex(node == source)] for source in sources]) for node in self._rows}
        for node in reversed(self._eliminate(heads)):
            row = self._rows[node]
            heads[node] = (heads[node] - sum(row[other] * heads[other] for other in row if other != node)) / row[node]
        return heads

    def _eliminate(self, inflows: dict[str, Complexes]) -> list[str]:
        """Gauss's elimination, least joined node first. Each row is left with only the nodes that come later."""
        rows, order = self._rows, dict[str, None]()
        rank = {node: at for at, node in enumerate(rows)}
        queue = sorted((len(row), rank[node], node) for node, row in rows.items())
        while queue:
            size, _, node = heapq.heappop(queue)
            if node in order or size != len(row := rows[node]):
                continue
            order[node], later = None, [other for other in row if other != node]
            for other in later:
                share = rows[other].pop(node) / row[node]
                for column in later:
                    rows[other][column] = rows[other].get(column, self._zeros) - share * row[column]
                if inflows:
                    inflows[other] = inflows[other] - share * inflows[node]
                heapq.heappush(queue, (len(rows[other]), rank[other], other))
        return list(order)
