"""Changes to the layout of a case."""

from collections.abc import Set
from itertools import chain, count

from recipsim.formats.case_file import keys_as_typed
from recipsim.kernels.crank import DELIVERY
from recipsim.summary import Change
from recipsim.system.case import Case
from recipsim.system.layout import lines_of, names_in
from recipsim.units.display import Display

# In bores: two flanges, and the room for their bolts.
_SPOOL_LENGTH = 5
# In m, for a part that has no pipe anywhere near it.
USUAL_BORE = 0.05


def free_name(case: Case, wanted: str) -> str:
    return name_beside(case.components.keys(), wanted)


def name_beside(taken: Set[str], wanted: str) -> str:
    """One that is free, as is that of its spool."""
    names = chain([wanted], (f"{wanted}_{number}" for number in count(2)))
    return next(name for name in names if taken.isdisjoint((name, spool_name(name))))


def spool_name(part: str) -> str:
    return f"{part}_spool"


def spool(bore: float, show: Display) -> dict[str, object]:
    """A short pipe of steel, to stand between two nodes."""
    keys = {"length": show.size(_SPOOL_LENGTH * bore, 3), "diameter": show.size(bore, 3), "roughness": "0.02 mm"}
    return {"type": "pipe", **keys, "wave_speed": "1200 m/s"}


def bore_at(case: Case, link: str, side: int) -> float:
    """That of the line at one end of a link."""
    near = [link, *case.network.links_at[case.network.ends[link][side]], *case.pipes]
    return next(filter(None, (case.links[one].line_bore for one in near)), USUAL_BORE)


def with_node(case: Case, link: str, side: int, name: str, keys: dict[str, object], show: Display) -> Case:
    """With a new node at one end of a link. If a node with a name is there, a spool parts the two."""
    node = case.network.ends[link][side]
    parts = {name: keys | {"elevation": show.length(case.network.elevations[node], 6)}}
    if node in case.nodes:
        parts[spool_name(name)] = spool(bore_at(case, link, side), show)
        pipes = (case.pipes[one] for one in (link, *case.network.links_at[node]) if one in case.pipes)
        if rating := next((pipe.rating for pipe in pipes if pipe.rating), None):
            parts[spool_name(name)]["rating"] = rating
    return inserted(case, link, side, parts)


def inserted(case: Case, link: str, side: int, parts: dict[str, dict[str, object]]) -> Case:
    """With these components, named from a link outwards, at its inlet (SUCTION) or its outlet (DELIVERY)."""
    lines = []
    for names in map(names_in, lines_of(case.layout)):
        if link in names:
            at = names.index(link)
            names[at : at + 1] = [link, *parts] if side == DELIVERY else [*reversed(parts), link]
        lines.append(" -> ".join(names))
    return case.replace({**parts, "layout": lines})


def differences(before: Case, after: Case) -> dict[str, object]:
    """What `Case.replace` needs to make one from the other."""
    old, changes = before.document(), dict[str, object]()
    for name, table in after.document().items():
        if not isinstance(table, dict) or name not in old:
            changes |= {name: table} if table != old.get(name) else {}
            continue
        keys = (key for key in old[name] | table if old[name].get(key) != table.get(key))
        changes |= {f"{name}.{key}": table.get(key) for key in keys}
    return changes


def listed_changes(before: Case, after: Case) -> list[Change]:
    """Every key that differs, and every key of each new component, as it is written in a case file."""
    old, new = dict(keys_as_typed(before.document())), dict(keys_as_typed(after.document()))
    return [
        {"key": key, "before": old.get(key), "after": new.get(key)} for key in new | old if old.get(key) != new.get(key)
    ]
