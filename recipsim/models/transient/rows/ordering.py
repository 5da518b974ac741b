"""Group the free nodes into islands, and order each for elimination with little fill."""

import heapq

from recipsim.kernels.transient.equations import Coupling, Island
from recipsim.kernels.transient.state import Link, Node
from recipsim.models.transient.rows.plan import Plan, Row


def arrange_islands(plan: Plan) -> None:
    nodes, links = plan.rows[Node], plan.rows[Link]
    neighbours: dict[Row, set[Row]] = {node: set() for node in nodes if not node.fields.get("is_fixed")}
    touching: dict[Row | None, list[Row]] = {node: [] for node in (*neighbours, None)}
    for link in links:
        free = [node for end in ("inlet", "outlet") if (node := link.fields[end]) in neighbours]
        touching[free[0] if free else None].append(link)
        link.fields["coupling"] = -1
        if len(free) == 2:
            neighbours[free[0]].add(free[1])
            neighbours[free[1]].add(free[0])

    rank = {node: at for at, node in enumerate(nodes)}
    plan.rows[Node], plan.rows[Link] = [], []
    for node in list(neighbours):
        if node in neighbours:
            order = _least_degree_first(_connected(node, neighbours), neighbours, rank)
            _add_island(plan, order, [link for member in order for link in touching[member]])
    for link in touching[None]:
        _add_island(plan, {}, [link])
    plan.rows[Node] += [node for node in nodes if node.fields.get("is_fixed")]


def _connected(start: Row, neighbours: dict[Row, set[Row]]) -> set[Row]:
    found, queue = {start}, [start]
    while queue:
        queue += (new := neighbours[queue.pop()] - found)
        found |= new
    return found


def _least_degree_first(
    members: set[Row], neighbours: dict[Row, set[Row]], rank: dict[Row, int]
) -> dict[Row, set[Row]]:
    """Take the members out of the graph. Each comes with the neighbours that it had when its turn came."""
    by_rank = {rank[node]: node for node in members}
    heap, order = sorted((len(neighbours[node]), rank[node]) for node in members), {}
    while heap:
        degree, at = heapq.heappop(heap)
        if (node := by_rank[at]) in neighbours and degree == len(neighbours[node]):
            order[node] = later = neighbours.pop(node)
            for other in later:
                neighbours[other] = (neighbours[other] | later) - {node, other}
                heapq.heappush(heap, (len(neighbours[other]), rank[other]))
    return order


def _add_island(plan: Plan, order: dict[Row, set[Row]], links: list[Row]) -> None:
    nodes, all_links, couplings = plan.rows[Node], plan.rows[Link], plan.rows[Coupling]
    ends = {"nodes_end": len(nodes) + len(order), "links_end": len(all_links) + len(links)}
    plan.add(Island, nodes=len(nodes), links=len(all_links), is_rough=1, **ends)
    turn, between = {node: at for at, node in enumerate(order)}, {}
    for node, later in order.items():
        node.fields["couplings"] = len(couplings)
        for other in sorted(later, key=turn.__getitem__):
            between[node, other] = between[other, node] = plan.add(Coupling, node=other)
        node.fields["couplings_end"] = len(couplings)
    for link in links:
        link.fields["coupling"] = between.get((link.fields["inlet"], link.fields["outlet"]), -1)
    nodes += order
    all_links += links
