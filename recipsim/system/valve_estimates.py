"""The valves that a maker would fit to a chamber of this size and speed."""

from collections.abc import Iterator, Mapping
from math import atan, pi, radians, sqrt
from typing import Any, NamedTuple

from recipsim.errors import InputError
from recipsim.hydraulics.basics import circle_area
from recipsim.hydraulics.pump_valves import GAP_COEFFICIENT, MOST_IMPACT, cracking_for_lag
from recipsim.messages import Amount, Message
from recipsim.system.estimates import Estimate, stated_value
from recipsim.units import kinds

# Over the cube of the seat, in kg/m³: a steel disc with its stem and a share of its spring.
_DISC = 1100.0
# The same for a ceramic ball that is a quarter wider than its seat.
_BALL = 4000.0
# In m. A ball for a wider seat than this would weigh over half a kilogram, and hammer it.
_WIDEST_BALL = 0.05
# In m. The smallest check valves, as in a chromatograph's pump, have about this seat.
_LEAST_SEAT = 1e-3
# A disc that shuts this late returns 0.6 % of the stroke. It leaves a margin to the 11.5° that a review allows.
_LATEST = radians(9)
# In rad/s. Below a stroke a second, pumps are made to lift from wells, and their springs grow lighter with the speed.
_SLOW = 60 * kinds.RPM
# In Pa. A suction valve that needs more would open only with a feed of several bar, and no such pump is built.
_STIFFEST = 200e3
# Of the critical damping on its spring. The stream's drag gives a light disc about this, and with less it may flutter.
_DAMPING_RATIO = 0.2
# Times the estimate. A maker may fit the usual spring where a light one would do, but hardly one stiffer than this.
_MOST_OVERSPRUNG = 7.0
# In Pa. Handbooks give up to this for any pump but a slow one, so a review must hold with it.
_STIFF_SPRING = 41e3


class ValveDesign(NamedTuple):
    """Pressures are those that lift the valve off its seat."""

    velocity: float  # through the seat, as a mean over the stroke
    lightest: float
    usual: float
    impact: float = MOST_IMPACT
    is_ball: bool = False


class Duty(NamedTuple):
    """What a chamber sweeps, the speed of the shaft, and how many times as fast a cam's stroke is as a crank's."""

    volume: float
    speed: float
    quickness: float

    @property
    def crank_speed(self) -> float:
        """Of the crank that would ask as much of a valve."""
        return self.speed * self.quickness


def estimate_valve(design: ValveDesign, duty: Duty, own: Mapping[str, Any]) -> Iterator[tuple[str, Estimate]]:
    """An estimate follows the keys that are stated in `own`."""
    volume, speed = duty.volume, duty.crank_speed

    def actual(key: str, kind: kinds.Kind, estimate: float) -> float:
        stated = stated_value(own, key, kind)
        return estimate if stated is None else stated

    usual_seat = _seat(design, volume, speed)
    rule = Message("{velocity} through it, as a mean over the stroke", velocity=Amount(design.velocity, "velocity"))
    if duty.quickness > 1:
        rule = Message("{rule} of a crank that is as quick as the cam", rule=rule)
    yield "seat", Estimate(usual_seat, rule if usual_seat > _LEAST_SEAT else "the smallest that is usual", (0.8, 1.3))
    seat = stated_value(own, "seat", kinds.LENGTH) or usual_seat
    area = circle_area(seat)

    is_ball = design.is_ball and seat <= _WIDEST_BALL
    body = Estimate(_BALL * seat**3, "a ceramic ball") if is_ball else Estimate(_DISC * seat**3, "a steel disc")
    yield "mass", body
    mass = actual("mass", kinds.MASS, body.value)

    cracking, reason = _cracking(design, seat, volume * speed / pi / area, speed, mass * kinds.STANDARD_GRAVITY / area)
    rule = Message("{cracking} on the seat, {reason}", cracking=Amount(cracking, "pressure"), reason=reason)
    stiffest = 2.0 if is_ball else min(max(design.usual / cracking, 2.0), _MOST_OVERSPRUNG)
    if not is_ball and speed >= _SLOW:
        stiffest = max(stiffest, _STIFF_SPRING / cracking)
    yield "preload", Estimate(cracking * area, rule, (0.6, stiffest))

    lift = min(seat / 4, 1.83 * kinds.RPM / speed)
    yield "max_lift", Estimate(lift, "a quarter of the seat, and at most 1830/rpm millimetres")
    preload = stated_value(own, "preload", kinds.FORCE) or cracking * area
    rate = preload / (stated_value(own, "max_lift", kinds.LENGTH) or lift)
    yield "spring_rate", Estimate(rate, "twice the preload at full lift")
    critical = 2 * sqrt(mass * actual("spring_rate", kinds.STIFFNESS, rate))
    yield "damping", Estimate(_DAMPING_RATIO * critical, f"{_DAMPING_RATIO:g} of the critical damping on its spring")


def check_valves_can_follow(design: ValveDesign, duty: Duty) -> None:
    """Refuses a chamber that is too large for its speed."""
    needed = _timely_cracking(_seat(design, duty.volume, duty.crank_speed), duty.crank_speed, _LATEST)
    if needed > _STIFFEST:
        raise InputError(
            Message(
                "no usual valve follows a chamber of {volume} at {rpm:.4g} rpm. To shut in time, its spring would hold "
                "back {needed} of the suction. Such a chamber runs at up to {most:.0f} rpm. Check the speed, the size "
                "and the number of cylinders, or state the seat or the preload of the suction_valve.",
                volume=Amount(duty.volume, "volume"),
                rpm=duty.speed / kinds.RPM,
                needed=Amount(needed, "pressure"),
                # The seat's area grows with the speed, and so the spring with its cube.
                most=duty.speed / kinds.RPM * (_STIFFEST / needed) ** (1 / 3),
            ),
            key="design",
        )


def _seat(design: ValveDesign, volume: float, speed: float) -> float:
    return max(sqrt(4 / pi * volume * speed / pi / design.velocity), _LEAST_SEAT)


def _timely_cracking(seat: float, speed: float, lag: float) -> float:
    return cracking_for_lag(speed, seat, GAP_COEFFICIENT, lag, kinds.WATER_DENSITY)


def _cracking(design: ValveDesign, seat: float, velocity: float, speed: float, weight: float) -> tuple[float, str]:
    """The pressure that lifts it, and the reason. A spring costs NPSH, so it is the lightest that does its work."""
    # A disc meets its seat at the peak velocity in that seat, times the tangent of its lag.
    gentle = _timely_cracking(seat, speed, atan(design.impact / (pi / 2 * velocity)))
    return max(
        (weight, "its own weight"),
        (design.lightest * min(speed / _SLOW, 1.0), "the lightest that is usual at its speed"),
        min((gentle, "to seat it gently"), (design.usual, "a usual spring")),
        (_timely_cracking(seat, speed, _LATEST), "to shut it in time"),
    )
