"""A rotodynamic pump, driven or running down."""

from recipsim.kernels.compiler import inner
from recipsim.kernels.rotodynamic import pump_head, suter
from recipsim.kernels.transient.law import Law, Tables
from recipsim.kernels.transient.passage import set_line
from recipsim.kernels.transient.state import Link, Rule, past


class Rotor:
    is_tripped: int
    deceleration: float  # of the relative speed, at the rated torque
    least_slope: float
    speed: float  # at the end of the last step
    speed_change: float
    trial_flow: float
    tried_flow: float  # in the iteration before
    speed_min: float
    speed_max: float


@inner
def linearise(
    link: Link, rotor: Rotor, tables: Tables, _head: float, drop: float, rule: Rule, _is_careful: bool
) -> None:
    pump, knots = tables.pumps[link.row], tables.knots
    slowing = 0.0  # the speed lost within the step for each unit of flow
    if rotor.is_tripped:
        torque, by_speed, by_flow = suter(
            knots, pump.torques, pump.torques_end, pump.speed, link.flow / pump.rated_flow
        )
        excess = rule.rate * (pump.speed - past(rotor.speed, rotor.speed_change, rule))
        stiffness = rule.rate + rotor.deceleration * abs(by_speed)
        pump.speed -= (excess + rotor.deceleration * torque) / stiffness
        slowing = rotor.deceleration * by_flow / (pump.rated_flow * stiffness)
    head, slope = pump_head(pump, knots, link.flow)
    # By similarity, 2H = Q ∂H/∂Q + α ∂H/∂α.
    by_speed = (2 * head - link.flow * slope) * pump.speed / (pump.speed**2 + 1e-6)
    rotor.trial_flow, leap = link.flow, link.flow - rotor.tried_flow
    if abs(leap) > 0.02 * pump.rated_flow:
        # The curve is flat at shut-off and steep on either side, so tangents would leap from side to side.
        slope = (head - pump_head(pump, knots, rotor.tried_flow)[0]) / leap
    # Where the head rises with flow, a slope of the wrong sign would make the island's matrix indefinite.
    steepness = max(-slope, rotor.least_slope) + max(by_speed * slowing, 0.0)
    set_line(link, drop + head + steepness * link.flow, 0.0, steepness, rule)


@inner
def follow(_link: Link, rotor: Rotor, _drop: float, _rule: Rule, _may_switch: bool) -> bool:
    rotor.tried_flow = rotor.trial_flow
    return False


@inner
def commit(link: Link, rotor: Rotor, tables: Tables, _drop: float, _rule: Rule) -> None:
    pump = tables.pumps[link.row]
    rotor.speed, rotor.speed_change = pump.speed, pump.speed - rotor.speed
    rotor.speed_min, rotor.speed_max = min(rotor.speed_min, pump.speed), max(rotor.speed_max, pump.speed)


LAW = Law(Rotor, linearise, follow, commit=commit)
