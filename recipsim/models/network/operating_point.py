"""The state in which a network settles: check valves open or shut, and each pump at a stable point."""

from typing import NamedTuple

import numpy as np

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats
from recipsim.models.network.balance import Balance, balance
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.posedness import stranded_nodes
from recipsim.models.network.regulation import Solvers, regulate


class Operation(NamedTuple):
    """`other_points` lists, for each pump with more than one, the flows at which its curve meets its system."""

    flows: Floats
    heads: Floats
    other_points: dict[str, list[float]]


def operate(circuit: Circuit, fixed_flows: Floats) -> Operation:
    """Control valves are left, in the circuit and the fixed flows, at the openings found."""
    if circuit.regulators:
        regulate(circuit, fixed_flows, Solvers(settle, can_be_held))
    state = settle(circuit, fixed_flows)
    other_points = {}
    stopped = {name for name, speed in zip(circuit.characteristics, circuit.pumps["speed"], strict=True) if not speed}
    for name, pump in circuit.characteristics.items():
        law, link = pump.law, circuit.links[name]
        _, heads, slopes = law.knots.tolist()
        rising = [
            at for at in range(len(heads) - 1) if slopes[at] > 1e-9 * pump.typical_slope or heads[at + 1] > heads[at]
        ]
        if (
            not rising
            or name in stopped
            or not np.isnan(fixed_flows[link])
            or not can_be_held(circuit, fixed_flows, [link])
        ):
            continue
        # Only where the curve rises can it meet the system again.
        top = law.x[rising[-1] + 1]
        flows = np.union1d(np.linspace(0, top, 41), law.x[law.x < top][:40])
        held = [hold(circuit, fixed_flows, {link: flow}) for flow in flows]
        spare = law.values(flows) - [circuit.rise(link, trial.heads) for trial in held]
        crossings = np.flatnonzero((spare[:-1] > 0) != (spare[1:] > 0))
        met = [
            float(flows[at] - spare[at] * (flows[at + 1] - flows[at]) / (spare[at + 1] - spare[at])) for at in crossings
        ]
        if spare[-1] > 0 and state.flows[link] < top:
            state = settle(circuit, fixed_flows, held[-1])
        elif spare[-1] <= 0 and met and state.flows[link] < flows[crossings[-1]]:
            state = settle(circuit, fixed_flows, held[crossings[-1] + 1])
        if others := met if spare[-1] > 0 else met[:-1]:
            other_points[name] = others
    return Operation(*state, other_points)


def hold(circuit: Circuit, fixed_flows: Floats, flows: dict[int, float]) -> Balance:
    """The state with some links made to carry given flows."""
    fixed_flows = fixed_flows.copy()
    fixed_flows[list(flows)] = list(flows.values())
    return settle(circuit, fixed_flows)


def can_be_held(circuit: Circuit, fixed_flows: Floats, links: list[int]) -> bool:
    """False if the links' flows are set by demands alone."""
    free = np.isnan(fixed_flows)
    free[links] = False
    return not stranded_nodes(circuit, free)


def settle(circuit: Circuit, fixed_flows: Floats, start: Balance | None = None) -> Balance:
    """Shut or open one check valve at a time, until none passes flow backwards or holds any back."""
    state = balance(circuit, fixed_flows, start)
    valves = (circuit.one_way & np.isnan(fixed_flows)).nonzero()[0]
    if not len(valves) or state.flows[valves].min() >= 0:
        return state
    fixed_flows = fixed_flows.copy()
    losses_at_rest = circuit.losses(np.zeros(len(fixed_flows)))[0][valves]
    for _ in range(10 + 4 * len(valves)):
        push = state.heads[circuit.inlets[valves]] - state.heads[circuit.outlets[valves]] - losses_at_rest
        push[np.isnan(fixed_flows[valves])] = 0
        link = int(valves[state.flows[valves].argmin()])
        if state.flows[link] < -1e-12:
            if not can_be_held(circuit, fixed_flows, [link]):
                name = list(circuit.links)[link]
                raise SolveError(f'the demands would send flow backwards through "{name}", which lets none pass.')
            fixed_flows[link] = 0.0
        elif push.max() > 1e-8:
            link = int(valves[push.argmax()])
            fixed_flows[link] = np.nan
        else:
            state.flows[valves] = state.flows[valves].clip(0)
            return state
        state = balance(circuit, fixed_flows)
    raise SolveError(f'no steady state was found: "{list(circuit.links)[link]}" keeps opening and shutting.')
