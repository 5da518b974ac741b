"""Tanks, junctions, and the devices that stand on a node."""

from math import inf, sqrt

from recipsim.errors import InputError, located
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.devices import air_valve
from recipsim.kernels.devices.disc import Disc
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient import drivers
from recipsim.kernels.transient.state import AT_HIGH
from recipsim.kernels.valve import GLOBE
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.system.component import Device
from recipsim.system.devices.tank import Junction, Tank
from recipsim.system.devices.vessel import Accumulator, AirValve, Necked, ReliefValve, SurgeTank, Vessel
from recipsim.system.schedule import first_value, highest_value

_AIR_SOUND_SPEED = sqrt(287.05 * 293.15)  # isothermal: √(RT)


def is_infinite(part: object) -> bool:
    """A vessel without a size, which holds its head as a tank does."""
    return isinstance(part, Vessel) and not (part.gas_volume or part.volume)


def add_nodes(assembly: Assembly) -> None:
    case, start = assembly.case, assembly.start
    for name, elevation in case.network.elevations.items():
        part, links = case.components.get(name), case.network.links_at[name]
        heights = [device.elevation for link in links if isinstance(device := case.components[link], Device)]
        is_fixed = isinstance(part, Tank) or is_infinite(part)
        node = assembly.node(
            name if part else links[0], start.head(name), max([elevation, *heights]), is_fixed=is_fixed
        )
        assembly.nodes[name] = node
        with located(table=name):
            match part:
                case Tank():
                    assembly.drive(drivers.LEVEL, node, part.level, shift=start.head(name) - part.first_level)
                case Junction():
                    node.fields["demand"] = first_value(part.demand)
                    assembly.drive(drivers.DEMAND, node, part.demand)
                    _add_burst(assembly, name, part)
                case Vessel() if not is_fixed:
                    _add_vessel(assembly, name, part)
                case Vessel() if part.neck_diameter:
                    raise InputError(
                        "a vessel with a neck needs a size. State it, or find it with recipsim size.", key="gas_volume"
                    )
                case SurgeTank():
                    _add_surge_tank(assembly, name, part)
                case Accumulator():
                    _add_accumulator(assembly, name, part)
                case AirValve():
                    _add_air_valve(assembly, name, part)
                case ReliefValve():
                    _add_relief_valve(assembly, name, part)


def _add_burst(assembly: Assembly, name: str, junction: Junction) -> None:
    if area := highest_value(junction.burst):
        outside = assembly.open_air(name, junction.height)
        hole = assembly.inner_link(name, assembly.nodes[name], outside, 0.0, 30 * area, square_law=inf, low=0.0)
        law = velocity_head(1 / area, assembly.case.conditions.gravity)
        assembly.drive(drivers.OPENING, hole, junction.burst, 1 / area, shape=GLOBE, k=1.0, velocity_head=law)


def _add_store(
    assembly: Assembly, name: str, part: object, flow: float = 0.0, inertance: float = 0.0, **fields: float
) -> None:
    gravity = assembly.case.conditions.gravity
    if isinstance(part, Necked) and part.neck_diameter:
        law, inertance = velocity_head(1 / circle_area(part.neck_diameter), gravity), part.neck_inertance(gravity)
        fields |= {"inflow_law": part.k_in * law, "outflow_law": part.k_out * law}
    fields = {"least_volume": -inf, "most_volume": inf, "least_trial": 0.3 * fields.get("gas_volume", 0.0)} | fields
    store = assembly.devices[name] = assembly.plan.add(Storage, head=assembly.start.head(name), **fields)
    node = assembly.nodes[name]
    assembly.inner_link(name, node, assembly.datum, flow, row=store, inertance=inertance)


def _add_vessel(assembly: Assembly, name: str, vessel: Vessel) -> None:
    conditions = assembly.case.conditions
    base = vessel.height - conditions.atmosphere / conditions.specific_weight
    absolute, gas = assembly.start.head(name) - base, vessel.gas_volume or 0.0
    if absolute <= 0:
        raise InputError("at the mean flow, the pressure here is below a perfect vacuum. Set the vessel lower.")
    if vessel.precharge and vessel.volume:
        charge = conditions.head(vessel.precharge) + vessel.height - base
        if charge <= 0:
            raise InputError(f'"{vessel.precharge.text}" is not above a perfect vacuum.', key="precharge")
        # The line is filled slowly, so the gas stays at its temperature.
        absolute = max(absolute, charge)
        gas = vessel.volume * charge / absolute
    fields = {
        "gas_head": absolute,
        "charge_volume": gas,
        "exponent": vessel.exponent,
        "most_volume": vessel.volume or inf,
    }
    _add_store(assembly, name, vessel, base_head=base, gas_volume=gas, **fields)


def _add_surge_tank(assembly: Assembly, name: str, tank: SurgeTank) -> None:
    head = assembly.start.head(name)
    level = head if tank.level is None else tank.level
    if level > head + 1e-9:
        raise InputError(f"it is above the steady head of {head:.4g} m, so the tank would drain at once.", key="level")
    if level < tank.height:
        raise InputError(f"the steady head of {head:.4g} m is below the tank's floor. Set it lower.", key="elevation")
    fields = {"head_per_volume": 1 / tank.area, "most_volume": (level - tank.height) * tank.area}
    _add_store(assembly, name, tank, base_head=level, is_one_way=tank.one_way, **fields)


def _add_accumulator(assembly: Assembly, name: str, accumulator: Accumulator) -> None:
    start, area = assembly.start, circle_area(accumulator.ram)
    ends = assembly.case.network.ends
    inflow = sum(
        start.flow(link) * (1 if ends[link][1] == name else -1) for link in assembly.case.network.links_at[name]
    )
    weight = assembly.case.conditions.specific_weight
    half = area * accumulator.travel / 2 if accumulator.travel else inf
    fields = {"friction": accumulator.friction / (weight * area), "least_volume": -half, "most_volume": half}
    _add_store(
        assembly, name, accumulator, inflow, accumulator.mass / (weight * area**2), base_head=start.head(name), **fields
    )


def _add_air_valve(assembly: Assembly, name: str, valve: AirValve) -> None:
    conditions = assembly.case.conditions
    if assembly.start.head(name) < valve.height - 1e-9:
        raise InputError(
            "the steady pressure here is below the atmosphere, so air would enter at once. A run starts with full "
            "pipes, and cannot follow the filling of a main that drains past its summit."
        )
    gain = valve.discharge_coefficient * _AIR_SOUND_SPEED
    device = assembly.devices[name] = assembly.plan.add(
        air_valve.AirPocket,
        elevation=valve.height,
        atmosphere=conditions.atmosphere / conditions.specific_weight,
        inflow_gain=gain * circle_area(valve.inlet_diameter),
        outflow_gain=gain * circle_area(valve.outlet_diameter),
    )
    link = assembly.inner_link(name, assembly.nodes[name], assembly.datum, 0.0, row=device)
    link.fields["mode"] = link.fields["last_mode"] = AT_HIGH


def _add_relief_valve(assembly: Assembly, name: str, valve: ReliefValve) -> None:
    conditions = assembly.case.conditions
    set_head, gauge = conditions.head(valve.set_pressure), assembly.start.head(name) - valve.height
    # With a piston pump, the search for the periodic state lets the valve find its own lift.
    is_searched = any(pump.first_speed for pump in assembly.start.pistons.values())
    if set_head <= (0 if is_searched else max(gauge, 0)):
        steady = gauge * conditions.specific_weight / 1e3
        raise InputError(f"it must be above 0 and above the steady {steady:.4g} kPa here.", key="set_pressure")
    device = assembly.devices[name] = assembly.plan.add(
        Disc,
        preload=set_head,
        spring_rate=valve.overpressure * set_head,
        max_lift=1.0,
        curtain=valve.discharge_coefficient * circle_area(valve.diameter),
        jet_loss=velocity_head(1.0, conditions.gravity),
    )
    assembly.inner_link(name, assembly.nodes[name], assembly.open_air(name, valve.height), 0.0, row=device)
