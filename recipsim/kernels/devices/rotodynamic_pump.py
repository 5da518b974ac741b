"""A rotodynamic pump, driven or running down."""

from recipsim.kernels.compiler import Floats, inner
from recipsim.kernels.devices.pipe import set_line
from recipsim.kernels.rotodynamic import Pump, pump_head, suter
from recipsim.kernels.transient.state import Link, Rule, past


class Rotor:
    is_tripped: int
    deceleration: float  # of the relative speed, at the rated torque
    least_slope: float
    last_speed: float
    speed_change: float
    trial_flow: float
    tried_flow: float  # in the iteration before
    speed_sum: float
    speed_min: float
    speed_max: float


@inner
def linearise_rotor(link: Link, rotor: Rotor, pump: Pump, knots: Floats, drop: float, rule: Rule) -> None:
    slowing = 0.0  # the speed lost within the step for each unit of flow
    if rotor.is_tripped:
        torque, by_speed, by_flow = suter(
            knots, pump.torques, pump.torques_end, pump.speed, link.flow / pump.rated_flow
        )
        excess = rule.rate * (pump.speed - past(rotor.last_speed, rotor.speed_change, rule))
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
def commit_rotor(rotor: Rotor, pump: Pump) -> None:
    rotor.last_speed, rotor.speed_change = pump.speed, pump.speed - rotor.last_speed
    rotor.speed_sum += pump.speed
    rotor.speed_min, rotor.speed_max = min(rotor.speed_min, pump.speed), max(rotor.speed_max, pump.speed)
