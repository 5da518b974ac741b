"""A plant as it is being built. It may have loose ends, and components that still lack keys."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import count, pairwise
from typing import Any, NamedTuple

from recipsim.app.palette import missing_keys
from recipsim.errors import InputError, suggestion
from recipsim.fluid import Conditions
from recipsim.formats.case_file import as_in_a_file
from recipsim.models.devices.base import model_of
from recipsim.system.case import check_name
from recipsim.system.component import Component, Node, ShortLink
from recipsim.system.conditions import resolve_conditions
from recipsim.system.devices.junction import Junction
from recipsim.system.devices.orifice import Orifice
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.tank import Tank
from recipsim.system.layout import Network, build_network, lines_of, names_in
from recipsim.system.preferred_units import preferred_units
from recipsim.system.registry import COMPONENT_TYPES, component_type
from recipsim.system.settings import SETTINGS, Fluid, Site
from recipsim.units.display import Display
from recipsim.views.sketch.parts import Part, Plant, part_of

Tables = dict[str, Any]


class Need(NamedTuple):
    """What the plant still lacks: a `key` of the component `name`, or something on that `side` of it.

    A key that `is_wrong` is stated, but cannot be used.
    """

    words: str
    name: str = ""
    key: str = ""
    side: str = ""
    is_wrong: bool = False


class Draft:
    """The tables of a case file. Only a layout or a type that cannot be read at all is refused."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.kinds = {name: _kind(name, table) for name, table in tables.items() if _is_a_component(name, table)}
        self.lines = self._read_lines()
        self.components: dict[str, Component] = {}
        self._faults: dict[str, InputError] = {}
        for name, table in as_in_a_file({name: tables[name] for name in self.kinds}).items():
            try:
                self.components[name] = self.kinds[name](**{key: table[key] for key in table if key != "type"})
            except InputError as error:
                self._faults[name] = error
        self.network = self._network()

    def is_node(self, name: str) -> bool:
        return name in self.kinds and issubclass(self.kinds[name], Node)

    def is_loose(self, node: str) -> bool:
        return node not in self.kinds and len(self.network.links_at[node]) == 1

    @cached_property
    def conditions(self) -> Conditions:
        """They serve only for first sizes and for units, so water will do while the fluid is being typed."""
        settings = as_in_a_file({name: self.tables.get(name, {}) for name in ("fluid", "site")})
        with suppress(InputError, TypeError):
            return resolve_conditions(Fluid(**settings["fluid"]), Site(**settings["site"]))
        return resolve_conditions(Fluid(), Site())

    def display(self, units: str = "case") -> Display:
        pistons = [one for one in self.components.values() if isinstance(one, ReciprocatingPump)]
        return Display(units, preferred_units(self.components, pistons, self.conditions))

    def plant(self, show: Display) -> Plant:
        parts = {name: part_of(component, show) for name, component in self.components.items()}
        for name in self._faults:
            stand_in, symbol = part_of(self._stand_in(name), show), model_of(self.kinds[name]).symbol
            parts[name] = Part(symbol, "incomplete", stand_in.elevation, stand_in.length, is_wanting=True)
        return Plant(self.network, {name: parts[name] for name in self.kinds})

    def needs(self) -> list[Need]:
        """Those of each component and of each line. Only a whole case can tell whether they fit together."""
        if not self.kinds:
            return [Need("Start with the tank from which it draws.")]
        return [*self._of_the_keys(), *(need for line in self.lines for need in self._open_places(line))]

    def dead_ends(self) -> list[Need]:
        """Where a line stops at a vessel or a junction, short of its second tank. If it runs, that is meant."""
        if sum(issubclass(kind, Tank) for kind in self.kinds.values()) > 1:
            return []
        ends = (line[-1] for line in self.lines if len(self.network.links_at.get(line[-1], ())) == 1)
        return [_leads_nowhere(name) for name in ends if not issubclass(self.kinds[name], Tank)]

    def _of_the_keys(self) -> Iterator[Need]:
        for name, fault in self._faults.items():
            missing = missing_keys(self.kinds[name], self.tables[name])
            if fault.key in self.tables[name] or not missing:
                words = InputError(fault.problem, table=name, key=fault.key).message
                yield Need(words, name, f"{name}.{fault.key}", is_wrong=True)
            if missing:
                listed = " and the ".join(key.replace("_", " ") for key in missing)
                yield Need(f'State the {listed} of "{name}".', name, f"{name}.{missing[0]}")

    def _open_places(self, line: list[str]) -> Iterator[Need]:
        first, last = line[0], line[-1]
        if not self.is_node(last):
            yield _leads_nowhere(last)
        elif len(line) == 1:
            yield Need(f'"{last}" stands alone. Add a pipe or a pump after it.', last, side="after")
        if not self.is_node(first):
            yield Need(f'Nothing feeds "{first}" yet. Add a pipe or a tank before it.', first, side="before")
        for one, other in pairwise(line):
            if self.is_node(one) and self.is_node(other):
                yield Need(f'Nothing joins "{one}" to "{other}". Add a pipe or a pump between them.', one, side="after")

    def _read_lines(self) -> list[list[str]]:
        """A component that the layout leaves out gets a line of its own."""
        layout = self.tables.get("layout", [])
        if not (isinstance(layout, str | list) and all(isinstance(line, str) for line in layout)):
            raise InputError('it must be a line such as "sump -> pump -> reservoir", or a list of them.', key="layout")
        lines = [names_in(line) for line in lines_of(layout)]
        named = {name for line in lines for name in line}
        if unknown := sorted(named - self.kinds.keys()):
            raise InputError(f'"{unknown[0]}" names nothing. {suggestion(unknown[0], self.kinds)}', key="layout")
        return lines + [[name] for name in self.kinds if name not in named]

    def _network(self) -> Network:
        """Unnamed junctions close its loose ends, and unnamed pipes its gaps."""
        parts = {name: self.components.get(name) or self._stand_in(name) for name in self.kinds}
        # No component can have a slash in its name.
        unnamed = (f"/{number}" for number in count())

        def filler(component: Component) -> str:
            parts[name := next(unnamed)] = component
            return name

        def closed(line: list[str]) -> list[str]:
            """At the height of the nearest component that has one."""
            if self.is_node(line[-1]):
                return line
            return [*line, filler(Junction(elevation=_first_height([parts[name] for name in reversed(line)])))]

        lines, alone = [], {}
        for line in self.lines:
            whole = closed(closed(line)[::-1])[::-1]
            if len(whole) == 1:
                alone[line[0]] = _first_height([parts[line[0]]])
                continue
            joined = whole[:1]
            for one, other in pairwise(whole):
                joined += [filler(_any_pipe()), other] if self.is_node(one) and self.is_node(other) else [other]
            lines.append(" -> ".join(joined))
        used = {name for line in lines for name in names_in(line)}
        network = build_network(tuple(lines), {name: parts[name] for name in used})
        return Network(network.ends, alone | network.elevations, {name: [] for name in alone} | network.links_at)

    def _stand_in(self, name: str) -> Component:
        """For one that is not valid: a component of its family, at its elevation if that can be read."""
        kind = self.kinds[name]
        if not issubclass(kind, Node | ShortLink):
            return _any_pipe()
        stand_in = Junction() if issubclass(kind, Node) else Orifice(diameter="1 m")
        with suppress(InputError):
            return stand_in.with_keys({"elevation": str(self.tables[name].get("elevation", "0 m"))})
        return stand_in


def _leads_nowhere(name: str) -> Need:
    return Need(f'"{name}" leads nowhere yet. Go on from it, and end the line at a tank.', name, side="after")


def _any_pipe() -> Pipe:
    return Pipe(length="1 m", diameter="1 m", darcy=0)


def _first_height(components: list[Component]) -> float:
    for one in components:
        if isinstance(one, Node):
            return one.height
        if isinstance(one, ShortLink):
            return one.elevation
    return 0.0


def _is_a_component(name: str, table: object) -> bool:
    return isinstance(table, Mapping) and name not in SETTINGS


def _kind(name: str, table: Mapping[str, object]) -> type[Component]:
    check_name(name)
    if not (kind := component_type(table.get("type"))):
        remedy = suggestion(str(table.get("type", "")), COMPONENT_TYPES)
        raise InputError(f"this is missing, or not known. {remedy}", table=name, key="type")
    return kind
