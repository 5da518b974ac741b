"""Valves, orifices and the machines that turn."""

from math import inf

import numpy as np

from recipsim.errors import InputError, located
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.devices.rotodynamic_pump import Rotor
from recipsim.kernels.devices.valve import ControlValve
from recipsim.kernels.rotodynamic import Pump
from recipsim.kernels.transient import drivers
from recipsim.kernels.transient.devices import KINDS
from recipsim.kernels.valve import GLOBE, SHAPES
from recipsim.models.control_valves import Setting
from recipsim.models.network.circuit import first_k
from recipsim.models.rotodynamic.characteristic import setting as pump_setting
from recipsim.models.rotodynamic.rotors import full_row, rated_point
from recipsim.models.splines import Spline
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.models.transient.rows.plan import Row
from recipsim.system.devices.pipe import CheckValve, Orifice, Valve
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump, Turbine

# A valve lets the head that it holds move by this much in m at the peak flow, so that the flow follows from the head.
_DROOP = 1e-3


def add_links(assembly: Assembly) -> None:
    for name, part in assembly.case.components.items():
        match part:
            case Valve() | CheckValve() | Orifice():
                assembly.links[name] = _add_valve(assembly, name, part)
            case RotodynamicPump() | Turbine() if part.flow:
                assembly.links[name] = assembly.link(
                    *assembly.ends(name), part.flow, low=part.flow, high=part.flow, square_law=inf
                )
            case RotodynamicPump():
                with located(table=name):
                    assembly.links[name] = _add_rotor(assembly, name, part)


def _add_valve(assembly: Assembly, name: str, valve: Valve | CheckValve | Orifice) -> Row:
    area, flow = circle_area(valve.diameter), float(assembly.start.first_flows[assembly.start.circuit.links[name]])
    law = velocity_head(1 / area, assembly.case.conditions.gravity)
    k, low = first_k(assembly.case, name, valve), 0.0 if isinstance(valve, CheckValve) else -inf
    open_k = valve.k
    if isinstance(valve, Valve) and valve.is_regulating:
        circuit, at = assembly.start.circuit, assembly.start.circuit.links[name]
        is_shut = circuit.fixed_flows[at] == 0 or (circuit.one_way[at] and not flow)
        k = open_k = inf if is_shut else circuit.resistances["square_law"][at] / law
    link = assembly.link(*assembly.ends(name), flow, area, square_law=k * law, low=low)
    if (setting := assembly.start.settings.get(name)) and isinstance(valve, Valve) and (k < inf or not valve.events):
        _follow_setting(assembly, link, setting)
    if isinstance(valve, Valve):
        shape, first, last = GLOBE, 0, 0
        if isinstance(valve.characteristic, str):
            shape = SHAPES.index(valve.characteristic)
        else:
            first, last = assembly.table(valve.characteristic)
        fields = {"shape": shape, "k": open_k, "velocity_head": law, "areas": first, "areas_end": last}
        assembly.drive(drivers.OPENING, link, valve.opening, **fields)
    elif isinstance(valve, CheckValve) and valve.closing_time:
        assembly.plan.add(
            drivers.Flap, link=link, k=k, velocity_head=law, closing_time=valve.closing_time, opening=flow > 0
        )
    return link


def _follow_setting(assembly: Assembly, link: Row, setting: Setting) -> None:
    steady_law = 0.0 if link.fields["square_law"] == inf else link.fields["square_law"]
    fields = {"holds": setting.holds, "head": setting.head, "open_law": setting.open_law, "steady_law": steady_law}
    droop = _DROOP / assembly.start.flow_scale
    if curve := setting.curve:
        flows = np.union1d(0.0, curve.x[curve.x > 0])
        losses = np.maximum.accumulate(curve.values(flows).clip(0)) + droop * flows
        fields |= assembly.knots.add("curve", Spline.through(flows, losses))
    else:
        link.fields["low"] = 0.0
    valve = assembly.plan.add(ControlValve, droop=droop, **fields)
    link.fields |= {"kind": KINDS[ControlValve], "row": valve, "square_law": steady_law}


def _add_rotor(assembly: Assembly, name: str, pump: RotodynamicPump) -> Row:
    start = assembly.start
    curve, speed, flow = start.circuit.characteristics[name], pump_setting(pump, "speed"), start.flow(name)
    row = assembly.plan.add(Pump, **full_row(pump, curve, assembly.knots, flow))
    rotor = assembly.plan.add(Rotor, least_slope=0.02 * curve.typical_slope, speed=row.fields["speed"], tried_flow=flow)
    assembly.devices[name] = rotor
    if pump.speed is not None and speed:
        assembly.drive(drivers.ROTOR_SPEED, rotor, pump.speed, 1 / speed)
    if pump.trip is not None and pump.inertia:
        work = rated_point(pump, curve).work
        if not (speed and work):
            raise InputError(
                "a trip needs this, to find how fast the pump slows.", key="efficiency" if speed else "speed"
            )
        rotor.fields["deceleration"] = assembly.case.conditions.specific_weight * work / (pump.inertia * speed**2)
        assembly.drive(drivers.TRIP, rotor, ((pump.trip, 0.0), (pump.trip, 1.0)))
    link = assembly.link(*assembly.ends(name), flow, row=rotor, low=0.0 if pump.check_valve else -inf)
    link.fields["tolerance"] = 1e-5 * row.fields["rated_flow"]
    return link
