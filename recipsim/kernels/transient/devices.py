"""Send each link to the law of its kind. A new device adds a line to each function here."""

from collections.abc import Sequence
from typing import NamedTuple

from recipsim.kernels.compiler import Floats, Records, inner
from recipsim.kernels.devices.air_valve import AirValve, commit_air_valve, linearise_air_valve, update_air_valve
from recipsim.kernels.devices.disc import Disc, commit_disc, has_jolted, linearise_disc, update_disc
from recipsim.kernels.devices.pipe import Column, Term, commit_column, linearise_column, linearise_passage
from recipsim.kernels.devices.rotodynamic_pump import Rotor, commit_rotor, linearise_rotor
from recipsim.kernels.devices.storage import Storage, commit_storage, linearise_storage, update_storage
from recipsim.kernels.devices.valve import ControlValve, linearise_control_valve
from recipsim.kernels.rotodynamic import Pump
from recipsim.kernels.transient.state import (
    AIR_VALVE,
    AT_HIGH,
    AT_LOW,
    COLUMN,
    CONTROL_VALVE,
    DISC,
    FREE,
    PASSAGE,
    ROTOR,
    STORE,
    Link,
    Rule,
)


class Devices(NamedTuple):
    columns: Sequence[Column]
    walls: Records
    terms: Sequence[Term]
    discs: Sequence[Disc]
    stores: Sequence[Storage]
    air_valves: Sequence[AirValve]
    rotors: Sequence[Rotor]
    pumps: Sequence[Pump]
    control_valves: Sequence[ControlValve]
    knots: Floats


@inner
def linearise(link: Link, devices: Devices, head: float, drop: float, rule: Rule, is_careful: bool) -> None:
    """Set the link's `trial` flow and `conductance`, as if its flow had no bounds. If careful, its mode too."""
    row = link.row
    if link.kind == PASSAGE:
        linearise_passage(link, drop, rule)
    elif link.kind == DISC:
        linearise_disc(link, devices.discs[row], drop, rule, is_careful)
    elif link.kind == COLUMN:
        linearise_column(link, devices.columns[row], devices.walls[row], devices.terms, drop, rule)
    elif link.kind == STORE:
        linearise_storage(link, devices.stores[row], drop, rule)
    elif link.kind == AIR_VALVE:
        linearise_air_valve(link, devices.air_valves[row], drop, rule)
    elif link.kind == ROTOR:
        linearise_rotor(link, devices.rotors[row], devices.pumps[row], devices.knots, drop, rule)
    elif link.kind == CONTROL_VALVE:
        linearise_control_valve(link, devices.control_valves[row], devices.knots, head, drop)
    if is_careful:
        _switch(link, link.trial)


@inner
def follow(link: Link, devices: Devices, drop: float, free_flow: float, rule: Rule, may_switch: bool) -> bool:
    """After a step of Newton's method has set its flow: True if the link's straight line no longer holds."""
    if link.kind == DISC:
        return may_switch and update_disc(devices.discs[link.row], drop)
    if link.kind == AIR_VALVE:
        update_air_valve(devices.air_valves[link.row], drop)
    if link.kind == ROTOR:
        devices.rotors[link.row].tried_flow = devices.rotors[link.row].trial_flow
    has_strayed = link.kind == STORE and update_storage(devices.stores[link.row], link.flow, rule)
    return (may_switch and _switch(link, free_flow)) or has_strayed


@inner
def _switch(link: Link, free_flow: float) -> bool:
    if link.low == link.high:
        link.mode = AT_LOW
        return False
    # The slack keeps a valve as it is at a dead centre, where the flow is 0 but for round-off.
    mode, slack = link.mode, 1e-4 * link.tolerance
    if free_flow < link.low + (slack if mode == AT_LOW else -slack):
        link.mode = AT_LOW
    else:
        link.mode = AT_HIGH if free_flow > link.high + (-slack if mode == AT_HIGH else slack) else FREE
    return link.mode != mode


@inner
def has_switched(link: Link, devices: Devices) -> bool:
    """Whether the link is in another mode than at the start of the time step."""
    if link.kind == DISC:
        return has_jolted(devices.discs[link.row])
    if (
        link.kind == CONTROL_VALVE
        and devices.control_valves[link.row].state != devices.control_valves[link.row].last_state
    ):
        return True
    return link.mode != link.last_mode


@inner
def commit(link: Link, devices: Devices, drop: float, rule: Rule) -> None:
    """End the time step."""
    row = link.row
    if link.kind == COLUMN:
        commit_column(link, devices.columns[row], devices.terms)
    elif link.kind == STORE:
        commit_storage(link, devices.stores[row], rule)
    else:
        link.loss = drop
        if link.kind == DISC:
            commit_disc(devices.discs[row], drop, rule)
        elif link.kind == AIR_VALVE:
            commit_air_valve(link, devices.air_valves[row], drop, rule)
        elif link.kind == ROTOR:
            commit_rotor(devices.rotors[row], devices.pumps[row])
        elif link.kind == CONTROL_VALVE:
            devices.control_valves[row].last_state = devices.control_valves[row].state
    link.last_flow, link.flow_change, link.last_mode = link.flow, link.flow - link.last_flow, link.mode
