"""A working as typeset HTML, for a report, a notebook and the app."""

from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from recipsim.system.preferred_units import display_for
from recipsim.units.display import Display
from recipsim.views.report.mathml import MathML
from recipsim.views.working import comparison_table, comparison_title, equation, everyday, given_by_owner, reasons_lead
from recipsim.working.notation import Figures, Notation
from recipsim.working.record import Remark, Step, Working
from recipsim.working.terms import Reading


def working_html(working: Working, units: str = "case", *, has_warnings: bool = True) -> str:
    """One `div` with its own style, which needs no script and no other file. All text of the case is escaped.

    A page that lists the warnings itself can leave them out.
    """
    show = display_for(working.case, units)
    figures, comparison = Figures(is_us=show.is_us), working.comparison
    templates = Environment(loader=PackageLoader("recipsim.views.report", "."), autoescape=True)
    return templates.get_template("working.html").render(
        working=working,
        given=given_by_owner(working),
        sections=[(one.title, [_entry(entry, show) for entry in one.entries]) for one in working.sections],
        comparison=comparison
        and (comparison_title(comparison), reasons_lead(comparison), *comparison_table(comparison, show)),
        warnings=working.warnings if has_warnings else [],
        words=show.words,
        symbol_of=lambda symbol: _math(MathML().write(symbol)),
        value_of=Notation(figures).write,
        everyday=lambda symbol: everyday(symbol, show),
    )


def _math(inner: str) -> Markup:
    return Markup(f'<math displaystyle="true">{inner}</math>')


def _entry(entry: Step | Remark, show: Display) -> dict[str, Any]:
    if isinstance(entry, Remark):
        return {"remark": entry}
    symbol, *sides, value = map(_math, equation(entry, MathML, show))
    if isinstance(entry.formula, Reading):
        # These are words, which must be free to wrap.
        return {"step": entry, "symbol": symbol, "sides": equation(entry, Notation, show)[1:-1], "value": value}
    return {"step": entry, "symbol": symbol, "sides": sides, "value": value}
