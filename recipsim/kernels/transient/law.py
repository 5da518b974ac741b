"""What the solver asks of a link that has a law of its own."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from recipsim.kernels.compiler import Floats, Records
from recipsim.kernels.rotodynamic import Pump


class Term:
    """One exponential of the unsteady friction. Each step, value = decay · value + gain · change of flow."""

    decay: float
    gain: float
    value: float


class Tables(NamedTuple):
    """What several rows share, or a row has a varying number of."""

    walls: Records
    terms: Sequence[Term]
    pumps: Sequence[Pump]
    knots: Floats


class Law(NamedTuple):
    """Its flow must rise with the drop in head, which is what makes an island converge.

    Each function takes the link and its row, and then:

    linearise(tables, head at the inlet, drop, rule, is_careful) sets the link's `trial` flow and its `conductance`.
    follow(drop, rule, may_switch) comes after each step of Newton's method. True if that line no longer holds.
    has_jolted() is true if the flow had a kink in this time step.
    commit(tables, drop, rule) ends the time step.
    """

    row: type
    linearise: Callable[..., None]
    follow: Callable[..., bool] | None = None
    has_jolted: Callable[..., bool] | None = None
    commit: Callable[..., None] | None = None
