"""The command explain."""

from pathlib import Path
from typing import Annotated

from typer import Option

import recipsim
from recipsim.cli.exchange import answer, check_page, display, load_case, progress_bar, tell_written
from recipsim.cli.options import CaseFile, Json, PumpName, Settings, UnitSystem


def explain(
    case_file: CaseFile,
    model: Annotated[
        str | None, Option("--model", metavar="MODEL", help="The model to compare with, in place of the case's own.")
    ] = None,
    pump: PumpName = None,
    settings: Settings = None,
    page: Annotated[Path | None, Option("--report", metavar="FILE.html", help="Write the working, typeset.")] = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Show the hand calculation, step by step."""
    shown = display(case := load_case(case_file, settings), units)
    check_page(page)
    with progress_bar(shown) as progress:
        working = recipsim.explain(case, model=model, pump=pump, progress=progress)
    if page:
        recipsim.report(working, page, units=units)

    def show() -> None:
        from recipsim.views.terminal.working import show_working

        show_working(working, shown)

    answer(working.summary, as_json, shown, show)
    tell_written(page)
