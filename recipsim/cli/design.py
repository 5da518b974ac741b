"""The commands sweep, pulsation, size and compare."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import recipsim
from recipsim.cli.exchange import answer, check_picture, conduct, display, load_case, progress_bar, tell_written
from recipsim.cli.options import CaseFile, Json, Model, Picture, PumpName, Settings, Stored, UnitSystem
from recipsim.cli.recordings import Channels, Helps, Rate, Scales, Trigger, trace_tables
from recipsim.errors import InputError


def sweep(
    case_file: CaseFile,
    vary: Annotated[
        list[str],
        Option(
            metavar="NAME.KEY=VALUES",
            help='A range, "pump.speed=20 rpm:60 rpm:21", or a list, "…=1; 3; 5". Repeatable.',
        ),
    ],
    model: Model = None,
    settings: Settings = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.h5", help="By default, CASE-sweep.h5 in this folder.")
    ] = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Also write a row for each case.")] = None,
    picture: Picture = None,
    result: Annotated[str | None, Option(metavar="NAME.RESULT", help="The result to draw.")] = None,
    workers: Annotated[int | None, Option(metavar="COUNT", help="By default, one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Run a case over ranges or lists of any keys. An interrupted sweep resumes."""
    from recipsim.formats.output import check_writable
    from recipsim.formats.sweep_csv import write_csv

    values = {key.strip(): given for key, _, given in (text.partition("=") for text in vary)}
    if len(values) < len(vary):
        raise InputError("a key is varied twice. Give each once.", key="vary")
    case, output = load_case(case_file, settings), output or Path(f"{case_file.stem}-sweep.h5")
    shown = display(case, units)
    check_picture(picture, None, output)
    if picture and len(values) > 2:
        raise InputError("a figure shows one or two keys. Leave out --plot, and use --csv.")
    if csv:
        if csv.suffix.lower() != ".csv":
            raise InputError("this name must end in .csv.", file=str(csv))
        check_writable(csv)
    with progress_bar(shown) as progress:
        found = recipsim.sweep(
            case,
            values,
            model=model,
            output=output,
            result=result,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    if csv:
        write_csv(output, csv)
    if picture:
        recipsim.plot(found, picture, units=units)

    def show() -> None:
        from recipsim.views.terminal.summary import show_sweep

        show_sweep(found, shown)

    answer(found.summary, as_json, shown, show)
    tell_written(output, csv, picture)


def pulsation(
    case_file: CaseFile,
    speeds: Annotated[
        str | None, Option(metavar="FROM:TO:COUNT", help="The pump's range of speeds, or one speed, to be tried too.")
    ] = None,
    model: Model = None,
    pump: PumpName = None,
    settings: Settings = None,
    output: Stored = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Find the pulsation by harmonic, check it against API 674, and list the resonances."""
    study = partial(recipsim.pulsation, load_case(case_file, settings), speeds=speeds, model=model, pump=pump)
    conduct(study, output, picture, units, as_json)


def size(
    case_file: CaseFile,
    vessel: Annotated[str | None, Option(metavar="NAME", help="Of several vessels, the one to size.")] = None,
    share: Annotated[
        str | None, Option("--pulsation", metavar="SWING", help='The swing allowed at the vessel: "2 %" or "2 psi".')
    ] = None,
    lowest: Annotated[
        str | None, Option(metavar="PRESSURE", help="The least that a surge may leave in any pipe.")
    ] = None,
    highest: Annotated[str | None, Option(metavar="PRESSURE", help="The most. Each pipe's rating holds too.")] = None,
    model: Model = None,
    settings: Settings = None,
    output: Stored = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Find the smallest vessel, and its precharge, that keeps pulsation or a surge within limits."""
    case = load_case(case_file, settings)
    conduct(
        partial(recipsim.size, case, vessel=vessel, pulsation=share, lowest=lowest, highest=highest, model=model),
        output,
        picture,
        units,
        as_json,
    )


def compare(
    case_file: CaseFile,
    trace: Annotated[
        list[Path],
        Argument(
            metavar="TRACE", readable=False, help="Tables of pressure or flow against crank angle, time or travel."
        ),
    ],
    places: Annotated[
        list[str] | None,
        Option("--at", metavar="PLACE", help='Where each trace was taken, in their order: "valve:inlet", "main:25 m".'),
    ] = None,
    channels: Channels = None,
    trigger: Trigger = None,
    rate: Rate = None,
    scales: Scales = None,
    dead_centre: Annotated[
        str | None, Option(metavar="ANGLE|TIME", help="Where suction starts in the traces, if that is known.")
    ] = None,
    fit: Annotated[
        list[str] | None, Option(metavar="NAME.KEY", help="Estimate this key from the trace. Repeatable.")
    ] = None,
    helps: Helps = None,
    model: Model = None,
    pump: PumpName = None,
    settings: Settings = None,
    output: Stored = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Lay measured traces over the simulation, and estimate unknown keys from them."""
    tables = trace_tables(
        trace, places=places, channels=channels, trigger=trigger, rate=rate, scales=scales, helps=helps
    )
    tables = [{"dead_centre": dead_centre} | table for table in tables]
    study = partial(recipsim.compare, load_case(case_file, settings), tables, fit=fit or (), model=model, pump=pump)
    conduct(study, output, picture, units, as_json)
