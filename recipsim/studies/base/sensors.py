"""Where a channel was measured, and what the simulation has there."""

from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError, located, suggestion
from recipsim.formats.traces import Channel
from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.compiler import Floats
from recipsim.messages import Amount, Message
from recipsim.result import Result
from recipsim.system.case import Case
from recipsim.units import kinds
from recipsim.units.quantity import read_quantity

# Where along its pipe each end lies, as a share of the length.
_ENDS = {"inlet": 0.0, "outlet": 1.0}


class Sensor(NamedTuple):
    """`share` is of the way along a link. It is None at a node, and in a pump's chamber."""

    place: str
    component: str
    share: float | None
    is_flow: bool

    def in_chamber(self, case: Case) -> bool:
        return self.share is None and self.component in case.pistons

    def distance(self, case: Case) -> float | None:
        """From the inlet, if it is inside a pipe."""
        return self.share * case.pipes[self.component].length if self.share and self.share < 1 else None

    def read(self, result: Result) -> Floats:
        """Its flow, or its gauge head."""
        case, name, series = result.case, self.component, result.series
        if self.share is None:
            return (
                series[f"{name}.chamber_head"] if name in case.pistons else series[f"{name}.head"] - _height(case, name)
            )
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
    if not where:
        of_pump = 1.0 if is_flow else None
        of_another = 0.5 if name in case.pipes else 0.0
        return Sensor(place, name, of_pump if name in case.pistons else of_another, is_flow)
    if where.lower() in _ENDS:
        return Sensor(place, name, _ENDS[where.lower()], is_flow)
    if name not in case.pipes or not where[0].isdigit():
        raise InputError(f'write "{name}:inlet" or "{name}:outlet" or, along a pipe, a distance.', key="at")
    with located(key="at"):
        if (share := read_quantity(where, kinds.LENGTH) / case.pipes[name].length) > 1 + 1e-9:
            length = Amount(case.pipes[name].length, "length", 6)
            raise InputError(Message('"{name}" is only {length} long.', name=name, length=length))
    return Sensor(place, name, min(share, 1.0), is_flow)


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
