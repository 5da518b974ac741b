"""The sections into which tanks, pistons and shut valves divide a plant, and how slowly each can swing."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from math import sqrt, tau

import numpy as np
from numpy.typing import NDArray

from recipsim.kernels.compiler import Floats, Integers
from recipsim.kernels.devices.air_valve import AirPocket
from recipsim.kernels.devices.reciprocating_pump import Chamber, Port
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.creep import Element
from recipsim.kernels.transient.devices import KINDS
from recipsim.kernels.transient.grid import Grid
from recipsim.kernels.transient.law import Term
from recipsim.kernels.transient.node import HELD_UP
from recipsim.kernels.transient.state import Link, Node
from recipsim.models.transient.following.history import History, Trace
from recipsim.models.transient.simulation import Simulation

Flags = NDArray[np.bool_]

# As a share of the tolerance on a link's flow. A shut link passes no more than this round-off.
NO_FLOW = 1e-3
# In m above the separation limit. Below this, gas is as good as a cavity, and those are judged apart.
_LEAST_GAS_HEAD = 1.0
# A net inflow of less than this share of what passes through a section may be an error of the volume balance.
_LEAST_IMBALANCE = 0.01


class Sections:
    """`inside` marks the nodes whose heads the piping sets: all but tanks, the open air and the pumps' chambers."""

    def __init__(self, simulation: Simulation, history: History) -> None:
        self._rows, self._history, self._time_step = simulation.rows, history, simulation.stepping.time_step
        nodes, links, grids = self._rows[Node], self._rows[Link], self._rows[Grid]
        self.inside: Flags = nodes["is_fixed"] == 0
        self.inside[self._rows[Chamber]["node"]] = False
        self.storage_links = self.links_of(Storage)
        self.is_between_nodes = ~np.isin(links["kind"], (KINDS[Storage], KINDS[AirPocket]))
        self._travel_times = (grids["points"] - 1 + grids["lag"]) * self._time_step
        self._creep = np.array([self._rows[Term]["gain"][grid["creep"] : grid["creep_end"]].sum() for grid in grids])
        self._is_open: Flags | None = None
        self._labels, self._inertances = np.zeros(len(nodes), int), np.zeros(len(nodes))

    def links_of(self, kind: type) -> Integers:
        """The link of each row of a kind of device."""
        links = self._rows[Link]
        found = np.flatnonzero(links["kind"] == KINDS[kind])
        return found[np.argsort(links["row"][found])]

    def passes_flow(self) -> Flags:
        """For each link, whether it has done so lately."""
        least, most = self._history.lately(Link, "flow")
        return np.asarray(np.maximum(-least, most) > NO_FLOW * self._rows[Link]["tolerance"])

    def slowest_period(self) -> float:
        """By Dunkerley's bound, 2π √(Σ C I): each node's capacity, on the longest column that it can swing against."""
        self._divide()
        terms = self._capacities() * self._inertances
        necks = self._rows[Link][self.storage_links]
        np.add.at(terms, necks["inlet"], self.storage_capacities() * necks["inertance"])
        return tau * sqrt(np.bincount(self._labels, np.where(self.inside, terms, 0.0)).max())

    def widest_ranges(self) -> Floats:
        """For each node, the widest range of heads that any node of its section has had."""
        self._divide()
        lowest, highest = self._history.records(Node, "head")
        ranges = np.zeros(len(lowest))
        np.maximum.at(ranges, self._labels, np.where(self.inside, highest - lowest, 0.0))
        return ranges[self._labels]

    def voids(self) -> dict[type, tuple[Flags, Flags]]:
        """For each slice and row, whether a cavity or a pocket of air was open at some time, and whether throughout."""
        heads, floors = self._history.trace(Node, "head"), self._rows[Node]["floor"]
        margins, pockets = self._history.trace(Grid, "margin"), self._history.trace(AirPocket, "pocket")
        return {
            Node: ((heads.lows - floors < HELD_UP) & self.inside, (heads.highs - floors < HELD_UP) & self.inside),
            Grid: (margins.lows < HELD_UP, margins.highs < HELD_UP),
            AirPocket: (pockets.highs > 0, pockets.lows > 0),
        }

    def filling(self) -> Floats:
        """For each slice and node, the head by which its section has risen through what it has taken in.

        In a section that is shut in, this shows a slow leak or feed beneath waves that hide it in every head.
        """
        self._divide()
        history, labels = self._history, np.where(self.inside, self._labels, -1)
        net, gross, swinging = np.zeros((3, len(labels) + 1, history.count))
        for into, out_of, flows, reverses in self._passages(labels):
            crosses = into != out_of
            np.add.at(net, into[crosses], flows.T[crosses])
            np.add.at(gross, into[crosses], np.abs(flows.T[crosses]))
            np.add.at(swinging, into[crosses], reverses.T[crosses])
        # A section that swings to and fro against a tank is not shut in.
        net[(swinging > 0) | (np.abs(net) < _LEAST_IMBALANCE * gross)] = 0.0
        # What a section loses while it has a void only makes that larger.
        grids, pockets = self._rows[Grid], self._rows[Link][self.links_of(AirPocket)]
        owners: dict[type, Integers] = {
            Node: labels,
            Grid: np.maximum(labels[grids["inlet"]], labels[grids["outlet"]]),
            AirPocket: labels[pockets["inlet"]],
        }
        for kind, (was_open, _) in self.voids().items():
            slices, rows = np.nonzero(was_open)
            net[owners[kind][rows], slices] = 0.0
        volumes = net[labels].cumsum(axis=1).T * history.slice_steps * self._time_step
        capacities = np.bincount(self._labels, np.where(self.inside, self._capacities(), 0.0))[self._labels]
        return np.asarray(np.divide(volumes, capacities, out=np.zeros_like(volumes), where=capacities > 0))

    def _passages(self, labels: Integers) -> Iterator[tuple[Integers, Integers, Floats, Flags]]:
        """The sections into and out of which liquid passes, its mean flow in each slice, and whether that reversed."""
        history = self._history
        links, grids, demands = self._rows[Link], self._rows[Grid], history.trace(Node, "demand").means
        flows = history.trace(Link, "flow")
        means, reverses = (
            np.where(self.is_between_nodes, flows.means, 0.0),
            _reverses(flows) & self.is_between_nodes & self.passes_flow(),
        )
        # A pump's valves let a little back in every stroke.
        reverses[:, self._rows[Port]["link"]] = False
        yield labels[links["outlet"]], labels[links["inlet"]], means, reverses
        yield labels[links["inlet"]], labels[links["outlet"]], -means, reverses
        entering, leaving = history.trace(Grid, "inlet_flow"), history.trace(Grid, "outlet_flow")
        yield labels[grids["outlet"]], labels[grids["inlet"]], entering.means, _reverses(entering)
        yield labels[grids["inlet"]], labels[grids["outlet"]], -leaving.means, _reverses(leaving)
        yield labels, np.full_like(labels, -1), -demands, np.zeros(demands.shape, bool)

    def storage_capacities(self) -> Floats:
        """In m³ for each m of head, amid its late swing. It is 0 for one that stands idle, and for a weighted ram."""
        storages = self._rows[Storage]
        volumes = np.mean(self._history.lately(Storage, "gas_volume"), axis=0)
        stiffness, has_gas = storages["head_per_volume"].copy(), storages["gas_head"] > 0
        gas, volumes = storages[has_gas], volumes[has_gas]
        heads = gas["gas_head"] * (gas["charge_volume"] / volumes) ** gas["exponent"]
        stiffness[has_gas] += gas["exponent"] * heads / volumes
        is_working = self.passes_flow()[self.storage_links] & (stiffness > 0)
        return np.asarray(np.divide(1.0, stiffness, out=np.zeros(len(storages)), where=is_working))

    def _capacities(self) -> Floats:
        """Of each node, with half that of each pipe that meets it."""
        nodes, grids, creep = self._rows[Node], self._rows[Grid], self._rows[Element]
        heads = (np.mean(self._history.lately(Node, "head"), axis=0) - nodes["floor"]).clip(_LEAST_GAS_HEAD)
        capacities = nodes["compliance"] + nodes["wall_compliance"] + nodes["gas"] / heads**2
        np.add.at(capacities, creep["node"], creep["compliance"])
        np.add.at(capacities, self._rows[Link]["inlet"][self.storage_links], self.storage_capacities())
        gas = grids["gas"] * grids["count"] * self._time_step / (heads[grids["inlet"]] * heads[grids["outlet"]])
        of_pipes = grids["admittance"] * (self._travel_times * (1 + self._creep) + gas)
        for end in ("inlet", "outlet"):
            np.add.at(capacities, grids[end], of_pipes / 2)
        return np.asarray(capacities)

    def _divide(self) -> None:
        """Label each node with its section, and find the inertance from it to the farthest end of that."""
        links = self._rows[Link]
        is_open = self.passes_flow() & (links["low"] < links["high"])
        if self._is_open is not None and (is_open == self._is_open).all():
            return
        self._is_open = is_open
        neighbours, ends = self._graph(is_open)
        is_done = ~self.inside
        self._labels = np.arange(len(is_done))
        for first in range(len(is_done)):
            if is_done[first]:
                continue
            # In a tree, the farthest end from anywhere is one of the two that lie farthest apart.
            sweeps = [_distances(neighbours, first)]
            own_ends = [node for node in sweeps[0] if node in ends] or [first]
            for _ in range(2):
                sweeps.append(_distances(neighbours, max(own_ends, key=sweeps[-1].__getitem__)))
            members = [node for node in sweeps[0] if node >= 0]
            self._inertances[members] = [max(sweeps[1][node], sweeps[2][node]) for node in members]
            self._labels[members], is_done[members] = first, True

    def _graph(self, is_open: Flags) -> tuple[dict[int, list[tuple[int, float]]], set[int]]:
        """Each node's neighbours with the inertance to them, and the ends, at which a column can stop or turn.

        A tank is a separate end, with a negative number, for each link that meets it.
        """
        links, grids = self._rows[Link], self._rows[Grid]
        joins = links[is_open & self.is_between_nodes]
        inertances = [*joins["inertance"].tolist(), *(self._travel_times / grids["admittance"]).tolist()]
        inlets, outlets = ([*joins[end].tolist(), *grids[end].tolist()] for end in ("inlet", "outlet"))
        others = links[~(is_open & self.is_between_nodes)]
        ends = {*others["inlet"].tolist(), *others["outlet"].tolist()}
        neighbours: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for number, (inlet, outlet, inertance) in enumerate(zip(inlets, outlets, inertances, strict=True), start=1):
            near, far = (node if self.inside[node] else -number for node in (inlet, outlet))
            neighbours[near].append((far, inertance))
            neighbours[far].append((near, inertance))
            ends.add(-number)
        return neighbours, ends


def _reverses(flows: Trace) -> Flags:
    return np.asarray(np.minimum(-flows.lows, flows.highs) > _LEAST_IMBALANCE * np.abs(flows.means))


def _distances(neighbours: dict[int, list[tuple[int, float]]], first: int) -> dict[int, float]:
    """By Dijkstra's method. SciPy's own takes longer to import than most runs last."""
    found: dict[int, float] = {}
    queue = [(0.0, first)]
    while queue:
        distance, node = heappop(queue)
        if node not in found:
            found[node] = distance
            for other, length in neighbours[node]:
                heappush(queue, (distance + length, other))
    return found
