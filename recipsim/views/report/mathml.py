"""Formulas in MathML, which a browser typesets without any script."""

import re
from collections.abc import Sequence
from html import escape

from recipsim.working.notation import Binding, Notation, Written

_SYMBOL = re.compile(r"([^_(]+)_?([^(]*)(.*)")
_THIN_SPACE = '<mspace width="0.17em"></mspace>'


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


class MathML(Notation):
    def binding_of(self, digits: str, unit: str) -> Binding:
        return Binding.QUANTITY if unit or "e" in digits else Binding.ATOM

    def symbol(self, name: str) -> str:
        match = _SYMBOL.fullmatch(name)
        assert match
        letter, subscript, angle = match.groups()
        written = _tag("mi", letter.removesuffix("′"))
        if letter.endswith("′"):
            written = _row(written, _tag("mtext", "′"))
        if subscript:
            written = f"<msub>{written}{_tag('mtext', subscript)}</msub>"
        return _row(written, _tag("mtext", angle)) if angle else written

    def quantity(self, digits: str, unit: str) -> str:
        digits, _, exponent = super().quantity(digits, "").partition("e")
        parts = [_tag("mi" if digits == "π" else "mn", digits)]
        if exponent:
            parts.append(f"<mo>×</mo><msup><mn>10</mn>{_tag('mn', exponent.replace('-', '−'))}</msup>")
        if unit:
            parts += [_tag("mtext", unit)] if unit == "°" else [_THIN_SPACE, _tag("mtext", unit)]
        return _row(*parts)

    def bracketed(self, text: str) -> str:
        return _row("<mo>(</mo>", text, "<mo>)</mo>")

    def joined(self, left: str, sign: str, right: str) -> str:
        """The parts stay side by side, in no row of their own, so that a long formula can wrap between them."""
        if not left:
            return _row(_tag("mo", sign), right)
        return left + _row(f'<mo form="infix">{sign}</mo>' if sign else _THIN_SPACE, right)

    def quotient(self, top: Written, bottom: Written) -> Written:
        """A built-up fraction needs no brackets in a product."""
        return Written(f"<mfrac>{_row(top.text)}{_row(bottom.text)}</mfrac>", Binding.PRODUCT)

    def power(self, base: str, exponent: Written) -> str:
        return f"<msup>{base}{_row(exponent.text)}</msup>"

    def function(self, name: str, arguments: Sequence[str]) -> str:
        inner = "<mo>,</mo>".join(arguments)
        if name == "sqrt":
            return f"<msqrt>{inner}</msqrt>"
        if name == "abs":
            return _row("<mo>|</mo>", inner, "<mo>|</mo>")
        return _row(self.symbol("log_10" if name == "log10" else name), self.bracketed(inner))
