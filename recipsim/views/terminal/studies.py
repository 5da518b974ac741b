"""The tables of a pulsation study and of a sweep."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.table import Table

from recipsim.result import Sweep
from recipsim.summary import PulsationStudy, Resonance
from recipsim.units.display import PERCENT, PLAIN, RPM, Display, bare
from recipsim.views.diagnosis import diagnosis_tables
from recipsim.views.review import review_tables
from recipsim.views.terminal.tables import facts, grid, title_line

# As many columns as fit the width of a terminal.
_MOST_ORDERS = 7


def study_tables(study: Any, show: Display) -> Iterator[Table]:
    if study["kind"] == "check":
        yield from review_tables(study, show)
    elif study["kind"] == "diagnosis":
        yield from diagnosis_tables(study, show)
    elif study["kind"] == "pulsation":
        yield from _pulsation_tables(study, show)


def _pulsation_tables(study: PulsationStudy, show: Display) -> Iterator[Table]:
    exempt = [pipe["pipe"] for pipe in study["api_674"].get("exempt", ())]
    shares = np.max([pipe["share_of_limit"] for name, pipe in study["pipes"].items() if name not in exempt], axis=0)
    numbers = study.get("orders") or range(1, len(shares) + 1)
    orders = sorted(np.argsort(-shares)[:_MOST_ORDERS].tolist())
    rows = [
        [
            f"  {name} (exempt)" if name in exempt else f"  {name}",
            *(show.pressure.number(round(place["peak_to_peak_pa"][order]), 3) for order in orders),
        ]
        for name, place in {**study["nodes"], **study["pipes"]}.items()
        if max(place["peak_to_peak_pa"]) > 1
    ]
    rows.append(["Worst pipe, % of limit", *(PERCENT.number(shares[order], 3) for order in orders)])
    headings = [f"order {numbers[order]}\n{PLAIN(study['frequencies_hz'][order], 3)} Hz" for order in orders]
    yield grid([f"Peak to peak, {show.pressure.label}", *headings], rows)
    rows = [
        [f"  {name}", *(show.force.number(forces[order], 3) for order in orders)]
        for name, pipe in study["pipes"].items()
        if (forces := pipe.get("force_peak_to_peak_n"))
    ]
    if rows:
        yield grid([f"Shaking force, peak\nto peak, {show.force.label}", *headings], rows)
    if study["resonances"]:
        yield facts("Main natural frequencies", [_resonance_row(mode) for mode in study["resonances"]])


def _resonance_row(mode: Resonance) -> tuple[str, str]:
    speeds = ", ".join(f"{RPM(one['speed_rpm'], 3)} (order {one['order']})" for one in mode["excited_at"][:3])
    return (
        f"{PLAIN(mode['frequency_hz'], 3)} Hz in {mode['pipe']}",
        f"excited at {speeds}" if speeds else "not excited near these speeds",
    )


def sweep_tables(sweep: Sweep, show: Display) -> Iterator[Table]:
    name = sweep.summary["result"]
    rows = [(key, f"{len(values)} values, from {values[0]} to {values[-1]}") for key, values in sweep.values.items()]
    if name in sweep.results and np.isfinite(results := sweep.results[name]).any():
        unit = show.of_result(name)
        rows.append((bare(name), f"from {unit.number(np.nanmin(results))} to {unit(np.nanmax(results))}"))
    for pump in sweep.case.pistons:
        if count := np.count_nonzero(sweep.results.get(f"{pump}.air_locked", np.zeros(1)) == 1):
            rows.append((f"{pump} is air-locked", f"in {count:,} cases"))
    if "separation.occurs" in sweep.results:
        rows.append(("Separation", f"in {np.count_nonzero(sweep.results['separation.occurs'] == 1):,} cases"))
    if count := np.count_nonzero(sweep.results.get("separation.waves_could_overturn", np.zeros(1)) == 1):
        rows.append(("Waves may separate it", f"in {count:,} more: use --model elastic"))
    if count := np.count_nonzero(sweep.results.get("separation.incipient", np.zeros(1)) == 1):
        rows.append(("Incipient cavitation", f"in {count:,} more"))
    yield facts(title_line(sweep.case.title) or "Sweep", rows)
    if failures := sweep.summary["failures"][:5]:
        yield facts(
            "First failures",
            [(", ".join(str(one[key]) for key in sweep.values), show.words(one["reason"])) for one in failures],
        )
