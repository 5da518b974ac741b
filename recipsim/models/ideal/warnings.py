"""Warnings for where the textbook model stops being true."""

from itertools import pairwise

import numpy as np

from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.models.ideal.machine import Cycle, Machine
from recipsim.models.network.places import ROUND_OFF
from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.warnings import short_of_npsh
from recipsim.system.profile import elevation_holder


def cycle_warnings(machine: Machine, cycle: Cycle) -> dict[str, str]:
    """The warnings that depend on the speed, each under a key that does not."""
    warnings = {}
    if (cycle.lines[SUCTION].heads[0] > cycle.lines[DELIVERY].heads[0] + ROUND_OFF).any():
        warnings["coasting"] = (
            f"The head before {machine.name} at times exceeds the head after it, so liquid would coast through "
            "both valves (negative slip). The ideal model keeps one shut, and its heads are then not real."
        )
    pump, conditions = machine.pump, machine.case.conditions
    if pump.npsh_required:
        available = cycle.lines[SUCTION].heads[0].min() - pump.elevation - conditions.vapour_head
        if (short := conditions.head(pump.npsh_required) - available) > 0:
            warnings["npsh"] = short_of_npsh(machine.name, short)
    for side, name in enumerate(SIDES):
        if hidden := _hidden_high_point(machine, cycle, side):
            warnings[name] = hidden
    return warnings


def _hidden_high_point(machine: Machine, cycle: Cycle, side: int) -> str | None:
    """Try the worst route that the stated elevations allow: straight up to the tank's level, then along."""
    case, line = machine.case, machine.lines[side]
    network, parts = case.network, case.components
    ceiling, lowest_heads = machine.highest_levels[side], cycle.lowest_heads[machine.line_nodes[side]].tolist()
    is_safe_anywhere = min(lowest_heads) - ceiling >= case.conditions.separation_head
    if is_safe_anywhere or machine.margins(cycle, side).min() <= -2 * ROUND_OFF:
        return None
    distances = np.cumsum([0.0] + [getattr(parts[link], "length", 0.0) for link in line.links])
    heights = np.array([network.elevations[node] for node in line.nodes])
    pinned = np.array([node in parts and "elevation" in parts[node].model_fields_set for node in line.nodes])
    pinned[0] = True
    for index, link in enumerate(line.links):
        pinned[index : index + 2] |= "elevation" in parts[link].model_fields_set
    for link, (near, far) in zip(line.links, pairwise(range(len(line.nodes))), strict=True):
        if link not in case.pipes:
            continue
        holders = [elevation_holder(network, parts, link, line.nodes[end]) for end in (far, near)]
        unstated = [end for end in holders if end != machine.name and "elevation" not in parts[end].model_fields_set]
        along = np.linspace(distances[near], distances[far], 101)
        reach = (heights[pinned] + np.abs(along[:, None] - distances[pinned])).min(axis=1)
        heads = np.linspace(lowest_heads[near], lowest_heads[far], len(along))
        if unstated and (heads - np.minimum(reach, ceiling)).min() < case.conditions.separation_head - 1e-6:
            return (
                f"The default elevation of {unstated[0]} may hide separation: {link} would separate if it climbed "
                "early to the level of its tank. State that elevation, and put a junction at each high point."
            )
    return None
