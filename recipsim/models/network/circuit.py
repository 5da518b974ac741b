"""A case as arrays: one entry for each node and each link."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

import numpy as np

from recipsim.kernels.compiler import Flags, Floats, Integers, Records, layout
from recipsim.kernels.friction import RESISTANCE, head_losses
from recipsim.kernels.rotodynamic import Pump, pump_losses
from recipsim.models.devices.base import Device, devices_of
from recipsim.models.network.settings import Setting
from recipsim.models.rotodynamic.characteristic import Characteristic
from recipsim.models.rotodynamic.rotors import Knots
from recipsim.system.case import Case

_PUMP = layout(Pump)


class Regulator(NamedTuple):
    """A control valve. `excess` is above 0 while it is too open, given its flow and the heads at its ends."""

    link: int
    k: float
    velocity_head: float
    excess: Callable[[float, float, float], float]


@dataclass(frozen=True)
class Circuit:
    """`fixed_heads` and `fixed_flows` are NaN wherever the value is to be found."""

    devices: dict[str, Device[Any, Any]]
    nodes: dict[str, int]
    links: dict[str, int]
    inlets: Integers
    outlets: Integers
    fixed_heads: Floats
    demands: Floats
    fixed_flows: Floats
    areas: Floats
    resistances: Records
    one_way: Flags
    regulators: list[Regulator] = field(default_factory=list)
    # Of each pump that has a curve
    characteristics: dict[str, Characteristic] = field(default_factory=dict)
    pump_rows: list[dict[str, float]] = field(default_factory=list)
    knots: Knots = field(default_factory=Knots)

    @cached_property
    def pumps(self) -> Records:
        return np.array([tuple(row.get(name, 0) for name in _PUMP.names or ()) for row in self.pump_rows], _PUMP)

    @cached_property
    def pump_knots(self) -> Floats:
        return self.knots.array()

    @property
    def settings(self) -> dict[str, Setting]:
        """Of the control valves that follow theirs from instant to instant."""
        found = ((name, device.setting()) for name, device in self.devices.items()) if self.regulators else ()
        return {name: setting for name, setting in found if setting}

    def losses(self, flows: Floats) -> tuple[Floats, Floats]:
        """The head that each link loses, negative for a pump, and its derivative by the flow."""
        losses, slopes = np.empty_like(flows), np.empty_like(flows)
        head_losses(self.resistances, flows, losses, slopes)
        if self.characteristics:
            pump_losses(self.pumps, self.pump_knots, flows, losses, slopes)
        return losses, slopes

    def rise(self, link: int, heads: Floats) -> float:
        return float(heads[self.outlets[link]] - heads[self.inlets[link]])


def build_circuit(case: Case) -> Circuit:
    network = case.network
    nodes = {name: index for index, name in enumerate(network.elevations)}
    links = {name: index for index, name in enumerate(network.ends)}
    circuit = Circuit(
        devices=devices_of(case),
        nodes=nodes,
        links=links,
        inlets=np.array([nodes[inlet] for inlet, _ in network.ends.values()]),
        outlets=np.array([nodes[outlet] for _, outlet in network.ends.values()]),
        fixed_heads=np.full(len(nodes), nan),
        demands=np.zeros(len(nodes)),
        fixed_flows=np.full(len(links), nan),
        areas=np.zeros(len(links)),
        resistances=np.zeros(len(links), RESISTANCE),
        one_way=np.zeros(len(links), bool),
    )
    for device in circuit.devices.values():
        device.add_to_circuit(circuit)
    return circuit
