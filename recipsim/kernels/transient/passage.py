"""Links that lose head and may have inertia: valves, orifices and leaks."""

from math import inf, sqrt

from recipsim.kernels.compiler import inner, kernel
from recipsim.kernels.transient.state import Link, Rule, past


@kernel
def invert_loss(drop: float, square: float, linear: float, guess: float) -> tuple[float, float]:
    """The flow q at which square·q|q| + linear·q = drop, and its gain per unit drop.

    The gain is the secant's from the guess. Newton's tangent would swing for ever about a drop of 0.
    """
    if square == 0:
        return drop / linear, 1 / linear
    flow = 2 * drop / (linear + sqrt(linear**2 + 4 * square * abs(drop)))
    spread = abs(flow) + abs(guess)
    if flow * guess < 0:
        spread = (flow**2 + guess**2) / spread
    return flow, 1 / (linear + square * spread)


@inner
def set_line(link: Link, drop: float, square: float, linear: float, rule: Rule) -> None:
    """Linearise a link with these losses, its own resistance and its inertia."""
    inertia = link.inertance * rule.rate
    drop += inertia * past(link.last_flow, link.flow_change, rule)
    link.trial, link.conductance = invert_loss(drop, square, linear + link.resistance + inertia, link.flow)


@inner
def linearise_passage(link: Link, drop: float, rule: Rule) -> None:
    if link.square_law == inf:
        link.trial = link.conductance = 0.0
    else:
        set_line(link, drop, link.square_law, 0.0, rule)
