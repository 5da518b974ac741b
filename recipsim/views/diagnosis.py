"""A diagnosis in sentences and tables."""

from collections.abc import Iterator

from rich.table import Table

from recipsim.errors import in_words
from recipsim.summary import DiagnosedFault, DiagnosisStudy
from recipsim.units.display import PERCENT, RPM, Display
from recipsim.views.terminal.tables import grid

KIND_WORDS = {
    "suction_leak": "a leaking suction valve",
    "delivery_leak": "a leaking delivery valve",
    "piston_leak": "a leaking piston or packing",
    "gas": "trapped gas",
    "late_suction_valve": "a late suction valve",
    "late_delivery_valve": "a late delivery valve",
    "starved": "a starved suction",
    "flat_dampener": "a flat dampener",
}


def diagnosis_verdicts(study: DiagnosisStudy, show: Display) -> Iterator[tuple[str, bool]]:
    """Each with whether it is bad news."""
    pump, seen = f'"{study["pump"]}"', f"{study['turns']} turns at {RPM(study['speed_rpm'])}"
    limit = f"Any fault in one cylinder that cost over {PERCENT(study['hidden_loss'], 2)} of the flow would have shown."
    if study["verdict"] == "healthy":
        yield f"No fault in {pump}, over {seen}. {limit}", False
    elif study["verdict"] == "inconclusive":
        yield f"INCONCLUSIVE: no fault shows in {pump}, over {seen}, but that does not prove it healthy.", True
        yield limit, False
    for fault in study["faults"]:
        yield fault_title(fault), True
        yield from ((f"  {show.words(text)}", False) for text in (fault["evidence"], fault["to_tell_apart"]) if text)
    if study["faults"]:
        yield f"That is from {seen} of {pump}.", False
    for text in study["not_checked"]:
        yield f"Not checked: {show.words(text)}", study["verdict"] == "inconclusive"


def fault_title(fault: DiagnosedFault) -> str:
    if not fault["kinds"]:
        return f"UNEXPLAINED: something is wrong{_place(fault)} that no known fault explains."
    kinds = in_words([KIND_WORDS[kind] for kind in fault["kinds"]], "or")
    cost = f" It costs {PERCENT(fault['flow_loss'], 2)} of the pump's flow." if fault["flow_loss"] else ""
    return f"FAULT: {kinds}{_place(fault)}.{cost}"


def _place(fault: DiagnosedFault) -> str:
    if fault["vessel"]:
        return f', "{fault["vessel"]}"'
    if fault["is_of_whole_pump"]:
        return "" if fault["kinds"][0] == "starved" else " in every cylinder"
    if not fault["cylinders"]:
        return " in one cylinder" if fault["kinds"] else ""
    end = f"the {fault['end']} end of " if fault["end"] else ""
    return f" in {end}cylinder {in_words(fault['cylinders'], 'or')}"


def diagnosis_tables(study: DiagnosisStudy, show: Display) -> Iterator[Table]:
    chambers, lines = [], []
    for one in study["sensors"]:
        if "rise_deg" in one:
            angles = one["rise_deg"], one["rise_late_deg"], one["fall_deg"], one["fall_late_deg"]
            chambers.append([f"  {one['place']}", *(f"{angle:z.1f}" for angle in angles)])
        elif "ripple_pa" in one:
            pressures = one["pressure_pa"], one["ripple_pa"], one["healthy_ripple_pa"], one["first_order_pa"]
            lines.append([f"  {one['place']}", *(show.pressure.number(pressure, 3) for pressure in pressures)])
    if chambers:
        yield grid(["Chamber, degrees\nof its own crank", "rises at", "late by", "falls at", "late by"], chambers)
    if lines:
        headings = ["mean,\ngauge", "ripple, peak\nto peak", "if\nhealthy", "more once\na turn"]
        yield grid([f"Line, {show.pressure.label}", *headings], lines)
