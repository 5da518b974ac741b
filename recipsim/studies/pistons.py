"""The reciprocating pump that a study is about, and its case at another speed."""

from recipsim.errors import InputError, suggestion
from recipsim.system.case import Case

EVERY_STEP = 1e-12
"""As output.interval."""


def chosen_pump(case: Case, pump: str | None) -> str:
    names = list(case.pistons)
    if not names:
        raise InputError("this needs a reciprocating pump, and the case has none. For any other, use run.")
    if pump not in names and (pump or len(names) > 1):
        raise InputError(f"name the pump that is meant. {suggestion(pump or '', names)}", key="pump")
    return pump or names[0]


def at_speed(case: Case, pumps: list[str], rpm: float) -> Case:
    """The case with some pumps at another speed. A measured flow holds only at its own, so slip keeps its share."""
    changes: dict[str, object] = {}
    for name, pump in case.pistons.items():
        if name in pumps:
            changes[f"{name}.speed"] = f"{float(rpm)!r} rpm"
            if pump.measured_flow:
                changes |= {f"{name}.measured_flow": None, f"{name}.discharge_coefficient": pump.delivered_share}
    return case.replace(changes)


def periodic_case(case: Case) -> Case:
    """The case with no duration and the usual recording, so that a run gives whole revolutions of everything."""
    return case.replace({"output": {}} | ({"run.duration": None} if case.run.duration else {}))
