"""A report needs both floors below: a study for its working, and the views for its page."""

from pathlib import Path

from recipsim.errors import InputError, SolveError
from recipsim.formats.output import PathLike, drafted
from recipsim.formats.sources import load_result
from recipsim.result import Result, Sweep
from recipsim.studies.explain.study import explain
from recipsim.views.report.page import page_html
from recipsim.views.review import review_in
from recipsim.working.record import Working


def report(
    subject: Result | Sweep | Working | PathLike, /, output: PathLike | None = None, *, units: str = "case"
) -> str:
    """The report's HTML, which is also written to `output` if that is given. It needs no other file."""
    if output and Path(output).suffix.lower() not in (".html", ".htm"):
        raise InputError("a report's name must end in .html.", file=str(output))
    found = subject if isinstance(subject, Result | Sweep | Working) else load_result(subject)
    page = page_html(found, _working_of(found) if isinstance(found, Result) else None, units)
    if output:
        with drafted(Path(output)) as draft:
            draft.write_text(page, encoding="utf-8")
    return page


def _working_of(result: Result) -> Working | None:
    """Of a finished run or review, if a hand calculation covers its case."""
    if not result.complete or ("study" in result.summary and not review_in(result)):
        return None
    try:
        return explain(result)
    except (InputError, SolveError):
        return None
