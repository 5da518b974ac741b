"""The commands solve and select."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import recipsim
from recipsim.cli.exchange import answer, display, load_case, progress_bar, tell_written
from recipsim.cli.options import CaseFile, Json, Model, Picture, Settings, UnitSystem
from recipsim.errors import InputError, reworded


class Adjustment(StrEnum):
    ANY = "any"
    TRIM = "trim"
    SPEED = "speed"


def solve(
    case_file: CaseFile,
    vary: Annotated[str, Option(metavar="NAME.KEY", help="The key to find, such as pump.speed.")],
    target: Annotated[
        str, Option(metavar="NAME.RESULT=NUMBER", help="The result to meet, such as pump.flow_m3s=0.02.")
    ],
    between: Annotated[
        tuple[str, str] | None, Option(metavar="LOW HIGH", help="Search only this range of the key.")
    ] = None,
    model: Model = None,
    settings: Settings = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Find the value of one key that gives one result."""
    name, equals, value = (part.strip() for part in target.partition("="))
    if not (name and equals and value):
        raise InputError(f'"{target}" is not NAME.RESULT=NUMBER. Write, for example, --target pump.flow_m3s=0.02.')
    shown = display(case := load_case(case_file, settings), units)
    with progress_bar(shown) as progress:
        solution = recipsim.solve(case, vary, name, value, model=model, between=between, progress=progress)

    def show() -> None:
        from recipsim.views.terminal.summary import show_solution

        show_solution(solution.summary, solution.result, shown)

    answer(solution.summary, as_json, shown, show)


def select(
    catalogue: Annotated[
        Path, Argument(metavar="CATALOGUE", readable=False, help="A table of pump curves, with a name for each.")
    ],
    flow: Annotated[str | None, Option(metavar="FLOW", help='The duty flow, such as "60 m3/h".')] = None,
    head: Annotated[str | None, Option(metavar="HEAD", help='The duty head, such as "30 m".')] = None,
    case_file: Annotated[
        Path | None, Option("--case", metavar="CASE", readable=False, help="Take the head and NPSH from a case.")
    ] = None,
    pump: Annotated[str | None, Option(metavar="NAME", help="Which pump of the case to replace.")] = None,
    adjust: Annotated[
        Adjustment, Option(metavar="WAY", help="How a pump may be brought to the duty: trim, speed or any.")
    ] = Adjustment.ANY,
    least_efficiency: Annotated[str, Option(metavar="SHARE", help="The edge of a pump's field.")] = "70 %",
    settings: Settings = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Rank the pumps of a catalogue for a duty or a case."""
    from recipsim.system.preferred_units import units_of_duty

    if settings and not case_file:
        raise InputError("--set changes a case. Add --case, or leave it out.")
    case = load_case(case_file, settings) if case_file else None
    shown = display(case, units := units_of_duty(case, flow, head, units))
    with reworded(shown.words):
        selection = recipsim.select(
            catalogue,
            flow=flow,
            head=head,
            case=case,
            pump=pump,
            adjust=adjust.value,
            least_efficiency=least_efficiency,
        )
    if picture:
        recipsim.plot(selection, picture, units=units)

    def show() -> None:
        from recipsim.views.terminal.selection import show_selection

        show_selection(selection.summary, shown)

    answer(selection.summary, as_json, shown, show)
    tell_written(picture)
