"""Warnings about the case itself, whichever model runs it."""

from collections.abc import Iterable, Iterator

from recipsim.fluid.liquids import water
from recipsim.messages import Amount, Message
from recipsim.models.network.circuit import Circuit
from recipsim.models.reciprocating.standstill import siphons
from recipsim.system.case import Case
from recipsim.system.table import Table

# Keys in one warning. More would bury its point.
_MOST_NAMED = 12
_COMPLIANCE_KEYS = ("dead_volume", "compliance", "creep")
_OF_THE_CRANK = ("connecting_rod", "motion", "phases", "npsh_required", "mechanical_efficiency")


def listed(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def case_warnings(case: Case, circuit: Circuit) -> Iterator[str]:
    yield from case.notes
    yield from case.profile_warnings
    yield from _fluid_warnings(case)
    yield from siphons(case, circuit)
    for device in circuit.devices.values():
        yield from device.case_warnings()


def fixed_through_events(name: str, case: Case) -> Iterator[str]:
    if case.has_events:
        yield f"{name} keeps its fixed flow through every event, whatever head that takes."


def short_of_npsh(pump: str, head: float) -> str:
    return Message(
        "The NPSH available is {short} short of that required, so {pump} cavitates.",
        short=Amount(head, "length"),
        pump=pump,
    )


def unused_keys(case: Case, model: str) -> list[str]:
    """The stated keys, and the events, of which a model takes no notice."""
    if model == "elastic":
        return []
    if model == "rigid":
        return _stated_for_time(case.pipes.items())
    keys = ["fluid.bulk_modulus"] if case.fluid.bulk_modulus else []
    keys += _stated_for_time((("run", case.run), ("output", case.output), *case.components.items()))
    keys += [f"the event in {name}.{key}" for name, part in case.components.items() for key in part.events]
    if model == "steady":
        keys += [f"{name}.{key}" for name, pump in case.pistons.items() for key in _OF_THE_CRANK if getattr(pump, key)]
    # They tell how much of a stated slip is compression.
    telling = {
        f"{name}.{key}" for name, pump in case.pistons.items() if pump.delivered_share < 1 for key in _COMPLIANCE_KEYS
    }
    return [key for key in keys if key not in telling]


def _stated_for_time(tables: Iterable[tuple[str, Table]]) -> list[str]:
    keys = []
    for name, table in tables:
        if not (stated := table.model_fields_set).isdisjoint(table.transient_keys):
            keys += [f"{name}.{key}" for key in table.transient_keys if key in stated]
    return keys


def ignored_keys(case: Case, model: str) -> Iterator[str]:
    """One warning that names the stated keys that a model without time steps leaves unused."""
    if keys := unused_keys(case, model):
        rest = f" and {len(keys) - _MOST_NAMED} more" if len(keys) > _MOST_NAMED else ""
        yield f"The {model} model ignores {', '.join(keys[:_MOST_NAMED])}{rest}."


def _fluid_warnings(case: Case) -> Iterator[str]:
    fluid, conditions = case.fluid, case.conditions
    if conditions.separation_pressure < conditions.vapour_pressure:
        yield Message(
            "fluid.separation_pressure is below the vapour pressure of {vapour}, "
            "so the liquid boils before it reaches the stated limit.",
            vapour=Amount(conditions.vapour_pressure, "pressure"),
        )
    if fluid.is_mud and not case.pipes:
        yield "The yield stress and the flow index of a liquid act in its pipes, and this case has none."
    if not fluid.is_water:
        if "temperature" in fluid.model_fields_set and not fluid.missing:
            yield f'fluid.temperature has no effect: the properties of "{fluid.name}" are taken as stated.'
        return
    borrowed = [key for key in ("viscosity", "vapour_pressure") if key in fluid.missing]
    if borrowed and abs(conditions.density / water(fluid.temperature).density - 1) > 0.05:
        yield f"fluid.density is not that of water, yet water's {' and '.join(borrowed)} had to be assumed."
