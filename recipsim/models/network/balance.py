"""The steady flows and heads of any network, by Newton's method on both at once.

Keeping the flows as unknowns lets a link have no resistance at all. The balance is also the least
value of a potential, the network's content, so a line search along each step makes it converge.
"""

from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Flags, Floats
from recipsim.kernels.network import eliminate, flow_shortfall, head_excess, list_entries
from recipsim.models.network.circuit import Circuit

_MOST_STEPS = 200
_LARGEST_DENSE = 150
_TYPICAL_VELOCITY, _CREEPING_VELOCITY = 1.0, 1e-7


class Balance(NamedTuple):
    flows: Floats
    heads: Floats


def balance(circuit: Circuit, fixed_flows: Floats, start: Balance | None = None) -> Balance:
    """Solve a circuit that has passed `check_determined`. Of several balances, it finds a stable one near `start`."""
    is_free = np.isnan(fixed_flows)
    equations = _Equations(circuit, is_free)
    flows = np.where(is_free, start.flows if start else 0.0, fixed_flows)
    heads = np.where(np.isnan(circuit.fixed_heads), 0.0, circuit.fixed_heads)
    least_slopes = circuit.losses(circuit.areas * _CREEPING_VELOCITY)[1]
    typical_flows = circuit.areas * _TYPICAL_VELOCITY
    for pump, curve in zip(circuit.pumps["link"].tolist(), circuit.characteristics.values(), strict=True):
        least_slopes[pump] = 1e-6 * curve.typical_slope
        if is_free[pump] and not start:
            # Coming down from a high flow finds the stable point of a drooping curve.
            flows[pump] = typical_flows[pump] = curve.law.x[-1]
    losses, slopes = circuit.losses(flows)
    if not start:
        # A square law has no slope at rest, so the first step takes the slope at a typical velocity.
        slopes = circuit.losses(typical_flows)[1]
    equations.misfit(losses, heads)
    excess = equations.excess
    for count in range(_MOST_STEPS):
        flow_step, head_step = equations.downhill_step(flows, slopes, least_slopes, may_rise=count > 0)
        heads += head_step
        descent = abs(excess @ flow_step)
        for _ in range(60):
            trial = flows + flow_step
            losses, slopes = circuit.losses(trial)
            misfit = equations.misfit(losses, heads)
            # The first step is taken whole: it is the one that makes the flows add up.
            if (count == 0 and not start) or not excess @ flow_step > 0.5 * descent:
                break
            flow_step /= 2
            descent /= 2
        flows = trial
        if count and (misfit < 1e-14 or (misfit < 1e-10 and flow_step @ flow_step <= 1e-18 * (flows @ flows))):
            sizes = np.abs(flows)
            flows[sizes < 1e-13 * max(sizes.max(), typical_flows.max())] = 0.0
            return Balance(flows, heads)
        if misfit == inf:
            break
    worst = list(circuit.links)[int(np.abs(excess).argmax())]
    raise SolveError(f'no steady state was found. The heads agree least across "{worst}".')


class _Equations:
    """Each free link loses the head between its ends; the flows at each free node add up."""

    def __init__(self, circuit: Circuit, free_links: Flags) -> None:
        self._circuit, self._free_links, self._free_nodes = circuit, free_links, np.isnan(circuit.fixed_heads)
        self.excess, self._size = np.empty(len(circuit.links)), len(circuit.links) + len(circuit.nodes)
        most = self._size + 4 * len(circuit.links)
        rows, columns, values = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
        count = list_entries(circuit.inlets, circuit.outlets, free_links, self._free_nodes, rows, columns, values)
        self._rows, self._columns, self._values = rows[:count], columns[:count], values[:count]

    def misfit(self, losses: Floats, heads: Floats) -> float:
        """Update `excess`, and return its worst as a share of the heads."""
        return head_excess(self._circuit.inlets, self._circuit.outlets, self._free_links, losses, heads, self.excess)

    def downhill_step(
        self, flows: Floats, slopes: Floats, least_slopes: Floats, *, may_rise: bool
    ) -> tuple[Floats, Floats]:
        """Newton's step or, where a rising pump curve would send that uphill, one that takes the curve as flat."""
        floored = np.maximum(slopes, least_slopes)
        if may_rise and slopes.min() < 0:
            with suppress(SolveError):
                step = self._newton_step(flows, np.where(slopes < -least_slopes, slopes, floored))
                if self.excess @ step[0] < 0:
                    return step
        return self._newton_step(flows, floored)

    def _newton_step(self, flows: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        circuit, count, step = self._circuit, len(flows), np.empty(self._size)
        step[:count] = -self.excess
        flow_shortfall(circuit.inlets, circuit.outlets, self._free_nodes, circuit.demands, flows, step[count:])
        np.copyto(self._values[:count], slopes, where=self._free_links)
        if self._size > _LARGEST_DENSE:
            from scipy.sparse import csc_array
            from scipy.sparse.linalg import splu

            with suppress(RuntimeError):
                step = splu(csc_array((self._values, (self._rows, self._columns)))).solve(step)
                return step[:count], step[count:]
        elif eliminate(self._rows, self._columns, self._values, np.zeros((self._size, self._size)), step):
            return step[:count], step[count:]
        raise SolveError("no steady state was found: the equations have no single answer.")
