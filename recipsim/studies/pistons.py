"""The reciprocating pump that a study is about, and its case at another speed."""

from recipsim.errors import InputError, suggestion
from recipsim.system.case import Case
from recipsim.system.reciprocating import ReciprocatingPump


def chosen_pump(case: Case, pump: str | None) -> str:
    names = [name for name, _ in case.of_type(ReciprocatingPump)]
    if not names:
        raise InputError("this needs a reciprocating pump, and the case has none. For any other, use run.")
    if pump not in names and (pump or len(names) > 1):
        raise InputError(f"name the pump that is meant. {suggestion(pump or '', names)}", key="pump")
    return pump or names[0]


def at_speed(case: Case, pump: str, rpm: float) -> Case:
    """The case with a pump at another speed. A measured flow holds only at its own, so the slip keeps its share."""
    changes: dict[str, object] = {f"{pump}.speed": f"{rpm!r} rpm"}
    if (piston := dict(case.of_type(ReciprocatingPump))[pump]).measured_flow:
        changes |= {f"{pump}.measured_flow": None, f"{pump}.discharge_coefficient": piston.delivered_share}
    return case.replace(changes)


def periodic_case(case: Case) -> Case:
    """The case with no duration and the usual recording, so that a run gives whole revolutions of everything."""
    return case.replace({"output": {}} | ({"run.duration": None} if case.run.duration else {}))
