"""Add a component to a draft: in a line, beside a link, or on a new branch."""

from typing import Any

from recipsim.app.draft import Draft, Tables
from recipsim.app.editing import known, with_lines
from recipsim.app.palette import ADDABLE, first_keys
from recipsim.errors import InputError, suggestion
from recipsim.studies.review.edits import USUAL_BORE, name_beside, spool, spool_name
from recipsim.system.component import Link, Node, ShortLink
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.tank import Tank
from recipsim.system.registry import COMPONENT_TYPES

SIDES = ("before", "after", "parallel", "branch", "feed")


def added(draft: Draft, kind: str, beside: str, side: str) -> tuple[Tables, str]:
    """The tables with a new component, and its name. A `branch` leaves the line, and a `feed` enters it."""
    if kind not in ADDABLE:
        raise InputError(f'"{kind}" cannot be added. {suggestion(kind, ADDABLE)}')
    if side not in SIDES:
        raise InputError(f'"{side}" is not a side. {suggestion(side, SIDES)}')
    return _Addition(draft, kind).placed(beside, side)


def _is_a_node(kind: str) -> bool:
    return issubclass(COMPONENT_TYPES[kind], Node)


class _Addition:
    def __init__(self, draft: Draft, kind: str) -> None:
        self._draft, self._kind, self._show = draft, kind, draft.display()
        self._tables, self._lines = dict(draft.tables), [list(line) for line in draft.lines]
        self._name = self._free("pump" if kind.endswith("_pump") else kind)
        self._tables[self._name] = {"type": kind}

    def placed(self, beside: str, side: str) -> tuple[Tables, str]:
        draft, name = self._draft, self._name
        if not draft.kinds:
            self._tables[name] = self._keys([], is_open=True)
            return with_lines(self._tables, [[name]]), name
        node = self._node_at(known(draft, beside), is_outlet=side != "before")
        near = [beside, *draft.network.links_at[node]]
        if side == "parallel":
            line = self._in_parallel(beside)
        elif side in ("branch", "feed"):
            fork = self._fork(beside, node, near)
            self._lines.append(line := [fork, name] if side == "branch" else [name, fork])
        else:
            line = self._in_line(beside, is_after=side == "after")
        if side == "parallel" and draft.kinds[beside].type == self._kind:
            self._tables[name] = dict(draft.tables[beside])
        else:
            self._tables[name] = self._keys(near, is_open=name in (line[0], line[-1])) | self._height(beside, node)
        self._part_nodes(line, near)
        return with_lines(self._tables, self._lines), name

    def _free(self, wanted: str) -> str:
        return name_beside(self._tables.keys(), wanted)

    def _node_at(self, name: str, *, is_outlet: bool) -> str:
        return self._draft.network.node_at(name, "outlet" if is_outlet else "inlet")

    def _in_line(self, beside: str, *, is_after: bool) -> list[str]:
        """Where no line goes on from a node, one of those that end there is made longer."""
        places = [(line, at) for line in self._lines for at, name in enumerate(line) if name == beside]
        onward = [(line, at) for line, at in places if at != (len(line) - 1 if is_after else 0)]
        if len(onward) > 1:
            where = "after" if is_after else "before"
            raise InputError(f'several lines lie {where} "{beside}". Choose a pipe or a pump, and add it there.')
        line, at = (onward or places)[0]
        line.insert(at + 1 if is_after else at, self._name)
        return line

    def _in_parallel(self, link: str) -> list[str]:
        if self._draft.is_node(link) or _is_a_node(self._kind):
            raise InputError("only pumps, pipes and valves can lie in parallel. Put this on a branch instead.")
        self._lines.append([self._named(link, is_outlet=False), self._name, self._named(link, is_outlet=True)])
        return self._lines[-1]

    def _named(self, beside: str, *, is_outlet: bool) -> str:
        """Lines can share only a node with a name, so an end of a link that has none gets a junction."""
        node = self._node_at(beside, is_outlet=is_outlet)
        return node if node in self._draft.kinds else self._junction(beside, node, is_outlet=is_outlet)

    def _fork(self, beside: str, node: str, near: list[str]) -> str:
        """The branch of a link that ends in a tank must meet the line, and not that tank."""
        if beside == node or self._draft.kinds.get(node) is not Tank:
            return self._named(beside, is_outlet=True)
        junction = self._junction(beside, node, is_outlet=True)
        self._tables[piece := spool_name(junction)] = self._spool(near)
        line = next(line for line in self._lines if junction in line)
        line.insert(line.index(junction) + 1, piece)
        return junction

    def _junction(self, beside: str, node: str, *, is_outlet: bool) -> str:
        junction = self._free("junction")
        self._tables[junction] = {"type": "junction"} | self._elevation(beside, node)
        line = next(line for line in self._lines if beside in line)
        line.insert(line.index(beside) + 1 if is_outlet else line.index(beside), junction)
        return junction

    def _bore(self, near: list[str]) -> float | None:
        components = self._draft.components
        links = [components.get(name) for name in near] + [one for one in components.values() if isinstance(one, Pipe)]
        return next((link.line_bore for link in links if isinstance(link, Link) and link.line_bore), None)

    def _keys(self, near: list[str], *, is_open: bool, kind: str = "") -> dict[str, Any]:
        """Only the user knows the length of a pipe that leads somewhere new, or the pressures of half a plant."""
        draft, bore, kind = self._draft, self._bore(near), kind or self._kind
        lowest = min(draft.network.elevations.values(), default=0.0)
        keys = first_keys(kind, bore or USUAL_BORE, draft.components, lowest, draft.conditions, self._show)
        if kind == "pipe" and (is_open or not bore):
            del keys["length"]
        if kind == "pipe" and not bore:
            del keys["diameter"]
        if draft.needs():
            keys.pop("set_pressure", None)
        return keys

    def _height(self, beside: str, node: str) -> dict[str, str]:
        return {} if self._kind in ("pipe", "tank") else self._elevation(beside, node)

    def _elevation(self, beside: str, node: str) -> dict[str, str]:
        """That of its place. Nothing tells how high the loose end of a pipe lies."""
        draft = self._draft
        is_unknown = draft.is_loose(node) and not issubclass(draft.kinds[beside], ShortLink)
        elevation = 0.0 if is_unknown else draft.network.elevations[node]
        return {"elevation": self._show.length(elevation, 6)} if elevation else {}

    def _part_nodes(self, line: list[str], near: list[str]) -> None:
        """Two nodes cannot touch. A new tank gets a pipe, and any other node a short spool."""
        at = line.index(self._name)
        for gap in (at + 1, at):
            if not (0 < gap < len(line) and self._is_node(line[gap - 1]) and self._is_node(line[gap])):
                continue
            if self._kind == "tank":
                name, keys = self._free("pipe"), self._keys(near, is_open=True, kind="pipe")
            else:
                name, keys = self._free(spool_name(self._name)), self._spool(near)
            self._tables[name] = keys
            line.insert(gap, name)

    def _is_node(self, name: str) -> bool:
        return self._draft.is_node(name) if name in self._draft.kinds else _is_a_node(self._tables[name]["type"])

    def _spool(self, near: list[str]) -> dict[str, object]:
        keys = spool(self._bore(near) or USUAL_BORE, self._show)
        pipes = (self._draft.components.get(name) for name in near)
        if rating := next((pipe.rating for pipe in pipes if isinstance(pipe, Pipe) and pipe.rating), None):
            keys["rating"] = rating.text
        return keys
