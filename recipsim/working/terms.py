"""A formula as a tree, built with Python's own operators. Its text, its numbers and its value all come from that tree.

>>> from recipsim.working.measures import SIZE
>>> round((PI * Symbol("D", 0.1, SIZE) ** 2 / 4).value, 6)
0.007854
"""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from recipsim.working.measures import Measure

# Angles are in degrees, as on a calculator.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "negative": operator.neg,
    "abs": abs,
    "sqrt": math.sqrt,
    "log10": math.log10,
    "min": min,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "arctan": lambda ratio: math.degrees(math.atan(ratio)),
    "arccos": lambda ratio: math.degrees(math.acos(ratio)),
}


class Term:
    value: float

    def __add__(self, other: "Term | float") -> "Term":
        return apply("+", self, other)

    def __radd__(self, other: float) -> "Term":
        return apply("+", other, self)

    def __sub__(self, other: "Term | float") -> "Term":
        return apply("-", self, other)

    def __rsub__(self, other: float) -> "Term":
        return apply("-", other, self)

    def __mul__(self, other: "Term | float") -> "Term":
        return apply("*", self, other)

    def __rmul__(self, other: float) -> "Term":
        return apply("*", other, self)

    def __truediv__(self, other: "Term | float") -> "Term":
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> "Term":
        return apply("/", other, self)

    def __pow__(self, other: "Term | float") -> "Term":
        return apply("^", self, other)

    def __neg__(self) -> "Term":
        return apply("negative", self)


@dataclass(frozen=True)
class Constant(Term):
    text: str
    value: float


@dataclass(frozen=True)
class Symbol(Term):
    """A quantity in SI. In its name, `_` begins a subscript, and brackets hold a crank angle: `h_fs(90°)`."""

    name: str
    value: float
    measure: Measure


@dataclass(frozen=True)
class Operation(Term):
    operator: str
    operands: tuple[Term, ...]
    value: float


@dataclass(frozen=True)
class Reading(Term):
    """A value that no closed formula gives, as one read from a curve. `source` says in words where it is from."""

    source: str
    value: float
    at: tuple[Symbol, ...] = ()


PI = Constant("π", math.pi)


def as_term(operand: Term | float) -> Term:
    return operand if isinstance(operand, Term) else Constant(f"{operand:g}", float(f"{operand:g}"))


def apply(name: str, *operands: Term | float) -> Term:
    terms = tuple(map(as_term, operands))
    return Operation(name, terms, float(_OPERATIONS[name](*(term.value for term in terms))))


def sqrt(square: Term) -> Term:
    return apply("sqrt", square)


def size_of(term: Term) -> Term:
    """With bars only if it needs them."""
    return term if term.value >= 0 else apply("abs", term)


def total(added: Iterable[Term], less: Iterable[Term] = ()) -> Term:
    """Some terms less others. With none at all, it is 0."""
    added, less = list(added), list(less)
    if not added:
        added = [-less.pop(0) if less else as_term(0)]
    return reduce(operator.sub, less, reduce(operator.add, added))


def evaluated(term: Term, value_of: Callable[[Symbol], float]) -> float:
    """With other values for its symbols, as when they are rounded."""
    if isinstance(term, Operation):
        return float(_OPERATIONS[term.operator](*(evaluated(operand, value_of) for operand in term.operands)))
    return value_of(term) if isinstance(term, Symbol) else term.value


def summands(term: Term) -> list[Term]:
    """What a sum adds and takes away. Any other term is its own only one."""
    if isinstance(term, Operation) and term.operator in ("+", "-"):
        return [inner for operand in term.operands for inner in summands(operand)]
    return [term]
