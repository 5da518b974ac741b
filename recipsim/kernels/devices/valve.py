"""A control valve that follows its setting from instant to instant, and passes no more than it would fully open."""

from math import copysign, inf

from recipsim.kernels.compiler import Floats, inner
from recipsim.kernels.transient.law import Law, Tables
from recipsim.kernels.transient.passage import invert_loss
from recipsim.kernels.transient.state import INLET, NEITHER, Link, Rule

_SHUT, _THROTTLING, _OPEN = range(3)


class ControlValve:
    """It holds a head at one end or, with `holds` NEITHER, follows a curve of loss against flow in the knots."""

    holds: int
    head: float
    droop: float  # of the head that it holds, per unit flow
    curve: int
    curve_end: int
    open_law: float
    steady_law: float  # whatever the link's square law exceeds this by is a loss of closing
    state: int
    last_state: int


@inner
def linearise(
    link: Link, valve: ControlValve, tables: Tables, head: float, drop: float, _rule: Rule, _is_careful: bool
) -> None:
    link.holds, closing = NEITHER, link.square_law - valve.steady_law
    if closing == inf:
        link.trial, link.conductance, valve.state = 0.0, 0.0, _SHUT
        return
    link.trial, link.conductance = invert_loss(drop, valve.open_law + closing, link.resistance, link.flow)
    if valve.holds == NEITHER:
        flow, conductance = _flow_on_curve(link, valve, tables.knots, abs(drop), closing)
        is_throttling, flow = flow < abs(link.trial), copysign(flow, drop)
    else:
        excess = head - valve.head if valve.holds == INLET else valve.head - (head - drop)
        flow, conductance = excess / valve.droop, 1 / valve.droop
        is_throttling = flow < link.trial
    valve.state = _OPEN
    if is_throttling:
        link.trial, link.conductance, link.holds = flow, conductance, valve.holds
        valve.state = _THROTTLING if conductance else _SHUT


@inner
def _flow_on_curve(link: Link, valve: ControlValve, knots: Floats, loss: float, closing: float) -> tuple[float, float]:
    point = valve.curve
    if loss < knots[1, point]:
        return 0.0, 0.0
    while point + 1 < valve.curve_end and loss > knots[1, point + 1] + closing * knots[0, point + 1] ** 2:
        point += 1
    slope = (knots[1, point + 1] - knots[1, point]) / (knots[0, point + 1] - knots[0, point])
    return invert_loss(loss - knots[1, point] + slope * knots[0, point], closing, slope, abs(link.flow))


@inner
def has_jolted(_link: Link, valve: ControlValve) -> bool:
    return valve.state != valve.last_state


@inner
def commit(_link: Link, valve: ControlValve, _tables: Tables, _drop: float, _rule: Rule) -> None:
    valve.last_state = valve.state


LAW = Law(ControlValve, linearise, has_jolted=has_jolted, commit=commit)
