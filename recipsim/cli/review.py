"""The commands npsh and check."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import recipsim
from recipsim.cli.exchange import (
    answer,
    check_page,
    check_picture,
    conduct,
    display,
    load_case,
    progress_bar,
    tell,
    tell_written,
)
from recipsim.cli.options import CaseFile, Json, Model, Picture, PumpName, Settings, Stored, UnitSystem
from recipsim.errors import InputError

if TYPE_CHECKING:
    from recipsim.result import Result


def npsh(
    case_file: CaseFile,
    speeds: Annotated[
        str | None, Option(metavar="FROM:TO:COUNT", help="The speeds of the curve, or one speed.")
    ] = None,
    pump: PumpName = None,
    settings: Settings = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Find a reciprocating pump's own NPSH required, by a simulated 3 % test."""
    shown = display(case := load_case(case_file, settings), units)
    check_picture(picture, None, None)
    with progress_bar(shown) as progress:
        test = recipsim.npsh(case, speeds=speeds, pump=pump, progress=progress)
    if picture:
        recipsim.plot(test, picture, units=units)

    def show() -> None:
        from recipsim.views.terminal.summary import show_npsh

        show_npsh(test.summary, shown)

    answer(test.summary, as_json, shown, show)
    tell_written(picture)


def check(
    case_file: CaseFile,
    speeds: Annotated[
        str | None, Option(metavar="FROM:TO:COUNT", help="The pump's range of speeds, or one speed.")
    ] = None,
    ranges: Annotated[
        list[str] | None, Option("--over", metavar="NAME.KEY=FROM:TO", help="A range over which the design must hold.")
    ] = None,
    lowest: Annotated[
        str | None, Option(metavar="PRESSURE", help='The lowest gauge pressure allowed in any pipe, such as "0 bar".')
    ] = None,
    share: Annotated[
        str | None, Option("--pulsation", metavar="SWING", help='The swing allowed in delivery: "±5 %" or "2 psi".')
    ] = None,
    strict: Annotated[bool, Option("--strict", help="End with status 3 unless the review passes.")] = False,
    mended: Annotated[Path | None, Option(metavar="FILE.toml", help="Write the case with its remedies.")] = None,
    remedies: Annotated[bool, Option(help="Seek a remedy for each failure, which is the default.")] = True,
    page: Annotated[Path | None, Option("--report", metavar="FILE.html", help="Write the review as a page.")] = None,
    model: Model = None,
    pump: PumpName = None,
    settings: Settings = None,
    output: Stored = None,
    picture: Picture = None,
    units: UnitSystem = "case",
    as_json: Json = False,
) -> None:
    """Review a design: cavitation, pulsation, valves, ratings and power, with a proven remedy for each failure."""
    case = load_case(case_file, settings)
    _check_targets(mended, page, remedies)

    def write_more(result: "Result") -> list[Path | None]:
        if page:
            recipsim.report(result, page, units=units)
        if mended and (found := result.summary["study"]["mended"]):
            recipsim.save(case.replace(found["changes"]), mended)
            return [page, mended]
        return [page]

    envelope: dict[str, Any] = {"speeds": speeds, "over": _ranges(ranges or []), "pump": pump}
    review = partial(recipsim.check, case, pulsation=share, lowest=lowest, model=model, remedies=remedies, **envelope)
    study = conduct(review, output, picture, units, as_json, write_more).summary["study"]
    if mended and not study["mended"]:
        tell(f"{mended} was not written, since there is no remedy to put in it.")
    if strict and not study["passes"]:
        raise Exit(3)


def _ranges(given: list[str]) -> dict[str, str]:
    ranges = {}
    for text in given:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f'"{text}" is not NAME.KEY=FROM:TO. Write, for example, "sump.level=0 m:2 m".', key="over")
        if key in ranges:
            raise InputError("it has two ranges. Give one that covers both.", key=key)
        ranges[key] = values
    return ranges


def _check_targets(mended: Path | None, page: Path | None, has_remedies: bool) -> None:
    from recipsim.formats.output import check_writable

    if mended and not has_remedies:
        raise InputError("--mended writes the remedies, so leave out --no-remedies.")
    if mended and mended.exists():
        raise InputError("this file exists, and is left alone. Choose another name.", file=str(mended))
    check_page(page)
    if mended:
        check_writable(mended)
