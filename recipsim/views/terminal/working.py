"""A working as a worked example, in plain lines."""

from collections.abc import Iterator
from textwrap import fill

from rich.text import Text

from recipsim.errors import printable
from recipsim.units.display import Display
from recipsim.views.terminal.tables import grid, new_console, title_line
from recipsim.views.working import comparison_table, comparison_title, equation, everyday, given_by_owner, reasons_lead
from recipsim.working.notation import TIE, Figures, Notation
from recipsim.working.record import Remark, Step, Working
from recipsim.working.terms import Symbol

# A worked example is read as a page is, so its lines stay this short in a wider terminal too.
_WIDTH = 80


def show_working(working: Working, show: Display) -> None:
    console = new_console()
    console.width = min(console.width, _WIDTH)

    def say(text: str, style: str = "", first: str = "", later: str | None = None) -> None:
        lines = fill(
            TIE.join(map(printable, show.words(text).split(TIE))),
            console.width,
            initial_indent=first,
            subsequent_indent=first if later is None else later,
            break_on_hyphens=False,
        )
        console.print(Text(lines.replace(TIE, " "), style))

    def heading(title: str) -> None:
        console.print()
        say(title, "bold underline")

    say(f"{title_line(working.case.title) or 'Untitled case'}: the working", "bold")
    heading("Given")
    width = max((len(given.name) + len(given.symbol.name) for given in working.given), default=0) + 2
    for owner, group in given_by_owner(working):
        say(owner, first="  ")
        for given in group:
            lead = f"    {given.name}{given.symbol.name.rjust(width - len(given.name))} = "
            source = f" ({show.words(given.source)})" if given.source else ""
            say(f"{_value(given.symbol, show)}{source}", "", lead, " " * len(lead))
    heading("Assumed")
    for assumption in working.assumptions:
        say(assumption, "", "  - ", "    ")
    for number, section in enumerate(working.sections, start=1):
        heading(f"{number}. {section.title}")
        for entry in section.entries:
            console.print()
            if isinstance(entry, Remark):
                say(entry.text, "bold red" if entry.is_bad else "italic", "  ")
                continue
            say(entry.name, "bold", "  ")
            for lead, line in _lines(entry, show, console.width):
                say(line, "", lead, " " * (len(lead) + 2))
            if entry.note:
                say(entry.note, "dim", "    ")
    if comparison := working.comparison:
        heading(comparison_title(comparison))
        console.print(grid(*comparison_table(comparison, show)))
        console.print()
        say(reasons_lead(comparison), first="  ")
        for reason in comparison.reasons:
            say(reason, "", "  - ", "    ")
    heading("Conclusion")
    for verdict in working.verdicts:
        say(verdict.text, "bold red" if verdict.is_bad else "bold", "  ")


def _value(symbol: Symbol, show: Display) -> str:
    value, also = Notation(Figures(is_us=show.is_us)).write(symbol), everyday(symbol, show)
    return f"{value}, or {also}" if also else value


def _lines(step: Step, show: Display, width: int) -> Iterator[tuple[str, str]]:
    """Each with what leads it. A step takes one line if it fits, and otherwise one for each side."""
    symbol, *sides, _ = equation(step, Notation, show)
    sides.append(_value(step.symbol, show))
    lead = f"    {symbol} = "
    if len(lead + (whole := " = ".join(sides))) <= width:
        yield lead, whole
        return
    for side in sides:
        yield lead, side
        lead = "= ".rjust(len(lead))
