"""Where in the solver each quantity that can be recorded is found."""

from collections.abc import Iterator
from math import degrees
from typing import NamedTuple

from recipsim.errors import InputError, suggestion
from recipsim.kernels.rotodynamic import Pump
from recipsim.kernels.transient.devices import DISC
from recipsim.kernels.transient.march import Probe
from recipsim.models.rotodynamic.characteristic import setting
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.models.transient.rows.plan import Row
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.devices.vessel import Accumulator, AirValve, Vessel
from recipsim.units.kinds import RPM

_PROFILE_POINTS = 48


class Channel(NamedTuple):
    row: Row
    field: str
    scale: float = 1.0
    shift: float = 0.0


def usual_series(parts: Assembly) -> dict[str, list[Channel]]:
    return {name: [channel] for name, channel in (*_nodes(parts), *_links(parts), *_pistons(parts))} | _profiles(parts)


def point_series(parts: Assembly) -> dict[str, list[Channel]]:
    """Those that output.points asks for."""
    return {name: [channel] for name, channel in _points(parts)}


def _nodes(parts: Assembly) -> Iterator[tuple[str, Channel]]:
    for name, part in parts.case.components.items():
        if name not in parts.nodes:
            continue
        yield f"{name}.head", Channel(parts.nodes[name], "head")
        for link in parts.inner_links.get(name, ()):
            is_vent = link.fields["outlet"] is not parts.datum
            yield f"{name}.{'vented_flow' if is_vent else 'inflow'}", Channel(link, "flow")
        if device := parts.devices.get(name):
            match part:
                case Vessel():
                    yield f"{name}.gas_volume", Channel(device, "gas_volume")
                    yield f"{name}.gas_head", Channel(device, "head")
                case Accumulator():
                    yield f"{name}.stored_volume", Channel(device, "gas_volume", -1.0)
                case AirValve():
                    yield f"{name}.air_volume", Channel(device, "pocket")
                case _ if "head_per_volume" in device.fields:
                    yield f"{name}.level", Channel(device, "head")


def _links(parts: Assembly) -> Iterator[tuple[str, Channel]]:
    for name in parts.case.network.ends:
        for end, node in zip(("inlet", "outlet"), parts.ends(name), strict=True):
            yield f"{name}.{end}_head", Channel(node, "head")
        if grid := parts.grids.get(name):
            yield f"{name}.flow", Channel(grid, "inlet_flow")
            yield f"{name}.outlet_flow", Channel(grid, "outlet_flow")
        elif link := parts.links.get(name):
            yield f"{name}.flow", Channel(link, "flow")
    pumps = [(name, pump) for name, pump in parts.case.of_type(RotodynamicPump) if name in parts.devices]
    for (name, pump), row in zip(pumps, parts.plan.rows[Pump], strict=True):
        if speed := setting(pump, "speed"):
            yield f"{name}.speed", Channel(row, "speed", speed / RPM)


def _pistons(parts: Assembly) -> Iterator[tuple[str, Channel]]:
    weight = parts.case.conditions.specific_weight
    for name, pump in parts.start.pistons.items():
        crank, chamber = parts.devices[name], parts.chambers[name][0]
        channels = {
            "flow": Channel(crank, "outlet_flow"),
            "inlet_flow": Channel(crank, "inlet_flow"),
            "speed": Channel(crank, "speed", 1 / RPM),
            "crank_angle": Channel(crank, "angle", degrees(1)),
            "piston_travel": Channel(crank, "travel"),
            "torque": Channel(crank, "torque", weight),
            "rod_load": Channel(crank, "rod_load", weight),
            "chamber_head": Channel(chamber, "head", 1.0, -pump.elevation),
            "cavity_volume": Channel(chamber, "void"),
        }
        for side, port in zip(("suction", "delivery"), parts.ports[name], strict=False):
            if (valve := port.fields["link"].fields)["kind"] == DISC:
                channels[f"{side}_valve_lift"] = Channel(valve["row"], "lift")
        yield from ((f"{name}.{quantity}", channel) for quantity, channel in channels.items())


def _probe(parts: Assembly, name: str, share: float) -> tuple[Channel, Channel]:
    """Head and flow at a share of the way along a grid."""
    grid = parts.grids[name].fields
    place, floor = (
        share * (grid["count"] - 1),
        grid["inlet_floor"] + share * (grid["outlet_floor"] - grid["inlet_floor"]),
    )
    point = min(int(place), grid["count"] - 2)
    inlet, outlet = (grid[end].fields["head"] for end in ("inlet", "outlet"))
    now = {"head": inlet + share * (outlet - inlet) - floor, "flow": grid["inlet_flow"]}
    probe = parts.plan.add(Probe, grid=parts.grids[name], point=point, share=place - point, **now)
    return Channel(probe, "head", 1.0, floor), Channel(probe, "flow")


def _profiles(parts: Assembly) -> dict[str, list[Channel]]:
    """Heads at even steps along each grid that is long enough to earn some."""
    total, profiles = sum(grid.fields["count"] - 1 for grid in parts.grids.values()), {}
    for name, grid in parts.grids.items():
        reaches = grid.fields["count"] - 1
        share = _PROFILE_POINTS * reaches // total
        if (count := min(max(share, (24 if parts.chambers else 8) * (len(parts.grids) <= 6)), reaches)) >= 2:
            profiles[f"{name}.profile_head"] = [_probe(parts, name, step / count)[0] for step in range(count + 1)]
    return profiles


def _points(parts: Assembly) -> Iterator[tuple[str, Channel]]:
    for name, distances in parts.case.output.points.items():
        if not (pipe := parts.start.pipes.get(name)):
            raise InputError(
                f'"{name}" is not a pipe. {suggestion(name, parts.start.pipes)}', table="output", key="points"
            )
        if max(distances, default=0) > pipe.length * (1 + 1e-9):
            raise InputError(f'"{name}" is only {pipe.length:g} m long.', table="output", key="points")
        if name not in parts.grids:
            continue
        for number, distance in enumerate(distances, start=1):
            head, flow = _probe(parts, name, min(distance / pipe.length, 1.0))
            yield from ((f"{name}.point_{number}_head", head), (f"{name}.point_{number}_flow", flow))
