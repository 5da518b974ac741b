"""A case as arrays: one entry for each node and each link."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, nan, sqrt
from typing import NamedTuple

import numpy as np

from recipsim.errors import located
from recipsim.fluid import Conditions
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.compiler import Flags, Floats, Integers, Records, layout
from recipsim.kernels.friction import HAZEN_WILLIAMS_POWER, RESISTANCE, head_losses
from recipsim.kernels.rotodynamic import Pump, pump_losses
from recipsim.kernels.valve import SHAPES, valve_loss
from recipsim.models.control_valves import valve_setting
from recipsim.models.orifices import orifice_k
from recipsim.models.rotodynamic.characteristic import Characteristic, characteristic
from recipsim.models.rotodynamic.rotors import Knots, steady_row
from recipsim.system.case import Case
from recipsim.system.devices.pipe import CheckValve, Orifice, Pipe, Valve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump, Turbine
from recipsim.system.devices.tank import Junction, Tank
from recipsim.system.devices.vessel import Accumulator
from recipsim.system.schedule import first_value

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
    characteristics: dict[str, Characteristic]
    pumps: Records
    pump_knots: Floats
    regulators: list[Regulator]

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
    network, conditions = case.network, case.conditions
    nodes = {name: index for index, name in enumerate(network.elevations)}
    links = {name: index for index, name in enumerate(network.ends)}
    characteristics: dict[str, Characteristic] = {}
    knots = Knots()
    pumps = np.zeros(sum(not pump.flow for _, pump in case.of_type(RotodynamicPump)), _PUMP)
    for name, pump in case.of_type(RotodynamicPump):
        if not pump.flow:
            with located(table=name):
                curve = characteristic(pump, conditions)
            row = steady_row(pump, curve, knots) | {"link": links[name]}
            pumps[len(characteristics)] = tuple(row.get(field, 0) for field in _PUMP.names or ())
            characteristics[name] = curve
    circuit = Circuit(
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
        characteristics=characteristics,
        pumps=pumps,
        pump_knots=knots.array(),
        regulators=[],
    )
    for name, part in case.components.items():
        match part:
            case Tank():
                pressure_head = conditions.head(part.pressure) if part.pressure else 0.0
                circuit.fixed_heads[nodes[name]] = part.first_level + pressure_head
            case Junction():
                circuit.demands[nodes[name]] = first_value(part.demand)
            case Pipe():
                circuit.areas[links[name]] = circle_area(part.bore)
                circuit.resistances[links[name]] = _pipe_resistance(part, conditions)
            case Valve() | CheckValve() | Orifice():
                _set_valve(circuit, case, name, part)
            case Accumulator():
                circuit.fixed_heads[nodes[name]] = part.height + part.mass / (
                    conditions.density * circle_area(part.ram)
                )
            case ReciprocatingPump():
                circuit.fixed_flows[links[name]] = part.mean_flow
            case RotodynamicPump() | Turbine() if part.flow:
                circuit.fixed_flows[links[name]] = part.flow
            case RotodynamicPump():
                circuit.one_way[links[name]] = part.check_valve
    return circuit


def _set_valve(circuit: Circuit, case: Case, name: str, valve: Valve | CheckValve | Orifice) -> None:
    link, area = circuit.links[name], circle_area(valve.diameter)
    k, law = first_k(case, name, valve), velocity_head(1 / area, case.conditions.gravity)
    if k == inf:
        circuit.fixed_flows[link], k = 0.0, 1.0
    if isinstance(valve, Valve) and valve.is_regulating:
        circuit.regulators.append(Regulator(link, k, law, _excess(case, name, valve)))
        circuit.one_way[link], k = bool(valve.outlet_pressure or valve.inlet_pressure), max(k, 1.0)
    circuit.one_way[link] |= isinstance(valve, CheckValve)
    # The area sets the scale of flows, which a throttled valve narrows.
    circuit.areas[link], circuit.resistances["square_law"][link] = area / sqrt(max(k / 100, 1)), k * law


def _excess(case: Case, name: str, valve: Valve) -> Callable[[float, float, float], float]:
    if not (setting := valve_setting(case, name, valve)):
        return lambda flow, _inlet, _outlet: flow - (valve.flow_limit or 0.0)
    if curve := setting.curve:
        return lambda flow, inlet, outlet: curve.at(abs(flow))[0] - abs(inlet - outlet) if flow else 0.0
    if valve.outlet_pressure:
        return lambda _flow, _inlet, outlet: outlet - setting.head
    return lambda _flow, inlet, _outlet: setting.head - inlet


def first_k(case: Case, name: str, valve: Valve | CheckValve | Orifice) -> float:
    """Velocity heads lost at the first opening."""
    if not isinstance(valve, Valve):
        return orifice_k(case, name, valve) if isinstance(valve, Orifice) else valve.k
    opening, shape = float(first_value(valve.opening)), valve.characteristic
    if not isinstance(shape, str):
        opening, shape = float(np.interp(opening, list(dict(shape)), list(dict(shape).values()))), "globe"
    return valve_loss(SHAPES.index(shape), float(valve.k), opening)


def _pipe_resistance(pipe: Pipe, conditions: Conditions) -> tuple[float, ...]:
    length, diameter, area = pipe.length + pipe.equivalent_length, pipe.bore, circle_area(pipe.bore)
    per_flow_squared = velocity_head(1 / area, conditions.gravity)
    darcy = pipe.darcy or 4 * (pipe.fanning or 0.0)
    terms = {
        "square_law": (pipe.loss_coefficient + darcy * length / diameter) * per_flow_squared,
        "inertance": pipe.length / (conditions.gravity * area),
    }
    if pipe.hazen_williams:
        terms["hazen_williams"] = 10.667 * length / (pipe.hazen_williams**HAZEN_WILLIAMS_POWER * diameter**4.871)
    if pipe.roughness is not None:
        terms["rough_wall"] = length / diameter * per_flow_squared
        terms["reynolds_per_flow"] = conditions.density * diameter / (area * conditions.viscosity)
        terms["relative_roughness"] = pipe.roughness / diameter
    return tuple(terms.get(name, 0.0) for name in RESISTANCE.names or ())
