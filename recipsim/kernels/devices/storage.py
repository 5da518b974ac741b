"""A gas vessel, a surge tank or a weighted accumulator: a link from a node into a store of liquid."""

from recipsim.kernels.compiler import inner, kernel
from recipsim.kernels.devices.pipe import set_line
from recipsim.kernels.transient.state import AT_HIGH, AT_LOW, FREE, Link, Rule, past


class Store:
    """`room` is the volume above the liquid, counted for a tank or a ram from where it starts."""

    base_head: float
    head_per_room: float  # of an open tank
    gas_head: float  # absolute, at the volume below
    gas_volume: float
    exponent: float
    least_room: float
    most_room: float  # when empty
    inflow_law: float
    outflow_law: float
    friction: float  # of a ram's packing, as a head
    is_one_way: int
    room: float
    room_change: float
    trial_room: float
    least_trial: float
    direction: float
    head: float
    # Tallies
    room_min: float
    room_max: float
    head_min: float
    head_max: float


@kernel
def store_head(store: Store, room: float) -> tuple[float, float]:
    """The head inside, with p Vⁿ constant for the gas, and how fast it falls as the room grows."""
    head, stiffness = store.base_head - store.head_per_room * room, store.head_per_room
    if store.gas_head > 0:
        gas_head = store.gas_head * (store.gas_volume / room) ** store.exponent
        head += gas_head
        stiffness += store.exponent * gas_head / room
    return head, stiffness


@inner
def linearise_store(link: Link, store: Store, head: float, rule: Rule) -> None:
    past_room = past(store.room, store.room_change, rule)
    room = past_room - link.flow / rule.rate
    # A wild iterate must not squeeze the gas to nothing.
    store.trial_room = max(room, store.least_trial) if store.gas_head > 0 else room
    store.head, stiffness = store_head(store, store.trial_room)
    drop = head - store.head + stiffness * (past_room - store.trial_room)
    link.low = (past_room - store.most_room) * rule.rate
    link.high = 0.0 if store.is_one_way else (past_room - store.least_room) * rule.rate
    push = drop + link.inertance * rule.rate * past(link.last_flow, link.flow_change, rule)
    if store.friction > 0:
        # Friction keeps its side while the ram moves, and takes a new one only from rest.
        if link.mode != FREE or store.direction == 0:
            store.direction = 1.0 if push > 0 else -1.0
        drop -= store.direction * store.friction
        if store.direction > 0:
            link.low = min(0.0, link.high)
        else:
            link.high = max(0.0, link.low)
        if link.mode != FREE:
            link.mode = AT_LOW if store.direction > 0 else AT_HIGH
    set_line(link, drop, store.inflow_law if push > 0 else store.outflow_law, stiffness / rule.rate, rule)


@inner
def update_store(store: Store, flow: float, rule: Rule) -> bool:
    """Follow Newton's step. True if the gas has left the reach of its tangent, however little the flow changed."""
    room = past(store.room, store.room_change, rule) - flow / rule.rate
    store.least_trial = 0.3 * min(store.trial_room, store.room)
    return store.gas_head > 0 and abs(room - store.trial_room) > 3e-3 * store.trial_room


@inner
def commit_store(link: Link, store: Store, rule: Rule) -> None:
    room = past(store.room, store.room_change, rule) - link.flow / rule.rate
    store.room, store.room_change = room, room - store.room
    law = store.inflow_law if link.flow > 0 else store.outflow_law
    link.loss = law * link.flow * abs(link.flow) + store.direction * store.friction
    store.room_min, store.room_max = min(store.room_min, room), max(store.room_max, room)
    store.head_min, store.head_max = min(store.head_min, store.head), max(store.head_max, store.head)
