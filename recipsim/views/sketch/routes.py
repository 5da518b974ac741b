"""Where each symbol stands, and the way that each link takes. A branch that would cover another is drawn lower."""

from math import copysign
from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.views.sketch.heights import Heights
from recipsim.views.sketch.marks import Box, Line, Point, box_around
from recipsim.views.sketch.parts import Plant
from recipsim.views.sketch.room import Room, squares_along
from recipsim.views.sketch.shapes import TANK_WALL, TANKS, shape

# In pixels: the steps by which a branch is lowered until it is clear of the others.
_DROP = 20
# A branch that is not clear by then never will be, since one of its upright lines crosses another branch.
_MOST_DROP = 800
# Beside a node, branches must come close to each other, so they are not kept apart there.
_FORK = 45
# How far a link leaves a tank's wall before it may turn.
_STUB = 9
# Half the width of the room below a symbol that is kept for its name.
_NAME_ROOM = 30
# The depth of that room, which is for two lines of words.
_NAME_DEPTH = 32


class Spot(NamedTuple):
    """The `path` of a link runs from its inlet through its `place` to its outlet. `lines` are its symbol."""

    place: Point
    path: list[Point]
    lines: list[Line]
    box: Box


def _spot(place: Point, path: list[Point], lines: list[Line]) -> Spot:
    points = [point for line in lines for point in line.points]
    return Spot(place, path, lines, box_around(points) if points else box_around([place]).grown(4))


class Routes:
    """`spots` holds one for each node and link, named or not."""

    def __init__(self, plant: Plant, columns: dict[str, float], heights: Heights) -> None:
        self._plant, self._columns, self._heights = plant, columns, heights
        self.spots: dict[str, Spot] = {}
        self.has_lowered = False

    def lay_apart(self, chains: list[list[str]]) -> None:
        room, network = Room(), self._plant.network
        runs = [([node for link in chain for node in network.ends[link]], chain) for chain in chains]
        runs += [([node], []) for node, links in network.links_at.items() if not links]
        for nodes, links in runs:
            forks = [self.spots[node].place for node in nodes if node in self.spots]
            for drop in range(0, _MOST_DROP, _DROP):
                spots = self._run(nodes, links, drop)
                boxes = self._boxes(spots, forks)
                if not len(boxes) or not room.overlaps(boxes).any():
                    break
            room.take(boxes)
            self.spots |= spots
            self.has_lowered |= drop > 0

    def lay_plainly(self) -> None:
        """For a large network: each node is a dot at its true height, and each link a straight line."""
        network = self._plant.network
        for node, elevation in network.elevations.items():
            self.spots[node] = _spot((self._columns[node], self._heights(elevation)), [], [])
        for link, ends in network.ends.items():
            start, end = (self.spots[node].place for node in ends)
            self.spots[link] = _spot(middle := _between(start, end), [start, middle, end], [])

    def _boxes(self, spots: dict[str, Spot], forks: list[Point]) -> Floats:
        taken = []
        for spot in spots.values():
            if spot.lines:
                x, foot = spot.place[0], spot.box.bottom
                name = x - _NAME_ROOM, foot, x + _NAME_ROOM, foot + _NAME_DEPTH
                taken.append(np.array([spot.box.grown(4)._replace(top=spot.box.top - _DROP), name]))
            if spot.path:
                squares = squares_along(spot.path)
                for x, _ in forks:
                    squares = squares[abs(squares[:, 0] - x) > _FORK]
                taken.append(squares)
        return np.concatenate([np.empty((0, 4)), *taken])

    def _run(self, nodes: list[str], links: list[str], drop: float) -> dict[str, Spot]:
        spots = {node: self._node(node, drop) for node in nodes if node not in self.spots}
        placed = self.spots | spots
        return spots | {link: self._link(link, placed, drop) for link in links}

    def _node(self, node: str, drop: float) -> Spot:
        network, part = self._plant.network, self._plant.parts.get(node)
        y = self._heights(network.elevations[node])
        if part:
            lines = shape(part.symbol, None if part.level is None else y - self._heights(part.level))
        elif len(network.links_at[node]) == 1:
            lines = shape("loose end")
        else:
            is_a_joint = all(self._plant.symbol_of(link) == "pipe" for link in network.links_at[node])
            lines = shape("joint") if is_a_joint else []
        place = self._columns[node], y + drop
        return _spot(place, [], [line.moved(place) for line in lines])

    def _link(self, link: str, placed: dict[str, Spot], drop: float) -> Spot:
        part, (inlet, outlet) = self._plant.parts.get(link), self._plant.network.ends[link]
        way = copysign(1, self._columns[outlet] - self._columns[inlet])
        # A pump or a valve has a height of its own, to which the line steps. A pipe runs straight.
        own = None if part is None or part.elevation is None else self._heights(part.elevation) + drop
        start = self._leaving(inlet, placed[inlet].place, way, own, drop)
        end = self._leaving(outlet, placed[outlet].place, -way, own, drop)
        place = _between(start[-1], end[-1]) if own is None else (_between(start[0], end[0])[0], own)
        lines = shape(part.symbol) if part and part.symbol != "pipe" else []
        return _spot(place, [*start, place, *reversed(end)], [line.moved(place, way) for line in lines])

    def _leaving(self, node: str, place: Point, way: float, own: float | None, drop: float) -> list[Point]:
        """From a node to where a link's own straight run begins."""
        (x, y), is_a_tank = place, self._plant.symbol_of(node) in TANKS
        goal = self._heights(self._plant.network.elevations[node]) + drop if own is None else own
        wall = (x + way * TANK_WALL, y) if is_a_tank else place
        if abs(goal - y) < 1:
            return [wall]
        turn = wall[0] + way * _STUB if is_a_tank else x
        return [wall, (turn, y), (turn, goal)]


def _between(start: Point, end: Point) -> Point:
    return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
