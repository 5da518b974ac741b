"""Valves, orifices, leaks and lumped pipes: links that lose head and may have inertia."""

from collections.abc import Sequence
from math import inf, sqrt

from recipsim.kernels.compiler import Index, Record, inner, kernel
from recipsim.kernels.friction import head_loss
from recipsim.kernels.transient.state import Link, Rule, first_order, past


class Column:
    """The wall of a lumped pipe, and its terms of unsteady friction."""

    instant_gain: float  # of the unsteady friction that dies within a step
    terms: Index
    terms_end: Index
    is_short: int  # lumped only because it is shorter than a reach


class Term:
    """One exponential of the unsteady friction. Each step, value = decay · value + gain · change of flow."""

    decay: float
    gain: float
    value: float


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


@inner
def linearise_column(link: Link, column: Column, wall: Record, terms: Sequence[Term], drop: float, rule: Rule) -> None:
    loss, slope = head_loss(wall, link.flow)
    loss, slope = loss + column.instant_gain * (link.flow - link.last_flow), slope + column.instant_gain
    for index in range(column.terms, column.terms_end):
        term = terms[index]
        loss += term.decay * term.value + term.gain * (link.flow - link.last_flow)
        slope += term.gain
    link.loss = loss
    set_line(link, drop - loss + slope * link.flow, 0.0, slope, first_order(rule) if column.is_short else rule)


@inner
def commit_column(link: Link, column: Column, terms: Sequence[Term]) -> None:
    for index in range(column.terms, column.terms_end):
        term = terms[index]
        term.value = term.decay * term.value + term.gain * (link.flow - link.last_flow)
