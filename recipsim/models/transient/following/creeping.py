"""Once its surge is over, a mud creeps towards rest for hours, ever more slowly. Where that can end is known at once.

With neither inertia nor a pump to drive it, a head rises no higher than that of a neighbour less the yield head of the
pipe between them, and falls no lower than a neighbour's plus that.
"""

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.kernels.devices.rotodynamic_pump import Rotor
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.grid import Grid
from recipsim.kernels.transient.state import Link, Node
from recipsim.messages import Amount, Message
from recipsim.models.transient.following.history import History
from recipsim.models.transient.following.names import named
from recipsim.models.transient.following.records import LEAST_HEAD, SHARE_OF_RANGE, least_heads, tolerance
from recipsim.models.transient.following.sections import Flags, Sections
from recipsim.models.transient.following.trends import Windows
from recipsim.models.transient.simulation import Simulation


def only_creeps(simulation: Simulation, history: History, sections: Sections, windows: Windows) -> bool:
    """Whether nothing drives the mud, and no head has turned back in the last window, which no swing outlasts."""
    rows = simulation.rows
    if not simulation.start.case.fluid.is_mud or rows[Crank]["speed"].any() or rows[Node]["demand"].any():
        return False
    is_driving = rows[Link]["low"] == rows[Link]["high"]
    is_driving[sections.links_of(Rotor)] = np.square(rows[Rotor]["speed"]) > SHARE_OF_RANGE
    if (is_driving & sections.passes_flow()).any():
        return False
    lows, highs, means = (values[windows.last] for values in history.trace(Node, "head"))
    changes = np.diff(means, axis=0)
    turned_back = np.minimum(changes.clip(min=0).sum(axis=0), -changes.clip(max=0).sum(axis=0))
    # Waves that are shorter than a slice do not show in its mean. They must be fading.
    widened = (highs - lows)[-1] - (highs - lows)[0]
    return bool((np.maximum(turned_back, widened) < least_heads(sections))[sections.inside].all())


def creep_to_come(simulation: Simulation, history: History, sections: Sections) -> str | None:
    """The records that creeping may yet pass, in words that can follow a colon. It is None if it can pass none."""
    lows, highs = _limits(simulation, history, sections)
    lowest, highest = history.records(Node, "head")
    least, heads = least_heads(sections), simulation.rows[Node]["head"]
    marked: dict[type, Flags] = {
        Node: sections.inside & (np.maximum(lowest - lows, highs - highest) > tolerance(lowest, highest, least)),
        Storage: _in_storages(simulation, history, sections, heads - lows, highs - heads),
        Grid: _in_pipes(simulation, lows, highs, least),
    }
    if not (names := named(simulation, marked)):
        return None
    rise, fall = ((change[sections.inside]).max(initial=0.0) for change in (highs - heads, heads - lows))
    return Message(
        "the pressure in {names} may yet {way} by up to {change}",
        names=names,
        way="rise" if rise > fall else "fall",
        change=Amount(float(max(rise, fall)), "head", 2),
    )


def _limits(simulation: Simulation, history: History, sections: Sections) -> tuple[Floats, Floats]:
    """The least and the greatest head to which each node can creep."""
    start, parts, links = simulation.start, simulation.parts, simulation.rows[Link]
    pipes = [(parts.grids.get(name) or parts.links[name], start.circuit.links[name]) for name in start.pipes]
    joins = [(row["inlet"], row["outlet"], start.circuit.resistances[link]["yield_head"]) for row, link in pipes]
    is_open = sections.passes_flow() & sections.is_between_nodes
    is_open[[parts.links[name].index for name in start.pipes if name in parts.links]] = False
    joins += [(link["inlet"], link["outlet"], 0.0) for link in links[is_open]]
    inlets, outlets, held = (np.array(column) for column in zip(*joins, strict=True))
    nodes, neighbours, held = np.append(inlets, outlets), np.append(outlets, inlets), np.tile(held, 2)
    is_free = simulation.rows[Node]["is_fixed"][nodes] == 0
    nodes, neighbours, held = nodes[is_free], neighbours[is_free], held[is_free]
    trace = history.trace(Node, "head")
    lows, highs = trace.lows[-1].copy(), trace.highs[-1].copy()
    # Each round carries the limits one link further.
    while (lows[neighbours] + held < lows[nodes]).any() or (highs[neighbours] - held > highs[nodes]).any():
        np.minimum.at(lows, nodes, lows[neighbours] + held)
        np.maximum.at(highs, nodes, highs[neighbours] - held)
    return lows, highs


def _in_storages(simulation: Simulation, history: History, sections: Sections, falls: Floats, rises: Floats) -> Flags:
    nodes, capacities = simulation.rows[Link]["inlet"][sections.storage_links], sections.storage_capacities()
    least, most = history.records(Storage, "gas_volume")
    now = simulation.rows[Storage]["gas_volume"]
    beyond = np.maximum(least - now + rises[nodes] * capacities, now + falls[nodes] * capacities - most)
    return np.asarray(beyond > tolerance(least, most, LEAST_HEAD * capacities))


def _in_pipes(simulation: Simulation, lows: Floats, highs: Floats, least: Floats) -> Flags:
    """A pipe that creeps comes to rest with its head in a straight line between its ends."""
    found, records = [], simulation.solver.grids
    for grid in simulation.rows[Grid]:
        ends, floors = [grid["inlet"], grid["outlet"]], np.array([grid["inlet_floor"], grid["outlet_floor"]])
        own = slice(grid["first"], grid["first"] + grid["count"])
        along = np.linspace(0, 1, grid["count"])
        low, high = (np.interp(along, (0, 1), limits[ends] - floors) for limits in (lows, highs))
        beyond = np.maximum(records.lows[own] - low, high - records.highs[own])
        counts = beyond > tolerance(records.lows[own], records.highs[own], least[ends].max())
        found.append((highs - lows > least)[ends].any() and counts[1:-1].any())
    return np.array(found, bool)
