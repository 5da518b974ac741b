"""Where and when the liquid came nearest to separating, or separated most."""

from math import degrees, tau
from typing import NamedTuple

import numpy as np

from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.lines import SIDES, node_sides
from recipsim.models.places import ROUND_OFF, Places
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Summary

# The loss that the solver gives a perfect valve must not decide between a chamber and its flange.
_TIE = 1e-4


class Spot(NamedTuple):
    component: str
    words: str
    margin: float
    time: float
    void: float
    node: str | None  # by which to tell the side; None in a chamber, where the stroke tells
    is_held_up: bool = True
    suction_start: float = 0.0


def spots(simulation: Simulation) -> list[Spot]:
    """Chambers first, then nodes and devices, then the insides of pipes."""
    parts, case, found = simulation.parts, simulation.start.case, []
    for name, chambers in parts.chambers.items():
        floor = simulation.start.pistons[name].elevation + case.conditions.separation_head
        for node, delivery in zip(chambers, parts.ports[name][1::2], strict=True):
            low = (node["head_min"] - floor, node["time_of_min"], node["void_max"])
            found.append(Spot(name, f'in the cylinder of "{name}"', *low, None, True, delivery["dead_centre"]))
    for place in Places(case, simulation.start.circuit).all:
        node = parts.nodes[place.node]
        margin = node["head_min"] - place.elevation - case.conditions.separation_head
        low = (margin, node["time_of_min"], node["void_max"])
        found.append(Spot(place.component, place.words, *low, place.node, not node["is_fixed"]))
    for name, grid in parts.grids.items():
        lows = simulation.solver.grids.lows[grid["first"] + 1 : grid["first"] + grid["count"] - 1]
        if len(lows):
            distance = (1 + lows.argmin()) / (len(lows) + 1) * simulation.start.pipes[name].length
            margin = max(float(lows.min()), 0.0) if parts.may_separate else float(lows.min())
            void = grid["void_max"] * grid["admittance"] * simulation.stepping.time_step / len(lows)
            words, node_name = f'{distance:.4g} m along "{name}"', case.network.ends[name][0]
            found.append(Spot(name, words, margin, grid["time_of_lowest"], void, node_name))
    return found


def separates(spot: Spot) -> bool:
    return spot.margin < (HELD_UP if spot.is_held_up else -ROUND_OFF)


def weakest(candidates: list[Spot]) -> Spot:
    """The largest cavity or, if there is none, the least margin."""
    if separating := [spot for spot in candidates if separates(spot) and spot.void > 0]:
        largest = max(spot.void for spot in separating)
        return next(spot for spot in separating if spot.void > 0.999 * largest)
    least = min(spot.margin for spot in candidates)
    return next(spot for spot in candidates if spot.margin <= least + _TIE)


class Cranks:
    """Tells the side and crank angle of a spot, for a run at a steady speed that began at crank angle 0."""

    def __init__(self, simulation: Simulation, pump: str) -> None:
        self._pistons, self._pump = simulation.start.pistons, pump
        self._sides = node_sides(simulation.start.case, pump)

    def angle(self, spot: Spot) -> float:
        pump = self._pistons.get(spot.component) or self._pistons[self._pump]
        return float(tau - np.mod(1e-9 - pump.first_speed * spot.time, tau))

    def side(self, spot: Spot) -> int | None:
        if spot.node is not None:
            return self._sides.get(spot.node)
        return int((self.angle(spot) - spot.suction_start - 1e-6) % tau > tau / 2)

    def moment(self, spot: Spot) -> Summary:
        side = self.side(spot)
        return {"stroke": None if side is None else SIDES[side], "crank_angle_deg": round(degrees(self.angle(spot)), 4)}
