"""The verdict on separation: where and when the liquid came nearest to it, and whether it got there.

At most places the head decides. But a real pump's suction valve opens late, with its piston under way, and the head
dips for a moment while the liquid catches up. There, and in its suction line, the size of the cavity decides.
"""

from collections.abc import Iterator, Mapping
from math import degrees, inf, sqrt, tau
from typing import Any, NamedTuple

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.kernels.devices.reciprocating_pump import Chamber
from recipsim.kernels.transient.node import HELD_UP
from recipsim.messages import Amount, Message
from recipsim.models.network.places import ROUND_OFF, Places
from recipsim.models.reciprocating.lines import SIDES, follow_line, node_sides
from recipsim.models.reciprocating.moments import moment_of
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.standstill import cracking_head, standstill_heads
from recipsim.models.transient.free_gas import TRACE
from recipsim.models.transient.rows.plan import Row
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.start import Start
from recipsim.summary import Separation, Where
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# Of a chamber's stroke volume. A convention of this program, and not a standard's: it costs as much flow.
SEPARATING_CAVITY = 0.01
# The least that is called cavitation. It is a tenth of that, and closes long before the stroke ends.
LEAST_CAVITY = 1e-3
# Free gas counts as a cavity at this many times its stated volume, which an ordinary lift does not reach.
_GAS_SWELLING = 10
# At the end of the stroke it counts sooner, since it then costs flow: below this share of the head at a standstill.
_STARVED = 2 / 3
# The head in m by which the default trace of gas can hold the liquid off its limit.
_CUSHION = 0.5
# The loss that the solver gives a perfect valve must not decide between a chamber and its flange.
_TIE = 1e-4
# Of a pipe that starts at a boiling surface. Bubbles so near it are part of that boiling, and no separation.
_BOILING_LAYER = 0.1


class Location(NamedTuple):
    """`reserve` is below 0 just where the liquid separates, and `onset` where it cavitates at all."""

    component: str
    words: str
    margin: float
    time: float
    cavity: float
    node: str | None  # by which to tell the side; None in a chamber, where the stroke tells
    reserve: float
    onset: float
    points: int = 0  # inside a pipe, over which its cavity is spread
    suction_start: float = 0.0
    suction_span: float = tau / 2
    cavity_share: float | None = None  # of the stroke, in the chamber that stands for a real pump's suction

    @property
    def place(self) -> tuple[str, str]:
        """The same for all chambers of a pump, and anywhere inside a pipe."""
        return self.component, "" if self.points else self.words


def cushion(start: Start, gas: float) -> float:
    """The margin below which a share of gas may be all that holds the head up. Its compliance is gas/head²."""
    return min(_CUSHION * sqrt(gas / TRACE), start.gas_head / _GAS_SWELLING)


def is_cavity(start: Start, void: Any, gas: Any) -> Any:
    """Whether a void is more than free gas at an ordinary pressure. It takes numbers or arrays."""
    return void * start.gas_head >= _GAS_SWELLING * gas


def node_cavity(start: Start, node: Row) -> float:
    return float(node["void_max"]) if is_cavity(start, node["void_max"], node["gas"]) else 0.0


def locations(simulation: Simulation, dips: Mapping[str, float], cavity: float) -> list[Location]:
    """Chambers first, then nodes and devices, then the insides of pipes.

    `dips` are the heads by which other pumps can lower each node and pipe, besides what this run shows. `cavity` is
    the share of its stroke at which a real pump separates.
    """
    found = [*_in_chambers(simulation, dips), *_at_nodes(simulation, dips), *_in_pipes(simulation, dips)]
    for name, pump in simulation.start.pistons.items():
        if pump.opens_late and simulation.parts.may_separate:
            _judge_by_cavity(simulation, name, pump, found, cavity)
    return found


def worst_location(candidates: list[Location]) -> Location:
    """The largest cavity of those that separate, or else of those that cavitate, or else the least margin."""
    for failing in (
        [location for location in candidates if location.reserve < 0],
        [location for location in candidates if location.onset < 0],
    ):
        if largest := max((location.cavity for location in failing), default=0.0):
            return next(location for location in failing if location.cavity > 0.999 * largest)
        if failing:
            candidates = failing
            break
    least = min(location.margin for location in candidates)
    return next(location for location in candidates if location.margin <= least + _TIE)


def verdict(found: list[Location]) -> Separation:
    location, occurs = worst_location(found), any(one.reserve < 0 for one in found)
    return {
        "margin_m": min(one.margin for one in found),
        "occurs": occurs,
        "incipient": not occurs and any(one.onset < 0 for one in found),
        "cavity_share": location.cavity_share,
        "component": location.component,
        "place": location.words,
    }


def _at_node(start: Start, component: str, words: str, node: Row, margin: float, name: str | None) -> Location:
    reserve = margin - (-ROUND_OFF if node["is_fixed"] else HELD_UP)
    return Location(component, words, margin, node["time_of_min"], node_cavity(start, node), name, reserve, reserve)


def _in_chambers(simulation: Simulation, dips: Mapping[str, float]) -> Iterator[Location]:
    parts, start = simulation.parts, simulation.start
    for name, chambers in parts.chambers.items():
        floor = start.pistons[name].elevation + start.case.conditions.separation_head
        floor += dips.get(start.case.network.ends[name].inlet, 0.0)
        for node, delivery in zip(chambers, parts.ports[name][DELIVERY::2], strict=True):
            location = _at_node(start, name, f'in the cylinder of "{name}"', node, node["head_min"] - floor, None)
            yield location._replace(suction_start=delivery["dead_centre"], suction_span=tau - delivery["span"])


def _at_nodes(simulation: Simulation, dips: Mapping[str, float]) -> Iterator[Location]:
    start = simulation.start
    for place in Places(start.case, start.circuit).all:
        node = simulation.parts.nodes[place.node]
        margin = node["head_min"] - place.elevation - start.case.conditions.separation_head - dips.get(place.node, 0.0)
        yield _at_node(start, place.component, place.words, node, margin, place.node)


def _in_pipes(simulation: Simulation, dips: Mapping[str, float]) -> Iterator[Location]:
    start = simulation.start
    for name, grid in simulation.parts.grids.items():
        lows = simulation.extremes(name)[0][1:-1]
        if not len(lows):
            continue
        along = np.arange(1, len(lows) + 1) / (len(lows) + 1)
        margins = _beyond_a_boiling_surface(start.case, name, lows, along)
        distance = along[margins.argmin()] * start.pipes[name].length
        margin = max(float(margins.min()), 0.0 if simulation.parts.may_separate else -inf) - dips.get(name, 0.0)
        # Each point's gas fills at most this much, until it counts as a cavity.
        gas = grid["gas"] * float((1 / lows.clip(start.gas_head / _GAS_SWELLING)).sum()) if grid["gas"] else 0.0
        cavity = max(grid["void_max"] - gas, 0.0) * grid["admittance"] * simulation.stepping.time_step
        words = Message('{distance} along "{pipe}"', distance=Amount(distance, "length", 4), pipe=name)
        inlet, reserve = start.case.network.ends[name].inlet, margin - HELD_UP
        yield Location(
            name, words, margin, grid["time_of_lowest"], cavity / len(lows), inlet, reserve, reserve, len(lows)
        )


def _beyond_a_boiling_surface(case: Case, name: str, margins: Floats, along: Floats) -> Floats:
    """The margins in a pipe, at these shares of its length.

    From a boiling surface they start at 0, so the least would be that of the first point of whatever grid. There each
    is carried on in a straight line to the far end, which stands for the whole of a rigid column too.
    """
    inlet_boils, outlet_boils = (end in case.boiling_surfaces for end in case.network.ends[name])
    if inlet_boils == outlet_boils:
        return margins
    from_surface = along if inlet_boils else 1 - along
    return np.where(from_surface < _BOILING_LAYER, inf, margins / from_surface)


def _judge_by_cavity(
    simulation: Simulation, name: str, pump: ReciprocatingPump, found: list[Location], cavity: float
) -> None:
    """Let the chamber with the largest cavity stand for the pump and its suction line."""
    start, case = simulation.start, simulation.start.case
    line = follow_line(case, case.network.ends[name].inlet, name)
    nodes = {node for node in line.nodes if len(case.network.links_at[node]) == 2}
    nodes -= {node for node in nodes if simulation.parts.nodes[node]["is_fixed"]}
    chambers = [at for at, location in enumerate(found) if location.component == name and location.node is None]
    in_pipes = [at for at, location in enumerate(found) if location.points and location.component in line.links]
    at_nodes = [at for at, location in enumerate(found) if not location.points and location.node in nodes]
    in_line = sum({found[at].node: found[at].cavity for at in at_nodes}.values())
    in_line += sum(found[at].cavity * found[at].points for at in in_pipes)
    strokes = np.tile(pump.chamber_areas, pump.cylinders) * pump.stroke
    margins = np.array([found[at].margin for at in chambers])
    voids = np.array([node["void_max"] for node in simulation.parts.chambers[name]])
    unfilled = np.maximum(_unfilled(simulation, name, pump), 0.0)

    def short_of(share: float) -> float:
        """Below 0 with a cavity of this share: by the void as well as the head, or by gas that costs flow."""
        by_head = margins - max(start.gas_head / _GAS_SWELLING, HELD_UP)
        by_void = np.maximum(1 - (voids + in_line) / (share * strokes), by_head)
        by_gas = 1 - (unfilled + in_line) / (share * strokes)
        return float(np.minimum(by_void, np.where(by_gas < 1, by_gas, inf)).min())

    margin = min(found[at].margin for at in (*chambers, *in_pipes, *at_nodes))
    gas = start.free_gas(name).share if pump.dead_volume is not None else 0.0
    onset = min(margin - max(HELD_UP, min(cushion(start, gas), _CUSHION)), short_of(LEAST_CAVITY))
    reserve = short_of(cavity)
    if onset < 0:
        reserve = min(reserve, _column_margin(start, name, pump, 1.0))
    elif margin < start.gas_head:
        # Much gas costs so much flow that the head never nears the limit, though the line could not fill the pump.
        reserve = min(reserve, _column_margin(start, name, pump, 0.0))
    shares = (np.maximum([found[at].cavity for at in chambers], unfilled) + in_line) / strokes
    # Of like chambers, the first is quoted.
    worst = int(np.argmax(shares > 0.99 * shares.max() if shares.max() else margins <= margins.min() + _TIE))
    for at in (*chambers, *in_pipes, *at_nodes):
        found[at] = found[at]._replace(reserve=inf, onset=inf)
    found[chambers[worst]] = found[chambers[worst]]._replace(
        cavity=float(shares[worst] * strokes[worst]), reserve=reserve, onset=onset, cavity_share=float(shares.max())
    )


def _unfilled(simulation: Simulation, name: str, pump: ReciprocatingPump) -> list[float]:
    """What each chamber lacks at the end of its suction stroke, because its gas has swollen for want of head."""
    start, nodes = simulation.start, simulation.parts.chambers[name]
    first = simulation.parts.devices[name]["chambers"]
    voids = simulation.rows[Chamber]["unfilled_max"][first : first + len(nodes)].tolist()
    if not any(node["gas"] and void * start.gas_head > node["gas"] for node, void in zip(nodes, voids, strict=True)):
        return [0.0] * len(nodes)
    at_rest = standstill_heads(start.case)[start.case.network.ends[name].inlet] - pump.elevation
    at_rest -= start.case.conditions.separation_head + cracking_head(start.case, pump.suction_valve)
    head = min(max(_STARVED * at_rest, HELD_UP), start.gas_head)
    return [void - node["gas"] / head for node, void in zip(nodes, voids, strict=True)]


def _column_margin(start: Start, name: str, pump: ReciprocatingPump, pulsation: float) -> float:
    """The textbook's margin in the suction line, with a share of the pulsation. Below 0 it cannot follow the piston."""
    case, motion = start.case, revolve(pump).motion
    line, speed = follow_line(case, case.network.ends[name].inlet, name), pump.first_speed
    ripple, ripple_rate = pump.swept_flow - speed * motion.flow[SUCTION], -(speed**2) * motion.flow_change[SUCTION]
    lows = line.drive(start.circuit, start.state, pulsation * ripple, pulsation * ripple_rate).heads.min(axis=1)
    heights = [
        pump.elevation + cracking_head(case, pump.suction_valve),
        *map(case.network.elevations.get, line.nodes[1:]),
    ]
    margins = lows - np.array(heights, float) - case.conditions.separation_head
    return float(margins[:-1].min() if line.links and line.nodes[-1] in case.boiling_surfaces else margins.min())


class Cranks:
    """Tells the side and crank angle of a location, for a run at a steady speed that began at crank angle 0."""

    def __init__(self, start: Start, pump: str) -> None:
        self._start, self._pump = start, pump if pump in start.pistons else next(iter(start.pistons))
        self._sides: dict[str, int] = {}
        for name in (*start.pistons, pump):
            self._sides |= node_sides(start.case, name)

    def _pump_of(self, location: Location) -> str:
        return location.component if location.component in self._start.pistons else self._pump

    def angle(self, location: Location) -> float:
        return float(tau - np.mod(1e-9 - self._start.crank_angle(self._pump_of(location), location.time), tau))

    def side(self, location: Location) -> int | None:
        if location.node is not None:
            return self._sides.get(location.node)
        if location.cavity_share is not None:
            return SUCTION
        turned = (self.angle(location) - location.suction_start - 1e-6) % tau
        return DELIVERY if turned > location.suction_span else SUCTION

    def moment(self, location: Location) -> Where:
        side = self.side(location)
        pump, angle = self._start.pistons[self._pump_of(location)], round(degrees(self.angle(location)), 4)
        return {"stroke": None if side is None else SIDES[side], "crank_angle_deg": angle, **moment_of(pump, angle)}


def dips_below_the_mean(simulation: Simulation) -> dict[str, float]:
    """How far the head falls below its mean, at each node and anywhere in each pipe."""
    case, steps = simulation.start.case, simulation.clock["step"]
    means = {name: node["head_sum"] / steps for name, node in simulation.parts.nodes.items()}
    dips = {name: max(means[name] - node["head_min"], 0.0) for name, node in simulation.parts.nodes.items()}
    for name in simulation.start.pipes:
        inlet, outlet = case.network.ends[name]
        dips[name] = max(dips[inlet], dips[outlet])
        if grid := simulation.parts.grids.get(name):
            lows = simulation.extremes(name)[0]
            mean = np.linspace(means[inlet] - grid["inlet_floor"], means[outlet] - grid["outlet_floor"], len(lows))
            dips[name] = max(dips[name], float((mean - lows).max()))
    return dips
