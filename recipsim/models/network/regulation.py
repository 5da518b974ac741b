"""Control valves: find the loss at which each holds its setting, or stands fully open, or shuts."""

from collections.abc import Callable
from math import exp, log
from typing import NamedTuple

import numpy as np
from fluids.numerics import brenth

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats
from recipsim.models.network.balance import Balance
from recipsim.models.network.circuit import Circuit, Regulator

_MOST_PASSES = 200
_LEAST_K, _MOST_K = 1e-8, 1e13


class Solvers(NamedTuple):
    settle: Callable[[Circuit, Floats], Balance]
    can_be_held: Callable[[Circuit, Floats, list[int]], bool]


def regulate(circuit: Circuit, fixed_flows: Floats, solvers: Solvers) -> None:
    """Set each valve in turn, in the circuit's resistances and in the fixed flows, until none moves."""
    for _ in range(_MOST_PASSES):
        before = solvers.settle(circuit, fixed_flows)
        for regulator in circuit.regulators:
            _set_valve(circuit, fixed_flows, regulator, solvers)
        if np.abs(solvers.settle(circuit, fixed_flows).heads - before.heads).max() < 1e-7:
            return
    name = list(circuit.links)[circuit.regulators[0].link]
    raise SolveError(f'no steady state was found: "{name}" and the other control valves keep moving each other.')


def _set_valve(circuit: Circuit, fixed_flows: Floats, regulator: Regulator, solvers: Solvers) -> None:
    link, laws = regulator.link, circuit.resistances["square_law"]

    def too_open(log_k: float) -> float:
        laws[link] = exp(log_k) * regulator.velocity_head
        state = solvers.settle(circuit, fixed_flows)
        inlet, outlet = state.heads[circuit.inlets[link]], state.heads[circuit.outlets[link]]
        return regulator.excess(float(state.flows[link]), float(inlet), float(outlet))

    fixed_flows[link] = np.nan
    least, most = log(max(regulator.k, _LEAST_K)), log(_MOST_K)
    if too_open(least) <= 0:
        return
    if solvers.can_be_held(circuit, fixed_flows, [link]) and too_open(most) > 0:
        fixed_flows[link] = 0.0
        return
    if not solvers.can_be_held(circuit, fixed_flows, [link]) and not solvers.settle(circuit, fixed_flows).flows[link]:
        return
    # Upwards in strides, since a valve that alone feeds a demand makes absurd heads long before it shuts.
    while too_open(least + 3) > 0:
        if (least := least + 3) > 2 * most:
            raise SolveError(f'"{list(circuit.links)[link]}" cannot hold its setting: demands alone set its flow.')
    too_open(brenth(too_open, least, least + 3, xtol=1e-12, maxiter=200))
