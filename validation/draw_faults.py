"""Draw the figure of docs/how-to/faults.md from that page's own table."""

import re
from pathlib import Path

from matplotlib.figure import Figure

import recipsim
from recipsim.formats.case_file import parse_setting

DOCS = Path(__file__).parents[1] / "docs"


def diagram(axes, changes, **style):
    result = recipsim.run(recipsim.load(recipsim.examples()["industrial-triplex"], changes))
    pressure = result.series["pump.chamber_head"] * result.case.conditions.specific_weight / 1e5
    axes.plot(result.series["pump.piston_travel"] * 1e3, pressure, **style)


def main():
    page = (DOCS / "how-to/faults.md").read_text("utf-8")
    rows = re.findall(r"^\| (.+?) \| (`\w+\..+?) \|", page, re.MULTILINE)
    faults = {name: dict(map(parse_setting, re.findall("`(.+?)`", settings))) for name, settings in rows}
    sheet = Figure(figsize=(13, 6.5), layout="constrained")
    for axes, (name, changes) in zip(sheet.subplots(2, 4, sharex=True).flat, faults.items(), strict=True):
        diagram(axes, {}, color="0.75", linewidth=3)
        diagram(axes, changes, color="black", linewidth=1)
        axes.set_title(name, loc="left", fontweight="bold")
    sheet.supxlabel("Piston travel from the head end (mm)")
    sheet.supylabel("Gauge pressure in the cylinder (bar)")
    sheet.savefig(DOCS / "figures/faults.png", dpi=100)


if __name__ == "__main__":
    main()
