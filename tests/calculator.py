"""Work out the numbers that a working shows, as its reader would: from the text or the MathML alone."""

import math
import re
from functools import cache
from xml.etree import ElementTree

import pint

UNITS = pint.get_application_registry()
_POWERS = str.maketrans({"²": "**2", "³": "**3", "⁴": "**4", "⁵": "**5", "^": "**", "·": "*"})
_SIGNS = str.maketrans({"−": "-", "×": "*", "π": "pi"})
_QUANTITY = re.compile(r"(?<![\w.])(\d[\d.]*(?:e-?\d+)?)(°| [A-Za-z](?:[\w·/^.]*))")


# No base unit is 1, so a formula whose units do not work out gives a wrong number too.
_BASES = {"[length]": 1.7, "[mass]": 2.3, "[time]": 0.6}
_KEYS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "log10", "sqrt", "pi")}
_KEYS |= {"arctan": math.atan, "arccos": math.acos}


@cache
def unit(label):
    """Its size, from pint. A formula divides rpm by 60 itself, so to a calculator that is a number each second."""
    label = {"°": "deg", "rpm": "1/s", "": "dimensionless"}.get(label, label)
    one = UNITS.parse_expression(label.translate(_POWERS)).to_base_units()
    return one.magnitude * math.prod(_BASES[base] ** power for base, power in one.dimensionality.items())


def _worked_out(python, **names):
    return eval(re.sub(r"\|([^|]*)\|", r"abs(\1)", python), _KEYS | {"unit": unit} | names)


def from_text(numbers):
    labels = []

    def held(match):
        labels.append(match[2].strip())
        return f"({match[1]}*unit(labels[{len(labels) - 1}]))"

    python = _QUANTITY.sub(held, numbers.replace("\N{NO-BREAK SPACE}", " ")).translate(_SIGNS | _POWERS)
    return _worked_out(python.replace("√", "sqrt"), labels=labels)


def from_mathml(element):
    """Rows are read as a person reads them, from left to right, and group nothing."""
    return _worked_out(_python(ElementTree.fromstring(f"<math>{element}</math>")))


def _python(element):
    inner = [_python(child) for child in element]
    match element.tag:
        case "mfrac":
            return "(({}) / ({}))".format(*inner)
        case "msup":
            return "{} ** ({})".format(*inner)
        case "msqrt":
            return f"sqrt({' '.join(inner)})"
        case "msub":
            return element[0].text + element[1].text
        case "mtext":
            return f"* unit({element.text!r})"
    return " ".join(inner) if inner else (element.text or "").translate(_SIGNS)


def value_in(quantity, label):
    return quantity / unit(label)
