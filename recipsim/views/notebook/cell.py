"""A digest as the output of a cell: as plain text, and as HTML in which all text of the case is escaped."""

from itertools import islice
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup
from rich.table import Table

from recipsim.errors import printable
from recipsim.views.notebook.digests import digest_of
from recipsim.views.notebook.wording import in_python
from recipsim.views.report.working import working_html
from recipsim.views.terminal.tables import as_text
from recipsim.working.record import Working

# A network has a table for each of its pumps and vessels, and a notebook stores all that it shows.
_MOST_TABLES = 20


def as_plain_text(subject: object) -> str:
    """The first verdict, and all bad news, since a pass alone would mislead."""
    digest = digest_of(subject)
    said = [sentence for at, (sentence, is_bad) in enumerate(digest.verdicts) if is_bad or at == 0]
    if count := len(digest.warnings):
        said.append(f"It has {count} warnings." if count > 1 else f"Warning: {digest.warnings[0]}")
    lines = [f"{type(subject).__name__}: {digest.title}", *map(in_python, said)]
    return "<" + "\n ".join(map(printable, lines)) + ">"


def as_html(subject: object) -> str:
    """One `div` with its own style. Only the main table and any remedies stand open."""
    digest = digest_of(subject)
    every = iter(digest.tables)
    tables = [_content(table) for table in islice(every, _MOST_TABLES)]
    is_open = [at == 0 or table["headings"][0] == "Remedies" for at, table in enumerate(tables)]
    working = None
    if isinstance(subject, Working):
        working = Markup(in_python(working_html(subject, subject.units, has_warnings=False)))
    templates = Environment(loader=PackageLoader("recipsim.views.notebook", "."), autoescape=True)
    templates.filters["in_python"] = in_python
    return templates.get_template("cell.html").render(
        digest=digest,
        shown=[table for table, stands in zip(tables, is_open, strict=True) if stands],
        folded=[table for table, stands in zip(tables, is_open, strict=True) if not stands],
        has_more=next(every, None) is not None,
        working=working,
    )


def _content(table: Table) -> dict[str, Any]:
    """`stressed` are the cells that the terminal prints in bold, such as a verdict that stops a review."""
    cells = (cell for column in table.columns for cell in column.cells)
    stressed = {str(cell) for cell in cells if "bold" in str(getattr(cell, "style", ""))}
    return as_text([table])[0] | {"stressed": stressed}
