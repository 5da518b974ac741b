"""Reciprocating pumps: each chamber is a node, and its piston a demand on that node."""

from collections.abc import Sequence
from math import cos, floor, inf, sin, tau
from typing import NamedTuple

from recipsim.kernels.compiler import Floats, Index, Total, inner, kernel
from recipsim.kernels.crank import cam_motion, held_back, slider_motion
from recipsim.kernels.devices.disc import Disc
from recipsim.kernels.liquid import mean_compression
from recipsim.kernels.transient.devices import DISC
from recipsim.kernels.transient.state import FREE, Clock, Link, Node

# In m³. A node with no volume at all would count as incompressible.
LEAST_CHAMBER_VOLUME = 1e-30
# Backward Euler takes the step in which the motion breaks and the next, until the break has left the formula's memory.
_STEPS_AFTER_A_BREAK = 3
# In place of a quarter of the cycle, while the first piston rests.
AT_REST = -1


class Crank:
    radius: float
    rod_ratio: float
    cam: Index  # its first height
    cells: int  # of its cam, or 0 for a crank
    stop: float  # the travel at which lost motion holds its pistons
    kink: float  # a change of a cam's curvature in one step that counts as a break
    chambers: Index
    chambers_end: Index
    slip: int  # the link that carries a stated slip, or −1
    slip_per_radian: float
    speed: float
    last_speed: float
    angle: float
    offset: float  # the crank angle at which its first cylinder starts to suck
    # The angles from then on at which its strokes end and begin.
    suction_ends: float
    delivery_begins: float
    delivery_ends: float
    # Of a crank that the load can slow. Inertias and torques are over ρg.
    inertia: float
    steadying: float  # more inertia on the change of acceleration, lest the liquid's own make the step unstable
    slope: float  # of the motor's torque against speed
    set_speed: float
    gear: float  # the speed at no load, over the set speed
    most_drive: float
    efficiency: float
    gain: float  # of speed, in the last step
    drive: float
    # What is recorded
    travel: float
    inlet_flow: float
    outlet_flow: float
    torque: float  # over ρg, as are the loads and the work
    rod_load: float
    # Sums and extremes over the run
    turned: Total
    work: Total
    compression_work: Total
    speed_min: float
    speed_max: float
    drive_min: float
    drive_max: float
    torque_min: float
    torque_max: float
    rod_load_min: float
    rod_load_max: float
    flow_min: float
    flow_max: float
    flow_sum: Total
    quarter: int
    suction_start: float
    suction_middle: float
    suction_end: float
    delivery_start: float
    delivery_middle: float
    delivery_end: float


class Chamber:
    node: Index
    area: float  # negative at the crank end
    lag: float
    lag_sine: float
    lag_cosine: float
    least_volume: float  # of a compressible chamber, with the piston at the head end
    growth: float  # of its volume, per radian
    curvature: float  # of its cam, in the last step
    is_held: int  # whether lost motion slowed or held it in the last step
    unfilled_max: Total  # the largest void left at the end of a suction stroke


class Port:
    """A valve or a leak between a chamber and one side of the pump."""

    link: Index
    crank: Index
    is_delivery: int
    is_valve: int
    dead_centre: float  # the crank angle by which it should close, as the next stroke begins
    span: float  # the angle to then from the start of its own stroke
    dwell: float  # the last part of that, in which the piston rests
    stuck_for: float  # of the gap of a late valve, the angle past its dead centre until which it is open
    stuck_law: float  # and its square law while it is
    ring_steps: int  # the time steps in which its disc rings once it has opened
    last_mode: int
    last_flow: float
    last_change: float
    lag: float
    impact: Total


class Pistons(NamedTuple):
    cranks: Sequence[Crank]
    chambers: Sequence[Chamber]
    ports: Sequence[Port]
    heights: Floats  # of all cams


@inner
def move_pistons(pistons: Pistons, nodes: Sequence[Node], links: Sequence[Link], clock: Clock) -> None:
    step = clock.share * clock.time_step
    for crank in pistons.cranks:
        if crank.inertia > 0:
            crank.gain *= clock.growth
            _accelerate(crank, step)
        crank.speed_min, crank.speed_max = min(crank.speed_min, crank.speed), max(crank.speed_max, crank.speed)
        turn = (crank.speed + crank.last_speed) / 2 * step
        crank.angle += turn
        # A revolution ends at 360°, not at 0°, so that its last step belongs to the delivery stroke.
        if crank.angle > tau + 1e-7:
            crank.angle -= tau
        crank.turned, crank.last_speed = crank.turned + turn, crank.speed
        if crank.slip >= 0:
            slip = links[crank.slip]
            slip.low = slip.high = crank.slip_per_radian * crank.speed
        travel = slope = 0.0
        # One sine serves every cylinder, by the formulas for a difference of angles.
        first_sine, first_cosine = sin(crank.angle), cos(crank.angle)
        # The buckets of a lift pump share the node above them, so demands are summed.
        for index in range(crank.chambers, crank.chambers_end):
            nodes[pistons.chambers[index].node].demand = 0.0
        for index in range(crank.chambers, crank.chambers_end):
            chamber = pistons.chambers[index]
            if chamber.area > 0:
                if crank.cells:
                    motion = _follow_cam(crank, chamber, pistons.heights, clock)
                else:
                    sine = first_sine * chamber.lag_cosine - first_cosine * chamber.lag_sine
                    cosine = first_cosine * chamber.lag_cosine + first_sine * chamber.lag_sine
                    motion = slider_motion(sine, cosine, crank.radius, crank.rod_ratio)
                travel, slope, _ = _meet_stop(crank, chamber, motion, turn, clock) if crank.stop < inf else motion
            if index == crank.chambers:
                crank.travel = travel
            node = nodes[chamber.node]
            if chamber.growth >= 0 > chamber.area * slope:
                chamber.unfilled_max = max(chamber.unfilled_max, node.void)
            chamber.growth = chamber.area * slope
            node.demand += chamber.growth * crank.speed
            if node.strain_per_head > 0:
                node.volume = max(chamber.least_volume + chamber.area * travel, LEAST_CHAMBER_VOLUME)


@inner
def _follow_cam(crank: Crank, chamber: Chamber, heights: Floats, clock: Clock) -> tuple[float, float, float]:
    motion = cam_motion(crank.angle - chamber.lag, 2 * crank.radius, heights, crank.cam, crank.cells)
    # The second-order formula would overshoot a step in acceleration by half, and no valve need switch there.
    if abs(motion[2] - chamber.curvature) > crank.kink:
        clock.rough_steps = _STEPS_AFTER_A_BREAK
    chamber.curvature = motion[2]
    return motion


@inner
def _meet_stop(
    crank: Crank, chamber: Chamber, free: tuple[float, float, float], turn: float, clock: Clock
) -> tuple[float, float, float]:
    motion = held_back(free, crank.stop, turn)
    is_held = motion[1] != free[1] or motion[0] != free[0]
    if is_held != chamber.is_held:
        clock.rough_steps = _STEPS_AFTER_A_BREAK
    chamber.is_held = is_held
    return motion


@inner
def _accelerate(crank: Crank, time_step: float) -> None:
    """J dω/dt = drive − load, with the load of the last step. A stalled crank does not turn back."""
    stiffness = (crank.inertia + crank.steadying) / time_step
    held_back = (crank.torque / crank.efficiency - crank.steadying * crank.gain / time_step) / stiffness
    drive = crank.slope * (crank.gear * crank.set_speed - crank.speed + held_back) / (1 + crank.slope / stiffness)
    crank.drive = min(max(drive, -crank.most_drive), crank.most_drive)
    crank.gain = max(crank.drive / stiffness - held_back, -crank.speed)
    crank.speed += crank.gain
    crank.drive_min, crank.drive_max = min(crank.drive_min, crank.drive), max(crank.drive_max, crank.drive)


@inner
def total_pistons(
    pistons: Pistons, nodes: Sequence[Node], links: Sequence[Link], discs: Sequence[Disc], clock: Clock, is_summed: bool
) -> None:
    """Call before the nodes are totalled, while they still hold their last heads."""
    for crank in pistons.cranks:
        crank.inlet_flow = crank.outlet_flow = -links[crank.slip].flow if crank.slip >= 0 else 0.0
        _total_loads(crank, pistons.chambers, nodes, clock.share)
        _note_stroke_heads(crank, nodes[pistons.chambers[crank.chambers].node], clock)
    for port in pistons.ports:
        crank, link = pistons.cranks[port.crank], links[port.link]
        if port.is_delivery:
            crank.outlet_flow += link.flow
        else:
            crank.inlet_flow += link.flow
        if port.is_valve:
            _note_closing(port, link, discs, crank, clock)
        elif port.stuck_for > 0:
            _stick(port, link, crank, clock)
    for crank in pistons.cranks:
        if is_summed:
            crank.flow_sum += crank.outlet_flow
        crank.flow_min, crank.flow_max = min(crank.flow_min, crank.outlet_flow), max(crank.flow_max, crank.outlet_flow)


@inner
def _total_loads(crank: Crank, chambers: Sequence[Chamber], nodes: Sequence[Node], share: float) -> None:
    torque = load = 0.0
    is_first = True
    for index in range(crank.chambers, crank.chambers_end):
        chamber = chambers[index]
        node = nodes[chamber.node]
        gauge = node.head - node.elevation
        torque -= gauge * chamber.growth
        rise = node.head - node.unstrained
        squeezed = mean_compression(node.strain_per_head * rise, node.upper, node.lower)
        crank.compression_work -= share * squeezed * rise * node.demand
        load += gauge * chamber.area
        if index + 1 == crank.chambers_end or chambers[index + 1].area > 0:
            if is_first:
                crank.rod_load, is_first = load, False
            crank.rod_load_min, crank.rod_load_max = min(crank.rod_load_min, load), max(crank.rod_load_max, load)
            load = 0.0
    # The trapezoid rule, except across a dead centre, where the torque may have jumped.
    # A change of rule gains half a step's work, which is nothing only at a dead centre. Other motions break elsewhere.
    is_smooth = nodes[chambers[crank.chambers].node].was_smooth and crank.cells == 0 and crank.stop == inf
    crank.work += share * ((torque + crank.torque) / 2 if is_smooth else torque) * crank.speed
    crank.torque = torque
    crank.torque_min, crank.torque_max = min(crank.torque_min, torque), max(crank.torque_max, torque)


@inner
def _note_stroke_heads(crank: Crank, node: Node, clock: Clock) -> None:
    turned = crank.angle - crank.offset - 1e-7
    turned -= tau * floor(turned / tau)
    quarter, since, left = quarter_at(turned, crank.suction_ends, crank.delivery_begins, crank.delivery_ends)
    # At a varying speed, the first step of a stroke lies partly before its dead centre.
    is_start = crank.inertia > 0 and since < 2 * crank.speed * clock.time_step
    if quarter != crank.quarter:
        _note_end_of_quarter(crank, node.last_head)
        crank.quarter, is_start = quarter, True
    if is_start:
        if quarter == 0:
            crank.suction_start = node.head
        elif quarter == 2:
            crank.delivery_start = node.head
    if left < 1.5e-6:
        _note_end_of_quarter(crank, node.head)


@kernel
def quarter_at(
    turned: float, suction_ends: float, delivery_begins: float, delivery_ends: float
) -> tuple[int, float, float]:
    """Which half of which stroke lies so far past the start of suction, and the angles from and to its ends."""
    first, begins, ends = (0, 0.0, suction_ends) if turned < delivery_begins else (2, delivery_begins, delivery_ends)
    middle = (begins + ends) / 2
    if turned < middle:
        return first, turned - begins, middle - turned
    return first + 1 if turned < ends else AT_REST, turned - middle, ends - turned


@inner
def _note_end_of_quarter(crank: Crank, head: float) -> None:
    if crank.quarter == 0:
        crank.suction_middle = head
    elif crank.quarter == 1:
        crank.suction_end = head
    elif crank.quarter == 2:
        crank.delivery_middle = head
    elif crank.quarter == 3:
        crank.delivery_end = head


@inner
def _stick(port: Port, link: Link, crank: Crank, clock: Clock) -> None:
    """The gap passes only backflow, so it can open in the middle of its stroke, and nothing feels that."""
    # The middle of the next step decides, so that it shuts within half a step of its time.
    angle = crank.angle + crank.speed * clock.share * clock.time_step / 2
    late = (angle - port.dead_centre + port.span / 2) % tau - port.span / 2
    law = port.stuck_law if late < port.stuck_for else inf
    if law != link.square_law:
        link.square_law, clock.rough_steps = law, _STEPS_AFTER_A_BREAK


@inner
def _note_closing(port: Port, link: Link, discs: Sequence[Disc], crank: Crank, clock: Clock) -> None:
    closed_at = -1.0
    if link.kind == DISC:
        closed_at = discs[link.row].closed_at
        if closed_at >= 0:
            port.impact = max(port.impact, discs[link.row].impact)
    elif port.last_mode == FREE and link.mode != FREE:
        closed_at = min(max(port.last_flow / -port.last_change, 0.0), 1.0) if port.last_change < 0 else 1.0
    port.last_mode, port.last_flow, port.last_change = link.mode, link.flow, link.flow_change
    if closed_at >= 0:
        angle = crank.angle - (1 - closed_at) * crank.speed * clock.share * clock.time_step
        # A valve may touch its seat as it opens or flutters. Its lag is that of the latest closing.
        earliest = port.span + 0.1 * (tau - port.span)
        lag = (angle - port.dead_centre + earliest) % tau - earliest
        # While the piston rests, a valve is neither early nor late.
        port.lag = max(port.lag, lag if lag > 0 else min(lag + port.dwell, 0.0))
