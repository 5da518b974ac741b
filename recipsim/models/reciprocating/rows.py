"""Reciprocating pumps: cranks, chambers, valves and leaks."""

from math import ceil, cos, inf, pi, sin, tau

from recipsim.hydraulics.basics import velocity_head
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.kernels.devices.disc import Disc
from recipsim.kernels.devices.reciprocating_pump import LEAST_CHAMBER_VOLUME, Chamber, Crank, Port, quarter_at
from recipsim.kernels.transient import drivers
from recipsim.models.compliance import open_compliance, open_volume
from recipsim.models.reciprocating.discs import disc_fields
from recipsim.models.reciprocating.drive import steady_torque, torque_line
from recipsim.models.reciprocating.pick_up import refuse_rigid_columns
from recipsim.models.reciprocating.revolution import pump_chambers
from recipsim.models.reciprocating.slip import divide_slip
from recipsim.models.reciprocating.stroke import StrokeLaw, stroke_law
from recipsim.models.reciprocating.time_scales import disc_ring, inertance_from
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.models.transient.rows.creep import add_creep
from recipsim.models.transient.rows.plan import Row
from recipsim.models.transient.start import Start
from recipsim.system.devices.reciprocating_pump import PumpValve, ReciprocatingPump
from recipsim.system.faults import LATE_VALVES, ChamberPlace
from recipsim.system.schedule import first_value, highest_value

# Even a perfect valve loses this much in m at its peak flow, so that two open ones share a flow in one way only.
_PERFECT_LOSS = 1e-5
# A flange's floor lies this far below its chambers', so that a cavity forms at the piston, and only there.
_FLANGE_RELIEF = 2e-3
# A disc's jet has damped its ringing after so many periods.
_RINGS_FOLLOWED = 1.5
# Of a cam's greatest acceleration. A smaller change in one step is overshot by a fiftieth of that at most.
_KINK = 0.04


def add_piston(assembly: Assembly, name: str, pump: ReciprocatingPump) -> None:
    if not assembly.start.is_elastic:
        refuse_rigid_columns(assembly.case, name, "rigid")
    inlet, outlet = assembly.ends(name)
    shapes, first = pump_chambers(pump).tolist(), len(assembly.plan.rows[Chamber])
    offset = (pump.crank_offset or 0.0) % tau
    crank = assembly.devices[name] = assembly.plan.add(
        Crank,
        **_law_fields(assembly, stroke_law(pump), offset),
        chambers=first,
        chambers_end=first + len(shapes),
        speed=pump.first_speed,
        last_speed=pump.first_speed,
        slip=-1,
    )
    if pump.inertia:
        crank.fields |= _drive(assembly.start, name, pump)
    full = first_value(pump.speed) or highest_value(pump.speed)
    assembly.steer(name, drivers.CRANK_SPEED, crank, pump.speed, pump.first_speed, full)
    if slip := divide_slip(assembly.case, pump, *assembly.start.gauge_heads(name)).leak * pump.displacement / tau:
        flow = slip * pump.first_speed
        link = assembly.inner_link(name, outlet, inlet, flow, square_law=inf, low=flow, high=flow)
        crank.fields |= {"slip": link, "slip_per_radian": slip}
    chambers = assembly.chambers[name] = []
    top = _add_top(assembly, name, pump) if pump.acting == "lift" else None
    places = iter(pump.chamber_places)
    for area, lag, is_open in shapes:
        if is_open:
            assembly.plan.add(Chamber, node=top, area=area)
        else:
            chambers.append(_add_chamber(assembly, name, pump, next(places), area, lag + offset))
    for flange in (inlet, outlet):
        flange.fields["floor"] = min(flange.fields["floor"], chambers[0].fields["floor"] - _FLANGE_RELIEF)
    _add_piston_leaks(assembly, name, pump, chambers)


def _law_fields(assembly: Assembly, law: StrokeLaw, offset: float) -> dict[str, float]:
    out, back = law.strokes
    marks = {
        "suction_ends": out.length,
        "delivery_begins": back.start - out.start,
        "delivery_ends": back.end - out.start,
    }
    first = len(assembly.cam_heights)
    assembly.cam_heights += law.heights.tolist()
    return marks | {
        "radius": law.radius,
        "rod_ratio": law.rod_ratio,
        "cam": first,
        "cells": max(len(law.heights) - 2, 0),
        "stop": law.stop,
        "kink": _KINK * law.sharpness * law.radius,
        "offset": offset + out.start,
        "quarter": quarter_at((-offset - out.start - 1e-7) % tau, *marks.values())[0],
    }


def _add_top(assembly: Assembly, name: str, pump: ReciprocatingPump) -> Row:
    """The space above a lift pump's buckets. It is open to the outlet, where any cavity forms."""
    outlet = assembly.ends(name)[DELIVERY]
    top = assembly.node(name, outlet.fields["head"], pump.elevation)
    top.fields["floor"] = min(top.fields["floor"], outlet.fields["head"]) - 1.0
    link = assembly.inner_link(name, top, outlet, 0.0, resistance=_PERFECT_LOSS / assembly.start.flow_scale)
    assembly.plan.add(Port, link=link, crank=assembly.devices[name], is_delivery=1)
    return top


def _drive(start: Start, name: str, pump: ReciprocatingPump) -> dict[str, float]:
    """Without a limit to its torque, which only an event gets. The periodic state shows what it would need."""
    line, weight = torque_line(pump), start.case.conditions.specific_weight
    inertia, efficiency = (pump.inertia or 0.0) / weight, pump.mechanical_efficiency or 1.0
    lack = steady_torque(start.case, start.circuit, start.state.heads, name) / line.slope
    inertance = sum(inertance_from(start, flange, name) for flange in start.case.network.ends[name])
    reach = max(pump.head_end_volume, pump.displacement / pi) / 2 * stroke_law(pump).quickness
    return {
        "inertia": inertia,
        "steadying": max(2 * inertance * reach**2 / efficiency - inertia, 0.0),
        "slope": line.slope / weight,
        "set_speed": pump.first_speed,
        "gear": 1 + lack / pump.first_speed if pump.first_speed else line.gear,
        "most_drive": inf,
        "efficiency": efficiency,
    }


def add_mean_flow(assembly: Assembly, name: str, pump: ReciprocatingPump) -> None:
    """In place of a pump whose pulsation another run finds. The liquid in its chambers is still compliant."""
    assembly.add_fixed_flow(name, pump.mean_flow)
    for flange in assembly.ends(name):
        _add_walls(assembly, flange, pump, open_compliance(assembly.case, pump))
        if pump.dead_volume:
            flange.add("volume", open_volume(pump))
            flange.fields |= _liquid(assembly, name, pump)


def _liquid(assembly: Assembly, name: str, pump: ReciprocatingPump) -> dict[str, float]:
    law = assembly.start.compression(name)
    fields = {"strain_per_head": law.strain_per_head, "upper": law.upper, "lower": law.lower}
    return fields | {"unstrained": law.unstrained + pump.elevation}


def _add_walls(assembly: Assembly, node: Row, pump: ReciprocatingPump, compliance: float) -> None:
    node.add("wall_compliance", compliance)
    add_creep(assembly.plan, node, compliance, pump.creep, assembly.time_step)


def _add_chamber(
    assembly: Assembly, name: str, pump: ReciprocatingPump, place: ChamberPlace, area: float, lag: float
) -> Row:
    conditions, (inlet, outlet) = assembly.case.conditions, assembly.ends(name)
    law = stroke_law(pump)
    # A crank end draws on the head end's delivery stroke.
    draws, delivers = (SUCTION, DELIVERY) if area > 0 else (DELIVERY, SUCTION)
    suction_start = (lag + law.strokes[draws].start) % tau
    is_sucking = 0 < -suction_start % tau <= law.span(draws) + 1e-9 or not pump.first_speed
    travel, slope, _ = law.at(-lag)
    node = assembly.node(name, (inlet if is_sucking else outlet).fields["head"], pump.elevation)
    node.fields["floor"] += assembly.dips.get(assembly.case.network.ends[name].inlet, 0.0)
    node.fields["head"] = max(node.fields["head"], node.fields["floor"] + _FLANGE_RELIEF)
    least_volume = 0.0
    if pump.dead_volume is not None:
        least_volume = pump.dead_volume + max(-area, 0) * pump.stroke
        share, thermal_lag = assembly.start.free_gas(name)
        gas = share * (pump.dead_volume + abs(area) * pump.stroke) + pump.fault_size("gas", place)
        assembly.add_gas(node, gas * assembly.start.gas_head, thermal_lag)
        node.fields |= _liquid(assembly, name, pump) | {
            "volume": max(least_volume + area * travel, LEAST_CHAMBER_VOLUME)
        }
        # A starved pump's steady head lies below the limit, where its gas would start larger than the chamber.
        lowest = node.fields["floor"] + node.fields.get("gas", 0.0) / (abs(area) * pump.stroke / 4)
        node.fields["head"] = max(node.fields["head"], lowest)
    _add_walls(assembly, node, pump, pump.compliance * conditions.specific_weight)
    assembly.plan.add(
        Chamber,
        node=node,
        area=area,
        lag=lag,
        lag_sine=sin(lag),
        lag_cosine=cos(lag),
        least_volume=least_volume,
        growth=area * slope,
    )
    sides = {
        SUCTION: ((inlet, node), pump.suction_valve, pump.suction_leak + pump.fault_size("suction_leak", place), draws),
        DELIVERY: (
            (node, outlet),
            pump.delivery_valve,
            pump.delivery_leak + pump.fault_size("delivery_leak", place),
            delivers,
        ),
    }
    open_side = SUCTION if is_sucking else DELIVERY
    for side, (ends, valve, leak, stroke) in sides.items():
        flow = abs(area * slope) * pump.first_speed if side == open_side else 0.0
        port = {"crank": assembly.devices[name], "is_delivery": side == DELIVERY}
        link = _add_valve(assembly, name, ends, valve, flow)
        closing = (suction_start + (law.span(draws) if side == SUCTION else 0.0)) % tau
        row = assembly.plan.add(Port, link=link, is_valve=1, dead_centre=closing, last_mode=link.fields["mode"], **port)
        row.fields |= {"span": law.span(stroke), "dwell": law.dwell(stroke)}
        if valve:
            ring = _RINGS_FOLLOWED * disc_ring(assembly.start, pump, valve)
            row.fields["ring_steps"] = ceil(ring / assembly.time_step) + 2
        assembly.ports.setdefault(name, []).append(row)
        if leak:
            assembly.plan.add(Port, link=_add_leak(assembly, name, *ends, leak), **port)
        if late := pump.fault_size(LATE_VALVES[side], place):
            gap = _add_leak(assembly, name, *ends, _open_area(valve, abs(area)))
            timing = {"dead_centre": closing, "span": law.span(stroke), "stuck_for": late}
            assembly.plan.add(Port, link=gap, stuck_law=gap.fields["square_law"], **timing, **port)
            gap.fields |= {"square_law": inf, "high": 0.0}
    return node


def _add_valve(assembly: Assembly, name: str, ends: tuple[Row, Row], valve: PumpValve | None, flow: float) -> Row:
    if valve is None:
        return assembly.inner_link(name, *ends, flow, low=0.0, resistance=_PERFECT_LOSS / assembly.start.flow_scale)
    disc = assembly.plan.add(Disc, **disc_fields(valve, assembly.case.conditions))
    return assembly.inner_link(name, *ends, 0.0, row=disc)


def _open_area(valve: PumpValve | None, piston_area: float) -> float:
    """The effective area of a valve that sticks. A perfect one is as wide as the piston."""
    return valve.discharge_coefficient * pi * valve.seat * valve.max_lift if valve else piston_area


def _add_leak(assembly: Assembly, name: str, inlet: Row, outlet: Row, area: float, low: float = -inf) -> Row:
    law = velocity_head(1 / area, assembly.case.conditions.gravity)
    return assembly.inner_link(name, inlet, outlet, 0.0, square_law=law, low=low)


def _add_piston_leaks(assembly: Assembly, name: str, pump: ReciprocatingPump, chambers: list[Row]) -> None:
    each, areas = len(pump.chamber_areas), [pump.piston_leak] * pump.cylinders
    for fault in pump.faults:
        if fault.kind == "piston_leak":
            areas[fault.cylinder - 1] += fault.size
    outside = assembly.open_air(name, pump.elevation) if any(areas) and pump.acting == "single" else None
    for at, area in enumerate(areas):
        if not area:
            continue
        head_end = chambers[each * at]
        if outside:
            _add_leak(assembly, name, head_end, outside, area, low=0.0)
        elif pump.acting == "double":
            _add_leak(assembly, name, head_end, chambers[each * at + 1], area)
        else:
            link = _add_leak(assembly, name, head_end, assembly.ends(name)[DELIVERY], area)
            assembly.plan.add(Port, link=link, crank=assembly.devices[name], is_delivery=1)
