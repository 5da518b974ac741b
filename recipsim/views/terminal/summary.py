"""Whole summaries, verdict first."""

from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.table import Table

from recipsim.errors import printable
from recipsim.hydraulics.institute import FLOW_LOSS_WORDS
from recipsim.models.devices.base import devices_of
from recipsim.result import Result, Sweep, is_still_to_find
from recipsim.summary import Document, Limit, NpshSummary, SideLimit, Summary
from recipsim.system.case import Case
from recipsim.units.display import RPM, Display, significant
from recipsim.views.findings import sweep_verdict
from recipsim.views.terminal.network import envelope_tables, steady_tables
from recipsim.views.terminal.reciprocating import stroke_tables
from recipsim.views.terminal.solver import solver_table
from recipsim.views.terminal.studies import study_tables, sweep_tables
from recipsim.views.terminal.tables import facts, grid, new_console, title_line
from recipsim.views.verdicts import speed_verdicts, verdicts, where

_RIGID_COLUMNS = (
    "This model has no pressure waves. Where no vessel sits at the pump, they can double the "
    "acceleration head,\nand a real pump then separates at a lower speed. Try --model elastic."
)


def show_result(result: Result, show: Display) -> None:
    console = new_console()
    _say(console, verdicts(result, show))
    if is_still_to_find(result.summary["separation"].get("speed_limit")):
        console.print("For the highest speed without separation, use recipsim separation.", soft_wrap=True)
    _heading(console, result.summary)
    _lay_out(console, result_tables(result, show))
    console.print(f"\n{conditions_line(result.case, show)}", style="dim")
    if caveat := model_caveat(result):
        console.print(caveat, style="dim")


def model_caveat(result: Result) -> str:
    return _RIGID_COLUMNS if result.summary["model"] in ("ideal", "rigid") and result.case.pistons else ""


def show_study(result: Result, show: Display) -> None:
    console = new_console()
    _say(console, verdicts(result, show))
    _heading(console, result.summary)
    _lay_out(console, study_tables(result.summary["study"], show))
    if count := len(result.summary.get("assumed", ())):
        console.print(f"\nThis rests on {count} estimated keys, which recipsim run lists.", style="dim")


def show_sweep(sweep: Sweep, show: Display) -> None:
    console = new_console()
    _say(console, [sweep_verdict(sweep.summary)])
    _lay_out(console, sweep_tables(sweep, show))


def conditions_line(case: Case, show: Display) -> str:
    conditions = case.conditions
    return (
        f"Density {show.density(conditions.density)}; atmosphere {show.pressure(conditions.atmosphere)}; "
        f"separation at {show.pressure(conditions.separation_pressure)} absolute."
    )


def _say(console: Console, sentences: Iterable[tuple[str, bool]]) -> None:
    for sentence, is_bad in sentences:
        console.print(printable(sentence), style=_style(is_bad), soft_wrap=True)


def _lay_out(console: Console, tables: Iterable[Table]) -> None:
    for table in tables:
        console.print()
        console.print(table)


def show_solution(summary: Document, result: Result, show: Display) -> None:
    new_console().print(f"{solution_sentence(summary, show)}\n", style="bold", soft_wrap=True)
    show_result(result, show)


def solution_sentence(summary: Document, show: Display) -> str:
    value = f"{significant(summary['value'], 5)} {summary['unit']}".strip()
    unit, reached = show.of_result(summary["target"]), summary["reached"]
    also = f", which is {unit(reached)}" if unit.size != 1 else ""
    return f"{summary['key']} = {value} gives {summary['target']} = {significant(reached, 5)}{also}."


def show_speed_limit(limit: Limit, case: Case, show: Display) -> None:
    console = new_console()
    _say(console, speed_verdicts(limit, case, show))
    _heading(console, limit)
    _lay_out(console, limit_tables(limit, show))
    if caveat := limit_caveat(limit):
        console.print(f"\n{caveat}", style="dim")


def limit_tables(limit: Limit, show: Display) -> Iterator[Table]:
    yield facts("Each side", [(name, _side_limit(side, show)) for name, side in limit["sides"].items()])
    if models := limit.get("models"):
        yield facts("Each model", [(name, _side_limit(answer, show)) for name, answer in models.items()])


def limit_caveat(limit: Limit) -> str:
    return "" if limit.get("models") or limit["model"] == "elastic" else _RIGID_COLUMNS


def show_npsh(test: NpshSummary, show: Display) -> None:
    console = new_console()
    _say(console, [npsh_verdict(test, show)])
    for remark in npsh_remarks(test, show):
        console.print(remark, soft_wrap=True)
    _lay_out(console, [npsh_table(test, show)])


def npsh_verdict(test: NpshSummary, show: Display) -> tuple[str, bool]:
    needs = f"{show.height(test['npsh3_m'])} at {RPM(test['speed_rpm'])}"
    most = max(test["npsh3_range_m"] or [test["npsh3_m"]])
    return f'"{test["pump"]}" needs an NPSH of {needs}, by the {FLOW_LOSS_WORDS} test.', test["npsh_steady_m"] < most


def npsh_remarks(test: NpshSummary, show: Display) -> Iterator[str]:
    if ends := test["npsh3_range_m"]:
        least, most = ends
        yield (
            f"That rests on estimates, and may lie from {show.height(least)} to {show.height(most)}. "
            f"State {test['narrowed_by']} to narrow it most."
        )
    yield (
        f"The case gives it {show.height(test['npsh_steady_m'])} at the mean flow. The acceleration head comes off "
        "that: recipsim check allows for it."
    )


def npsh_table(test: NpshSummary, show: Display) -> Table:
    headings = ["Speed, rpm", f"NPSH required, {show.height.label}"]
    rows = [[f"  {RPM.number(one['speed_rpm'])}", show.height.number(one["npsh3_m"])] for one in test["speeds"]]
    if test["narrowed_by"]:
        headings.append(f"Its range, {show.height.label}")
        for row, one in zip(rows, test["speeds"], strict=True):
            row.append(" to ".join(map(show.height.number, one["npsh3_range_m"] or ())) or "not known")
    return grid(headings, rows)


def _side_limit(side: SideLimit, show: Display) -> str:
    if side["max_speed_rpm"] is None:
        return "no limit found"
    return f"{RPM(side['max_speed_rpm']) if side['max_speed_rpm'] else 'separates at rest'}, {where(side, show)}"


def _style(is_bad: bool) -> str:
    return "bold red" if is_bad else "bold green"


def _heading(console: Console, summary: Summary | Limit) -> None:
    console.print(f"\n{title_line(summary['title']) or 'Untitled case'} ({summary['model']} model)")


def result_tables(result: Result, show: Display) -> Iterator[Table]:
    if study := result.summary.get("study"):
        yield from study_tables(study, show)
    yield from component_tables(result, show)
    if assumed := result.summary.get("assumed"):
        rows = [
            (key, f"{show.of_key(one['unit'])(one['value'], 3)}: {show.words(one['rule'])}")
            for key, one in assumed.items()
        ]
        yield facts("Assumed, since not stated", rows)
    if solver := result.summary.get("solver"):
        yield solver_table(solver, show)


def component_tables(result: Result, show: Display) -> Iterator[Table]:
    case, results = result.case, result.summary["components"]
    is_steady = result.summary["model"] == "steady"
    # Pumps come first, and the devices on nodes after them.
    for name, device in sorted(devices_of(case).items(), key=lambda entry: entry[0] in case.nodes):
        if rows := list(device.table(results[name], show)):
            yield facts(device.title(results[name]), rows)
        if name in case.pistons:
            yield from stroke_tables(results[name], case.conditions.atmosphere_head, show)
    yield from (steady_tables if is_steady else envelope_tables)(result, show)
