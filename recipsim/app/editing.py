"""Change a draft: take a component out, rename it, lead a loose end to a node, or give a pump its curve."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from recipsim.app.draft import Draft, Tables
from recipsim.errors import InputError, suggestion
from recipsim.studies.review.edits import spool_name
from recipsim.system.case import check_name
from recipsim.system.curve import COLUMNS, Curve
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.table import written

# The keys whose values name a component: alone, or as NAME.QUANTITY.
_REFERENCES = ("returns_to", "when", "holds", "record")
_IN_PLACE_OF_A_CURVE = ("rated", "impeller", "flow")


def known(draft: Draft, name: str) -> str:
    if name not in draft.kinds:
        raise InputError(f'there is no component "{name}". {suggestion(name, draft.kinds)}')
    return name


def with_lines(tables: Tables, lines: list[list[str]]) -> Tables:
    texts = [" -> ".join(line) for line in lines if line]
    return tables | {"layout": texts[0] if len(texts) == 1 else texts}


def removed(draft: Draft, name: str) -> Tables:
    """A spool that came with it goes too. So does a branch that then leads nowhere."""
    gone = {known(draft, name), spool_name(name)}
    # Without a node at which lines meet, it is not clear which of them should go.
    is_an_end = len(draft.network.links_at.get(name, ())) == 1
    lines = []
    for line in draft.lines:
        rest = [part for part in line if part not in gone]
        if len(draft.lines) == 1 or rest == line:
            lines.append(rest)
        else:
            lines += _pieces(draft, _trimmed(draft, line, rest, name) if is_an_end else rest)
    gone = draft.kinds.keys() - {part for line in lines for part in line}
    return with_lines({key: table for key, table in draft.tables.items() if key not in gone}, lines)


def _trimmed(draft: Draft, line: list[str], rest: list[str], name: str) -> list[str]:
    """Without the links that led only to the end that is gone. A line that has no other node stays."""
    nodes = [at for at, part in enumerate(rest) if draft.is_node(part)]
    if not nodes:
        return rest
    return rest[nodes[0] :] if line[0] == name else rest[: nodes[-1] + 1]


def _pieces(draft: Draft, line: list[str]) -> list[list[str]]:
    """Cut between two nodes that nothing joins."""
    cuts = [at for at in range(1, len(line)) if draft.is_node(line[at - 1]) and draft.is_node(line[at])]
    pieces = (line[start:end] for start, end in pairwise([0, *cuts, len(line)]))
    return [piece for piece in pieces if not all(map(draft.is_node, piece))]


def joined(draft: Draft, link: str, side: str, node: str) -> Tables:
    """With the loose end `before` or `after` a link led to a node that is there already."""
    if not draft.is_node(known(draft, node)):
        raise InputError(f'lines meet only at a tank, a junction or another node. Add a junction beside "{node}".')
    lines = [list(line) for line in draft.lines]
    line = next(line for line in lines if known(draft, link) in line)
    if draft.is_node(link) or link != line[0 if side == "before" else -1]:
        raise InputError(f'"{link}" has no loose end there.')
    line.insert(0 if side == "before" else len(line), node)
    return with_lines(draft.tables, [one for one in lines if one != [node]])


def renamed(draft: Draft, name: str, new: str) -> Tables:
    """Its spool follows, and so does every key that names it."""
    check_name(new)
    if new != known(draft, name) and new in draft.tables:
        raise InputError(f'there is a "{new}" already. Choose another name.')
    names = {name: new}
    if spool_name(name) in draft.kinds and spool_name(new) not in draft.tables:
        names[spool_name(name)] = spool_name(new)
    tables = {names.get(key, key): _with_names(table, names, "") for key, table in draft.tables.items()}
    return with_lines(tables, [[names.get(part, part) for part in line] for line in draft.lines])


def _with_names(value: Any, names: Mapping[str, str], key: str) -> Any:
    if isinstance(value, dict) and key == "points":
        return {names.get(pipe, pipe): places for pipe, places in value.items()}
    if isinstance(value, dict):
        return {inner: _with_names(item, names, inner) for inner, item in value.items()}
    if isinstance(value, list):
        return [_with_names(item, names, key) for item in value]
    if isinstance(value, str) and key in _REFERENCES:
        name, dot, quantity = value.partition(".")
        return f"{names.get(name, name)}{dot}{quantity}"
    return value


def with_curve(draft: Draft, name: str, curve: Curve | tuple[Curve, ...]) -> Tables:
    """It takes the place of whatever described the pump. What was stated of the old curve's test is kept."""
    if not issubclass(draft.kinds[known(draft, name)], RotodynamicPump):
        raise InputError(f'"{name}" is not a centrifugal, mixed-flow or axial pump, so it has no curve.')
    pump = {key: value for key, value in draft.tables[name].items() if key not in _IN_PLACE_OF_A_CURVE}
    new, old = written(curve), pump.get("curve")
    if isinstance(new, dict) and isinstance(old, dict):
        new |= {key: old[key] for key in old if key in Curve.model_fields and key not in ("flow", *COLUMNS, *new)}
    return draft.tables | {name: pump | {"curve": new}}
