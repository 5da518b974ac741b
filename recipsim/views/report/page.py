"""One HTML file from any result: verdicts, layout, figures, tables, inputs, assumptions and warnings.

A review has a page of its own, in the order in which a client reads it.
"""

from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from recipsim.formats.case_file import case_text
from recipsim.result import Result, Sweep
from recipsim.system.preferred_units import display_for
from recipsim.units.display import Display
from recipsim.version import __version__
from recipsim.views.figures.menu import overview
from recipsim.views.findings import sweep_verdict
from recipsim.views.report.pictures import picture
from recipsim.views.report.review import review_content
from recipsim.views.report.working import working_html
from recipsim.views.review import review_in
from recipsim.views.terminal.studies import sweep_tables
from recipsim.views.terminal.summary import conditions_line, result_tables
from recipsim.views.terminal.tables import as_text
from recipsim.views.verdicts import UNFINISHED, verdicts
from recipsim.working.record import Working

# Each takes time to draw and is embedded in the file, and a large network would give hundreds.
_MOST_FIGURES = 10
_EVERY_MODEL = "Flow is one-dimensional, velocity head is left out, and each pipe runs straight between its ends."
_ASSUMPTIONS = {
    "steady": "Nothing changes with time, and a reciprocating pump gives its mean flow.",
    "ideal": "The liquid and pipes are rigid, valves are perfect and vessels infinitely large. Pressure waves, which "
    "can double the acceleration head, are left out.",
    "rigid": "Each pipe's liquid moves as one column. Pressure waves, which can double the acceleration head, "
    "are left out.",
    "elastic": "Pipes are elastic but do not move. Cavities and gas stay where they form.",
}


def page_html(found: Result | Sweep | Working, working: Working | None, units: str) -> str:
    """`working` is that of a result, which the page then holds too."""
    show = display_for(found.case, units)
    content: dict[str, Any]
    if isinstance(found, Working):
        template, content = "working_page.html", {"working": Markup(working_html(found, units))}
    elif isinstance(found, Sweep):
        template, content = "page.html", _of_sweep(found, show, units)
    elif found.complete and review_in(found):
        template, content = "review.html", _of_run(found, units) | review_content(found, show, units)
    else:
        template, content = "page.html", _of_result(found, show, units)
    if working:
        content["working"] = Markup(working_html(working, units, has_warnings=False))
    templates = Environment(loader=PackageLoader("recipsim.views.report", "."), autoescape=True)
    return templates.get_template(template).render(
        title=found.case.title or "Untitled case",
        version=__version__,
        inputs=case_text(found.case),
        conditions=conditions_line(found.case, show),
        warnings=[show.words(text) for text in found.summary.get("warnings", [])],
        **content,
    )


def _of_result(result: Result, show: Display, units: str) -> dict[str, Any]:
    if not result.complete:
        return {
            "verdicts": [UNFINISHED],
            "sketch": picture(result, "layout", units),
            "figures": [picture(result, "history", units)] if len(result.time) else [],
            "assumptions": [_EVERY_MODEL],
        }
    return _of_run(result, units) | {
        "verdicts": list(verdicts(result, show)),
        "tables": as_text(result_tables(result, show)),
    }


def _of_run(result: Result, units: str) -> dict[str, Any]:
    """What the page of every finished run has."""
    names = [f"{name}:{subject}".rstrip(":") for name, subject in overview(result)[:_MOST_FIGURES]]
    if "study" in result.summary and result.summary["study"]["kind"] == "pulsation":
        names += ["indicator", "profile"]
    return {
        "model": result.summary["model"],
        "sketch": picture(result, "layout", units),
        "figures": [picture(result, name, units) for name in names],
        "assumptions": [_ASSUMPTIONS[result.summary["model"]], _EVERY_MODEL],
    }


def _of_sweep(sweep: Sweep, show: Display, units: str) -> dict[str, Any]:
    is_drawn = (
        sum(len(values) > 1 for values in sweep.values.values()) <= 2 and sweep.summary["result"] in sweep.results
    )
    return {
        "verdicts": [sweep_verdict(sweep.summary)],
        "sketch": picture(sweep, "layout", units),
        "figures": [picture(sweep, None, units)] if is_drawn else [],
        "tables": as_text(sweep_tables(sweep, show)),
        "assumptions": [_EVERY_MODEL],
    }
