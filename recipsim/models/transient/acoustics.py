"""The natural frequencies of the piping, without losses, by linear finite elements."""

from math import ceil, tau
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from recipsim.models.transient.add_nodes import is_bottomless
from recipsim.models.transient.start import Start
from recipsim.system.nodes import Tank
from recipsim.system.protection import Accumulator, SurgeTank, Vessel
from recipsim.system.reciprocating import ReciprocatingPump

_ELEMENTS_A_WAVE = 16
_MOST_ELEMENTS = 1500


class Mode(NamedTuple):
    frequency: float
    pipe: str  # the one that holds most of its motion
    gains: dict[str, float]  # how strongly a flow at each piston pump's flange drives it, on one scale for all modes


def natural_frequencies(start: Start, highest: float) -> list[Mode]:
    """A piston pump is a closed end, and so is a valve whose resistance is above the pipes' impedance."""
    case, circuit, gravity = start.case, start.circuit, start.case.conditions.gravity
    travel = start.travel_times
    highest = min(highest, _MOST_ELEMENTS / _ELEMENTS_A_WAVE / sum(travel.values()))
    count, elements = len(circuit.nodes), []
    for name, time in travel.items():
        link, pieces = circuit.links[name], ceil(time * highest * _ELEMENTS_A_WAVE) + 3
        points = [circuit.inlets[link], *range(count, count := count + pieces - 1), circuit.outlets[link]]
        inertance = circuit.resistances["inertance"][link] / pieces
        elements += [
            (points[at], points[at + 1], inertance, (time / pieces) ** 2 / inertance, name) for at in range(pieces)
        ]
    least_inertance = 1e-4 * min(element[2] for element in elements)
    least_capacity = 1e-4 * min(element[3] for element in elements)
    impedance = min(start.wave_speeds[name] / (gravity * start.area(name)) for name in start.pipes)
    slopes = circuit.losses(start.state.flows)[1]
    for name, link in circuit.links.items():
        is_open = np.isnan(circuit.fixed_flows[link]) and (start.flow(name) or not circuit.one_way[link])
        if name not in travel and is_open and slopes[link] < impedance:
            elements.append((circuit.inlets[link], circuit.outlets[link], least_inertance, least_capacity, ""))
    capacities, fixed = dict.fromkeys(range(count), least_capacity), []
    for name, node in circuit.nodes.items():
        part = case.components.get(name)
        if isinstance(part, Tank | Accumulator) or is_bottomless(part):
            fixed.append(node)
        elif isinstance(part, Vessel | SurgeTank) and (capacity := start.capacity(name, part)):
            elements.append((node, count, max(part.neck_inertance(gravity), least_inertance), 0.0, ""))
            capacities[count], count = capacity, count + 1
    for name, pump in case.of_type(ReciprocatingPump):
        if pump.dead_volume is not None:
            # On average, half the chambers are open to each side, and each is half full.
            volume = (pump.cylinders * len(pump.chamber_areas) * pump.dead_volume + pump.displacement / 2) / 2
            for end in case.network.ends[name]:
                capacities[circuit.nodes[end]] += volume * case.conditions.specific_weight / start.bulk_modulus

    stiffness, mass = np.zeros((count, count)), np.diag([capacities[point] for point in range(count)])
    for first, second, inertance, capacity, _ in elements:
        block = np.ix_((first, second), (first, second))
        stiffness[block] += np.array(((1, -1), (-1, 1))) / inertance
        # Halfway between the lumped and the consistent mass, whose errors cancel.
        mass[block] += np.array(((5, 1), (1, 5))) * capacity / 12
    free = np.setdiff1d(range(count), fixed)
    squares, shapes = eigh(
        stiffness[np.ix_(free, free)], mass[np.ix_(free, free)], subset_by_value=(1e-6, (tau * highest) ** 2)
    )
    modes = []
    for square, shape in zip(squares, shapes.T, strict=True):
        heads, motion = np.zeros(count), dict.fromkeys(("", *travel), 0.0)
        heads[free] = shape
        for first, second, inertance, _, name in elements:
            motion[name] += (heads[first] - heads[second]) ** 2 / inertance
        flanges = (end for name in start.pistons for end in case.network.ends[name])
        gains = {end: float(abs(heads[circuit.nodes[end]]) * np.abs(heads).max()) for end in flanges}
        modes.append(Mode(float(np.sqrt(square)) / tau, max(travel, key=motion.__getitem__), gains))
    return modes
