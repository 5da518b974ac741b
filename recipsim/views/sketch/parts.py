"""What a sketch needs to know of a plant. That is less than a case, so one that is half built can be drawn."""

from typing import NamedTuple

from recipsim.models.devices.base import model_of
from recipsim.system.case import Case
from recipsim.system.component import Component, Link, ShortLink
from recipsim.system.devices.tank import Tank
from recipsim.system.layout import Network
from recipsim.units.display import Display


class Part(NamedTuple):
    """Only a short link has an `elevation`, a pipe a `length`, and a tank a `level`."""

    symbol: str
    caption: str
    elevation: float | None = None
    length: float = 0.0
    level: float | None = None
    is_wanting: bool = False


class Plant(NamedTuple):
    """A link of the network that is not among the parts is a gap, and such a node at the end of a line a loose end."""

    network: Network
    parts: dict[str, Part]

    def symbol_of(self, name: str) -> str:
        return self.parts[name].symbol if name in self.parts else ""


def part_of(component: Component, show: Display) -> Part:
    model = model_of(type(component))
    part = Part(model.symbol, model.caption(component, show))
    if isinstance(component, Tank):
        return part._replace(symbol="closed tank" if component.pressure else part.symbol, level=component.first_level)
    if isinstance(component, ShortLink):
        return part._replace(elevation=component.elevation)
    return part._replace(length=component.run_length) if isinstance(component, Link) else part


def plant_of(case: Case, show: Display) -> Plant:
    return Plant(case.network, {name: part_of(component, show) for name, component in case.components.items()})
