"""The table of a selection from a catalogue."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.errors import printable
from recipsim.summary import Document
from recipsim.units.display import PERCENT, RPM, Display
from recipsim.views.terminal.tables import facts, grid, new_console


def show_selection(summary: Document, show: Display) -> None:
    console, (verdict, is_bad) = new_console(), selection_verdict(summary, show)
    console.print(printable(verdict), style="bold red" if is_bad else "bold green", soft_wrap=True)
    for table in selection_tables(summary, show):
        console.print()
        console.print(table)


def selection_verdict(summary: Document, show: Display) -> tuple[str, bool]:
    duty = f"{show.flow(summary['duty']['flow_m3s'])} at {show.head(summary['duty']['head_m'])}"
    if pumps := summary["pumps"]:
        return f"Best for {duty}: {pumps[0]['name']}.", False
    return f"No pump in this catalogue suits {duty}.", True


def selection_tables(summary: Document, show: Display) -> Iterator[Table]:
    head = show.height.label
    if pumps := summary["pumps"]:
        headings = [f"impeller\n{show.size.label}", "speed\nrpm", "stages", "efficiency\n%", "of best\nflow, %"]
        headings += [f"shaft\n{show.power.label}", f"NPSH\nneeded, {head}", f"highest\nlift, {head}"]
        yield grid(["Pump", "by", *headings], [_selection_row(pump, show) for pump in pumps])
    if rejected := summary["rejected"]:
        yield facts("Not suited", [(pump["name"], show.words(pump["reason"])) for pump in rejected[:40]])


def _selection_row(pump: Document, show: Display) -> list[str]:
    return [
        f"  {pump['name']}",
        pump["adjusted_by"],
        show.size.number(pump["diameter_m"]),
        RPM.number(pump["speed_rpm"]),
        str(pump["stages"]),
        PERCENT.number(pump["efficiency"], 3),
        PERCENT.number(pump["flow_over_best"], 3),
        show.power.number(pump["shaft_power_w"], 3),
        show.height.number(pump["npsh_required_m"]),
        show.height.number(pump["max_suction_lift_m"]),
    ]
