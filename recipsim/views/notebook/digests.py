"""The short form of a case and of each answer, from the sentences and tables that the terminal prints."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any

from rich.table import Table
from rich.text import Text

from recipsim.frames.runs import channels_of
from recipsim.result import NpshTest, Result, Selection, Solution, SpeedLimit, Sweep
from recipsim.summary import CompareStudy, SizeStudy
from recipsim.system.case import Case
from recipsim.system.preferred_units import display_for
from recipsim.system.settings import SETTINGS
from recipsim.system.table import written
from recipsim.units.display import PERCENT, Display
from recipsim.views.findings import sweep_verdict
from recipsim.views.terminal.selection import selection_tables, selection_verdict
from recipsim.views.terminal.studies import sweep_tables
from recipsim.views.terminal.summary import (
    conditions_line,
    limit_caveat,
    limit_tables,
    model_caveat,
    npsh_remarks,
    npsh_table,
    npsh_verdict,
    result_tables,
    solution_sentence,
)
from recipsim.views.terminal.tables import grid, title_line, words_grid
from recipsim.views.verdicts import UNFINISHED, speed_verdict, speed_verdicts, verdicts
from recipsim.working.record import Working

# About a screenful of a network's components or lines.
_MOST_LISTED = 25
# In characters. A pump's curve or a long schedule would fill the cell.
_LONGEST_VALUE = 60


@dataclass(frozen=True)
class Digest:
    """Each verdict has whether it is bad news. The first table is the main one. Plain text reads no table."""

    title: str
    verdicts: Sequence[tuple[str, bool]] = ()
    tables: Iterable[Table] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


@singledispatch
def digest_of(subject: object) -> Digest:
    raise TypeError(f"{type(subject).__name__} has no short form.")


def _title(title: str, about: str) -> str:
    return f"{title_line(title) or 'Untitled case'} ({about})"


def _warnings(summary: Any, show: Display) -> list[str]:
    return [show.words(text) for text in summary.get("warnings", ())]


@digest_of.register
def _of_case(case: Case) -> Digest:
    show, lines = display_for(case), [case.layout] if isinstance(case.layout, str) else list(case.layout)
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED:,} more lines"]
    return Digest(
        _title(case.title, f"{len(case.components):,} components"),
        tables=_case_tables(case),
        warnings=[show.words(text) for text in (*case.notes, *case.profile_warnings)],
        notes=[*(line.replace("->", "→") for line in lines), conditions_line(case, show)],
    )


def _case_tables(case: Case) -> Iterator[Table]:
    parts = [(name, part.type.replace("_", " "), part) for name, part in list(case.components.items())[:_MOST_LISTED]]
    settings = [(f"[{name}]", "", getattr(case, name)) for name in SETTINGS if getattr(case, name).given()]
    rows = [[Text(name), Text(kind), Text(_keys(written(part)))] for name, kind, part in (*parts, *settings)]
    table = words_grid(["Component", "Type", "Stated"], rows)
    if len(case.components) > _MOST_LISTED:
        table.caption = f"and {len(case.components) - _MOST_LISTED:,} more: see case.components"
    yield table


def _keys(keys: dict[str, Any]) -> str:
    return ", ".join(f"{key} = {_value(value)}" for key, value in keys.items())


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"{{{_keys(value)}}}"
    text = f"[{', '.join(map(_value, value))}]" if isinstance(value, list) else str(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


@digest_of.register
def _of_result(result: Result) -> Digest:
    if not result.complete:
        return Digest(_title(result.case.title, "unfinished run"), [UNFINISHED])
    show = display_for(result.case)
    return Digest(
        _title(result.case.title, f"{result.summary['model']} model"),
        list(verdicts(result, show)),
        _result_tables(result, show),
        _warnings(result.summary, show),
        [model_caveat(result)],
    )


def _result_tables(result: Result, show: Display) -> Iterator[Table]:
    """The terminal gives these two studies only in sentences."""
    study: Any = result.summary.get("study", {})
    if study.get("kind") == "size":
        yield _size_table(study, show)
    elif study.get("kind") == "compare":
        yield _channels_table(study, show)
    yield from result_tables(result, show)


def _size_table(study: SizeStudy, show: Display) -> Table:
    measures = {
        "pulsation": ("Pulsation", PERCENT),
        "pressure_swing_pa": ("Peak to peak", show.pressure),
        "pressure_min_pa": ("Lowest, gauge", show.pressure),
        "pressure_max_pa": ("Highest, gauge", show.pressure),
    }
    columns: list[Any] = [study["limits"], study["reached"], study["reached_if_smaller"]]
    rows = [
        [label, *(unit(column.get(name), 3) for column in columns)]
        for name, (label, unit) in measures.items()
        if name in study["reached"]
    ]
    return grid([study["vessel"], "limit", f"with {show.volume(study['volume_m3'], 3)}", "10 % smaller"], rows)


def _channels_table(study: CompareStudy, show: Display) -> Table:
    rows = []
    channel: Any
    for channel in channels_of(study):
        unit, ending = (show.flow, "m3s") if "rms_difference_m3s" in channel else (show.pressure, "pa")
        differences = (unit(channel.get(f"{kind}_difference_{ending}"), 3) for kind in ("rms", "mean"))
        rows.append([channel.get("place", "chamber"), *differences])
    return grid(["Measured less simulated", "rms", "mean"], rows)


@digest_of.register
def _of_solution(solution: Solution) -> Digest:
    run, show = digest_of(solution.result), display_for(solution.result.case)
    said = [(solution_sentence(solution.summary, show), False), *run.verdicts]
    return replace(run, verdicts=said, warnings=_warnings(solution.summary, show))


@digest_of.register
def _of_sweep(sweep: Sweep) -> Digest:
    show = display_for(sweep.case)
    return Digest(
        _title(sweep.case.title, "sweep"),
        [sweep_verdict(sweep.summary)],
        sweep_tables(sweep, show),
        _warnings(sweep.summary, show),
    )


@digest_of.register
def _of_limit(found: SpeedLimit) -> Digest:
    limit, show = found.summary, display_for(found.case)
    said = speed_verdicts(limit, found.case, show) if found.case else [(speed_verdict(limit, show), False)]
    return Digest(
        _title(limit["title"], f"{limit['model']} model"),
        list(said),
        limit_tables(limit, show),
        _warnings(limit, show),
        [limit_caveat(limit)],
    )


@digest_of.register
def _of_npsh(test: NpshTest) -> Digest:
    show = display_for(test.case)
    return Digest(
        _title(test.case.title, "NPSH test"),
        [npsh_verdict(test.summary, show)],
        [npsh_table(test.summary, show)],
        _warnings(test.summary, show),
        list(npsh_remarks(test.summary, show)),
    )


@digest_of.register
def _of_selection(selection: Selection) -> Digest:
    summary, show = selection.summary, Display(selection.units)
    count = len(summary["pumps"]) + len(summary["rejected"])
    return Digest(
        f"{len(summary['pumps'])} of {count} pumps suit the duty",
        [selection_verdict(summary, show)],
        selection_tables(summary, show),
        _warnings(summary, show),
    )


@digest_of.register
def _of_working(working: Working) -> Digest:
    show = display_for(working.case, working.units)
    return Digest(
        _title(working.case.title, "the working by hand"),
        [(show.words(verdict.text), verdict.is_bad) for verdict in working.verdicts],
        warnings=[show.words(text) for text in working.warnings],
    )
