"""What one cycle of the cranks hands to the next, for the search to compare and to mix."""

from collections import defaultdict
from math import inf

import numpy as np

from recipsim.kernels.compiler import Floats, Integers
from recipsim.kernels.devices.disc import Disc
from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.creep import Element
from recipsim.kernels.transient.devices import DISC
from recipsim.kernels.transient.grid import SLACK, Grid
from recipsim.kernels.transient.law import Term
from recipsim.kernels.transient.state import Link, Node
from recipsim.models.reciprocating.symmetry import successors
from recipsim.models.transient.periodic.infinite_vessels import InfiniteVessels
from recipsim.models.transient.simulation import Simulation

# In m. The scale of a head is its swing, up to this, so that a violent line cannot hide a change in a quiet one.
_GREATEST_SCALE_OF_HEAD = 100.0


class CycleState:
    """Every number that one sector hands to the next, as one vector.

    `sector` is that which begins now. In the vector, each chamber stands in the place of the one that went before it.
    """

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, rows, grids = simulation, simulation.rows, simulation.solver.grids
        self._parts: dict[str, list[Floats]] = {
            "wave": [grids.forward[SLACK:], grids.backward[: len(grids.backward) - SLACK]],
            "head": [
                rows[Grid][name] for name in ("held_forward", "held_backward", "arriving_forward", "arriving_backward")
            ],
            "surge": [grids.surges],
            "history": [grids.histories],
            "void": [grids.voids],
            "volume": [rows[Node]["stored"], rows[Node]["stored_change"], rows[Node]["crept"], rows[Node]["held_void"]],
            "charge": [rows[Node]["charge"]],
            "content": [grids.contents],
            "creep": [rows[Element]["carried"]],
            "inflow": [rows[Storage]["gas_volume_change"]],
            "gas": [rows[Storage]["gas_volume"]],
            "heat": [rows[Storage]["heated"]],
            "flow": [rows[Link]["last_flow"], rows[Link]["flow_change"]],
            "lift": [rows[Disc]["lift"], rows[Disc]["lift_change"]],
            "velocity": [rows[Disc]["velocity"], rows[Disc]["velocity_change"]],
            "speed": [rows[Crank]["speed"], rows[Crank]["gain"]],
            "gear": [rows[Crank]["gear"]],
            "level": [rows[Node]["head"]],
        }
        self._parts["head"] += [rows[Term]["value"], grids.strains, grids.pulls, grids.holds]
        places = simulation.parts.plan.places
        self._places = [np.concatenate([places(part) for parts in self._parts.values() for part in parts])]
        self.weights, self.sector = np.zeros(len(self._places[0])), 0
        if simulation.stepping.sectors > 1:
            successors = self._successors()
            for _ in range(simulation.stepping.sectors - 1):
                self._places.append(self._places[-1][successors])

    def _successors(self) -> Integers:
        rows = _successors_of_rows(self._simulation)
        kinds = {"volume": Node, "charge": Node, "creep": Element, "flow": Link, "lift": Disc, "velocity": Disc}
        found, at = np.arange(len(self.weights)), 0
        for name, parts in self._parts.items():
            for part in parts:
                if name in kinds:
                    found[at : at + len(part)] = at + rows[kinds[name]]
                at += len(part)
        return found

    def take_scales(self, vessels: InfiniteVessels) -> None:
        start, rows = self._simulation.start, self._simulation.rows
        nodes, storages = rows[Node], rows[Storage]
        swings = [row["head_max"] - row["head_min"] for row in self._simulation.parts.nodes.values()]
        pump = next(pump for pump in start.pistons.values() if pump.first_speed)
        bounds = (start.accuracy.least_scale_of_head, _GREATEST_SCALE_OF_HEAD)
        head, volume = float(np.clip(max(swings), *bounds)), pump.head_end_volume
        in_pipes = [
            (highs - lows).max() for lows, highs in map(self._simulation.extremes, self._simulation.parts.grids)
        ]
        impedances = np.repeat(1 / rows[Grid]["admittance"], rows[Grid]["count"])
        voids, levels = self._simulation.stepping.time_step / impedances / volume, np.zeros(len(nodes))
        for name in vessels.names:
            levels[self._simulation.parts.nodes[name].index] = 1 / (vessels.gain(name) * pump.swept_flow)
        gains = (rows[Term]["gain"][grid["terms"] : grid["terms_end"]].max(initial=0) for grid in rows[Grid])
        weights = {
            "wave": np.repeat(1 / np.clip(in_pipes, *bounds), rows[Grid]["points"]),
            "head": 1 / head,
            # Each by the head that it stands for.
            "surge": 0.5 / head,
            "history": max(gains, default=0.0) / head,
            "void": voids,
            **dict.fromkeys(("volume", "creep", "inflow"), 1 / volume),
            # By the void that each stands for. Isothermal gas has no state of its own.
            "charge": np.where(nodes["cooling"] > 0, 1 / ((nodes["head"] - nodes["floor"]).clip(1) * volume), 0.0),
            "content": voids.max(initial=0) / start.gas_head,
            # A ram may creep for ever without changing any head.
            "gas": np.where(storages["gas_head"] + storages["head_per_volume"] > 0, 1 / volume, 0.0),
            # Slow cooling changes little in a cycle, so it is weighed by how far it has still to go.
            "heat": storages["gas_head"] / head / (storages["cooling"] * self._simulation.clock["step"]).clip(0.01, 1),
            "flow": 1 / start.flow_scale,
            "lift": 0.1 / rows[Disc]["max_lift"],
            "velocity": 0.01 / (rows[Disc]["max_lift"] * pump.first_speed),
            "speed": np.where(rows[Crank]["inertia"] > 0, 3 / pump.first_speed, 0.0),
            "gear": np.where(rows[Crank]["inertia"] > 0, 1 / rows[Crank]["gear"].clip(1), 0.0),
            "level": levels,
        }
        self.weights = np.concatenate(
            [np.broadcast_to(weights[kind], len(part)) for kind, parts in self._parts.items() for part in parts]
        )

    def get(self) -> Floats:
        return np.take(self._simulation.solver.memory, self._places[self.sector])

    def set(self, values: Floats) -> None:
        rows, grids = self._simulation.rows, self._simulation.solver.grids
        nodes, storages, discs = rows[Node], rows[Storage], rows[Disc]
        volumes = storages["gas_volume"].copy()
        self._simulation.solver.memory[self._places[self.sector]] = np.where(self.weights > 0, values, self.get())
        is_stiff = nodes["compliance"] + nodes["wall_compliance"] + nodes["volume"] == 0
        nodes["stored"][is_stiff] = nodes["stored"][is_stiff].clip(max=0)
        storages["gas_volume"] = storages["gas_volume"].clip(
            np.where(storages["gas_head"] > 0, volumes / 3, -inf), storages["most_volume"]
        )
        discs["lift"], grids.voids[:] = discs["lift"].clip(0, discs["max_lift"]), grids.voids.clip(0)
        nodes["charge"], nodes["held_void"] = nodes["charge"].clip(nodes["gas"] / 100), nodes["held_void"].clip(0)
        grids.contents[:] = grids.contents.clip(0)
        cranks = rows[Crank]
        cranks["speed"] = cranks["last_speed"] = cranks["speed"].clip(cranks["set_speed"] / 10)
        rows[Link]["flow"] = rows[Link]["last_flow"]
        if len(grids.voids):
            rows[Grid]["has_void"] = np.add.reduceat(grids.voids, rows[Grid]["first"]) > 0


def _successors_of_rows(simulation: Simulation) -> dict[type, Integers]:
    rows, parts = simulation.rows, simulation.parts
    nodes, links, discs = (np.arange(len(rows[kind])) for kind in (Node, Link, Disc))
    for name, chambers in parts.chambers.items():
        if (pump := simulation.start.pistons[name]).first_speed:
            own = np.array([chamber.index for chamber in chambers])
            nodes[own] = own[successors(pump, simulation.stepping.sectors)]
        # A valve and its leak join the same nodes, and keep their order.
        joining = defaultdict(list)
        for link in parts.inner_links[name]:
            joining[link["inlet"], link["outlet"]].append(link)
        for (inlet, outlet), group in joining.items():
            for link, successor in zip(group, joining[nodes[inlet], nodes[outlet]], strict=True):
                links[link.index] = successor.index
                if link["kind"] == DISC:
                    discs[link["row"]] = successor["row"]
    # Like chambers have like elements, in the same order.
    owners, elements = rows[Element]["node"], np.arange(len(rows[Element]))
    for node in set(owners):
        elements[owners == node] = np.flatnonzero(owners == nodes[node])
    return {Node: nodes, Link: links, Disc: discs, Element: elements}
