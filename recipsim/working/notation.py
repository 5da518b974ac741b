"""Write a formula, in symbols or with its numbers put in. One set of rules for brackets serves text and MathML."""

import re
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum
from math import isclose
from typing import NamedTuple

from recipsim.units.display import significant
from recipsim.working.terms import Constant, Operation, Reading, Symbol, Term, evaluated

# More figures than this tell nothing of a difference that is only round-off.
_MOST_FIGURES = 9
# In characters, over half a line. A shorter term in brackets reads best unbroken.
_LONGEST_TIED = 44
# Keeps a number and its unit on one line.
TIE = "\N{NO-BREAK SPACE}"


class Figures(NamedTuple):
    """How numbers are put in."""

    least: int = 4
    is_us: bool = False

    def size(self, symbol: Symbol) -> float:
        return symbol.measure.us_size if self.is_us else 1.0

    def unit(self, symbol: Symbol) -> str:
        return symbol.measure.us if self.is_us else symbol.measure.si

    def digits(self, symbol: Symbol) -> str:
        return significant(symbol.value / self.size(symbol), self.least)

    def enough_for(self, formula: Term) -> "Figures":
        """With more figures where these would miss the answer on a calculator, as in a small difference."""
        for count in range(self.least, _MOST_FIGURES):
            more = self._replace(least=count)
            # Rounding may take a number out of the range of a root, or make a divisor 0.
            with suppress(ValueError, ZeroDivisionError):
                answer = evaluated(formula, more._rounded)
                if isclose(answer, formula.value, rel_tol=10.0 ** (1 - self.least), abs_tol=1e-9):
                    return more
        return self._replace(least=_MOST_FIGURES)

    def _rounded(self, symbol: Symbol) -> float:
        return float(self.digits(symbol)) * self.size(symbol)


class Binding(IntEnum):
    """How tightly a written term holds together. A looser one needs brackets inside a tighter one."""

    SUM = 0
    NEGATIVE = 1
    QUOTIENT = 2
    PRODUCT = 3
    QUANTITY = 4
    POWER = 5
    ATOM = 6


class Written(NamedTuple):
    text: str
    binding: Binding


class Notation:
    """Plain text. With `figures`, each symbol gives way to its number. A subclass writes the same parts otherwise."""

    def __init__(self, figures: Figures | None = None) -> None:
        self.figures = figures

    def write(self, term: Term) -> str:
        return self._written(term).text

    def _written(self, term: Term) -> Written:
        match term:
            case Symbol() if self.figures:
                digits, unit = self.figures.digits(term), self.figures.unit(term)
                binding = self.binding_of(digits, unit)
                return Written(self.quantity(digits, unit), Binding.NEGATIVE if digits.startswith("-") else binding)
            case Symbol():
                return Written(self.symbol(term.name), Binding.ATOM)
            case Constant():
                return Written(self.quantity(term.text, ""), Binding.ATOM)
            case Reading():
                return Written(self.reading(term.source, [self.write(one) for one in term.at]), Binding.SUM)
        assert isinstance(term, Operation)
        return self._operation(term.operator, [self._written(operand) for operand in term.operands], term.operands[-1])

    def _operation(self, name: str, operands: list[Written], last: Term) -> Written:
        left, right = operands[0], operands[-1]
        match name:
            case "+" | "-":
                sign = "+" if name == "+" else "−"
                return Written(self.joined(left.text, sign, self.held(right, Binding.QUOTIENT)), Binding.SUM)
            case "negative":
                return Written(self.joined("", "−", self.held(right, Binding.QUOTIENT)), Binding.NEGATIVE)
            case "*":
                sign = "×" if self.figures or _starts_with_a_digit(last) else ""
                first, second = self.held(left, Binding.PRODUCT), self.held(right, Binding.PRODUCT)
                return Written(self.joined(first, sign, second), Binding.PRODUCT)
            case "/":
                return self.quotient(left, right)
            case "^":
                return Written(self.power(self.held(left, Binding.ATOM), right), Binding.POWER)
        return Written(self.function(name, [operand.text for operand in operands]), Binding.ATOM)

    def held(self, part: Written, binding: Binding) -> str:
        return part.text if part.binding >= binding else self.bracketed(part.text)

    def binding_of(self, digits: str, unit: str) -> Binding:
        """Of a number that is not negative. On one line, a unit such as m/s would run into a division."""
        if re.search("[/·]", unit):
            return Binding.PRODUCT
        return Binding.QUANTITY if unit or "e" in digits else Binding.ATOM

    def symbol(self, name: str) -> str:
        return name

    def quantity(self, digits: str, unit: str) -> str:
        digits = re.sub(r"e\+?(-?)0*", r"e\1", re.sub("^-", "−", digits))
        return digits + (unit if unit in ("", "°") else TIE + unit)

    def reading(self, source: str, at: Sequence[str]) -> str:
        return f"{source} {', '.join(at)}".strip()

    def bracketed(self, text: str) -> str:
        return f"({text.replace(' ', TIE) if len(text) <= _LONGEST_TIED else text})"

    def joined(self, left: str, sign: str, right: str) -> str:
        if not left:
            return sign + right
        return f"{left} {sign}{TIE}{right}" if sign else f"{left} {right}"

    def quotient(self, top: Written, bottom: Written) -> Written:
        text = self.joined(self.held(top, Binding.PRODUCT), "/", self.held(bottom, Binding.QUANTITY))
        return Written(text, Binding.QUOTIENT)

    def power(self, base: str, exponent: Written) -> str:
        return base + {"2": "²", "3": "³", "4": "⁴"}.get(exponent.text, "^" + self.held(exponent, Binding.ATOM))

    def function(self, name: str, arguments: Sequence[str]) -> str:
        inner = ", ".join(arguments)
        return f"|{inner}|" if name == "abs" else ("√" if name == "sqrt" else name) + self.bracketed(inner)


def _starts_with_a_digit(term: Term) -> bool:
    if isinstance(term, Operation):
        return term.operator in ("*", "^") and _starts_with_a_digit(term.operands[0])
    return isinstance(term, Constant) and term.text[0].isdigit()
