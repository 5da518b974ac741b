"""Split a typed quantity into its number and its unit. Nothing is evaluated."""

import re
import unicodedata
from collections.abc import Iterable

from recipsim.errors import InputError

# In characters. No quantity needs more, and it bounds the time that the patterns can take.
_LONGEST = 100
_MARKS = str.maketrans({"−": "-", "–": "-", "⁄": "/", "٫": ".", "٬": " ", "·": "*", "⋅": "*"})
_QUANTITY = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?: (?:(?P<whole>\d+)[ -])? (?P<numerator>\d+) / (?P<denominator>0*[1-9]\d*)
      | (?P<digits> [1-9]\d{0,2}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)? | [.,]?\d[\d.,]* )
        (?P<exponent>[eE][-+]?\d+)? )
    \ ?(?P<unit>.*)""",
    re.VERBOSE,
)
# A network has tens of thousands of these.
_SIMPLE = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?(?:e-[0-9]+)?) ([A-Za-z]+(?:/[A-Za-z]+)?)")
# Whoever writes one of these puts a comma between thousands. Not so the inch, in which "1,125" is a usual size.
_OF_THE_US = re.compile(r"(?i)(psi[ag]?|gp[mhd]|bp[dm]|bbl|gal(lons?)?|ft|feet|lb[fs]?|hp|ssu|sus|cf[ms]|mgd)\b")


def split(text: str) -> tuple[float, str]:
    """The number at the start of the text, and whatever follows it.

    >>> split("2 1/2 in"), split("1,5 m³/h")
    ((2.5, 'in'), (1.5, 'm^3/h'))
    """
    if len(text) > _LONGEST:
        raise InputError(f'"{text[:20]}…" is too long to be a quantity.')
    if simple := _SIMPLE.fullmatch(text):
        return float(simple[1]), simple[2]
    match = _QUANTITY.fullmatch(re.sub(r"(?i)^SG ?=? ?(.*\d)$", r"\1 SG", plain(text)))
    if not match:
        raise InputError(f'"{text}" does not start with a finite number.')
    if match["numerator"]:
        number = int(match["whole"] or 0) + int(match["numerator"]) / int(match["denominator"])
    else:
        is_grouped = re.fullmatch(r"[1-9]\d{0,2},\d{3}", match["digits"]) and _OF_THE_US.match(match["unit"])
        digits = match["digits"].replace(",", "") if is_grouped else match["digits"]
        number = float(_decimal(digits, text) + (match["exponent"] or ""))
    return -number if match["sign"] == "-" else number, match["unit"]


def in_one_unit(values: Iterable[object]) -> tuple[list[float], str] | None:
    """The numbers and their unit, if all the values are quantities that share one.

    >>> in_one_unit(["1 m", "2.5 m"]), in_one_unit(["1 m", "2 ft"]), in_one_unit(["water"])
    (([1.0, 2.5], 'm'), None, None)
    """
    try:
        numbers, units = zip(*(split(str(value)) for value in values), strict=True)
    except InputError:
        return None
    return (list(numbers), units[0]) if len(set(units)) == 1 else None


def plain(text: str) -> str:
    """The text with ASCII digits, signs and spaces."""
    if not text.isascii():
        # Normalising alone would run 10³ together as 103, and 2½ as 21/2.
        text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
        text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_MARKS)
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    return " ".join(text.split())


def _decimal(digits: str, text: str) -> str:
    """The digits with a decimal point and no grouping."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        grouped, decimal = digits.replace(",", ""), float(digits.replace(",", "."))
        raise InputError(f'"{text}" could mean {grouped} or {decimal:g}. Write the one that you mean.')
    digits = digits.replace(" ", "").replace("'", "")
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise InputError(f'"{text}" has a number that cannot be read. Use one decimal point and no other mark.')
