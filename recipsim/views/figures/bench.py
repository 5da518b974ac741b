"""The rates of the hot loops, by size and by cores."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from recipsim.formats.output import drafted
from recipsim.summary import Document
from recipsim.views.figures.sheet import save_figure, styled
from recipsim.views.figures.style import GREY, legend_below, nth_line


def save_bench(summary: Document, output: Path) -> None:
    with styled():
        sheet = Figure(figsize=(13, 8), layout="constrained")
        cores = sheet.add_subplot(2, 3, len(summary["loops"]) + 1)
        for place, (name, loop) in enumerate(summary["loops"].items()):
            axes, rows = sheet.add_subplot(2, 3, place + 1), loop["by_size"]
            sizes = [row["size"] for row in rows]
            for index, rival in enumerate(("Numba", "Python", "NumPy")):
                if rival in rows[0]:
                    rates = (
                        np.array([[row[rival][end] for row in rows] for end in ("lowest", "median", "highest")]) / 1e6
                    )
                    axes.loglog(sizes, rates[1], marker="o", label=rival, **nth_line(index))
                    axes.fill_between(sizes, rates[0], rates[2], color=nth_line(index)["color"], alpha=0.15)
            axes.set(title=name.capitalize(), xlabel=loop["item"].capitalize(), ylabel="Millions a second")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:,g}")
                axis.set_minor_formatter("")
            legend_below(axes, 3)
            counts = [row["cores"] for row in loop["by_cores"]]
            cores.plot(counts, [row["speed_up"] for row in loop["by_cores"]], marker="o", label=name, **nth_line(place))
        cores.plot(counts, counts, color=GREY, linewidth=0.8, label="ideal")
        cores.set(title="Numba, a copy on each core", xlabel="Cores", ylabel="Speed-up", xticks=counts)
        legend_below(cores, 3)
        sheet.suptitle(f"The hot loops on {summary['machine']['processor']}")
    with drafted(output) as draft:
        save_figure(sheet, draft, output.suffix[1:].lower())
