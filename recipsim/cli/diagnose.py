"""The command diagnose."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

import recipsim
from recipsim.cli.exchange import check_page, conduct, load_case
from recipsim.cli.options import CaseFile, Json, Model, Picture, PumpName, Settings, Stored, UnitSystem
from recipsim.cli.recordings import Channels, Helps, Rate, Scales, Trigger, trace_tables

if TYPE_CHECKING:
    from recipsim.result import Result


def diagnose(
    case_file: CaseFile,
    recording: Annotated[
        Path, Argument(metavar="RECORDING", readable=False, help="Pressures of the running pump, against time.")
    ],
    channels: Channels = None,
    trigger: Trigger = None,
    baseline: Annotated[
        Path | None, Option(metavar="RECORDING", readable=False, help="A like recording of the healthy pump.")
    ] = None,
    rate: Rate = None,
    scales: Scales = None,
    helps: Helps = None,
    strict: Annotated[bool, Option("--strict", help="End with status 3 unless the pump is healthy.")] = False,
    page: Annotated[Path | None, Option("--report", metavar="FILE.html", help="Write the diagnosis as a page.")] = None,
    model: Model = None,
    pump: PumpName = None,
    settings: Settings = None,
    output: Stored = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Name a running pump's faults from a recording: which, in which cylinder, and what they cost."""
    case, files = load_case(case_file, settings), [recording, baseline] if baseline else [recording]
    tables = trace_tables(
        files, channels=channels, trigger=trigger, rate=rate, scales=scales, helps=helps, are_alike=True
    )
    check_page(page)

    def write_more(result: "Result") -> list[Path | None]:
        if page:
            recipsim.report(result, page, units=units)
        return [page]

    before = tables[1] if baseline else None
    study = partial(recipsim.diagnose, case, tables[0], baseline=before, model=model, pump=pump)
    found = conduct(study, output, picture, units, as_json, write_more).summary["study"]
    if strict and found["verdict"] != "healthy":
        raise Exit(3)
