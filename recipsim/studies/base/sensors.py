"""Where a channel was measured, and what the simulation has there."""

import re
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError, located, suggestion
from recipsim.formats.traces import Channel
from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.compiler import Floats
from recipsim.messages import Amount, Message
from recipsim.models.transient.start import Start
from recipsim.result import Result
from recipsim.system.case import Case
from recipsim.system.faults import ChamberPlace
from recipsim.units import kinds
from recipsim.units.quantity import read_quantity

# Where along its pipe each end lies, as a share of the length.
_ENDS = {"inlet": 0.0, "outlet": 1.0}


class Sensor(NamedTuple):
    """`share` is of the way along a link. It is None at a node, and in a pump's `chamber`."""

    place: str
    component: str
    share: float | None
    is_flow: bool
    chamber: ChamberPlace | None = None

    @property
    def in_first_chamber(self) -> bool:
        return self.chamber == ChamberPlace(1)

    def distance(self, case: Case) -> float | None:
        """From the inlet, if it is inside a pipe."""
        return self.share * case.pipes[self.component].length if self.share and self.share < 1 else None

    def node(self, case: Case) -> str | None:
        """That whose pressure it reads, if it is not in a chamber or inside a pipe."""
        if self.share is None:
            return None if self.chamber else self.component
        return None if self.distance(case) else case.network.ends[self.component][round(self.share)]

    def steady_head(self, start: Start) -> float:
        """The gauge head of the mean flow, in a line."""
        if self.share is None:
            return start.head(self.component) - _height(start.case, self.component)
        inlet, outlet = start.gauge_heads(self.component)
        return inlet + self.share * (outlet - inlet)

    def read(self, result: Result) -> Floats:
        """Its flow, or its gauge head."""
        case, name, series = result.case, self.component, result.series
        if self.chamber:
            return series[f"{name}.{self.chamber.series}"]
        if self.share is None:
            return series[f"{name}.head"] - _height(case, name)
        if self.is_flow:
            ends = [series.get(f"{name}.{end}_flow", series[f"{name}.flow"]) for end in _ENDS]
        else:
            ends = [series[f"{name}.{end}_head"] for end in _ENDS]
        values = ends[0] + self.share * (ends[1] - ends[0])
        if distance := self.distance(case):
            number = 1 + int(np.abs(np.array(case.output.points[name]) - distance).argmin())
            values = series.get(f"{name}.point_{number}_{'flow' if self.is_flow else 'head'}", values)
        inlet, outlet = (_height(case, end) for end in case.network.ends[name])
        return values if self.is_flow else values - (inlet + self.share * (outlet - inlet))


def _height(case: Case, node: str) -> float:
    return case.network.elevations[node]


def find_sensor(case: Case, channel: Channel, pump: str | None) -> Sensor:
    if not (place := channel.place or pump):
        raise InputError('name the place of the trace, such as "valve:inlet" or "main:250 m".', key="at")
    name, _, where = (place, "", "") if place in case.components else map(str.strip, place.rpartition(":"))
    if name not in case.components:
        name = name or place
        raise InputError(f'there is no component "{name}". {suggestion(name, case.components)}', key="at")
    is_flow = channel.quantity != "head"
    if name in case.nodes:
        if is_flow or where:
            raise InputError(f'"{name}" is a node, with one pressure and no flow. Name a link beside it.', key="at")
        return Sensor(place, name, None, is_flow)
    if name in case.pistons and not is_flow and where.lower() not in _ENDS:
        return Sensor(place, name, None, is_flow, _chamber(case, name, where))
    if not where:
        return Sensor(place, name, 1.0 if name in case.pistons else 0.5 if name in case.pipes else 0.0, is_flow)
    if where.lower() in _ENDS:
        return Sensor(place, name, _ENDS[where.lower()], is_flow)
    if name not in case.pipes or not where[0].isdigit():
        raise InputError(f'write "{name}:inlet" or "{name}:outlet" or, along a pipe, a distance.', key="at")
    with located(key="at"):
        if (share := read_quantity(where, kinds.LENGTH) / case.pipes[name].length) > 1 + 1e-9:
            length = Amount(case.pipes[name].length, "length", 6)
            raise InputError(Message('"{name}" is only {length} long.', name=name, length=length))
    return Sensor(place, name, min(share, 1.0), is_flow)


def _chamber(case: Case, name: str, where: str) -> ChamberPlace:
    """From "2", or "2 crank" for the crank end. The pump's name alone is its first chamber."""
    pump, written = case.pistons[name], re.fullmatch(r"(\d+)(?: +(head|crank)(?: end)?)?", where.lower() or "1")
    if written and (place := ChamberPlace(int(written[1]), written[2] == "crank")) in pump.chamber_places:
        return place
    chambers = f'"{name}:1"' if pump.cylinders == 1 else f'"{name}:1" to "{name}:{pump.cylinders}"'
    ends = f', "{name}:1 crank" for a crank end' if pump.acting == "double" else ""
    raise InputError(f'write {chambers} for a chamber{ends}, or "{name}:inlet" or "{name}:outlet".', key="at")


def measured_values(case: Case, sensor: Sensor, channel: Channel) -> Floats:
    """With a velocity as the flow that it carries."""
    if channel.quantity != "velocity":
        return channel.values
    if not (bore := case.links[sensor.component].line_bore):
        raise InputError(f'"{sensor.component}" has no bore, so name the pipe in which the velocity is.', key="at")
    return channel.values * circle_area(bore)


def recording(case: Case, sensors: list[Sensor]) -> dict[str, object]:
    """The table [output] that holds the places inside pipes."""
    points: dict[str, list[float]] = {}
    for sensor in sensors:
        if distance := sensor.distance(case):
            points.setdefault(sensor.component, []).append(distance)
    return {"points": points} if points else {}
