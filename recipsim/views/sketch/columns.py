"""How far along the page each node stands. The flow runs from left to right, and lengths are not to scale."""

from graphlib import TopologicalSorter
from math import sqrt
from typing import NamedTuple

from recipsim.system.layout import Network
from recipsim.views.sketch.marks import width_of
from recipsim.views.sketch.parts import Part, Plant
from recipsim.views.sketch.shapes import TANK_WALL, TANKS

# In pixels: the least room for a link, which holds its symbol and most of its name.
_LINK_ROOM = 66
# The room on each side of a node that has a symbol.
_NODE_ROOM = 12
# What the longest pipe may gain. More would spread a plant of two parts over the whole page.
_MOST_STRETCH = 600
# Of that gain, what a pump or a valve gets, so that its name has room where there is some to spare.
_SHORT_SHARE = 0.12


class _Span(NamedTuple):
    """A link, from the node that is drawn on its left."""

    left: str
    right: str
    room: float
    share: float


def chains_of(network: Network) -> list[list[str]]:
    """The links in runs, each of which meets the earlier runs only at its ends."""
    chains: list[list[str]] = []
    first_in: dict[str, int] = {}
    open_end = None
    for link, (inlet, outlet) in network.ends.items():
        closes_a_loop = first_in.get(outlet) == len(chains) or (chains and outlet == network.ends[chains[-1][0]].inlet)
        if inlet != open_end or closes_a_loop:
            chains.append([])
        chains[-1].append(link)
        open_end = None if outlet in first_in else outlet
        for node in (inlet, outlet):
            first_in.setdefault(node, len(chains))
    return chains


def columns_of(plant: Plant, chains: list[list[str]], width: float) -> dict[str, float]:
    """From 0, and beyond `width` only if the symbols need that."""
    spans = _spans(plant, chains)
    tight, wide = (max(_placed(plant, spans, stretch).values()) for stretch in (0, _MOST_STRETCH))
    share = (width - tight) / (wide - tight) if wide > max(width, tight) else 1.0
    return _placed(plant, spans, _MOST_STRETCH * max(share, 0.0))


def columns_by_steps(network: Network, width: float) -> dict[str, float]:
    """For a large network: by the number of links from its first node."""
    steps: dict[str, int] = {}
    for root in network.elevations:
        queue = [(root, 0)]
        for node, count in queue:
            if node not in steps:
                steps[node] = count
                queue += [(network.other_end(link, node), count + 1) for link in network.links_at[node]]
    step = width / (max(steps.values()) or 1)
    return {node: count * step for node, count in steps.items()}


def _spans(plant: Plant, chains: list[list[str]]) -> list[_Span]:
    """A run that leads back to where the flow came from is drawn from right to left."""
    ends, spans = plant.network.ends, list[_Span]()
    longest = max((part.length for part in plant.parts.values()), default=0.0)
    for chain in chains:
        returns = ends[chain[0]].inlet in _right_of(ends[chain[-1]].outlet, spans)
        for link in chain:
            left, right = reversed(ends[link]) if returns else ends[link]
            part, room = plant.parts.get(link, Part("", "")), float(_LINK_ROOM)
            if len(chains) > 1:
                # Between the upright lines of branches, a name cannot spread beyond its link.
                room = max(room, width_of(part.caption))
            share = max(sqrt(part.length / longest), _SHORT_SHARE) if part.length else _SHORT_SHARE
            spans.append(_Span(left, right, room + _room(plant, left) + _room(plant, right), share))
    return spans


def _room(plant: Plant, node: str) -> float:
    if node not in plant.parts:
        return 0.0
    return _NODE_ROOM + TANK_WALL if plant.symbol_of(node) in TANKS else _NODE_ROOM


def _right_of(node: str, spans: list[_Span]) -> list[str]:
    found = [node]
    for one in found:
        found += {span.right for span in spans if span.left == one}.difference(found)
    return found


def _placed(plant: Plant, spans: list[_Span], stretch: float) -> dict[str, float]:
    """A node that has play stands in the middle of it, and a supply as near as it can to what it feeds."""
    before: dict[str, list[tuple[str, float]]] = {node: [] for node in plant.network.elevations}
    after: dict[str, list[tuple[str, float]]] = {node: [] for node in before}
    for left, right, room, share in spans:
        before[right].append((left, room + stretch * share))
        after[left].append((right, room + stretch * share))
    order = list(TopologicalSorter({node: [one for one, _ in before[node]] for node in before}).static_order())

    def earliest(supplies: dict[str, float]) -> dict[str, float]:
        found: dict[str, float] = {}
        for node in order:
            found[node] = max((found[one] + gap for one, gap in before[node]), default=supplies.get(node, 0.0))
        return found

    latest = earliest({})
    for node in reversed(order):
        latest[node] = min((latest[one] - gap for one, gap in after[node]), default=latest[node])
    return {node: (early + latest[node]) / 2 for node, early in earliest(latest).items()}
