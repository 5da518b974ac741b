"""A whole case: the layout, its components, the fluid, the site and how to run it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeVar

from recipsim.errors import InputError, located, suggestion
from recipsim.fluid import Conditions
from recipsim.shown import Shown
from recipsim.system.component import Component, Link, Node
from recipsim.system.conditions import resolve_conditions
from recipsim.system.controls import Steered
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.vessel import Vessel
from recipsim.system.layout import ARROW, Network, build_network, lines_of
from recipsim.system.output import Output
from recipsim.system.overrides import overridden
from recipsim.system.profile import forgotten_elevations, steep_pipes
from recipsim.system.registry import COMPONENT_TYPES, component_type
from recipsim.system.rerating import with_rerating_notes
from recipsim.system.settings import SETTINGS, Fluid, RunSettings, Site
from recipsim.system.table import Table, written

# Of case files. It is raised only with a change that an older release could not read.
FORMAT = 1
# It bounds the time and the memory that loading a case can take.
MOST_COMPONENTS = 100_000
_TOP_KEYS = ("title", "layout", "format")
RESERVED_NAMES = {
    *_TOP_KEYS,
    *SETTINGS,
    "study",
    "model",
    "components",
    "separation",
    "solver",
    "warnings",
}

C = TypeVar("C", bound=Component)


@dataclass(frozen=True, kw_only=True, repr=False)
class Case(Shown):
    """A validated, unchangeable description of a pumping system.

    `layout` is a line such as "sump -> pump -> reservoir", or a list of lines that share nodes.
    `source` names its file, and `notes` are warnings from reading that file and from changing its keys.
    """

    layout: str | Sequence[str]
    components: Mapping[str, Component]
    title: str = ""
    fluid: Fluid = field(default_factory=Fluid)
    site: Site = field(default_factory=Site)
    run: RunSettings = field(default_factory=RunSettings)
    output: Output = field(default_factory=Output)
    source: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    network: Network = field(init=False, compare=False)
    conditions: Conditions = field(init=False, compare=False)
    profile_warnings: tuple[str, ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        with located(file=self.source):
            self._check_parts()
            lines = lines_of(self.layout)
            network = build_network(lines, self.components)
            derived = {
                "layout": lines[0] if len(lines) == 1 else lines,
                "components": MappingProxyType(dict(self.components)),
                "network": network,
                "conditions": resolve_conditions(self.fluid, self.site, self._supplies(network)),
                "profile_warnings": (
                    *steep_pipes(network, self.components),
                    *forgotten_elevations(network, self.components),
                ),
            }
            for name, value in derived.items():
                object.__setattr__(self, name, value)
            for name, node in self.of_type(Node):
                with located(table=name):
                    node.check(self.conditions)
            if self.fluid.is_mud:
                self._check_mud()
            for name, link in self.of_type(Steered):
                with located(table=name):
                    link.check_sensors(self.components)

    def _check_mud(self) -> None:
        """Refuse the laws of friction that would leave out its yield stress or its thinning."""
        cause = "fluid.yield_stress" if self.fluid.yield_stress else "fluid.flow_index"
        for name, pipe in self.pipes.items():
            if pipe.roughness is None:
                problem = f'this would leave out {cause}. Write, for example, roughness = "0.05 mm" in its place.'
                raise InputError(problem, table=name, key=pipe.friction_key)
        if self.run.friction == "steady":
            problem = f"a friction factor that stays as it is at the start would leave out {cause}."
            raise InputError(f'{problem} Remove it, or write "quasi-steady".', table="run", key="friction")

    def _supplies(self, network: Network) -> list[Tank]:
        """The tanks that the layout only leaves, or else all."""
        fed = {outlet for _, outlet in network.ends.values()}
        return [tank for name, tank in self.tanks.items() if name not in fed] or list(self.tanks.values())

    def replace(self, changes: Mapping[str, object]) -> "Case":
        """A copy with other values, such as {"pump.speed": "40 rpm"}. None removes a key."""
        with located(file=self.source):
            before = self._tables()
            after = overridden(before, changes)
            return case_from_tables(after, self.source, tuple(with_rerating_notes(self.notes, before, after, changes)))

    def of_type(self, kind: type[C]) -> Iterator[tuple[str, C]]:
        return iter(self._by_type.get(kind, ()))

    @cached_property
    def tanks(self) -> dict[str, Tank]:
        return dict(self.of_type(Tank))

    @property
    def boiling_surfaces(self) -> set[str]:
        """The tanks that are connected at a saturated surface, which has no margin and needs none."""
        return {name for name, tank in self.tanks.items() if tank.boils_at_its_connection}

    @cached_property
    def vessels(self) -> dict[str, Vessel]:
        return dict(self.of_type(Vessel))

    @cached_property
    def pipes(self) -> dict[str, Pipe]:
        return dict(self.of_type(Pipe))

    @cached_property
    def pistons(self) -> dict[str, ReciprocatingPump]:
        return dict(self.of_type(ReciprocatingPump))

    @cached_property
    def rotodynamic_pumps(self) -> dict[str, RotodynamicPump]:
        return dict(self.of_type(RotodynamicPump))

    @cached_property
    def nodes(self) -> dict[str, Node]:
        """Those with a name, and not the junctions that are implied between links."""
        return dict(self.of_type(Node))

    @cached_property
    def links(self) -> dict[str, Link]:
        return dict(self.of_type(Link))

    @cached_property
    def has_events(self) -> bool:
        return self.run.start == "rest" or any(part.events for part in self.components.values())

    def takes_pulses(self, node: str) -> bool:
        return node in self.nodes and self.nodes[node].takes_pulses

    @cached_property
    def _by_type(self) -> dict[type, list[Any]]:
        """isinstance is slow on pydantic's classes, and a large network would ask it often."""
        groups: dict[type, list[Any]] = {}
        for entry in self.components.items():
            for kind in type(entry[1]).__mro__:
                groups.setdefault(kind, []).append(entry)
        return groups

    def document(self, *, in_si: bool = False) -> dict[str, Any]:
        """The case as the tables of a case file, with its quantities as they were typed or else in SI."""
        tables = written(self._tables(), in_si=in_si)
        for name, component in self.components.items():
            tables[name] = {"type": component.type} | tables[name]
        return {key: value for key, value in tables.items() if value}

    def __reduce__(self) -> tuple[Any, ...]:
        return case_from_tables, (self._tables(), self.source, self.notes)

    def _tables(self) -> dict[str, Any]:
        top = {"format": FORMAT, "title": self.title, "layout": self.layout}
        return top | {name: getattr(self, name) for name in SETTINGS} | dict(self.components)

    def _check_parts(self) -> None:
        if not isinstance(self.title, str):
            raise InputError("text in quotes is needed here.", key="title")
        lines = [self.layout] if isinstance(self.layout, str) else self.layout
        if not (lines and isinstance(lines, Sequence) and all(isinstance(line, str) for line in lines)):
            raise InputError(
                'it must name the components in the direction of flow: layout = "sump -> pump -> reservoir".',
                key="layout",
            )
        for name, kind in SETTINGS.items():
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"a {kind.__name__} is needed here.", key=name)
        _check_count(len(self.components))
        for name, component in self.components.items():
            check_name(name)
            if not isinstance(component, Component):
                raise InputError("a component, such as a Pipe or a Tank, is needed here.", table=name)


def case_from_tables(tables: Mapping[str, Any], source: str = "", notes: tuple[str, ...] = ()) -> Case:
    """Build a case from the tables of a case file. Tables that are already validated pass as they are."""
    if str(tables.get("format", FORMAT)) != str(FORMAT):
        raise InputError(f"this recipsim reads format {FORMAT}, not {tables['format']}. Upgrade it.", key="format")
    _check_count(len(tables.keys() - {*_TOP_KEYS, *SETTINGS}))
    settings: dict[str, Any] = {}
    components: dict[str, Any] = {}
    for name, table in tables.items():
        if name in _TOP_KEYS:
            continue
        if isinstance(table, Mapping):
            with located(table=name):
                table = _validated(name, table)
        elif name in SETTINGS and not isinstance(table, Table):
            raise InputError(f"this must be a table. Write [{name}] with its keys below it.", key=name)
        elif not isinstance(table, Table):
            remedy = suggestion(name, _TOP_KEYS)
            raise InputError(f"this key is not known outside a table. {remedy}", key=name)
        (settings if name in SETTINGS else components)[name] = table
    layout, title = tables.get("layout", ()), tables.get("title", "")
    return Case(layout=layout, components=components, title=title, source=source, notes=notes, **settings)


def _validated(name: str, table: Mapping[str, Any]) -> Table:
    keys = dict(table)
    for key in _TOP_KEYS:
        if key in keys:
            raise InputError("move this to the top of the file, above the first table.", key=key)
    if name in SETTINGS and "type" not in keys:
        return SETTINGS[name](**keys)
    check_name(name)
    kind = keys.pop("type", None)
    if kind is None:
        raise InputError(
            f"this key is missing. A component has one of the types {', '.join(COMPONENT_TYPES)}; "
            f"the only other tables are {', '.join(SETTINGS)}.",
            key="type",
        )
    if not (component := component_type(kind)):
        raise InputError(f'"{kind}" is not known. {suggestion(str(kind), COMPONENT_TYPES)}', key="type")
    return component(**keys)


def _check_count(components: int) -> None:
    if components > MOST_COMPONENTS:
        raise InputError(f"this has more than the limit of {MOST_COMPONENTS:,} components. Model a part of it.")


def check_name(name: str) -> None:
    if name in RESERVED_NAMES:
        raise InputError("this name is reserved. Give the component another.", table=name)
    if not name or name != name.strip() or ARROW.search(name) or re.search(r"[./\x00-\x1f]", name):
        raise InputError('a name cannot be empty, start or end with a space, or hold ".", "/" or an arrow.', table=name)
