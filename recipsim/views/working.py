"""What the terminal and the page both say of a working, in the reader's units."""

from itertools import groupby

from recipsim.units import kinds
from recipsim.units.display import PERCENT, Display, Unit, significant
from recipsim.working.measures import Measure
from recipsim.working.notation import Figures, Notation
from recipsim.working.record import Comparison, Given, Step, Working
from recipsim.working.terms import Operation, Reading, Symbol

# Of the hand's value. Less than this, as is left of a margin in a cavity, is 0 beside its four figures.
_LAST_FIGURE = 1e-4


def given_by_owner(working: Working) -> list[tuple[str, list[Given]]]:
    return [(owner, list(group)) for owner, group in groupby(working.given, lambda given: given.owner)]


def equation(step: Step, notation: type[Notation], show: Display) -> list[str]:
    """Its sides: the symbol, the formula, the numbers and the value. One that adds nothing is left out."""
    figures, formula = Figures(is_us=show.is_us), step.formula
    sides = [notation().write(step.symbol)]
    if not isinstance(formula, Reading):
        sides.append(notation().write(formula))
    if isinstance(formula, Operation | Reading):
        sides.append(notation(figures.enough_for(formula)).write(formula))
    return [*dict.fromkeys(sides), notation(figures).write(step.symbol)]


def _unit_for(measure: Measure, value: float, show: Display) -> Unit:
    """The reader's own, or else that of the formulas."""
    if measure.everyday == "share":
        return PERCENT
    if measure.everyday == "modulus":
        label = "psi" if show.is_us else "GPa"
        return Unit(label, kinds.PRESSURE.units[label])
    if measure.everyday == "power":
        return show.power_for(value)
    if measure.everyday:
        return Unit(*getattr(show, measure.everyday)[:2])
    return Unit(measure.us, measure.us_size) if show.is_us else Unit(measure.si, 1.0)


def everyday(symbol: Symbol, show: Display) -> str:
    """The value in the reader's own unit, if the formulas have it in another."""
    unit = _unit_for(symbol.measure, symbol.value, show)
    if unit.label == Figures(is_us=show.is_us).unit(symbol) or not symbol.value:
        return ""
    return Notation().quantity(unit.number(symbol.value), unit.label)


def comparison_title(comparison: Comparison) -> str:
    return f"Beside the {comparison.model} model"


def reasons_lead(comparison: Comparison) -> str:
    if comparison.reasons:
        return f"How the {comparison.model} model differs from the hand calculation:"
    return f"No cause is known for the {comparison.model} model to differ from the hand calculation here."


def comparison_table(comparison: Comparison, show: Display) -> tuple[list[str], list[list[str]]]:
    """Its headings and its rows."""
    rows = []
    for one in comparison.differences:
        unit = _unit_for(one.measure, one.by_hand, show)
        is_nil = abs(one.by_model) < _LAST_FIGURE * abs(one.by_hand)
        by_hand, by_model = unit.number(one.by_hand), unit.number(0.0 if is_nil else one.by_model)
        # Of the numbers as they are shown, so that round-off is no difference.
        difference = float(by_model) - float(by_hand)
        sign = "+" if difference > 0 else ""
        rows.append([f"{one.name}, {unit.label}", by_hand, by_model, sign + significant(difference, 3)])
    return ["", "by hand", comparison.model, "difference"], rows
