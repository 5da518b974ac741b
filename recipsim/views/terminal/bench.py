"""The tables of `recipsim bench`."""

from recipsim.summary import Document
from recipsim.units.display import PLAIN
from recipsim.views.terminal.tables import grid, new_console


def show_bench(summary: Document) -> None:
    console, machine = new_console(), summary["machine"]
    versions = ", ".join(f"{name} {number}" for name, number in machine["versions"].items())
    console.print(f"{machine['processor']}, {machine['cores']} cores; {versions}")
    for name, loop in summary["loops"].items():
        sizes, most = loop["by_size"], loop["by_cores"][-1]
        rivals = [rival for rival in sizes[0] if rival != "size"]
        rows = [[f"  {rival}", *(PLAIN(row[rival]["median"] / 1e6, 3) for row in sizes)] for rival in rivals]
        console.print()
        console.print(grid([f"{name}, million {loop['item']} a second", *(f"{row['size']:,}" for row in sizes)], rows))
        gain, wait = f"{most['speed_up']:.1f} times on {most['cores']} cores", f"{loop['first_call_s']:.2g} s"
        console.print(f"  Numba gains {gain}. Its first call, to load or compile, took {wait}.", style="dim")
